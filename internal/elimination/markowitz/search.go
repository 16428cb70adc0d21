package markowitz

import (
	"math"

	"github.com/blocklu/blocklu/internal/work"
)

// search returns a pivot of low Markowitz merit (r−1)(c−1) that passes the
// partial threshold test, or none twice. It examines columns and then rows of
// count 1, 2, … (Zlatev 1980), and discards the dependent columns it meets.
//
// Lines of up to three entries cause little fill whichever is taken, so each
// counts double towards Options.Search.
func (a *active) search() (row, col int32) {
	row, col = none, none
	best, left := int64(math.MaxInt64), a.opts.Search
	for count := int32(1); int(count) <= max(a.liveRows, a.liveCols); count++ {
		others, weight := int64(count-1), 1+work.Bit(count <= 3)
		for j, next := a.colsByCount.first(count), int32(0); j < a.colsByCount.n; j = next {
			next = a.colsByCount.next(j)
			c := work.Unchecked(a.cols).At(int(j))
			if c.largest == unknown {
				a.measure(c)
			}
			if c.largest <= c.tiny {
				a.discard(j)
				continue
			}
			if i, rowCount := a.shortestRow(j, a.opts.Threshold*c.largest); int64(rowCount-1)*others < best {
				row, col, best = i, j, int64(rowCount-1)*others
			}
			a.out.Work += int64(30 + 3*count)
			if left -= weight; left <= 0 || best <= others*others {
				return row, col
			}
		}
		for i, next := a.rowsByCount.first(count), int32(0); i < a.rowsByCount.n; i = next {
			next = a.rowsByCount.next(i)
			if j, merit := a.shortestColumn(i, best); j != none {
				row, col, best = i, j, merit
			}
			if col == none {
				// Nothing in this row will do: leave it out until it changes.
				a.rowsByCount.remove(i)
			} else if left -= weight; left <= 0 || best <= others*int64(count) {
				return row, col
			}
		}
		if best <= int64(count)*int64(count) {
			break
		}
	}
	return row, col
}

// shortestColumn returns the column of the best acceptable pivot in row i, and
// its merit, if that is below best.
func (a *active) shortestColumn(i int32, best int64) (col int32, merit int64) {
	list := a.row(i)
	col, others := none, int64(len(list)-1)
	for _, j := range list {
		c := work.Unchecked(a.cols).At(int(j))
		if merit := others * int64(c.count-1); merit < best {
			if size := math.Abs(a.at(i, j)); size >= a.opts.Threshold*a.largest(j) && size > c.tiny {
				col, best = j, merit
			}
			a.out.Work += 40
		}
	}
	a.out.Work += int64(20 + 3*len(list))
	return col, best
}

// shortestRow returns the row with the fewest entries, and their number, among
// those where column j is at least as large as least. Size breaks ties.
func (a *active) shortestRow(j int32, least float64) (row, count int32) {
	c := work.Unchecked(a.cols).At(int(j))
	index, values := a.unchecked(c)
	floor, rows := math.Float64bits(least)<<1, work.Unchecked(a.rows)
	best := uint64(math.MaxUint64)
	for k := range int(c.count) {
		i, size := *index.At(k), math.Float64bits(*values.At(k))<<1
		key := uint64(rows.At(int(i)).count)<<32 | ^size>>32 | -uint64(work.Bit(size < floor))
		if key < best {
			row = i
		}
		best = min(best, key)
	}
	return row, int32(best >> 32)
}
