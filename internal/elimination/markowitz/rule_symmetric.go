package markowitz

import (
	"math"
	"slices"

	"github.com/blocklu/blocklu/internal/work"
)

// symmetric is threshold symmetric pivoting or, with compare set, threshold
// diagonal pivoting, on a square matrix. It searches the diagonal entries of the
// shortest columns.
//
// A matrix that is not definite may run out of such pivots. One off the
// diagonal is then taken by the partial test, and the row and the column that
// lose their diagonals to it are paired as a new diagonal.
type symmetric struct {
	compare      bool    // a pivot must also compare with the largest diagonal
	diagonals    ceiling // used if compare is set
	rowOf, colOf []int32 // the pairing
	failed       heap    // columns that failed their test, the shortest on top
}

func (s *symmetric) start(a *active) {
	n := len(a.cols)
	s.rowOf, s.colOf = work.Sized(s.rowOf, n), work.Sized(s.colOf, n)
	s.failed.reset(n)
	if s.compare {
		a.shareTolerance()
		s.diagonals.reset(n)
	}
	for j := range int32(n) {
		s.rowOf[j], s.colOf[j] = j, j
		s.refresh(a, j)
	}
}

// refresh forgets what was known about a column that is in the search lists.
func (s *symmetric) refresh(a *active, j int32) {
	s.failed.remove(j)
	if s.compare {
		s.diagonals.set(j, s.diagonal(a, j))
	}
}

func (s *symmetric) changed(a *active) {
	for _, j := range a.pivotRow {
		s.refresh(a, j)
	}
}

// diagonal returns the magnitude of the diagonal entry of a live column.
func (s *symmetric) diagonal(a *active, j int32) float64 {
	index, value := a.column(j)
	var k int
	if w := a.cols[j].where; w != none {
		k = int(a.where[w+s.rowOf[j]])
	} else {
		k = slices.Index(index, s.rowOf[j])
	}
	if k == none {
		return 0
	}
	return math.Abs(value[k])
}

func (s *symmetric) choose(a *active) (row, col int32) {
	floor := 0.0
	if s.compare {
		floor = s.diagonals.floor(a)
	}
	best, examined := candidate{none, none, math.MaxInt64, 0}, 0
	for count := int32(1); int(count) <= a.liveRows; count++ {
		least := int64(count-1) * int64(count-1) // the merit if the pattern is symmetric
		for j, next := a.colsByCount.first(count), int32(0); j < a.colsByCount.n; j = next {
			next = a.colsByCount.next(j)
			if !s.admit(a, j, floor) {
				continue
			}
			if merit := a.merit(s.rowOf[j], j); merit < best.merit {
				best = candidate{row: s.rowOf[j], col: j, merit: merit}
			}
			if examined++; examined >= a.opts.Search || best.merit <= least {
				return best.row, best.col
			}
		}
	}
	if best.col != none {
		return best.row, best.col
	}
	return s.offDiagonal(a)
}

// admit reports whether the diagonal of column j is an acceptable pivot. If not,
// the column leaves the search.
func (s *symmetric) admit(a *active, j int32, floor float64) bool {
	c := &a.cols[j]
	a.out.Work += int64(searchColumnWork + scanEntryWork*c.count)
	switch size := s.diagonal(a, j); {
	case a.largest(j) <= c.tiny:
		a.discard(j)
	case size <= c.tiny || size < a.opts.Threshold*a.largest(j):
		a.colsByCount.remove(j)
		s.failed.set(j, -float64(c.count))
	case size < floor:
		s.diagonals.wait(a, j, size)
	default:
		return true
	}
	return false
}

func (s *symmetric) offDiagonal(a *active) (row, col int32) {
	col = s.failed.top().col
	if col == none {
		return none, none
	}
	s.failed.remove(col)
	row, _ = a.shortestRow(col, max(a.opts.Threshold*a.largest(col), a.above(col)))
	i, j := s.rowOf[col], s.colOf[row]
	s.rowOf[j], s.colOf[i] = i, j
	if a.cols[j].count != none {
		a.colsByCount.move(j, a.cols[j].count)
		s.refresh(a, j)
	}
	return row, col
}
