package sweep

import (
	"math"
	"math/bits"

	"github.com/blocklu/blocklu/internal/work"
)

// A vector with one mark in unloadDenseFrom, or more, is unloaded as a dense one.
const unloadDenseFrom = 4

// Unload moves x to the caller's order and leaves it zero. Side 0 goes to a
// and side 1, if there is one, to b; both end Listed.
func (o *Order) Unload(x, a, b *work.Vector) { o.UnloadFirst(len(o.slots), x, a, b) }

// UnloadFirst is Unload for a vector that is zero from place used on.
func (o *Order) UnloadFirst(used int, x, a, b *work.Vector) {
	if x.Width() == 1 {
		b = a
	}
	if x.Len() != len(o.slots) || a.Len() != o.n || b.Len() != o.n {
		panic("sweep: vector of the wrong length")
	}
	if o.n == 0 {
		x.Wipe()
		return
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
		clear(x.Buffer()[:min(used+2*work.Margin, x.Len()+2*work.Margin)*x.Width()])
	}
	x.Emptied()
	x.State().Largest = targets[0].largest
	b.SetList(listB[:targets[1].count])
	a.SetList(listA[:targets[0].count])
}

// unloadTarget is one result of Unload. The kernels know this layout.
type unloadTarget struct {
	values  *float64
	list    *int32
	count   int
	drop    float64
	largest float64 // of the results, if there is one side
}

// put is the portable form of delivering entry i of a result.
func (t *unloadTarget) put(values []float64, list []int32, i int32, v, unit float64) {
	keep := work.Bit(!(math.Abs(v) <= t.drop*unit))
	values[i], list[t.count] = math.Float64frombits(math.Float64bits(v)&-uint64(keep)), i
	t.count += keep
	t.largest = larger(t.largest, v)
}

func (o *Order) unloadDense(x *work.Vector, results *[2]*work.Vector, targets *[2]unloadTarget) {
	o.needDense()
	if hasAssembly() {
		for i := 0; i < len(o.offset); i += callEntries {
			runUnload(x.Width(), &x.Buffer()[0], o, i, min(i+callEntries, len(o.offset)), targets)
		}
	} else {
		for side, r := range results[:x.Width()] {
			from, shift, t := x.Buffer()[side:], uint(2-x.Width())&1, targets[side]
			values, list := r.Values(), r.ListSpace()
			for i, at := range o.offset[:o.n] {
				t.put(values, list, int32(i), from[at>>shift]*o.scale[i], o.unit[i])
			}
			targets[side] = t
		}
	}
	x.State().AddFixed(int64((1 + x.Width()) * o.n))
}

func (o *Order) unloadMarked(x *work.Vector, results *[2]*work.Vector, targets *[2]unloadTarget) {
	marks, summary := x.Marks()
	from, width := x.Values(), x.Width()
	x.State().AddFixed(int64(100 + 10*x.Count()))
	for block, words := range summary {
		if words == 0 {
			continue
		}
		summary[block] = 0
		if hasAssembly() {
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
