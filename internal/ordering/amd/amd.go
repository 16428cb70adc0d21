// Package amd orders a symmetric pattern by approximate minimum degree
// (Amestoy, Davis and Duff, 1996) and returns the assembly tree.
//
// The graph is kept in quotient form. An eliminated vertex becomes an element,
// which stands for the clique on its list of variables. A variable lists the
// elements that it belongs to and then its remaining neighbours. Variables with
// equal lists are merged, and weights count the columns that each stands for.
package amd

import (
	"context"
	"math"
	"slices"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/internal/work/memory"
)

// None marks a missing vertex.
const None = -1

// Graph is an undirected graph without loops or repeated edges.
type Graph struct {
	// The neighbours of v are Index[Start[v]:Start[v+1]].
	Start, Index []int32
	// Weight is the number of columns that each vertex stands for.
	Weight []int32
	// Releases names the vertex, or None, that may not be eliminated before
	// this one. A vertex that waits is released by one vertex and releases none.
	// It may be nil.
	Releases []int32
	// Stage, if not nil, makes vertices of lower stages go first. A vertex does
	// not wait for one of a higher stage.
	Stage []int32
}

// Tree is an assembly tree. Each front is named after one of its vertices.
type Tree struct {
	// Fronts lists the fronts, children before parents.
	Fronts []int32
	// Front gives the front in which each vertex is eliminated.
	Front []int32
	// Parent gives the parent of each front, or None.
	Parent []int32
	// Border gives the weight of each front's uneliminated vertices. It leaves
	// out dense vertices.
	Border []int32
}

type state uint8

const (
	variable state = iota
	merged         // into the vertex named by link
	element
	absorbed // by the element named by link
	peeled   // before the first element was made
	dense    // kept out of the graph, and eliminated last
)

type vertex struct {
	start    int   // of its list in Orderer.lists
	mark     int64 // see Orderer.stamp
	length   int32
	elements int32 // how many elements lead a variable's list
	weight   int32 // of a variable: negated while in the pivot's list; otherwise 0
	degree   int32 // of a variable: a bound on its external degree; of an element: its weight
	link     int32
	// next and prev link a queued variable to its bucket. In the pivot's list, next leads
	// along a chain of variables whose lists may be equal, and prev is the sum of the list.
	next, prev      int32
	state           state
	stage           uint8
	waiting, queued bool
}

// Orderer holds storage that is reused from one ordering to the next.
type Orderer struct {
	vertices []vertex
	// lists has those of the variables, and from firstElement on those of the elements in the
	// order of their fronts. Its entries are vertices of the graph, and so go unchecked.
	lists        []int32
	firstElement int
	queue        queue
	releases     []int32
	// During one elimination, mark−stamp of an element is its weight outside
	// the pivot's list. Marks below stamp are stale.
	stamp  int64
	stage  uint8   // the highest that may be chosen
	left   int32   // weight not yet eliminated
	chains []int32 // their heads, by a hash of the sum
	tree   Tree
	// Work counts the list entries visited by the last ordering.
	Work int64
}

// Order returns the assembly tree of g, which is valid until the next call.
func (o *Orderer) Order(ctx context.Context, g Graph) (*Tree, error) {
	o.load(g)
	for polled := o.Work; o.left > 0; {
		for o.queue.count == 0 {
			o.stage++
			o.enqueueStage()
		}
		o.eliminate(o.queue.pop(work.Unchecked(o.vertices)))
		if o.Work-polled > 1<<16 {
			polled = o.Work
			if err := ctx.Err(); err != nil {
				return nil, err
			}
		}
	}
	o.finish()
	return &o.tree, nil
}

// DenseLimit is the number of neighbours, among n vertices, beyond which a vertex is
// dense: it is kept out of the graph, and eliminated last.
func DenseLimit(n int) int32 { return int32(max(16, 10*math.Sqrt(float64(n)))) }

func (o *Orderer) load(g Graph) {
	n := len(g.Weight)
	o.vertices, o.releases = memory.Sized(o.vertices, n), append(o.releases[:0], g.Releases...)
	o.tree.Fronts, o.tree.Border = work.Sized(o.tree.Fronts, n)[:0], work.Zeroed(o.tree.Border, n)
	o.lists = append(memory.Sized(o.lists, len(g.Index)+len(g.Index)/2+2*n)[:0], g.Index...)
	o.firstElement, o.stamp, o.left, o.Work = len(g.Index), 1, 0, int64(len(g.Index))

	limit, unit, anyDense := DenseLimit(n), true, false
	for i := range o.vertices {
		v := &o.vertices[i]
		length := g.Start[i+1] - g.Start[i]
		*v = vertex{start: int(g.Start[i]), length: length, degree: length}
		if g.Stage != nil {
			v.stage = uint8(g.Stage[i])
		}
		if v.length > limit {
			v.state, anyDense = dense, true
		} else {
			v.weight = g.Weight[i]
			o.left += v.weight
		}
		unit = unit && g.Weight[i] == 1
	}
	for i, w := range o.releases {
		if w != None && o.vertices[i].state == variable && o.vertices[i].stage <= o.vertices[w].stage {
			o.vertices[w].waiting = true
		}
	}
	if anyDense {
		o.dropDense()
	}
	for i := 0; i < n && (anyDense || !unit); i++ {
		if v := &o.vertices[i]; v.state == variable {
			v.degree = 0
			for _, j := range o.list(v) {
				v.degree += o.vertices[j].weight
			}
		}
	}
	if unit && g.Releases == nil && g.Stage == nil {
		o.peel()
	}
	o.queue.reset(int(o.left))
	o.stage = 0
	o.enqueueStage()
}

// enqueueStage fills the empty queue.
func (o *Orderer) enqueueStage() {
	for i := len(o.vertices) - 1; i >= 0; i-- {
		if o.vertices[i].state == variable {
			o.enqueue(int32(i))
		}
	}
}

// enqueue lets variable i be chosen, unless it must wait.
func (o *Orderer) enqueue(i int32) {
	if o.isReady(&o.vertices[i]) {
		o.queue.push(work.Unchecked(o.vertices), i)
	}
}

func (o *Orderer) isReady(v *vertex) bool { return !v.waiting && v.stage <= o.stage }

func (o *Orderer) list(v *vertex) []int32 { return o.lists[v.start : v.start+int(v.length)] }

// principal follows the links from a merged vertex to the one that stands for it.
func (o *Orderer) principal(i int32) int32 {
	root := i
	for o.vertices[root].state == merged {
		root = o.vertices[root].link
	}
	for i != root {
		i, o.vertices[i].link = o.vertices[i].link, root
	}
	return root
}

// finish fills in the tree. The dense vertices form one front above all roots.
func (o *Orderer) finish() {
	t, n := &o.tree, len(o.vertices)
	t.Front, t.Parent = work.Filled(t.Front, n, None), work.Filled(t.Parent, n, None)
	top := int32(None)
	for i := range o.vertices {
		if o.vertices[i].state != dense {
			t.Front[i] = o.principal(int32(i))
			continue
		}
		if top == None {
			top = int32(i)
		}
		t.Front[i] = top
	}
	for k, e := range slices.Backward(t.Fronts) {
		v := &o.vertices[e]
		switch t.Parent[e], v.mark = top, int64(k); v.state {
		case absorbed:
			t.Parent[e] = v.link
		case peeled:
			t.Parent[e] = o.parentOfPeeled(v, top)
		}
	}
	if top != None {
		t.Fronts = append(t.Fronts, top)
	}
}

// Release gives up all storage, that of the tree too.
func (o *Orderer) Release() {
	memory.Release(o.vertices)
	memory.Release(o.lists, o.releases, o.queue.head, o.tree.Fronts, o.tree.Front, o.tree.Parent, o.tree.Border)
	*o = Orderer{}
}
