package trisolve

import (
	"fmt"
	"math"

	"github.com/blocklu/blocklu/internal/cpu"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

// Load sets dst, in pivot order, to src, in the caller's. It returns about the
// largest magnitude among the entries over their sizes, which is finite if they
// all are. The vectors must be different ones.
func (o *Order) Load(dst, src *sparse.Vector) (largest float64) {
	return o.load(o.cleared(raw(dst), raw(src)), 0, raw(src))
}

// LoadColumn is Load for a packed vector.
func (o *Order) LoadColumn(dst *sparse.Vector, c sparse.Column) (largest float64) {
	return o.loadPacked(o.cleared(raw(dst), nil), 0, c.Index, c.Value)
}

// LoadPair is LoadColumn for the first vector of a pair and Load for the second.
func (o *Order) LoadPair(dst *sparse.Pair, first sparse.Column, second *sparse.Vector) (largest [2]float64) {
	x := o.cleared((*work.Vector)(dst), nil)
	largest[1] = o.load(x, 1, raw(second))
	largest[0] = o.loadPacked(x, 0, first.Index, first.Value)
	return largest
}

// cleared returns x, a vector in pivot order that is to take src, as a zero one.
func (o *Order) cleared(x, src *work.Vector) *work.Vector {
	o.check(x, src)
	if x.Count() > 0 {
		x.Clear()
	}
	return x
}

func (o *Order) check(x, other *work.Vector) {
	if x.Len() < o.used || x.Len() > len(o.slots) || x == other {
		o.refuse(x, other)
	}
}

func (o *Order) refuse(x, other *work.Vector) {
	if x == other {
		panic("trisolve: one vector cannot be in both orders")
	}
	panic(fmt.Sprintf("trisolve: vector of length %d in pivot order, want %d to %d", x.Len(), o.used, len(o.slots)))
}

// loadPacked puts a packed vector into a side of x that is zero.
func (o *Order) loadPacked(x *work.Vector, side int, index []int32, value []float64) float64 {
	checkLength(len(value), len(index))
	x.State().AddFixed(int64(listedEntryWork * len(index)))
	to, shift, size := work.Unchecked(x.Buffer()[side:]), uint(2-x.Width())&1, uint64(0)
	offsets, slots, value := o.offset[:o.n], work.Unchecked(o.slots), value[:len(index)]
	if o.plain {
		for k, i := range index {
			*to.At(int(offsets[i]) >> shift), size = value[k], max(size, math.Float64bits(value[k])<<1)
		}
	} else {
		for k, i := range index {
			s := slots.At(work.EntryAt(offsets[i]))
			*to.At(int(offsets[i]) >> shift), size = value[k]*s.scale, max(size, math.Float64bits(value[k]*s.unitValue())<<1)
		}
	}
	if x.Form() != work.Dense {
		x.Marks()
		for _, i := range index {
			x.Mark(work.EntryAt(offsets[i]))
		}
	}
	return math.Float64frombits(size >> 1)
}

// LoadUnit is Load for the unit vector of index i.
func (o *Order) LoadUnit(dst *sparse.Vector, i int) (largest float64) {
	x, place := o.cleared(raw(dst), nil), o.Place(i)
	x.Values()[place] = o.slots[place].scale
	x.Touch(place)
	return o.slots[place].unitValue()
}

// A vector with more than one nonzero in loadAllFrom is loaded as a dense one.
const loadAllFrom = 16

func loadsDense(v *work.Vector) bool {
	return v.Form() == work.Dense || v.Count() > v.Len()/loadAllFrom
}

// load is loadPacked for a vector of width 1.
func (o *Order) load(x *work.Vector, side int, from *work.Vector) float64 {
	checkLength(from.Len(), o.n)
	if o.n == 0 {
		return 0
	}
	source := from.Values()[:o.n]
	if loadsDense(from) {
		return o.loadAll(x, side, source)
	}
	list := from.List()
	packed := x.Scratch(len(list))
	for k, i := range list {
		packed[k] = source[i]
	}
	return o.loadPacked(x, side, list, packed)
}

// Smallest returns the least nonzero magnitude among the entries of a finite
// vector over their sizes, or 0 if there is none. A drop tolerance well below it
// spares all of the right-hand side.
func (o *Order) Smallest(src *sparse.Vector) float64 {
	from := raw(src)
	checkLength(from.Len(), o.n)
	source, least := from.Values()[:o.n], uint64(math.MaxUint64) // zero wraps to this
	if loadsDense(from) {
		o.needDense()
		for i, unit := range o.unit[:len(source)] {
			least = min(least, math.Float64bits(source[i]*unit)<<1-1)
		}
	} else {
		for _, i := range from.List() {
			least = min(least, math.Float64bits(source[i]*o.slots[o.Place(int(i))].unitValue())<<1-1)
		}
	}
	return math.Float64frombits((least + 1) >> 1)
}

func (o *Order) loadAll(x *work.Vector, side int, source []float64) float64 {
	x.Forget()
	x.State().AddFixed(int64(o.n))
	if o.plain {
		return o.scatter(x, side, source)
	}
	o.needDense()
	scaled, scale, unit, size := x.Scratch(o.n), o.scale[:len(source)], o.unit[:len(source)], uint64(0)
	for i, v := range source {
		scaled[i], size = v*scale[i], max(size, math.Float64bits(v*unit[i])<<1)
	}
	o.scatter(x, side, scaled)
	return math.Float64frombits(size >> 1)
}

// scatter puts a value for every index into its place in one side of x. It
// returns about their largest magnitude, which is finite if they all are.
func (o *Order) scatter(x *work.Vector, side int, source []float64) float64 {
	to, shift, done, size := x.Buffer()[side:], uint(2-x.Width())&1, 0, uint64(0)
	if cpu.Vectorized() {
		for whole := len(source) &^ 3; done < whole; {
			n := min(whole-done, work.CallEntries)
			size = max(size, runLoad(x.Width(), &to[0], &o.offset[done], &source[done], n))
			done += n
		}
	}
	entries, offsets := work.Unchecked(to), work.Unchecked(o.offset[done:])
	for k, v := range source[done:] {
		*entries.At(int(*offsets.At(k)) >> shift), size = v, max(size, work.Size(v))
	}
	return math.Float64frombits(size >> 1)
}
