package markowitz

import (
	"math"

	"github.com/blocklu/blocklu/internal/work"
)

// rook is threshold rook pivoting. Values are stored by columns, so the largest
// entry of a row is costly: it is found on demand and kept until the row changes.
type rook struct {
	rowLargest []float64 // or unknown
	spent      int       // entries read for rowLargest in this search
}

func (r *rook) start(a *active) {
	a.shareTolerance()
	r.rowLargest = work.Sized(r.rowLargest, len(a.rows))
	r.measureAll(a)
}

// shortRow is the length up to which reading a row is cheap.
const shortRow = 32

// choose gives long rows the benefit of the doubt, and measures one only when it
// holds the best candidate. A dense row is then not read for every pivot.
func (r *rook) choose(a *active) (row, col int32) {
	for r.spent = 0; ; {
		row, col = a.search(r)
		if col == none || r.rowLargest[row] != unknown {
			return row, col
		}
		if r.measure(a, row); r.passes(a, row, math.Abs(a.at(row, col))) {
			return row, col
		}
	}
}

func (r *rook) changed(a *active) {
	for _, i := range a.pivotCol {
		r.rowLargest[i] = unknown
		if a.rows[i].count > shortRow {
			continue
		}
		// A rejected column may hold a good pivot now. The search would come to
		// it through this row in any case, but only after worse ones.
		for _, j := range a.row(i) {
			if a.colsByCount.next(j) == j {
				a.colsByCount.move(j, a.cols[j].count)
			}
		}
	}
}

func (r *rook) least(a *active, j int32) float64 {
	return max(a.opts.Threshold*a.largest(j), a.above(j))
}

func (r *rook) passes(a *active, i int32, size float64) bool {
	if r.rowLargest[i] == unknown && a.rows[i].count <= shortRow {
		r.measure(a, i)
	}
	return size >= a.opts.Threshold*r.rowLargest[i]
}

func (r *rook) reject(a *active, j int32) { a.colsByCount.remove(j) }

// measure finds the largest entry of row i, or those of all rows once single
// rows have cost as much in this search.
func (r *rook) measure(a *active, i int32) {
	if r.spent > 2*a.entries+len(a.rows)+len(a.cols) {
		r.measureAll(a)
		return
	}
	largest, before := 0.0, r.spent
	for _, j := range a.row(i) {
		if c := &a.cols[j]; c.largest == unknown || c.largest > largest {
			largest = max(largest, math.Abs(a.at(i, j)))
			r.spent += rookValueWork + work.Bit(c.where == none)*int(c.count)/2
		}
	}
	r.rowLargest[i] = largest
	a.out.Work += int64(r.spent - before)
}

func (r *rook) measureAll(a *active) {
	clear(r.rowLargest)
	for j := range int32(len(a.cols)) {
		if a.cols[j].count == none {
			continue
		}
		index, value := a.column(j)
		for k, i := range index {
			r.rowLargest[i] = work.Magnitude(max(work.Size(value[k]), work.Size(r.rowLargest[i])))
		}
	}
	a.out.Work += int64(rookEntryWork*a.entries + len(a.rows) + len(a.cols))
}
