package markowitz

import (
	"math"

	"github.com/blocklu/blocklu/kernels"
)

// factorCompletely is denselu.Factor with complete pivoting, which passes the
// tests of both Rook and Complete. Each column is searched while its update has
// it in the cache. The rank is none if poll, given the rank so far, returns false.
func factorCompletely(a kernels.Matrix, rows, cols []int32, tiny float64, poll func(rank int) bool) (rank int) {
	best := candidate{}
	search := func(j, from int) {
		if i, size := kernels.MaxAbs(a.Col(j)[from:]); !(size <= best.size) && !math.IsNaN(best.size) {
			best = candidate{row: int32(from + i), col: int32(j), size: size}
		}
	}
	for j := range a.Cols {
		search(j, 0)
	}
	for ; !(best.size <= tiny); rank++ {
		if !poll(rank) {
			return none
		}
		p, q := int(best.row), int(best.col)
		rows[rank], rows[p], cols[rank], cols[q] = rows[p], rows[rank], cols[q], cols[rank]
		l, other := a.Col(rank), a.Col(q)
		for i := range l {
			l[i], other[i] = other[i], l[i]
		}
		for j := range a.Cols {
			c := a.Col(j)
			c[rank], c[p] = c[p], c[rank]
		}
		for i := rank + 1; i < len(l); i++ {
			l[i] /= l[rank]
		}
		best = candidate{}
		for j := rank + 1; j < a.Cols; j++ {
			c := a.Col(j)
			kernels.Axpy(-c[rank], l[rank+1:], c[rank+1:])
			search(j, rank+1)
		}
	}
	for j := rank; j < a.Cols; j++ {
		clear(a.Col(j)[rank:])
	}
	return rank
}
