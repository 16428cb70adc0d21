package trisolve

import (
	"math"
	"math/bits"

	"github.com/blocklu/blocklu/internal/cpu"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

// A vector with one mark in unloadDenseFrom, or more, is unloaded as a dense one.
const unloadDenseFrom = 4

// Unload moves src, in pivot order, to dst, in the caller's, and leaves src zero.
// It drops what is negligible by the drop tolerance of src, lists the nonzeros of
// dst, and returns about their largest magnitude, which is finite if they all are.
func (o *Order) Unload(dst, src *sparse.Vector) (largest float64) {
	return o.unload(raw(src), raw(dst), raw(dst))
}

// UnloadPair is Unload for both vectors of a pair.
func (o *Order) UnloadPair(first, second *sparse.Vector, src *sparse.Pair) (largest float64) {
	if first == second {
		panic("trisolve: two results in one vector")
	}
	return o.unload((*work.Vector)(src), raw(first), raw(second))
}

// unload moves side 0 of x to a and side 1 to b, which is a if there is none.
func (o *Order) unload(x, a, b *work.Vector) (largest float64) {
	o.check(x, a)
	checkLength(a.Len(), o.n)
	checkLength(b.Len(), o.n)
	if o.n == 0 {
		x.Wipe()
		return 0
	}
	results, drop := [2]*work.Vector{a, b}, &x.State().Drop
	marked := x.Form() != work.Dense && x.Count()*unloadDenseFrom < o.n
	var targets [2]unloadTarget
	listA, listB := a.ListSpace(), b.ListSpace()
	targets[0] = unloadTarget{&a.Values()[0], &listA[0], 0, drop[0], 0}
	targets[1] = unloadTarget{&b.Values()[0], &listB[0], 0, drop[1], 0}
	if marked {
		if a.Clear(); b != a {
			b.Clear()
		}
		o.unloadMarked(x, &results, &targets)
	} else {
		x.Forget()
		a.Forget()
		b.Forget()
		o.unloadDense(x, &results, &targets)
		clear(x.Buffer())
	}
	x.Emptied()
	b.SetList(listB[:targets[1].count])
	a.SetList(listA[:targets[0].count])
	return work.Larger(targets[0].largest, targets[1].largest)
}

// unloadTarget is one result of Unload. The kernels know this layout.
type unloadTarget struct {
	values  *float64
	list    *int32
	count   int
	drop    float64
	largest float64 // of its results, and perhaps of the other side's
}

// sift returns the bits of v and 1 if it exceeds limit or is NaN, and else zeros.
func sift(v, limit float64) (kept uint64, count int) {
	kept = math.Float64bits(v)
	count = work.Bit(kept<<1 > math.Float64bits(limit)<<1)
	return kept & -uint64(count), count
}

// put is the portable form of delivering entry i of a result.
func (t *unloadTarget) put(values []float64, list []int32, i int32, v, unit float64) {
	kept, count := sift(v, t.drop*unit)
	values[i], list[t.count] = math.Float64frombits(kept), i
	t.count += count
	t.largest = work.Larger(t.largest, v)
}

// putAll is put for every entry of a vector of width 1.
func (t *unloadTarget) putAll(r *work.Vector, o *Order, buffer []float64) {
	from, values, list := work.Unchecked(buffer), work.Unchecked(r.Values()), work.Unchecked(r.ListSpace())
	scale, unit, drop := work.Unchecked(o.scale), work.Unchecked(o.unit), t.drop
	total, largest := 0, uint64(0)
	for i, at := range o.offset[:o.n] {
		v := *from.At(int(at >> 1)) * *scale.At(i)
		kept, count := sift(v, drop**unit.At(i))
		*values.At(i), *list.At(total) = math.Float64frombits(kept), int32(i)
		total, largest = total+count, max(largest, work.Size(v))
	}
	t.count, t.largest = total, work.Magnitude(largest)
}

// putPairs is putAll for both sides of a vector of width 2.
func putPairs(targets *[2]unloadTarget, results *[2]*work.Vector, o *Order, buffer []float64) {
	from, scale, unit := work.Unchecked(buffer), work.Unchecked(o.scale), work.Unchecked(o.unit)
	valuesA, listA, dropA, totalA := work.Unchecked(results[0].Values()), work.Unchecked(results[0].ListSpace()), targets[0].drop, 0
	valuesB, listB, dropB, totalB := work.Unchecked(results[1].Values()), work.Unchecked(results[1].ListSpace()), targets[1].drop, 0
	largest := uint64(0)
	for i, at := range o.offset[:o.n] {
		x, s, u := (*[2]float64)(from.Window(int(at), 2)), *scale.At(i), *unit.At(i)
		a, b := x[0]*s, x[1]*s
		kept, count := sift(a, dropA*u)
		*valuesA.At(i), *listA.At(totalA), totalA, largest = math.Float64frombits(kept), int32(i), totalA+count, max(largest, work.Size(a))
		kept, count = sift(b, dropB*u)
		*valuesB.At(i), *listB.At(totalB), totalB, largest = math.Float64frombits(kept), int32(i), totalB+count, max(largest, work.Size(b))
	}
	targets[0].count, targets[1].count, targets[0].largest = totalA, totalB, work.Magnitude(largest)
}

func (o *Order) unloadDense(x *work.Vector, results *[2]*work.Vector, targets *[2]unloadTarget) {
	o.needDense()
	if cpu.Vectorized() {
		for i := 0; i < len(o.offset); i += work.CallEntries {
			runUnload(x.Width(), &x.Buffer()[0], o, i, min(i+work.CallEntries, len(o.offset)), targets)
		}
	} else if x.Width() == 1 {
		targets[0].putAll(results[0], o, x.Buffer())
	} else {
		putPairs(targets, results, o, x.Buffer())
	}
	x.State().AddFixed(int64((1 + x.Width()) * o.n))
}

func (o *Order) unloadMarked(x *work.Vector, results *[2]*work.Vector, targets *[2]unloadTarget) {
	marks, summary := x.Marks()
	from, width := x.Values(), x.Width()
	x.State().AddFixed(int64(unloadWork + listedEntryWork*x.Count()))
	for block, words := range summary {
		if words == 0 {
			continue
		}
		summary[block] = 0
		if cpu.Vectorized() {
			runUnloadMarked(width, &from[block<<12*width], &marks[block<<6], words, &o.slots[block<<12], targets)
			continue
		}
		for ; words != 0; words &= words - 1 {
			w := block<<6 + bits.TrailingZeros64(words)
			for m := marks[w]; m != 0; m &= m - 1 {
				place := w<<6 + bits.TrailingZeros64(m)
				for side, r := range results[:width] {
					if s := &o.slots[place]; s.owner >= 0 {
						targets[side].put(r.Values(), r.ListSpace(), s.owner, from[place*width+side]*s.scale, s.unitValue())
					}
					from[place*width+side] = 0
				}
			}
			marks[w] = 0
		}
	}
}
