package reid

import (
	"math/bits"
	"slices"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

// The row spike of a forward sweep lives in f.spike, by column, and the
// positions of its nonzeros in f.live. Both are zero between updates.

// addToSpike adds alpha·c to the row spike.
func (f *Form) addToSpike(alpha float64, c sparse.Column) {
	axpy(alpha, c, f.spike)
	colPos, live := f.colPos, f.live
	for _, j := range c.Index {
		k := uint32(colPos[j])
		live[k>>6] |= 1 << (k & 63)
	}
	f.work += len(c.Index)
}

// lift moves the row in slot s into the row spike.
func (f *Form) lift(s int32) {
	f.addToSpike(1, f.rows.Line(s))
	f.rows.Clear(s)
}

// packSpike empties the row spike, which is zero before position first, into a
// packed row that is valid until the next call.
func (f *Form) packSpike(first int) sparse.Column {
	index, value := f.packed.Index[:0], f.packed.Value[:0]
	for w := first >> 6; w < len(f.live); w++ {
		for m := f.live[w]; m != 0; m &= m - 1 {
			j := f.colAt[w<<6+bits.TrailingZeros64(m)]
			if v := f.spike[j]; !f.negligible(j, v) {
				index, value = append(index, j), append(value, v)
			}
			f.spike[j] = 0
		}
		f.live[w] = 0
	}
	f.packed = sparse.Column{Index: index, Value: value}
	return f.packed
}

// store makes c, with the diagonal d, the row in slot s.
func (f *Form) store(s int32, d float64, c sparse.Column) {
	f.diag[s] = d
	f.rows.Set(s, c)
	f.enter(s, c)
}

// enter tells the columns of the entries c that slot s holds them.
func (f *Form) enter(s int32, c sparse.Column) {
	for k, j := range c.Index {
		f.cols.Push(j, s, 0)
		f.watchGrowth(j, c.Value[k])
	}
	f.work += 2 * len(c.Index)
}

// forward eliminates the entries of the row spike, which belongs to slot s, in
// positions first to end−1. It returns the slot that the spike ends up in.
func (f *Form) forward(s int32, first, end int) int32 {
	f.etas.open = false
	for w := first >> 6; w<<6 < end; w++ {
		for f.live[w] != 0 {
			k := w<<6 + bits.TrailingZeros64(f.live[w])
			if k >= end {
				break
			}
			f.live[w] &= f.live[w] - 1
			j, t := f.colAt[k], f.rowAt[k]
			v, d := f.spike[j], f.diag[t]
			f.spike[j] = 0
			switch {
			case f.negligible(j, v):
			case abs(v)*f.opts.Threshold <= abs(d):
				f.etas.record(s, t, v/d, true)
				f.addToSpike(-v/d, f.rows.Line(t))
			default: // The spike becomes the pivot row, and row t the spike.
				c := f.packSpike(k)
				f.store(s, v, c)
				f.watchGrowth(j, v)
				f.swapRows(s, t)
				f.etas.record(t, s, d/v, true)
				f.addToSpike(-d/v, c)
				f.lift(t)
				s = t
			}
		}
	}
	return s
}

// backward reduces v, indexed by slot, to a multiple of a unit vector, and
// applies the same eliminations to U. The slot s of the remaining entry ends up
// beyond the rank, and holds a row spike; s is −1 if v is zero. Columns whose
// pivots have become small are added to f.weak.
func (f *Form) backward(v *work.Vector) (s int32, value float64) {
	x := v.Values()
	order := f.order[:0]
	for _, t := range v.List() {
		if k := f.rowPos[t]; int(k) < f.rank {
			order = append(order, k)
		}
	}
	slices.Sort(order)
	for n, k := range order {
		order[n] = f.rowAt[k]
	}
	f.order = order
	s = f.largestUnpivoted(v)
	if s >= 0 {
		f.eliminateUnpivoted(v, s)
	} else if len(order) == 0 {
		return -1, 0
	} else {
		s, order = order[len(order)-1], order[:len(order)-1]
		f.demote(int(f.rowPos[s]))
	}
	f.etas.open = false
	for _, t := range slices.Backward(order) {
		if abs(x[t])*f.opts.Threshold <= abs(x[s]) {
			f.etas.record(s, t, x[t]/x[s], false)
			f.subtractRow(t, x[t]/x[s], s)
			continue
		}
		// The spike, less a multiple of row t, takes the place of row t.
		mu, j := x[s]/x[t], f.colAt[f.rowPos[t]]
		f.etas.record(t, s, mu, false)
		f.subtractRow(s, mu, t)
		f.diag[s] = -mu * f.diag[t]
		f.insert(t, j, f.diag[t])
		f.swapRows(s, t)
		f.weak = append(f.weak, j)
		s = t
	}
	return s, x[s]
}

// subtractRow subtracts mu times the row in slot from from that in slot to.
func (f *Form) subtractRow(to int32, mu float64, from int32) {
	length := int(f.rows.spans[to].length + f.rows.spans[from].length)
	f.rows.reserve(to, length)
	fill := f.rows.AddScaled(to, -mu, f.rows.Line(from), f.spike)
	row := f.rows.Line(to)
	old := len(row.Index) - fill
	for k, j := range row.Index[:old] {
		f.watchGrowth(j, row.Value[k])
	}
	f.enter(to, sparse.Column{Index: row.Index[old:], Value: row.Value[old:]})
	f.work += length
}

// largestUnpivoted returns the slot of the largest entry of v in the empty rows
// of U, or −1 if it has none there.
func (f *Form) largestUnpivoted(v *work.Vector) int32 {
	best, size := int32(-1), 0.0
	for _, s := range v.List() {
		if a := abs(v.Values()[s]); int(f.rowPos[s]) >= f.rank && a > size {
			best, size = s, a
		}
	}
	return best
}

// eliminateUnpivoted uses entry s of v to eliminate its others in the empty
// rows of U, which stay empty.
func (f *Form) eliminateUnpivoted(v *work.Vector, s int32) {
	x := v.Values()
	f.etas.open = false
	for _, t := range v.List() {
		if int(f.rowPos[t]) >= f.rank && t != s {
			f.etas.record(s, t, x[t]/x[s], false)
		}
	}
}
