package markowitz

import (
	"math"

	"github.com/blocklu/blocklu/internal/work"
)

// search returns a pivot of low Markowitz merit (r−1)(c−1) that passes the
// partial threshold test, or none twice. It examines columns and then rows of
// count 1, 2, … (Zlatev 1980), and discards the dependent columns it meets.
func (a *active) search() (row, col int32) {
	row, col = none, none
	best, examined := int64(math.MaxInt64), 0
	threshold, limit := a.opts.Threshold, a.opts.Search
	for count := int32(1); int(count) <= max(a.liveRows, a.liveCols); count++ {
		others := int64(count - 1)
		for j, next := a.colsByCount.first(count), int32(0); j < a.colsByCount.n; j = next {
			next = a.colsByCount.next(j)
			largest := a.largest(j)
			if largest <= a.cols[j].tiny {
				a.discard(j)
				continue
			}
			if i, rowCount := a.shortestRow(j, threshold*largest); int64(rowCount-1)*others < best {
				row, col, best = i, j, int64(rowCount-1)*others
			}
			a.out.Work += int64(30 + 3*count)
			if examined++; examined >= limit || best <= others*others {
				return row, col
			}
		}
		for i, next := a.rowsByCount.first(count), int32(0); i < a.rowsByCount.n; i = next {
			next = a.rowsByCount.next(i)
			for _, j := range a.row(i) {
				merit := others * int64(a.cols[j].count-1)
				if merit >= best {
					continue
				}
				if size := math.Abs(a.at(i, j)); size >= threshold*a.largest(j) && size > a.cols[j].tiny {
					row, col, best = i, j, merit
				}
				a.out.Work += 40
			}
			a.out.Work += int64(20 + 3*count)
			if col == none {
				// Nothing in this row will do: leave it out until it changes.
				a.rowsByCount.remove(i)
			} else if examined++; examined >= limit || best <= others*int64(count) {
				return row, col
			}
		}
		if best <= int64(count)*int64(count) {
			break
		}
	}
	return row, col
}

// shortestRow returns the row with the fewest entries, and their number, among
// those where column j is at least as large as least. Size breaks ties.
func (a *active) shortestRow(j int32, least float64) (row, count int32) {
	index, value := a.column(j)
	floor, rows, values := math.Float64bits(least)<<1, work.Unchecked(a.rows), work.Unchecked(value)
	best := uint64(math.MaxUint64)
	for k, i := range index {
		size := math.Float64bits(*values.At(k)) << 1
		key := uint64(rows.At(int(i)).count)<<32 | ^size>>32 | -uint64(work.Bit(size < floor))
		if key < best {
			row = i
		}
		best = min(best, key)
	}
	return row, int32(best >> 32)
}
