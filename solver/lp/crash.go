package lp

import (
	"math"
	"slices"

	"github.com/blocklu/blocklu/internal/work"

	"github.com/blocklu/blocklu/sparse"
)

// crashPivot is the least size of a pivot of the crash, relative to its column.
const crashPivot = 0.25

// crasher is the workspace of crash.
type crasher struct {
	open  []bool // the columns that can still extend the triangle
	queue rowQueue
}

// crash improves the basis of logicals. The fixed ones would all have to be
// pivoted out, so it replaces as many as it can by columns that form a triangle.
// It takes only columns without cost, which leave the reduced costs as they are.
// It reports whether it found any.
func (e *engine) crash() bool {
	if !slices.ContainsFunc(e.head, func(j int32) bool { return e.lower[j] == e.upper[j] }) || !slices.Contains(e.cost[:e.Cols], 0) {
		return false
	}
	e.crasher.open = work.Zeroed(e.crasher.open, len(e.x))
	open, queue := e.crasher.open, &e.crasher.queue
	queue.count, queue.least = work.Zeroed(queue.count, e.Rows), 0
	for j := range e.Cols {
		if open[j] = e.lower[j] != e.upper[j] && e.cost[j] == 0; open[j] {
			for _, i := range e.Column(j).Index {
				queue.count[i]++
			}
		}
	}
	for i := range queue.count {
		if j := e.Cols + i; e.lower[j] != e.upper[j] {
			queue.count[i] = 0
		}
		queue.push(int32(i))
	}
	e.basic = append(e.basic[:0], e.head...)
	basic := e.basic
	for i := queue.pop(); i >= 0; i = queue.pop() {
		row := e.rows.whole(int(i))
		q := e.crashColumn(row, open)
		if q < 0 {
			continue
		}
		basic[i] = q
		for _, j := range row.Index {
			if open[j] {
				open[j] = false
				for _, k := range e.Column(int(j)).Index {
					queue.count[k]--
					queue.push(k)
				}
			}
		}
	}
	if slices.Equal(basic, e.head) {
		return false
	}
	e.factorize(basic)
	e.placeAll()
	return true
}

// crashColumn returns, of the open columns with a good pivot in the row, the one
// with the fewest bounds and then the fewest entries; or −1.
func (e *engine) crashColumn(row sparse.Column, open []bool) int32 {
	best, least := int32(-1), math.Inf(1)
	for k, j := range row.Index {
		if !open[j] {
			continue
		}
		column := e.Column(int(j))
		penalty := 1e-3 * float64(len(column.Index))
		for _, bound := range [2]float64{e.lower[j], e.upper[j]} {
			if !math.IsInf(bound, 0) {
				penalty++
			}
		}
		if penalty < least && math.Abs(row.Value[k]) >= crashPivot*maxAbs(column.Value) {
			best, least = j, penalty
		}
	}
	return best
}

// computeWeights makes the dual steepest-edge weights exact from position first
// on, for as long as the rows of B⁻¹ are sparse enough for that to pay.
func (e *engine) computeWeights(first int) {
	budget := 20 * (len(e.Value) + e.Rows)
	for p := first; p < e.Rows && budget > 0 && !e.monitor.Stop(e.iterations); p++ {
		e.note(e.factors.SolveRow(e.rho, p))
		e.weight[p] = squaredNorm(e.rho)
		budget -= len(e.rho.Pattern())
	}
}

// rowQueue hands out rows, the one with the least positive count first.
type rowQueue struct {
	count   []int32
	buckets [][]int32 // rows that had each count when they were pushed
	least   int
}

// push must follow each change of count[i].
func (q *rowQueue) push(i int32) {
	if c := int(q.count[i]); c > 0 {
		q.buckets = append(q.buckets, make([][]int32, max(0, c+1-len(q.buckets)))...)
		q.buckets[c], q.least = append(q.buckets[c], i), min(q.least, c)
	}
}

// pop returns a row, whose count becomes zero, or −1.
func (q *rowQueue) pop() int32 {
	for q.least < len(q.buckets) {
		rows := q.buckets[q.least]
		if len(rows) == 0 {
			q.least++
			continue
		}
		i := rows[len(rows)-1]
		if q.buckets[q.least] = rows[:len(rows)-1]; int(q.count[i]) == q.least {
			q.count[i] = 0
			return i
		}
	}
	return -1
}
