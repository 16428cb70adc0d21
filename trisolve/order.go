package trisolve

import (
	"fmt"
	"math"
	"sync"
	"sync/atomic"

	"github.com/blocklu/blocklu/internal/work"
)

// Order carries vectors between the caller's indices and pivot order, the order of
// the rows or columns of some triangles. An index in pivot order is called a place.
// Scaling, dropping and listing the nonzeros happen in the same pass.
//
// There may be more places than indices, so that an update can move an index to a
// new place. A vector in pivot order must reach the last place that has been used,
// and no further than the last there is. Loads and unloads may run concurrently.
//
// Each index has a scale, which multiplies its entry on the way in or out, and a
// size: that of the row or column that it stands for. An entry is negligible if
// it is, when divided by its size on the way in, or multiplied on the way out.
type Order struct {
	n      int
	used   int     // one more than the last place that an index has had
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
	if places < n || places > work.MaxLen || scales != nil && len(scales) != n || sizes != nil && len(sizes) != n {
		panic(fmt.Sprintf("trisolve: %d indices, %d places, %d scales and %d sizes", n, places, len(scales), len(sizes)))
	}
	o.n, o.used, o.plain = 0, n, scales == nil && sizes == nil
	o.hasDense.Store(false)
	offsets, slots := work.Zeroed(o.offset, wholeGroups(n)), work.Sized(o.slots, places)
	o.offset, o.slots = offsets, slots
	for k, i := range owners {
		if uint(i) >= uint(n) || offsets[i] != 0 {
			panic(fmt.Sprintf("trisolve: index %d is out of range or repeated", i))
		}
		offsets[i], slots[k] = work.Offset(int32(k)), slot{1, i, unitOf(1)}
	}
	for k, scale := range scales {
		slots[k].scale = scale
	}
	for i, size := range sizes {
		work.Unchecked(slots).At(work.EntryAt(offsets[i])).unit = unitOf(size)
	}
	work.Filled(slots[n:], places-n, slot{owner: -1})
	o.n = n
}

// Place returns the place of the caller's index i.
func (o *Order) Place(i int) int { return work.EntryAt(o.offset[:o.n][i]) }

// Scale returns the scale of index i.
func (o *Order) Scale(i int) float64 { return o.slots[o.Place(i)].scale }

// Size returns about the size of index i.
func (o *Order) Size(i int) float64 { return 1 / o.slots[o.Place(i)].unitValue() }

// Move gives index i a new scale, and a place that no other index owns.
func (o *Order) Move(i, place int, scale float64) {
	old := &o.slots[o.Place(i)]
	if owner := o.slots[place].owner; owner >= 0 && int(owner) != i {
		panic(fmt.Sprintf("trisolve: place %d belongs to index %d", place, owner))
	}
	o.used = max(o.used, place+1)
	old.owner = -1
	o.slots[place], o.offset[i] = slot{scale, int32(i), old.unit}, work.Offset(int32(place))
	o.changed(i)
}

// SetSize changes the size of index i.
func (o *Order) SetSize(i int, size float64) {
	o.slots[o.Place(i)].unit = unitOf(size)
	o.changed(i)
}

// Append adds a last index, at a place that no other owns.
func (o *Order) Append(place int, scale, size float64) {
	if owner := o.slots[place].owner; owner >= 0 {
		panic(fmt.Sprintf("trisolve: place %d belongs to index %d", place, owner))
	}
	if o.n == len(o.offset) {
		o.offset = append(o.offset, make([]int32, group)...)
		o.hasDense.Store(false)
	}
	o.slots[place], o.offset[o.n] = slot{scale, int32(o.n), unitOf(size)}, work.Offset(int32(place))
	o.n, o.used = o.n+1, max(o.used, place+1)
	plain := o.plain && scale == 1 && size == 1
	o.changed(o.n - 1)
	o.plain = plain
}

// Remove drops the indices for which gone is true, and numbers the others from 0
// again. An unload discards what stands in the places that they had.
func (o *Order) Remove(gone func(i int) bool) {
	left := o.offset[:0]
	for i, at := range o.offset[:o.n] {
		s := &o.slots[work.EntryAt(at)]
		if s.owner = -1; !gone(i) {
			s.owner, left = int32(len(left)), append(left, at)
		}
	}
	o.n, o.offset = len(left), left[:wholeGroups(len(left))]
	clear(o.offset[o.n:])
	o.hasDense.Store(false)
}

// group is the most entries that a step of a dense pass takes.
const group = 8

func wholeGroups(n int) int { return (n + group - 1) &^ (group - 1) }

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
		s := slots.At(work.EntryAt(at))
		scale[i], *units.At(i) = s.scale, s.unitValue()
	}
	o.scale, o.unit = scale, unit
	o.hasDense.Store(true)
}
