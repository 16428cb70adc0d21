package ldl

import (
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
	lower, blocks := make([]sparse.Triplet, 0, n+z.stats.Nonzeros), make([]sparse.Triplet, 0, 2*n)
	add := func(i, j int, v float64) {
		lower = append(lower, sparse.Triplet{Row: i, Col: j, Value: v * z.scale[j] / z.scale[i]})
	}
	for _, e := range z.entries {
		add(int(e.Row), int(e.Col), e.Value)
	}
	for _, p := range z.panels {
		for j := range p.triangle.Cols {
			for i, v := range p.triangle.Col(j)[j+1:] {
				add(p.first+j+1+i, p.first+j, v)
			}
			for r, i := range z.panelRows[p.rows : p.rows+p.below.Rows] {
				add(int(i), p.first+j, p.below.Col(j)[r])
			}
		}
	}
	order = make([]int, n)
	for k, p := range z.pivots {
		order[k] = int(z.rowOf[k])
		add(k, k, 1)
		mate := int(p.mate)
		diagonal, off := p.invert(z.pivots[mate])
		blocks = append(blocks, sparse.Triplet{Row: k, Col: k, Value: diagonal / z.scale[k] / z.scale[k]},
			sparse.Triplet{Row: k, Col: mate, Value: off / z.scale[k] / z.scale[mate]})
	}
	if l, err = sparse.FromTriplets(n, n, lower); err != nil {
		return nil, nil, nil, err
	}
	if d, err = sparse.FromTriplets(n, n, blocks); err != nil {
		return nil, nil, nil, err
	}
	return l, d, order, nil
}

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
