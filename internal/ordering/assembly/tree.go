package assembly

import (
	"github.com/blocklu/blocklu/internal/ordering/amd"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/internal/work/memory"
)

// group is a front of the ordering's tree while the tree is amalgamated.
type group struct {
	child, sibling int32
	into           int32 // the group that holds its columns: itself, unless merged
	own            int32 // columns before merging
	pivots         int32 // and after
	leaves         int32
	children       int32   // other than leaves
	subtree        int32   // columns in it and below it
	nodes          int32   // below it
	zeros          float32 // that merging has put in its columns
	leaf           bool
	// Cursors: in positions, and in Planner.Nodes.
	nextSubtree, nextLeaf, nextPivot, nextOwn int32
	nextNode                                  int32
}

// arrange amalgamates the tree and lays it out in positions.
func (p *Planner) arrange(tree *amd.Tree, weight []int32) {
	p.tree, p.groups = tree, memory.Sized(p.groups, len(tree.Front))
	clear(p.groups)
	for v, front := range tree.Front {
		p.groups[v].child = none
		p.groups[front].own += weight[v]
	}
	p.layOut(p.amalgamate())
}

// amalgamate merges children into their parents, and returns the number of nodes.
func (p *Planner) amalgamate() (nodes int) {
	tree := p.tree
	p.Largest = 0
	for _, front := range tree.Fronts {
		g := &p.groups[front]
		g.into, g.pivots, g.subtree = front, g.own, g.own
		for c := g.child; c != none; c = p.groups[c].sibling {
			child := &p.groups[c]
			g.subtree, g.nodes = g.subtree+child.subtree, g.nodes+child.nodes
			zeros := child.zeros + float32(child.pivots)*float32(g.pivots+tree.Border[front]-tree.Border[c])
			switch {
			case child.subtree == 1 && p.Costs.Leaves:
				child.leaf = true
				g.leaves++
			case p.worthMerging(g.zeros+zeros, tree.Border[c]) || zeros == child.zeros && g.zeros == 0:
				child.into, g.zeros = front, g.zeros+zeros
				g.pivots, g.leaves, g.children = g.pivots+child.pivots, g.leaves+child.leaves, g.children+child.children
			default:
				g.children++
				g.nodes++
			}
		}
		p.Largest = max(p.Largest, int(g.pivots+tree.Border[front]))
		if parent := tree.Parent[front]; parent != amd.None {
			g.sibling, p.groups[parent].child = p.groups[parent].child, front
		} else {
			nodes += int(g.nodes) + 1
		}
	}
	return nodes
}

// worthMerging weighs, in processor cycles, the passing of a child's
// contribution block against the zeros that the merged front would hold.
func (p *Planner) worthMerging(zeros float32, childBorder int32) bool {
	b := float64(childBorder)
	return float64(zeros)*(p.Costs.Zero+b/5) <= p.Costs.Front+1.5*b*b
}

// layOut gives each subtree a run of positions, from the roots down: first the
// children's subtrees, then the leaves, then the pivots, which it fills from
// the end so that merged children precede their parents.
func (p *Planner) layOut(nodes int) {
	tree := p.tree
	p.Nodes, p.Work = work.Sized(p.Nodes, nodes), 0
	roots := group{nextSubtree: p.First}
	for k := len(tree.Fronts) - 1; k >= 0; k-- {
		front := tree.Fronts[k]
		g, host := &p.groups[front], &roots
		if parent := tree.Parent[front]; parent != amd.None {
			host = &p.groups[p.groups[parent].into]
		}
		switch {
		case g.leaf:
			g.nextOwn = host.nextLeaf
			host.nextLeaf++
			continue
		case g.into != front:
			g.into = host.into
		default:
			g.nextSubtree, g.nextNode = host.nextSubtree, host.nextNode
			host.nextSubtree, host.nextNode = host.nextSubtree+g.subtree, host.nextNode+g.nodes+1
			g.nextPivot = host.nextSubtree
			g.nextLeaf = g.nextPivot - g.pivots - g.leaves
			p.Nodes[host.nextNode-1] = Node{g.nextLeaf, g.nextPivot - g.pivots, g.nextPivot, g.children, tree.Border[front]}
			p.Work += FrontWork(int64(g.pivots), int64(tree.Border[front]))
			host = g
		}
		host.nextPivot -= g.own
		g.nextOwn = host.nextPivot
	}
}
