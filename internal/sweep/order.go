package sweep

import (
	"math"
	"math/bits"

	"github.com/blocklu/blocklu/internal/cpu"
	"github.com/blocklu/blocklu/internal/work"
)

// Order carries vectors between the caller's indices and their places in pivot
// order. Scaling, dropping and listing the nonzeros happen in the same pass.
type Order struct {
	// Scale multiplies an entry on its way in or out. Unit is the natural size
	// of an entry on its way out, and the reciprocal of that on its way in; drop
	// tolerances are relative to it. Both are by the caller's index.
	Scale, Unit []float64

	places int
	offset []int32 // by caller's index, padded to whole groups of four
	owner  []int32 // by place: the caller's index, or −1
}

// Reset makes o the order in which the caller's index owners[k] has place k,
// with room for places in all. The caller then fills in Scale and Unit.
func (o *Order) Reset(owners []int32, places int) {
	n := len(owners)
	padded := (n + 3) &^ 3
	o.places = places
	o.offset, o.owner = work.Sized(o.offset, padded), work.Sized(o.owner, places)
	o.Scale, o.Unit = work.Sized(o.Scale, padded), work.Sized(o.Unit, padded)
	clear(o.offset[n:])
	clear(o.Scale[n:])
	clear(o.Unit[n:])
	o.Scale, o.Unit = o.Scale[:n], o.Unit[:n]
	for k, i := range owners {
		o.offset[i] = offset(int32(k))
	}
	copy(o.owner, owners)
	work.Filled(o.owner[n:], places-n, -1)
}

// Place returns the place of the caller's index i.
func (o *Order) Place(i int) int { return entryAt(o.offset[i]) }

// Move gives the caller's index i a place that nobody owns.
func (o *Order) Move(i, place int) {
	o.owner[o.Place(i)], o.owner[place] = -1, int32(i)
	o.offset[i] = offset(int32(place))
}

// LoadColumn adds a packed vector to one side of x. It returns the largest
// magnitude among the entries, in their units, which is finite if they all are.
func (o *Order) LoadColumn(x *work.Vector, side int, index []int32, value []float64) float64 {
	values, width, size := x.Values()[side:], x.Width(), uint64(0)
	for k, i := range index {
		place := o.Place(int(i))
		values[place*width] += value[k] * o.Scale[i]
		size = max(size, math.Float64bits(math.Abs(value[k]*o.Unit[i])))
		x.Touch(place)
	}
	x.State().Work += int64(8 * len(index))
	return math.Float64frombits(size)
}

// Tuning.
var LoadDenseFrom = 8

// Load is LoadColumn for a vector of width 1, into a side that is zero.
func (o *Order) Load(x *work.Vector, side int, from *work.Vector) float64 {
	n := len(o.Scale)
	source, scale, unit, offsets := from.Values()[:n], o.Scale, o.Unit[:n], o.offset[:n]
	to, shift, size := x.Buffer()[side:], uint(2-x.Width())&1, uint64(0)
	if from.Form() == work.Dense {
		x.Forget()
		for i, v := range source {
			to[offsets[i]>>shift] = v * scale[i]
			size = max(size, math.Float64bits(v*unit[i])&^(1<<63))
		}
		x.State().Work += int64(2 * n)
		return math.Float64frombits(size)
	}
	list := from.List()
	for _, i := range list {
		v := source[i]
		to[offsets[i]>>shift] = v * scale[i]
		size = max(size, math.Float64bits(v*unit[i])&^(1<<63))
	}
	if x.Form() == work.Dense || len(list)*LoadDenseFrom > n {
		x.Forget()
	} else {
		x.Marks()
		for _, i := range list {
			x.Mark(entryAt(offsets[i]))
		}
	}
	x.State().Work += int64(3 * len(list))
	return math.Float64frombits(size)
}

// Unload moves x to the caller's order and leaves it zero. Side 0 goes to a
// and side 1, if there is one, to b; both end Listed.
func (o *Order) Unload(x, a, b *work.Vector) {
	n := len(o.Scale)
	if x.Width() == 1 {
		b = a
	}
	if x.Len() < o.places || a.Len() != n || b.Len() != n {
		panic("sweep: vector of the wrong length")
	}
	if x.Form() != work.Dense && x.Count()*UnloadDenseFrom < n {
		a.Clear()
		b.Clear()
		o.unloadMarked(x, a, b)
		return
	}
	x.Forget()
	a.Forget()
	b.Forget()
	if cpu.Active() == cpu.Generic {
		o.unloadSide(x, 0, a)
		if x.Width() == 2 {
			o.unloadSide(x, 1, b)
		}
	} else {
		o.unloadGroups(x, a, b)
	}
	clear(x.Buffer())
	x.Emptied()
	x.State().Work += int64((1 + x.Width()) * n)
}

// Tuning.
var UnloadDenseFrom = 8

// unloadTarget is one result of a dense Unload. The kernels know this layout.
type unloadTarget struct {
	values *float64
	list   *int32
	count  int
	drop   float64
}

func (o *Order) unloadGroups(x, a, b *work.Vector) {
	drop := &x.State().Drop
	targets := [2]unloadTarget{
		{&a.Buffer()[work.Margin], &a.ListSpace()[0], 0, drop[0]},
		{&b.Buffer()[work.Margin], &b.ListSpace()[0], 0, drop[1]},
	}
	for i := 0; i < len(o.offset); i += callEntries {
		runUnload(x.Width(), &x.Buffer()[0], o, i, min(i+callEntries, len(o.offset)), &targets)
	}
	b.SetList(b.ListSpace()[:targets[1].count])
	a.SetList(a.ListSpace()[:targets[0].count])
}

func (o *Order) unloadSide(x *work.Vector, side int, to *work.Vector) {
	from, shift, drop := x.Buffer()[side:], uint(2-x.Width())&1, x.State().Drop[side]
	values, list, count := to.Values(), to.ListSpace(), 0
	for i := range values {
		v := from[o.offset[i]>>shift] * o.Scale[i]
		keep := work.Bit(!(math.Abs(v) <= drop*o.Unit[i]))
		values[i], list[count] = keepIf(v, keep), int32(i)
		count += keep
	}
	to.SetList(list[:count])
}

// keepIf returns v if keep is 1, and zero if it is 0.
func keepIf(v float64, keep int) float64 {
	return math.Float64frombits(math.Float64bits(v) & -uint64(keep))
}

func (o *Order) unloadMarked(x, a, b *work.Vector) {
	marks, summary := x.Marks()
	from, drop, pair := x.Values(), x.State().Drop, x.Width() == 2
	valuesA, listA, countA := a.Values(), a.ListSpace(), 0
	valuesB, listB, countB := b.Values(), b.ListSpace(), 0
	seen := 0
	for s, words := range summary {
		for ; words != 0; words &= words - 1 {
			w := s<<6 + bits.TrailingZeros64(words)
			for m := marks[w]; m != 0; m &= m - 1 {
				place := w<<6 + bits.TrailingZeros64(m)
				var va, vb float64
				if pair {
					va, vb = from[2*place], from[2*place+1]
					from[2*place], from[2*place+1] = 0, 0
				} else {
					va, from[place] = from[place], 0
				}
				seen++
				i := o.owner[place]
				if i < 0 {
					continue
				}
				scale, unit := o.Scale[i], o.Unit[i]
				keep := work.Bit(!(math.Abs(va*scale) <= drop[0]*unit))
				valuesA[i], listA[countA] = keepIf(va*scale, keep), i
				countA += keep
				if pair {
					keep := work.Bit(!(math.Abs(vb*scale) <= drop[1]*unit))
					valuesB[i], listB[countB] = keepIf(vb*scale, keep), i
					countB += keep
				}
			}
			marks[w] = 0
		}
		summary[s] = 0
	}
	x.Emptied()
	b.SetList(listB[:countB])
	a.SetList(listA[:countA])
	x.State().Work += int64(100 + 15*seen)
}
