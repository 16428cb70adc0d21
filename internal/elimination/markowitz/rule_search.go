package markowitz

import "math"

// test is what distinguishes the rules that may pivot on any entry.
type test interface {
	// least returns the size that a pivot in column j must have.
	least(a *active, j int32) float64
	// passes reports whether row i allows a pivot of the given size.
	passes(a *active, i int32, size float64) bool
	// reject takes a column that holds no acceptable pivot out of the search.
	reject(a *active, j int32)
}

// candidate is the best pivot that a search has met.
type candidate struct {
	row, col int32
	merit    int64
	size     float64
}

func (c *candidate) beats(merit int64, size float64) bool {
	return c.merit < merit || c.merit == merit && c.size >= size
}

// searchWith is search under a stricter test, which whole rows and columns may
// fail. Those leave the search lists, so that they are not examined again and
// again; an elimination that changes one puts it back.
func (a *active) searchWith(t test) (row, col int32) {
	best, examined := candidate{none, none, math.MaxInt64, 0}, 0
	for count := int32(1); int(count) <= max(a.liveRows, a.liveCols); count++ {
		others := int64(count - 1)
		for j, next := a.colsByCount.first(count), int32(0); j < a.colsByCount.n; j = next {
			next = a.colsByCount.next(j)
			if a.largest(j) <= a.cols[j].tiny {
				a.discard(j)
			} else if a.examineColumn(t, j, &best); best.col == none {
				t.reject(a, j)
			} else if examined++; examined >= a.opts.Search || best.merit <= others*others {
				return best.row, best.col
			}
		}
		for i, next := a.rowsByCount.first(count), int32(0); i < a.rowsByCount.n; i = next {
			next = a.rowsByCount.next(i)
			if a.examineRow(t, i, &best); best.col == none {
				a.rowsByCount.remove(i)
			} else if examined++; examined >= a.opts.Search || best.merit <= others*int64(count) {
				return best.row, best.col
			}
		}
		if best.merit <= int64(count)*int64(count) {
			break
		}
	}
	return best.row, best.col
}

// examineColumn tries the shortest row of column j first, since testing a long
// row is costly and usually needless.
func (a *active) examineColumn(t test, j int32, best *candidate) {
	least := t.least(a, j)
	if a.largest(j) < least {
		return
	}
	index, value := a.column(j)
	a.out.Work += int64(30 + 6*len(index))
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

func (a *active) examineRow(t test, i int32, best *candidate) {
	for _, j := range a.row(i) {
		if a.merit(i, j) >= best.merit {
			continue
		}
		if size := math.Abs(a.at(i, j)); size >= t.least(a, j) {
			a.offer(t, i, j, size, best)
		}
		a.out.Work += 40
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
