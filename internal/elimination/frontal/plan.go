// Package frontal is the multifrontal L·U factorization (Duff and Reid, 1984) of a
// square matrix, on the pattern of A + Aᵀ.
//
// Each front is a dense matrix: its fully summed rows and columns, which no other
// front will change, and a border of later ones. Pivots are chosen among the fully
// summed by threshold partial pivoting, and columns that find none are delayed to
// the parent. What is left of the front is its contribution block.
//
// There are three index spaces. A position is a place in the planned order, and a
// place is one in the final pivot order. A local index counts the rows of one front
// as planned, its own positions and then its border; delayed rows come before
// those, and so have negative local indices.
package frontal

import (
	"github.com/blocklu/blocklu/internal/ordering/amd"
	"github.com/blocklu/blocklu/internal/ordering/assembly"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/internal/work/memory"
)

const none = -1

// Costs are those of the numeric phase, for the planner.
var Costs = assembly.Costs{Front: 500, Zero: 10}

// Entry is an entry of the matrix: its row and column, and where its value is.
type Entry struct{ Row, Col, Source int32 }

// front is a node of the assembly tree.
type front struct {
	first, pivots          int32 // its own positions
	size                   int32 // of its border
	parent, child, sibling int32
	entries                int32 // where its entries end; they start with the end of those before
	part                   int32
	border                 int  // where its border starts in plan.border and plan.inParent
	high                   bool // the end of the stack that holds its contribution block
}

// plan is what depends on the pattern alone.
type plan struct {
	n        int
	fronts   []front // children before parents
	border   []int32 // positions, rising within a front
	inParent []int32 // their local indices in the parent
	entries  []Entry // by front, in local indices
	work     int64
}

// Workspace is storage for Analyze that may serve one factor after another.
type Workspace struct {
	frontOf, mark []int32
}

// Pattern describes a matrix to Analyze.
type Pattern struct {
	// Graph is that of A + Aᵀ. VertexAt and Position relate its vertices to positions.
	Graph              amd.Graph
	VertexAt, Position []int32
	Nodes              []assembly.Node
	// A holds the matrix among others. Position p is its column ColumnAt[p], and its
	// row i is at the position RowPosition[i] − First, or else before the matrix.
	A                     *work.Compressed
	ColumnAt, RowPosition []int32
	First                 int32
}

// Analyze prepares f for matrices of one pattern.
func (f *Factor) Analyze(m *Pattern, w *Workspace, budget *memory.Budget) error {
	p := &f.plan
	p.n, f.threads = len(m.VertexAt), 0
	p.link(m.Nodes, w)
	total := p.measureBorders(m, w)
	if err := budget.Take(memory.For[int32](2*total) + memory.For[Entry](len(m.Graph.Index)+p.n) + memory.For[front](len(p.fronts))); err != nil {
		return err
	}
	p.border, p.inParent = memory.Sized(p.border, total), memory.Sized(p.inParent, total)
	p.findBorders(m, w, true)
	p.sortEntries(m, w)
	p.localize(w.mark)
	return nil
}

// link makes the fronts and their tree.
func (p *plan) link(nodes []assembly.Node, w *Workspace) {
	p.fronts, w.frontOf = work.Sized(p.fronts, len(nodes)), work.Sized(w.frontOf, p.n)
	orphan := int32(none) // the fronts without a parent so far form a list
	for s, nd := range nodes {
		fr := &p.fronts[s]
		*fr = front{first: nd.Pivots, pivots: nd.End - nd.Pivots, parent: none, child: none}
		for range nd.Children {
			c := &p.fronts[orphan]
			c.parent, c.sibling, fr.child, orphan = int32(s), fr.child, orphan, c.sibling
		}
		fr.sibling, orphan = orphan, int32(s)
		for q := nd.Pivots; q < nd.End; q++ {
			w.frontOf[q] = int32(s)
		}
	}
	for s := len(p.fronts) - 1; s >= 0; s-- {
		if fr := &p.fronts[s]; fr.parent != none {
			fr.high = !p.fronts[fr.parent].high
		}
	}
}

// measureBorders gives each border its start, and returns their total length.
func (p *plan) measureBorders(m *Pattern, w *Workspace) (total int) {
	p.findBorders(m, w, false)
	p.work = 0
	for s := range p.fronts {
		fr := &p.fronts[s]
		p.work += assembly.FrontWork(int64(fr.pivots), int64(fr.size))
		fr.border, fr.size, total = total, 0, total+int(fr.size)
	}
	return total
}

// findBorders counts the borders, or also lists them. Position q is in those of the
// fronts on the paths from its earlier neighbours up to its own front (Liu, 1986).
// Taking the positions in order leaves each border sorted.
func (p *plan) findBorders(m *Pattern, w *Workspace, list bool) {
	w.mark = work.Filled(w.mark, p.n, none)
	g, fronts, last := &m.Graph, p.fronts, w.mark
	for at, v := range m.VertexAt {
		q := int32(at)
		last[w.frontOf[q]] = q
		for _, u := range g.Index[g.Start[v]:g.Start[v+1]] {
			earlier := m.Position[u]
			if earlier > q {
				continue
			}
			for s := w.frontOf[earlier]; last[s] != q; s = fronts[s].parent {
				fr := &fronts[s]
				if list {
					p.border[fr.border+int(fr.size)] = q
				}
				last[s] = q
				fr.size++
			}
		}
	}
}

// sortEntries gives each entry to the front of its row or its column, whichever is earlier.
func (p *plan) sortEntries(m *Pattern, w *Workspace) {
	next := work.Zeroed(w.mark, len(p.fronts))
	for q, j := range m.ColumnAt {
		for _, i := range m.A.Rows(j) {
			if row := m.RowPosition[i] - m.First; row >= 0 {
				next[w.frontOf[min(row, int32(q))]]++
			}
		}
	}
	total := int32(0)
	for s, count := range next {
		next[s], total = total, total+count
		p.fronts[s].entries = total
	}
	p.entries = memory.Sized(p.entries, int(total))
	for q, j := range m.ColumnAt {
		for k := m.A.Start[j]; k < m.A.Start[j+1]; k++ {
			if row := m.RowPosition[m.A.Index[k]] - m.First; row >= 0 {
				at := &next[w.frontOf[min(row, int32(q))]]
				p.entries[*at] = Entry{row, int32(q), k}
				*at++
			}
		}
	}
}

// localize turns the positions of entries, and of borders, into local indices.
func (p *plan) localize(local []int32) {
	for s := range p.fronts {
		fr := &p.fronts[s]
		for t := range fr.pivots {
			local[fr.first+t] = t
		}
		for t, q := range fr.of(p.border) {
			local[q] = fr.pivots + int32(t)
		}
		entries := p.entriesOf(s)
		for k := range entries {
			e := &entries[k]
			e.Row, e.Col = local[e.Row], local[e.Col]
		}
		for c := fr.child; c != none; c = p.fronts[c].sibling {
			inParent := p.fronts[c].of(p.inParent)
			for t, q := range p.fronts[c].of(p.border) {
				inParent[t] = local[q]
			}
		}
	}
}

// of returns the front's part of plan.border or plan.inParent.
func (fr *front) of(list []int32) []int32 { return list[fr.border : fr.border+int(fr.size)] }

func (p *plan) entriesOf(s int) []Entry {
	if s == 0 {
		return p.entries[:p.fronts[0].entries]
	}
	return p.entries[p.fronts[s-1].entries:p.fronts[s].entries]
}
