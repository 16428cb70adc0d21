package reid

import (
	"slices"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

// ReplaceColumn replaces column j by the one whose spike, L⁻¹·a by slot, is v,
// and whose largest magnitude is scale. It may change v.
func (f *Form) ReplaceColumn(j int32, v *work.Vector, scale float64) {
	f.removeColumn(j)
	f.scale[j] = scale
	if f.rank == len(f.rowAt) && f.rank == len(f.colAt) {
		f.exchange(j, v)
	} else {
		first := len(f.etas.runs)
		f.unpivot(j)
		f.etas.apply(v, first, false, false, -1)
		f.fillColumn(j, v)
	}
	f.tidy()
}

// exchange is the Bartels-Golub update in the form of Reid (1982). Column j and
// its pivot row move down to the last nonzero of the column spike v, and one
// forward sweep removes the row spike that this makes.
func (f *Form) exchange(j int32, v *work.Vector) {
	first, x := int(f.colPos[j]), v.Values()
	s, last := f.rowAt[first], first
	for _, t := range v.List() {
		if !f.negligible(j, x[t]) {
			last = max(last, int(f.rowPos[t]))
			if t != s {
				f.insert(t, j, x[t])
			}
		}
	}
	d := x[s]
	if last > first {
		f.rotate(first, last)
		f.lift(s)
		f.spike[j] = d
		f.live[last>>6] |= 1 << (last & 63)
		s = f.forward(s, first, last)
		d, f.spike[j] = f.spike[j], 0
		f.store(s, d, f.packSpike(last))
	}
	f.diag[s] = d
	f.watchGrowth(j, d)
	if !(f.significance(j, d) > doubtAbove) {
		f.settle(f.demote(last), last)
	}
}

// AddColumn appends the column whose spike is v, as in ReplaceColumn.
func (f *Form) AddColumn(v *work.Vector, scale float64) {
	j := int32(len(f.colAt))
	f.colAt, f.colPos = append(f.colAt, j), append(f.colPos, j)
	f.scale = append(f.scale, scale)
	f.cols.Add()
	f.sizeSpike()
	f.fillColumn(j, v)
	f.tidy()
}

// DeleteColumn removes column j; the later ones move down by one.
func (f *Form) DeleteColumn(j int32) {
	f.removeColumn(j)
	f.unpivot(j)
	last := int32(len(f.colAt) - 1)
	f.swapColumns(j, f.colAt[last])
	f.colAt = f.colAt[:last]
	closeGap(f.colAt, j)
	f.rows.CloseGap(j)
	f.cols.Delete(j)
	f.colPos = slices.Delete(f.colPos, int(j), int(j)+1)
	f.scale = slices.Delete(f.scale, int(j), int(j)+1)
	f.sizeSpike()
	f.tidy()
}

// AddRow appends the row w in a new slot, which it returns. L is extended by a
// row and a column of the identity before the sweep.
func (f *Form) AddRow(w sparse.Column) int32 {
	s := int32(len(f.rowPos))
	f.rowPos, f.rowAt = append(f.rowPos, int32(len(f.rowAt))), append(f.rowAt, s)
	f.diag = append(f.diag, 0)
	f.rows.Add()
	f.addToSpike(1, w)
	f.settle(s, 0)
	f.tidy()
	return s
}

// DeleteRow removes row i of the matrix, given v = L⁻¹·eᵢ by slot.
//
// After the backward sweep one column of L is a multiple of eᵢ, so the row of U
// in that slot contributes to row i alone. Without the two, L is still
// nonsingular, and its inverse is the rest of L⁻¹. The slot is then dead.
func (f *Form) DeleteRow(v *work.Vector) {
	s, _ := f.backward(v)
	if s < 0 { // L⁻¹·eᵢ has underflowed
		f.doubt = true
		return
	}
	f.rows.Clear(s)
	last := len(f.rowAt) - 1
	f.swapRows(s, f.rowAt[last])
	f.rowAt, f.rowPos[s] = f.rowAt[:last], -1
	f.dead = append(f.dead, s)
	f.strengthen()
	f.tidy()
}

// AddRankOne adds u·wᵀ to the matrix, given v = L⁻¹·u by slot.
func (f *Form) AddRankOne(v *work.Vector, w sparse.Column) {
	s, beta := f.backward(v)
	if s < 0 {
		return
	}
	f.addToSpike(beta, w)
	f.settle(s, 0)
	f.strengthen()
	f.tidy()
}

// removeColumn takes the entries of column j, but not its pivot, out of U.
func (f *Form) removeColumn(j int32) {
	for _, s := range f.cols.pattern(j) {
		f.rows.Remove(s, j)
	}
	f.work += 4 * len(f.cols.pattern(j))
	f.cols.Clear(j)
}

// unpivot finds another pivot, if there is one, for the pivot row of column j,
// whose other entries are gone.
func (f *Form) unpivot(j int32) {
	if k := int(f.colPos[j]); k < f.rank {
		f.diag[f.rowAt[k]] = 0
		f.settle(f.demote(k), k)
	}
}

// fillColumn gives the empty, unpivoted column j the entries v, and a pivot in
// one of the empty rows if v is large enough there.
func (f *Form) fillColumn(j int32, v *work.Vector) {
	x := v.Values()
	for _, s := range v.List() {
		if int(f.rowPos[s]) < f.rank && !f.negligible(j, x[s]) {
			f.insert(s, j, x[s])
		}
	}
	if s := f.largestUnpivoted(v); s >= 0 && f.accept(j, x[s]) {
		f.eliminateUnpivoted(v, s)
		f.diag[s] = x[s]
		f.promote(s, j)
	}
}

// settle sweeps the row in slot s, beyond the rank and zero before position
// first, together with the row spike, past all pivots. The most significant of
// the entries that remain becomes a new pivot, or else the row is zero.
func (f *Form) settle(s int32, first int) {
	f.lift(s)
	s = f.forward(s, first, f.rank)
	c := f.packSpike(f.rank)
	best, size := -1, 0.0
	for k, j := range c.Index {
		if a := f.significance(j, c.Value[k]); !(a <= size) {
			best, size = k, a
		}
	}
	if best < 0 || !f.accept(c.Index[best], c.Value[best]) {
		return
	}
	j, d, last := c.Index[best], c.Value[best], len(c.Index)-1
	c.Index[best], c.Value[best] = c.Index[last], c.Value[last]
	f.store(s, d, sparse.Column{Index: c.Index[:last], Value: c.Value[:last]})
	f.promote(s, j)
}

// weakPivot is the size, relative to its column, below which a pivot that a
// backward sweep has reduced must compete with the unpivoted columns again.
const weakPivot = 1e-3

// strengthen gives the rows of weak pivots their best pivot, or finds them zero.
func (f *Form) strengthen() {
	for _, j := range f.weak {
		k := int(f.colPos[j])
		if k >= f.rank {
			continue
		}
		if d := f.diag[f.rowAt[k]]; abs(d) < weakPivot*f.scale[j] || f.significance(j, d) <= doubtAbove {
			f.settle(f.demote(k), k)
		}
	}
	f.weak = f.weak[:0]
}
