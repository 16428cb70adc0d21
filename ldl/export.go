package ldl

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/internal/work/memory"
	"github.com/blocklu/blocklu/sparse"
)

// Export returns copies of the factors in pivot order, with the scaling undone:
//
//	A[order[i], order[j]] = (l·d·lᵀ)[i, j].
//
// l is unit lower triangular with its diagonal stored, and d is block diagonal.
// The error is sparse.ErrNotFinite if an unscaled entry overflows.
func (f *Factor) Export() (l, d *sparse.Matrix, order []int, err error) {
	z, n := f.factors(), f.Size()
	if l, err = z.exportL(); err != nil {
		return nil, nil, nil, err
	}
	order, blocks := make([]int, n), make([]sparse.Triplet, 0, n+2*z.stats.TwoByTwo)
	for k, p := range z.pivots {
		order[k] = int(z.rowOf[k])
		mate := int(p.mate)
		diagonal, off := p.invert(z.pivots[mate])
		blocks = append(blocks, sparse.Triplet{Row: k, Col: k, Value: diagonal / z.scale[k] / z.scale[k]})
		if mate != k {
			blocks = append(blocks, sparse.Triplet{Row: k, Col: mate, Value: off / z.scale[k] / z.scale[mate]})
		}
	}
	if d, err = sparse.FromTriplets(n, n, blocks); err != nil {
		return nil, nil, nil, err
	}
	return l, d, order, nil
}

// exportL writes the columns of L with their rows in order, which spares the matrix a sort.
func (z *frozen) exportL() (*sparse.Matrix, error) {
	n := len(z.rowOf)
	if z.stats.Nonzeros > math.MaxInt32-n {
		return nil, fmt.Errorf("ldl: L is %w", sparse.ErrTooLarge)
	}
	start, count := make([]int32, 1, n+1), 0
	index, value := memory.Sized([]int32(nil), n+z.stats.Nonzeros), memory.Sized([]float64(nil), n+z.stats.Nonzeros)
	unscale := make([]float64, n)
	for k, s := range z.scale {
		unscale[k] = 1 / s
	}
	add := func(i int32, v float64) {
		index[count], value[count] = i, v*z.scale[len(start)-1]*unscale[i]
		count++
	}
	var column []work.Entry
	for j, entries := 0, z.entries; j < z.tail; j++ {
		for column = column[:0]; len(entries) > 0 && int(entries[0].Col) == j; entries = entries[1:] {
			column = append(column, entries[0])
		}
		slices.SortFunc(column, byRow)
		add(int32(j), 1)
		for _, e := range column {
			add(e.Row, e.Value)
		}
		start = append(start, int32(count))
	}
	for k := range z.panels {
		p := z.supernode(k)
		column = column[:0] // the rows, each with its place in the panel
		for r, i := range p.Rows {
			column = append(column, work.Entry{Row: i, Col: int32(r)})
		}
		slices.SortFunc(column, byRow)
		for j := range p.Pivots.Cols {
			add(int32(p.First+j), 1)
			for i, v := range p.Pivots.Col(j)[j+1:] {
				add(int32(p.First+j+1+i), v)
			}
			below := p.Below.Col(j)
			for _, e := range column {
				add(e.Row, below[e.Col])
			}
			start = append(start, int32(count))
		}
	}
	return sparse.FromColumns(n, n, start, index[:count], value[:count])
}

func byRow(a, b work.Entry) int { return cmp.Compare(a.Row, b.Row) }

// invert turns a row of D⁻¹ into the row of D.
func (p pivot) invert(mate pivot) (diagonal, off float64) {
	switch {
	case p.off != 0:
		det := ((p.diagonal/p.off)*(mate.diagonal/p.off) - 1) * p.off // over off, as in setBlock
		return mate.diagonal / p.off / det, -1 / det
	case p.diagonal != 0:
		return 1 / p.diagonal, 0
	}
	return 0, 0
}
