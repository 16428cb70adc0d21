package planned

import (
	"context"
	"math"
	"slices"

	"github.com/blocklu/blocklu/internal/elimination/balance"
	"github.com/blocklu/blocklu/internal/elimination/frontal"
	"github.com/blocklu/blocklu/internal/ordering/amd"
	"github.com/blocklu/blocklu/internal/ordering/assembly"
	"github.com/blocklu/blocklu/internal/ordering/btf"
	"github.com/blocklu/blocklu/internal/ordering/matching"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/internal/work/memory"
	"github.com/blocklu/blocklu/sparse"
)

const (
	// leastOrdered is the order from which a block is worth a fill-reducing order.
	leastOrdered = 6
	// frontsPay is the number of multiplications for each entry of the factors from
	// which fronts are faster than single columns, given leastFrontal in all.
	frontsPay    = 5
	leastFrontal = 10_000
	// A diagonal is kept if it lacks at most one entry in holeShare.
	holeShare = 8
	// The analysis takes about so many bytes for each entry and each column.
	entryBytes, columnBytes = 24, 160
)

// analysis is the workspace for a plan.
type analysis struct {
	matcher matching.Matcher
	scales  balance.Scales
	form    btf.Form
	planner assembly.Planner
	frontal frontal.Workspace
	graph   graph

	blockStart, holes []int32
	leastDiagonal     uint64 // a magnitude
	// By vertex of a block's graph, and by position within the block.
	position, vertexAt, spare []int32
}

func (s *analysis) release() {
	g := &s.graph
	memory.Release(g.Start, g.Index, g.Weight, g.rowEnd, g.byRows, g.seen, s.position, s.vertexAt, s.spare)
	memory.Release(s.planner.Nodes)
	s.matcher.Release()
	s.form.Release()
	s.planner.Trim()
	*s = analysis{}
}

// estimate is the size of the left-looking blocks if their pivots stay as planned.
type estimate struct{ entries, work float64 }

// square presents a compressed matrix to package balance.
type square work.Compressed

func (a *square) Dims() (rows, cols int) { return len(a.Start) - 1, len(a.Start) - 1 }

func (a *square) Column(j int) sparse.Column {
	return sparse.Column{Index: a.Index[a.Start[j]:a.Start[j+1]], Value: a.Value[a.Start[j]:a.Start[j+1]]}
}

// findHoles lists the columns without a diagonal entry, and reports whether they are few.
func (s *analysis) findHoles(a *work.Compressed) (few bool) {
	s.holes, s.leastDiagonal = s.holes[:0], math.MaxUint64
	for j := range int32(a.Columns()) {
		k, end := a.Start[j], a.Start[j+1]
		for k < end && a.Index[k] < j {
			k++
		}
		if k == end || a.Index[k] != j || a.Value[k] == 0 {
			if s.holes = append(s.holes, j); len(s.holes)*holeShare > a.Columns() {
				return false
			}
			s.leastDiagonal = 0
			continue
		}
		s.leastDiagonal = min(s.leastDiagonal, magnitude(a.Value[k]))
	}
	return true
}

// analyze scales the matrix and plans its elimination. Until that starts, RowPlace
// holds the position of each row.
func (f *Factor) analyze(ctx context.Context, a *work.Compressed, e effort) error {
	s, n := f.analysis, a.Columns()
	f.budget.Reset(f.opts.MemoryLimit)
	if err := f.budget.Take(entryBytes*int64(len(a.Index)) + columnBytes*int64(n)); err != nil {
		return err
	}
	f.rowAt, f.columnAt, f.RowPlace = work.Sized(f.rowAt, n), work.Sized(f.columnAt, n), work.Sized(f.RowPlace, n)
	f.stages, f.expected, f.inUse, f.above = f.stages[:0], estimate{}, 0, len(a.Index)-n
	for j := range int32(n) {
		f.rowAt[j], f.columnAt[j], f.RowPlace[j] = j, j, j
	}
	if err := f.prepare(ctx, a, e); err != nil {
		return err
	}
	symmetric := !f.Matched && s.graph.isSymmetric(a)
	if s.blockStart = append(s.blockStart[:0], 0, int32(n)); !symmetric {
		f.findBlocks(a)
	}
	f.Blocks = len(s.blockStart) - 1
	singles := int32(0)
	for k, end := range s.blockStart[1:] {
		if first := s.blockStart[k]; end-first > 1 {
			f.stages, singles = append(f.stages, stage{singles: singles, first: first, end: end}), end
			if err := f.planBlock(ctx, a, &f.stages[len(f.stages)-1], symmetric); err != nil {
				return err
			}
		}
	}
	if int(singles) < n {
		f.stages = append(f.stages, stage{singles: singles, first: int32(n), end: int32(n)})
	}
	f.analysed = f.budget.Used()
	return nil
}

// effort says how much is done to a matrix before it is ordered.
type effort uint8

const (
	// asGiven keeps the diagonal but for filling its holes, and scales only a matrix that is badly scaled.
	asGiven effort = iota
	// matched brings large entries to the diagonal, and scales mildly.
	matched
	// dominant scales so that those entries are the largest of their rows and columns. It
	// comes last because it can magnify errors by the range of the scales.
	dominant
)

// prepare sets the scales, and permutes the rows.
func (f *Factor) prepare(ctx context.Context, a *work.Compressed, e effort) error {
	s := f.analysis
	f.Matched = e != asGiven || len(s.holes) > 0
	if e != asGiven || f.Matched && !s.matcher.Complete(a, s.holes) {
		perfect, err := s.matcher.Match(ctx, a.Start, a.Index, a.Value)
		if err != nil {
			return err
		}
		if !perfect {
			return errStructure
		}
	}
	if f.Matched {
		copy(f.rowAt, s.matcher.RowOf)
		copy(f.RowPlace, s.matcher.ColumnOf)
	}
	switch f.RowScale, f.ColumnScale = f.RowScale[:0], f.ColumnScale[:0]; {
	case f.opts.NoScaling, e == asGiven && balance.SurelyGood(a.Value, math.Float64frombits(s.leastDiagonal)):
		return nil
	case e != dominant:
		if bad := s.scales.MildOf(a); !bad && e == asGiven {
			return nil
		}
	case !s.scales.FromMatching(&s.matcher):
		s.scales.Find((*square)(a), false)
	}
	f.RowScale, f.ColumnScale, s.scales.Row, s.scales.Col = s.scales.Row, s.scales.Col, f.RowScale, f.ColumnScale
	return nil
}

// findBlocks sorts the positions by block, and otherwise keeps their order.
func (f *Factor) findBlocks(a *work.Compressed) {
	s := f.analysis
	s.form.Find(a, f.RowPlace)
	if s.form.Count == 1 {
		return
	}
	next := work.Zeroed(s.blockStart, s.form.Count+2)
	for _, b := range s.form.Block {
		next[b+2]++
	}
	for b := range s.form.Count {
		next[b+2] += next[b+1]
	}
	s.spare = append(s.spare[:0], f.rowAt...)
	for j, b := range s.form.Block {
		p, i := next[b+1], s.spare[j]
		f.columnAt[p], f.rowAt[p], f.RowPlace[i] = int32(j), i, p
		next[b+1]++
	}
	s.blockStart = next[:s.form.Count+1]
}

// planBlock orders the block of a stage, and chooses its elimination.
func (f *Factor) planBlock(ctx context.Context, a *work.Compressed, st *stage, symmetric bool) error {
	s, n, engine := f.analysis, int(st.end-st.first), f.opts.Engine
	if n < leastOrdered && engine != Multifrontal {
		f.expected.entries, f.expected.work = f.expected.entries+float64(n*n), f.expected.work+float64(n*n*n)
		return nil
	}
	g := s.graph.ofBlock(a, f.columnAt[st.first:st.end], f.RowPlace, st.first, symmetric)
	tree, err := s.planner.Order(ctx, g)
	if err != nil {
		return err
	}
	s.vertexAt, s.position = work.Sized(s.vertexAt, n), work.Sized(s.position, n)
	size := s.orderByFront(tree)
	// The tree is that of B + Bᵀ. Fronts hold all of its fill, but columns only their own.
	own := float64(s.graph.entries) / float64(len(g.Index))
	f.above -= s.graph.entries
	if pays := frontsPay / (own * own * own); engine == LeftLooking || engine == ByFill && (size.work < pays*size.entries || size.work < leastFrontal) {
		// The tree leaves out the dense vertices, whose entries the graph counts.
		f.expected.entries += (1 + own) / 2 * max(size.entries, float64(len(g.Index)))
		f.expected.work += own * size.work
		f.reorder(st)
		return nil
	}
	s.planner.Costs = frontal.Costs
	if err := s.planner.Plan(ctx, g, tree); err != nil {
		return err
	}
	s.planner.Place(s.vertexAt, nil)
	f.reorder(st)
	for p, v := range s.vertexAt {
		s.position[v] = int32(p)
	}
	if f.inUse == len(f.fronts) {
		f.fronts = append(f.fronts, new(frontal.Factor))
	}
	st.front = f.fronts[f.inUse]
	f.inUse++
	return st.front.Analyze(&frontal.Pattern{
		Graph: g, VertexAt: s.vertexAt, Position: s.position, Nodes: s.planner.Nodes,
		A: a, ColumnAt: f.columnAt[st.first:st.end], RowPosition: f.RowPlace, First: st.first,
	}, &s.frontal, &f.budget)
}

// orderByFront sets vertexAt to the order of the tree, and returns the size of its factors.
func (s *analysis) orderByFront(tree *amd.Tree) (size estimate) {
	next := s.position
	clear(next)
	for _, front := range tree.Front {
		next[front]++
	}
	end := int32(0)
	for _, front := range tree.Fronts {
		k, b := float64(next[front]), float64(tree.Border[front])
		size.entries += k * (k - 1 + 2*b)
		size.work += k * (b*(b+k-1) + (k-1)*(k-1)/3)
		next[front], end = end, end+next[front]
	}
	for v, front := range tree.Front {
		s.vertexAt[next[front]] = int32(v)
		next[front]++
	}
	return size
}

// reorder permutes the positions of a block by vertexAt.
func (f *Factor) reorder(st *stage) {
	s := f.analysis
	for _, at := range [2][]int32{f.rowAt[st.first:st.end], f.columnAt[st.first:st.end]} {
		s.spare = append(slices.Grow(s.spare[:0], len(at)), at...)
		for p, v := range s.vertexAt {
			at[p] = s.spare[v]
		}
	}
	for p := st.first; p < st.end; p++ {
		f.RowPlace[f.rowAt[p]] = p
	}
}
