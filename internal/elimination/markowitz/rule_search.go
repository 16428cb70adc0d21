package markowitz

import "math"

// test is what distinguishes the rules that may pivot on any entry and are stricter
// than Partial: whole rows and columns may fail it.
type test interface {
	// least returns the size that a pivot in column j must have.
	least(a *active, j int32) float64
	// passes reports whether row i allows a pivot of the given size.
	passes(a *active, i int32, size float64) bool
	// reject takes a column that holds no acceptable pivot out of the search.
	reject(a *active, j int32)
}

func (c *candidate) beats(merit int64, size float64) bool {
	return c.merit < merit || c.merit == merit && c.size >= size
}

// examineColumn tries the shortest row of column j first, since testing a long
// row is costly and usually needless.
func (a *active) examineColumn(t test, j int32, best *candidate) {
	least := t.least(a, j)
	if a.largest(j) < least {
		return
	}
	index, value := a.column(j)
	a.out.Work += int64(searchColumnEntryWork * len(index))
	i, _ := a.shortestRow(j, least)
	if a.offer(t, i, j, math.Abs(a.at(i, j)), best) {
		return
	}
	for k, i := range index {
		if size := math.Abs(value[k]); size >= least {
			a.offer(t, i, j, size, best)
		}
	}
}

func (a *active) merit(i, j int32) int64 {
	return int64(a.rows[i].count-1) * int64(a.cols[j].count-1)
}

// offer makes entry (i, j) the best if it is better and passes the test of its
// row. It reports false if only that test kept it out.
func (a *active) offer(t test, i, j int32, size float64, best *candidate) bool {
	merit := a.merit(i, j)
	if best.beats(merit, size) {
		return true
	}
	if !t.passes(a, i, size) {
		return false
	}
	*best = candidate{i, j, merit, size}
	return true
}

// above returns the least size that counts as a pivot in column j.
func (a *active) above(j int32) float64 {
	return math.Float64frombits(math.Float64bits(a.cols[j].tiny) + 1)
}

// shareTolerance measures every column against the largest entry of the whole
// matrix, as the singular values do.
func (a *active) shareTolerance() {
	tiny := 0.0
	for j := range a.cols {
		tiny = max(tiny, a.cols[j].tiny)
	}
	for j := range a.cols {
		a.cols[j].tiny = tiny
	}
}
