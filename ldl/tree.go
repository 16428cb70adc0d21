package ldl

import (
	"cmp"
	"slices"

	"github.com/blocklu/blocklu/internal/ordering/amd"
	"github.com/blocklu/blocklu/internal/work"
)

// node is one front of the assembly tree, in positions. Its leaves are single
// columns that nothing updates; they are eliminated straight into this front
// and need none of their own.
type node struct {
	leaves, pivots, end int32 // leaves:pivots, then pivots:end
	children            int32
}

// group is a front of the ordering's tree while the tree is amalgamated.
type group struct {
	child, sibling int32
	into           int32 // the group that holds its columns: itself, unless merged
	own            int32 // columns before merging
	pivots         int32 // and after
	leaves         int32
	children       int32   // other than leaves
	subtree        int32   // columns in it and below it
	zeros          float32 // that merging has put in its columns
	leaf           bool
	// Cursors, in positions.
	nextSubtree, nextLeaf, nextPivot, nextOwn int32
}

// plan amalgamates the tree and lays it out in positions.
func (s *analysis) plan(tree *amd.Tree) {
	s.groups = work.Zeroed(s.groups, len(tree.Front))
	for v, front := range tree.Front {
		s.groups[v].child = none
		s.groups[front].own += s.pairing.graph.Weight[v]
	}
	s.amalgamate(tree)
	s.layOut(tree)

	n := len(s.coreOf)
	s.rowAt = append(s.rowAt[:s.peeled], make([]int32, n-s.peeled)...)
	// A front's namesake goes first: the others may have waited for it.
	for _, namesakes := range [2]bool{true, false} {
		for at, v := range s.pairing.vertex {
			if front := tree.Front[v]; (front == v) == namesakes {
				s.rowAt[s.groups[front].nextOwn] = s.coreRow[at]
				s.groups[front].nextOwn++
			}
		}
	}
	s.position = work.Sized(s.position, n)
	for p, row := range s.rowAt {
		s.position[row] = int32(p)
	}
	s.spreadScale()
}

func (s *analysis) amalgamate(tree *amd.Tree) {
	s.largest = 0
	for _, front := range tree.Fronts {
		g := &s.groups[front]
		g.into, g.pivots, g.subtree = front, g.own, g.own
		for c := g.child; c != none; c = s.groups[c].sibling {
			child := &s.groups[c]
			g.subtree += child.subtree
			zeros := child.zeros + float32(child.pivots)*float32(g.pivots+tree.Border[front]-tree.Border[c])
			switch {
			case child.subtree == 1:
				child.leaf = true
				g.leaves++
			case worthMerging(g.zeros+zeros, tree.Border[c]) || zeros == child.zeros && g.zeros == 0:
				child.into, g.zeros = front, g.zeros+zeros
				g.pivots, g.leaves, g.children = g.pivots+child.pivots, g.leaves+child.leaves, g.children+child.children
			default:
				g.children++
			}
		}
		s.largest = max(s.largest, int(g.pivots+tree.Border[front]))
		if parent := tree.Parent[front]; parent != amd.None {
			g.sibling, s.groups[parent].child = s.groups[parent].child, front
		}
	}
}

// Costs in processor cycles: of having a front at all, and of storing a zero and
// meeting it in solves.
const frontCost, zeroCost = 400, 6

// worthMerging weighs, in processor cycles, the passing of a child's
// contribution block against the zeros that the merged front would hold.
func worthMerging(zeros float32, childBorder int32) bool {
	b := float64(childBorder)
	return float64(zeros)*(zeroCost+b/5) <= frontCost+1.5*b*b
}

// layOut gives each subtree a run of positions, from the roots down: first the
// children's subtrees, then the leaves, then the pivots, which it fills from
// the end so that merged children precede their parents.
func (s *analysis) layOut(tree *amd.Tree) {
	s.nodes, s.planned = s.nodes[:0], int64(4*s.a.Nonzeros())
	roots := group{nextSubtree: int32(s.peeled)}
	for _, front := range slices.Backward(tree.Fronts) {
		g, host := &s.groups[front], &roots
		if parent := tree.Parent[front]; parent != amd.None {
			host = &s.groups[s.groups[parent].into]
		}
		switch {
		case g.leaf:
			g.nextOwn = host.nextLeaf
			host.nextLeaf++
			continue
		case g.into != front:
			g.into = host.into
		default:
			g.nextSubtree = host.nextSubtree
			host.nextSubtree += g.subtree
			g.nextPivot = host.nextSubtree
			g.nextLeaf = g.nextPivot - g.pivots - g.leaves
			s.nodes = append(s.nodes, node{g.nextLeaf, g.nextPivot - g.pivots, g.nextPivot, g.children})
			s.planned += frontWork(int64(g.pivots), int64(tree.Border[front]))
			host = g
		}
		host.nextPivot -= g.own
		g.nextOwn = host.nextPivot
	}
	slices.SortFunc(s.nodes, func(a, b node) int { return cmp.Compare(a.end, b.end) })
}

// frontWork estimates what numeric counts for a front.
func frontWork(pivots, border int64) int64 {
	n := pivots + border
	return 100 + n*n + pivots*(40+4*n) + pivots*(border*n+pivots*pivots/3)/(2*denseDiscount)
}
