// Package presolve makes a linear program smaller before the simplex method sees it,
// and takes the answer back: the point, the multipliers, a basis and a ray.
//
// The reductions are those of Andersen and Andersen (1995) and Achterberg, Bixby, Gu,
// Rothberg and Weninger (2020), one to a file, each beside the step that undoes it.
// Every one leaves an equivalent problem. None decides that a problem is infeasible or
// unbounded: it leaves the row or column alone, for the simplex method to prove.
//
// Rows and columns keep their indices in the given problem throughout, and the
// objective is minimized.
package presolve

import (
	"math"
	"slices"

	"github.com/blocklu/blocklu/internal/work/certify"
)

// Rules is a set of reductions.
type Rules uint16

// The reductions. Empty and free rows and fixed columns are always removed.
const (
	RedundantRows Rules = 1 << iota
	SingletonRows
	ForcingRows
	ParallelRows
	DependentRows
	UnlockedColumns // and empty ones
	SingletonColumns
	DominatedColumns
	ParallelColumns
	Doubletons
	Substitutions // of implied-free columns
	TightRows

	All = TightRows<<1 - 1
)

const (
	maxRounds = 12
	// Another round follows if the last has removed this share of what was left.
	worthwhile = 0.02
)

// Reduction is a reduced problem, with the way back.
type Reduction struct {
	// Problem has the sense and the objective values of the given one.
	Problem certify.Problem
	// rows and cols have the given index of each row and column that is left.
	rows, cols []int32
	m, n       int
	history
}

// Reduce applies the rules to a linear program without crossed bounds. It returns nil
// if they remove less than the share least of its rows, columns and entries, or
// if a first look shows no sign that they will.
func Reduce(given *certify.Problem, rules Rules, least float64, stop func() bool) *Reduction {
	p := loadRows(given, rules)
	first := p.size()
	if !p.isPromising(given, int(least*float64(first))/cascade) {
		return nil
	}
	p.loadColumns(given)
	for round, before := 0, first; round < maxRounds && !stop(); round++ {
		p.sweep(round)
		if round == 1 || round == 0 && !p.gained(before) {
			p.removeParallelRows()
			p.mergeParallelColumns()
			p.fixDominatedColumns()
			p.drain()
		}
		if round > 0 && !p.gained(before) {
			break
		}
		before = p.size()
	}
	if p.removeDependentRows(); float64(p.size()) >= (1-least)*float64(first) {
		return nil
	}
	return p.emit(given.Sign)
}

// What a row and a column cost the simplex method, roughly, in entries.
const rowSize, columnSize = 10, 2

func (p *presolver) size() int { return rowSize*p.liveRows + columnSize*p.liveCols + p.liveEntries }

func (p *presolver) gained(before int) bool {
	return float64(p.size()) < (1-worthwhile)*float64(before)
}

// sweep looks at every row and column.
func (p *presolver) sweep(round int) {
	p.maxFill = min(round, 2) * fillStep
	for i := range p.rows {
		p.touchRow(int32(i))
	}
	p.drain()
	for j := range p.cols {
		if p.reduceColumn(int32(j)); len(p.rowQueue)+len(p.columnQueue) > 0 {
			p.drain()
		}
	}
}

// drain looks at the rows and columns that have changed, until none has.
func (p *presolver) drain() {
	for len(p.rowQueue)+len(p.columnQueue) > 0 {
		for k := 0; k < len(p.rowQueue); k++ {
			i := p.rowQueue[k]
			p.rows[i].queued = false
			p.reduceRow(i)
		}
		p.rowQueue = p.rowQueue[:0]
		for k := 0; k < len(p.columnQueue); k++ {
			j := p.columnQueue[k]
			p.cols[j].queued = false
			p.reduceColumn(j)
		}
		p.columnQueue = p.columnQueue[:0]
	}
}

func (p *presolver) reduceRow(i int32) {
	switch r := &p.rows[i]; {
	case r.gone:
	case r.count == 1 && p.uses(SingletonRows):
		p.removeSingletonRow(i)
	case p.removeRedundantRow(i), p.removeForcingRow(i):
	case r.count == 2 && r.isEquation() && p.uses(Doubletons):
		p.removeDoubleton(i)
	}
}

func (p *presolver) reduceColumn(j int32) {
	c := &p.cols[j]
	if c.gone {
		return
	}
	if c.lower == c.upper {
		p.fix(j, c.lower)
		return
	}
	s := p.survey(j)
	_ = p.fixUnlockedColumn(j, &s) || p.removeSingletonColumn(j) || p.substituteFreeColumn(j, &s) || p.tightenRow(j, &s)
}

func (p *presolver) uses(rule Rules) bool { return p.rules&rule != 0 }

// emit returns what is left, or nil if a number has left the range of a problem. It
// takes over the storage of the rows' lists.
func (p *presolver) emit(sign float64) *Reduction {
	r := &Reduction{m: len(p.rows), n: len(p.cols), history: p.history, rows: make([]int32, 0, p.liveRows), cols: make([]int32, 0, p.liveCols)}
	q, m, n := &r.Problem, p.liveRows, p.liveCols
	*q = certify.Problem{
		Sign: sign, Offset: sign * p.offset, Cost: make([]float64, 0, n), Lower: make([]float64, 0, n), Upper: make([]float64, 0, n),
		RowLower: make([]float64, 0, m), RowUpper: make([]float64, 0, m),
		A: certify.Matrix{Start: make([]int32, 1, n+1), Index: p.rowPool[:0], Value: make([]float64, 0, p.liveEntries)},
	}
	usable := func(lower, upper float64) bool {
		return lower <= upper && lower < certify.Infinity && upper > -certify.Infinity
	}
	place, total := make([]int32, len(p.rows)), p.offset
	for i := range p.rows {
		if row := &p.rows[i]; !row.gone {
			if !usable(row.lower, row.upper) {
				return nil
			}
			place[i] = int32(len(r.rows))
			r.rows, q.RowLower, q.RowUpper = append(r.rows, int32(i)), append(q.RowLower, row.lower), append(q.RowUpper, row.upper)
		}
	}
	for j := range p.cols {
		if c := &p.cols[j]; !c.gone {
			if !usable(c.lower, c.upper) {
				return nil
			}
			total += c.cost + p.emitColumn(&q.A, int32(j), place)
			r.cols, q.Cost, q.Lower, q.Upper = append(r.cols, int32(j)), append(q.Cost, sign*c.cost), append(q.Lower, c.lower), append(q.Upper, c.upper)
		}
	}
	if !finite(total) {
		return nil
	}
	return r
}

// emitColumn appends column j to a, with row i at place[i], and returns its sum.
func (p *presolver) emitColumn(a *certify.Matrix, j int32, place []int32) (total float64) {
	list := p.column(j)
	if len(list) > 0 && list[len(list)-1] >= p.givenEntries { // it has gained entries, in any order
		slices.SortFunc(list, func(k, l int32) int { return int(p.entries[k].row - p.entries[l].row) })
	}
	for _, k := range list {
		e := &p.entries[k]
		a.Index, a.Value, total = append(a.Index, place[e.row]), append(a.Value, e.value), total+e.value
	}
	a.Start = append(a.Start, int32(len(a.Index)))
	return total
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }
