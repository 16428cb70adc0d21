package lp

import (
	"math"
	"slices"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

// reshaper is the workspace of reshape.
type reshaper struct {
	variable        []int32 // by old variable: its new index, or −1
	rows, positions []int   // to be removed from the factors
	newRows         []sparse.Column
	pool            sparse.Column
}

// reshape follows added and deleted rows and columns, and changed entries. It keeps
// the scales, the factors and the weights of all that stays. It reports false,
// leaving the engine unusable, if it cannot or if new scales are due.
func (e *engine) reshape(c *edits) bool {
	oldRows, oldCols := countOld(c.rows), countOld(c.columns)
	if e.unscaledLines += len(c.rows) - oldRows + (len(c.columns)-oldCols)/4 + len(c.touched); e.unscaledLines > e.scaledLines {
		return false
	}
	renumbered := oldRows < e.Rows || oldCols < e.Cols
	if renumbered || len(c.touched) > 0 {
		e.mapVariables(c, oldRows, oldCols)
	}
	if renumbered && !(e.evictColumns() && e.removeRows()) {
		return false
	}
	onlyAdded := !renumbered && len(c.touched) == 0 && !c.anyEntry
	staysTidy := onlyAdded && e.tidy && !c.costs && !c.manyBounds && len(c.bounds) == 0
	e.primal.edges.current = e.primal.edges.current && onlyAdded && oldRows == len(c.rows) && len(c.columns)-oldCols <= maxSwaps
	e.primal.edges.addColumns(oldCols, len(c.columns)-oldCols)
	e.renumberState(c, oldRows, oldCols, renumbered)
	if staysTidy {
		e.d, e.y = spliced(e.d, oldCols, len(c.columns), len(c.rows)), spliced(e.y, oldRows, len(c.rows), 0)
		e.xB = spliced(e.xB, oldRows, len(c.rows), 0)
	}
	if !e.extendScaling(oldRows, oldCols, c) || e.Reset(e.problem, e.Scaling, math.Abs(e.CostScale)) != nil {
		return false
	}
	e.resize()
	e.locate()
	e.rows.build(&e.Form, e.position)
	e.useForm()
	if !e.growFactors(oldRows) {
		return false
	}
	e.replaceTouched(c)
	e.tidy = staysTidy && e.extendValues(oldRows, oldCols)
	return true
}

// countOld returns the number of rows or columns that come before the added ones.
func countOld(origins []int32) int {
	n := len(origins)
	for n > 0 && origins[n-1] == added {
		n--
	}
	return n
}

func (e *engine) mapVariables(c *edits, oldRows, oldCols int) {
	w := &e.reshaper
	w.variable = work.Filled(w.variable, e.Cols+e.Rows, -1)
	for j, old := range c.columns[:oldCols] {
		w.variable[old] = int32(j)
	}
	for i, old := range c.rows[:oldRows] {
		w.variable[e.Cols+int(old)] = int32(len(c.columns) + i)
	}
}

// evictColumns exchanges each deleted basic column for the logical that has the
// largest pivot.
func (e *engine) evictColumns() bool {
	for p, j := range e.head {
		if int(j) >= e.Cols || e.reshaper.variable[j] >= 0 {
			continue
		}
		e.note(e.factors.SolveRow(e.rho, p))
		i := largestEntry(e.rho, func(i int32) bool { return e.position[e.Cols+int(i)] < 0 })
		if i < 0 || !e.swap(p, e.Cols+i) {
			return false
		}
	}
	return true
}

// removeRows makes the logicals of the deleted rows basic, and then takes them and
// their rows out of the factors.
func (e *engine) removeRows() bool {
	w := &e.reshaper
	w.rows, w.positions = w.rows[:0], w.positions[:0]
	for i, to := range w.variable[e.Cols:] {
		if to >= 0 {
			continue
		}
		j := e.Cols + i
		if e.position[j] < 0 {
			e.note(e.factors.SolveColumn(e.alpha, e.Column(j)))
			p := largestEntry(e.alpha, func(p int32) bool { return w.variable[e.head[p]] >= 0 })
			if p < 0 || !e.swap(p, j) {
				return false
			}
		}
		w.rows, w.positions = append(w.rows, i), append(w.positions, int(e.position[j]))
	}
	return len(w.rows) == 0 || e.factors.Shrink(w.rows, w.positions) == nil
}

// largestEntry returns the index of the largest eligible entry of v that is fit
// for a pivot, or −1.
func largestEntry(v *sparse.Vector, eligible func(int32) bool) int {
	best, largest, values := -1, smallPivot, v.Values()
	for _, i := range v.Pattern() {
		if size := math.Abs(values[i]); size > largest && eligible(i) {
			best, largest = int(i), size
		}
	}
	return best
}

// swap puts variable q at position p, in the factors and the head only.
func (e *engine) swap(p, q int) bool {
	if e.factors.Replace(p, e.Column(q)) != nil {
		return false
	}
	e.position[e.head[p]], e.position[q], e.head[p], e.weight[p] = -1, int32(p), int32(q), 1
	e.updates++
	return true
}

// renumberState moves the head, the weights, the sides and the scales to the new
// indices, with the new rows basic.
func (e *engine) renumberState(c *edits, oldRows, oldCols int, renumbered bool) {
	m, n := len(c.rows), len(c.columns)
	if renumbered {
		to, kept := e.reshaper.variable, 0
		for p, j := range e.head {
			if to[j] >= 0 {
				e.head[kept], e.weight[kept] = to[j], e.weight[p]
				kept++
			}
		}
		e.move = keep(e.move, to)
		e.Scaling.Column, e.Scaling.Row = keep(e.Scaling.Column, to), keep(e.Scaling.Row, to[e.Cols:])
	} else if n > oldCols {
		for p, j := range e.head {
			e.head[p] += int32(work.Bit(int(j) >= oldCols) * (n - oldCols))
		}
	}
	e.head, e.weight = e.head[:oldRows], e.weight[:oldRows]
	for i := oldRows; i < m; i++ {
		e.head, e.weight = append(e.head, int32(n+i)), append(e.weight, 1)
	}
	e.move = spliced(e.move, oldCols, n, m)
}

// spliced returns v with zeros put in, so that its first part grows from old entries to
// first, and the rest to second.
func spliced(v []float64, old, first, second int) []float64 {
	rest := len(v) - old
	v = slices.Grow(v, first+second-len(v))[:first+second]
	copy(v[first:], v[old:old+rest])
	clear(v[old:first])
	clear(v[first+rest:])
	return v
}

// extendValues prices the new columns and finds the values of the new rows. It reports
// false if a new column rests away from zero, which changes the other values too.
func (e *engine) extendValues(oldRows, oldCols int) bool {
	for j := oldCols; j < e.Cols; j++ {
		if e.d[j] = e.cost[j] - e.Column(j).Dot(e.y); e.x[j] != 0 {
			return false
		} else if e.rows.priced[j] {
			e.dualError = max(e.dualError, e.dualViolation(j))
		}
	}
	for i := oldRows; i < e.Rows; i++ {
		row := e.rows.whole(i)
		for k, j := range row.Index {
			if p := e.position[j]; p < 0 {
				e.xB[i] -= row.Value[k] * e.x[j]
			} else if int(p) != i {
				e.xB[i] -= row.Value[k] * e.xB[p]
			}
		}
	}
	return true
}

// growFactors adds the new rows, with their logicals, to the factors. That leaves
// the weights of the other rows as they are.
func (e *engine) growFactors(oldRows int) bool {
	if oldRows == e.Rows {
		return true
	}
	w, pool := &e.reshaper, &e.reshaper.pool
	w.newRows, pool.Index, pool.Value = w.newRows[:0], pool.Index[:0], pool.Value[:0]
	for i := oldRows; i < e.Rows; i++ {
		row, start := e.rows.whole(i), len(pool.Index)
		for k, j := range row.Index {
			if p := e.position[j]; p >= 0 && int(p) < oldRows {
				pool.Index, pool.Value = append(pool.Index, p), append(pool.Value, row.Value[k])
			}
		}
		w.newRows = append(w.newRows, sparse.Column{Index: pool.Index[start:], Value: pool.Value[start:]})
	}
	if e.factors.Grow(w.newRows, nil) != nil {
		return false
	}
	e.updates++
	if e.Rows-oldRows > 1 { // the weight of one row is found when it is chosen
		e.computeWeights(oldRows)
	}
	return true
}

// replaceTouched gives the factors the basic columns whose entries have changed.
func (e *engine) replaceTouched(c *edits) {
	fresh := c.anyEntry
	for _, old := range c.touched {
		if j := e.reshaper.variable[old]; !fresh && j >= 0 && e.position[j] >= 0 {
			fresh = e.factors.Replace(int(e.position[j]), e.Column(int(j))) != nil
			e.updates++
		}
	}
	if fresh {
		e.factorize(e.head)
		e.placeAll()
	}
}
