package sweep

import (
	"math"
	"sync"
	"sync/atomic"

	"github.com/blocklu/blocklu/internal/work"
)

// Order carries vectors between the caller's indices and their places in pivot
// order. Scaling, dropping and listing the nonzeros happen in the same pass.
// Loads and unloads may run concurrently.
//
// Each index has a scale, which multiplies its entry on the way in or out, and a
// size: that of the row or column that it stands for. An entry is negligible if
// it is, when divided by its size on the way in, or multiplied on the way out.
type Order struct {
	n      int
	plain  bool    // every scale and size is 1
	offset []int32 // by caller's index, padded to whole groups of eight
	slots  []slot  // by place

	// Dense passes read the slots by caller's index, from copies made on demand.
	scale, unit []float64
	hasDense    atomic.Bool
	building    sync.Mutex
}

// slot is all that a hypersparse pass needs of a place, in one cache line. The
// kernels of gen/kernels know this layout.
type slot struct {
	scale float64
	owner int32  // the caller's index, or −1
	unit  uint32 // upper half of a float64 near 1/size
}

// unitOf approximates a reciprocal, to within an eighth, by negating the exponent.
func unitOf(size float64) uint32 {
	const twiceBias, leastNormal = 0x7fe00000, 0x00100000
	return uint32(max(twiceBias-int32(math.Float64bits(size)>>32), leastNormal))
}

func (s *slot) unitValue() float64 { return math.Float64frombits(uint64(s.unit) << 32) }

// Reset makes o the order in which the caller's index owners[k] has place k,
// with room for places in all. scales is by place and sizes by the caller's
// index; nil stands for ones.
func (o *Order) Reset(owners []int32, places int, scales, sizes []float64) {
	n := len(owners)
	o.n, o.plain = n, scales == nil && sizes == nil
	o.hasDense.Store(false)
	offsets, slots := work.Sized(o.offset, (n+7)&^7), work.Sized(o.slots, places)
	clear(offsets[n:])
	o.offset, o.slots = offsets, slots
	for k, i := range owners {
		offsets[i], slots[k] = offset(int32(k)), slot{1, i, unitOf(1)}
	}
	for k, scale := range scales {
		slots[k].scale = scale
	}
	for i, size := range sizes {
		work.Unchecked(slots).At(entryAt(offsets[i])).unit = unitOf(size)
	}
	work.Filled(slots[n:], places-n, slot{owner: -1})
}

// Place returns the place of the caller's index i.
func (o *Order) Place(i int) int { return entryAt(o.offset[i]) }

// Scale returns the scale of index i.
func (o *Order) Scale(i int) float64 { return o.slots[o.Place(i)].scale }

// Size returns about the size of index i.
func (o *Order) Size(i int) float64 { return 1 / o.slots[o.Place(i)].unitValue() }

// Move gives index i a new scale, and a place that no other index owns.
func (o *Order) Move(i, place int, scale float64) {
	old := &o.slots[o.Place(i)]
	old.owner = -1
	o.slots[place], o.offset[i] = slot{scale, int32(i), old.unit}, offset(int32(place))
	o.changed(i)
}

// SetSize changes the size of index i.
func (o *Order) SetSize(i int, size float64) {
	o.slots[o.Place(i)].unit = unitOf(size)
	o.changed(i)
}

func (o *Order) changed(i int) {
	if o.plain = false; o.hasDense.Load() {
		s := &o.slots[o.Place(i)]
		o.scale[i], o.unit[i] = s.scale, s.unitValue()
	}
}

// needDense fills in o.scale and o.unit.
func (o *Order) needDense() {
	if o.hasDense.Load() {
		return
	}
	o.building.Lock()
	defer o.building.Unlock()
	if o.hasDense.Load() {
		return
	}
	scale, unit := work.Sized(o.scale, len(o.offset)), work.Sized(o.unit, len(o.offset))
	clear(scale[o.n:])
	clear(unit[o.n:])
	slots, units := work.Unchecked(o.slots), work.Unchecked(unit)
	for i, at := range o.offset[:o.n] {
		s := slots.At(entryAt(at))
		scale[i], *units.At(i) = s.scale, s.unitValue()
	}
	o.scale, o.unit = scale, unit
	o.hasDense.Store(true)
}

// LoadColumn puts a packed vector into a side of x that is zero. It returns the
// largest magnitude among the entries over their sizes, which is finite if they
// all are.
func (o *Order) LoadColumn(x *work.Vector, side int, index []int32, value []float64) float64 {
	if x.Len() < len(o.slots) {
		panic("sweep: vector is shorter than the order")
	}
	x.State().AddFixed(int64(10 * len(index)))
	to, shift, size := work.Unchecked(x.Buffer()[side:]), uint(2-x.Width())&1, uint64(0)
	offsets, slots, value := o.offset[:o.n], work.Unchecked(o.slots), value[:len(index)]
	if o.plain {
		for k, i := range index {
			*to.At(int(offsets[i]) >> shift), size = value[k], max(size, math.Float64bits(value[k])<<1)
		}
	} else {
		for k, i := range index {
			s := slots.At(entryAt(offsets[i]))
			*to.At(int(offsets[i]) >> shift), size = value[k]*s.scale, max(size, math.Float64bits(value[k]*s.unitValue())<<1)
		}
	}
	if x.Form() != work.Dense {
		x.Marks()
		for _, i := range index {
			x.Mark(entryAt(offsets[i]))
		}
	}
	return math.Float64frombits(size >> 1)
}

// LoadUnit is LoadColumn for the unit vector of index i, into a zero vector.
func (o *Order) LoadUnit(x *work.Vector, i int) float64 {
	place := o.Place(i)
	x.Values()[place] = o.slots[place].scale
	x.Touch(place)
	return o.slots[place].unitValue()
}

// A vector with more than one nonzero in loadAllFrom is loaded as a dense one.
const loadAllFrom = 16

func loadsDense(v *work.Vector) bool {
	return v.Form() == work.Dense || v.Count() > v.Len()/loadAllFrom
}

// Load is LoadColumn for a vector of width 1.
func (o *Order) Load(x *work.Vector, side int, from *work.Vector) float64 {
	source := from.Values()[:o.n]
	if loadsDense(from) {
		return o.loadAll(x, side, source)
	}
	list := from.List()
	packed := x.Scratch(len(list))
	for k, i := range list {
		packed[k] = source[i]
	}
	return o.LoadColumn(x, side, list, packed)
}

// Smallest returns the least nonzero magnitude among the entries of a finite
// vector over their sizes, or 0 if there is none.
func (o *Order) Smallest(from *work.Vector) float64 {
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
	if x.Len() < len(o.slots) {
		panic("sweep: vector is shorter than the order")
	}
	to, shift, done, size := x.Buffer()[side:], uint(2-x.Width())&1, 0, uint64(0)
	if hasAssembly() {
		for whole := len(source) &^ 3; done < whole; {
			n := min(whole-done, callEntries)
			size = max(size, runLoad(x.Width(), &to[0], &o.offset[done], &source[done], n))
			done += n
		}
	}
	for i := done; i < len(source); i++ {
		to[o.offset[i]>>shift], size = source[i], max(size, math.Float64bits(source[i])<<1)
	}
	return math.Float64frombits(size >> 1)
}
