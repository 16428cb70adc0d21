// Package assembly plans a multifrontal elimination, for both L·U and L·D·Lᵀ. It
// chooses an order that causes little fill, merges small fronts, and gives each
// column its position: its place in the planned order of elimination.
package assembly

import (
	"context"
	"slices"

	"github.com/blocklu/blocklu/internal/ordering/amd"
	"github.com/blocklu/blocklu/internal/ordering/dissect"
	"github.com/blocklu/blocklu/internal/work/memory"
)

const none = -1

// Node is one front of the assembly tree, in positions. Its leaves, from Leaves to
// Pivots, are single columns that nothing updates; they are eliminated straight
// into this front and need none of their own. Its pivots run from there to End.
type Node struct {
	Leaves, Pivots, End int32
	Children            int32
	// Border is about the number of later rows in the front.
	Border int32
}

// Costs describe the numeric phase, in processor cycles.
type Costs struct {
	// Front is the cost of having a front at all, and Zero that of storing a zero and
	// meeting it in solves.
	Front, Zero float64
	// Leaves says whether it can eliminate leaves.
	Leaves bool
}

// Planner holds a plan, and storage that is reused from one plan to the next.
type Planner struct {
	// Costs and First, the first position to give out, are set by the caller.
	Costs Costs
	First int32

	// Nodes has children before parents, and each subtree in one run.
	Nodes []Node
	// Largest is the order of the largest front, and Work that of all fronts, if
	// no pivot is delayed.
	Largest int
	Work    int64
	// Undissected is the work planned without dissection. It is the better measure
	// of what to expect when pivots are delayed, since weak rows cannot wait for a
	// partner in a separator.
	Undissected int64
	// Spent is the work of Order and Plan themselves.
	Spent int64

	orderer amd.Orderer
	band    band
	tree    *amd.Tree
	groups  []group
}

// Order returns the given order if that is a narrow band, and otherwise one by
// minimum degree. The tree is valid until the next call of Order or Plan.
func (p *Planner) Order(ctx context.Context, g amd.Graph) (*amd.Tree, error) {
	p.Spent = int64(len(g.Weight))
	if p.band.fits(g) {
		return &p.band.tree, nil
	}
	return p.minimumDegree(ctx, g)
}

func (p *Planner) minimumDegree(ctx context.Context, g amd.Graph) (*amd.Tree, error) {
	tree, err := p.orderer.Order(ctx, g)
	p.Spent += 2 * p.orderer.Work
	return tree, err
}

// dissectionPays is the planned work, for each edge and vertex, from which nested
// dissection is likely to save more than it costs.
const dissectionPays = 1000

// Plan makes the fronts for the tree from Order, or for a nested dissection if
// that is worth a try and turns out better.
func (p *Planner) Plan(ctx context.Context, g amd.Graph, tree *amd.Tree) error {
	p.arrange(tree, g.Weight)
	p.Undissected = p.Work
	if p.Work <= dissectionPays*int64(len(g.Index)+len(g.Weight)) || tree == &p.band.tree {
		return nil
	}
	before := &amd.Tree{Fronts: slices.Clone(tree.Fronts), Front: slices.Clone(tree.Front), Parent: slices.Clone(tree.Parent), Border: slices.Clone(tree.Border)}
	stage, spent, err := dissect.Stages(ctx, g.Start, g.Index, g.Weight)
	if err != nil {
		return err
	}
	g.Stage, p.Spent = stage, p.Spent+spent
	if tree, err = p.minimumDegree(ctx, g); err != nil {
		return err
	}
	if p.arrange(tree, g.Weight); p.Work > p.Undissected {
		p.arrange(before, g.Weight)
	} else {
		release(before)
	}
	return nil
}

// Place ends a plan: it sets columnAt[position] for the positions from First on.
// Column j belongs to the vertex vertexOf[j] of the graph, or to j if that is nil.
func (p *Planner) Place(columnAt, vertexOf []int32) {
	columns := len(vertexOf)
	if vertexOf == nil {
		columns = len(p.tree.Front)
	}
	// A front's namesake goes first: the others may have waited for it.
	for _, namesakes := range [2]bool{true, false} {
		for j := range int32(columns) {
			v := j
			if vertexOf != nil {
				v = vertexOf[j]
			}
			if front := p.tree.Front[v]; (front == v) == namesakes {
				columnAt[p.groups[front].nextOwn] = j
				p.groups[front].nextOwn++
			}
		}
	}
}

// DenseDiscount is how many multiply-adds of a block update cost as much as one
// sparse multiply-add, which is the unit of work.
const DenseDiscount = 12

// FrontWork estimates the work on one triangle of a front.
func FrontWork(pivots, border int64) int64 {
	n := pivots + border
	return 100 + n*n + pivots*(40+4*n) + pivots*(border*n+pivots*pivots/3)/(2*DenseDiscount)
}

// Trim releases all storage but that of the plan's nodes.
func (p *Planner) Trim() {
	p.orderer.Release()
	memory.Release(p.groups)
	release(&p.band.tree)
	p.band, p.tree, p.groups = band{}, nil, nil
}

func release(t *amd.Tree) { memory.Release(t.Fronts, t.Front, t.Parent, t.Border) }
