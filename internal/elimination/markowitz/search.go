package markowitz

import (
	"math"

	"github.com/blocklu/blocklu/internal/work"
)

// candidate is the best pivot that a search has met.
type candidate struct {
	row, col int32
	merit    int64
	size     float64 // kept only under a stricter test
}

// shortLine is the count up to which a line causes little fill whichever of its
// entries is taken. Under the partial test it counts double towards Options.Search.
const shortLine = 3

// search returns a pivot of low Markowitz merit (r−1)(c−1), or none twice. It must
// pass t, or the partial threshold test if t is nil. The search examines columns and
// then rows of count 1, 2, … (Zlatev 1980), and discards the dependent columns it meets.
//
// Lines in which nothing will do leave the search lists, so that they are not examined
// again and again; an elimination that changes one puts it back.
func (a *active) search(t test) (row, col int32) {
	best, left := candidate{none, none, math.MaxInt64, 0}, a.opts.Search
	for count := int32(1); int(count) <= max(a.liveRows, a.liveCols); count++ {
		// No entry yet to be seen has a merit below others², or, once the columns
		// of this count are done, below others·count.
		others, weight := int64(count-1), 1+work.Bit(count <= shortLine && t == nil)
		for j, next := a.colsByCount.first(count), int32(0); j < a.colsByCount.n; j = next {
			next = a.colsByCount.next(j)
			largest := a.largest(j)
			if largest <= a.cols[j].tiny {
				a.discard(j)
				continue
			}
			if t != nil {
				a.examineColumn(t, j, &best)
			} else if i, rowCount := a.shortestRow(j, a.opts.Threshold*largest); int64(rowCount-1)*others < best.merit {
				best.row, best.col, best.merit = i, j, int64(rowCount-1)*others
			}
			if best.col == none {
				t.reject(a, j) // the partial test passes the largest entry
			} else if left -= weight; left <= 0 || best.merit <= others*others {
				return best.row, best.col
			}
		}
		for i, next := a.rowsByCount.first(count), int32(0); i < a.rowsByCount.n; i = next {
			next = a.rowsByCount.next(i)
			if a.examineRow(t, i, &best); best.col == none {
				a.rowsByCount.remove(i)
			} else if left -= weight; left <= 0 || best.merit <= others*int64(count) {
				return best.row, best.col
			}
		}
		if best.merit <= int64(count)*int64(count) {
			break
		}
	}
	return best.row, best.col
}

// examineRow makes an entry of row i the best if it is better and acceptable.
func (a *active) examineRow(t test, i int32, best *candidate) {
	list := a.row(i)
	others := int64(len(list) - 1)
	for _, j := range list {
		c := work.Unchecked(a.cols).At(int(j))
		merit := others * int64(c.count-1)
		if merit >= best.merit {
			continue
		}
		switch size := math.Abs(a.at(i, j)); {
		case t == nil && size >= a.opts.Threshold*a.largest(j) && size > c.tiny:
			best.row, best.col, best.merit = i, j, merit
		case t != nil && size >= t.least(a, j):
			a.offer(t, i, j, size, best)
		}
		a.out.Work += valueWork
	}
	a.out.Work += int64(searchRowWork + searchRowEntryWork*len(list))
}

// shortestRow returns the row with the fewest entries, and their number, among
// those where column j is at least as large as least. Size breaks ties.
func (a *active) shortestRow(j int32, least float64) (row, count int32) {
	c := work.Unchecked(a.cols).At(int(j))
	index, value := a.unchecked(c)
	floor, rows, best := work.Size(least), work.Unchecked(a.rows), unacceptable
	for k := range int(c.count) {
		i, size := *index.At(k), work.Size(*value.At(k))
		p := preferenceOf(rows.At(int(i)).count, size)
		if size < floor {
			p = unacceptable
		}
		if p < best {
			row = i
		}
		best = min(best, p)
	}
	a.out.Work += int64(searchColumnWork + searchColumnEntryWork*c.count)
	return row, best.rowCount()
}

// preference orders the entries of a column as pivots, the best lowest. It is one
// integer so that comparing two needs no branch, which could not be predicted: the
// count of the row above 32 bits that fall as the size of the entry rises.
type preference uint64

const unacceptable preference = math.MaxUint64

func preferenceOf(rowCount int32, size uint64) preference {
	return preference(rowCount)<<32 | preference(math.MaxUint32-size>>32)
}

func (p preference) rowCount() int32 { return int32(p >> 32) }
