// Package work holds the representation behind sparse.Vector: dense values
// together with whichever record of the nonzeros suits the next operation.
//
// sparse.Vector is defined as this type, so packages of this module convert a
// pointer, (*work.Vector)(v), to reach the methods that users do not see.
package work

import (
	"math/bits"

	"github.com/blocklu/blocklu/asm/layout"
)

// Form says how a Vector records its nonzeros.
type Form uint8

const (
	// Listed vectors hold exactly their nonzeros in an index list.
	Listed Form = iota
	// Marked vectors hold a superset of their nonzeros in a two-level bitset.
	Marked
	// Dense vectors keep no record.
	Dense
)

// Margin is the number of spare entries, all zero, before and after the values.
const Margin = layout.Margin

// Padding lanes of vector kernels read entry Zero of Buffer and write entry
// Sink, so they never meet a real value.
const (
	Zero = 0
	Sink = Margin / 2
)

// Vector is a dense array of values and a record of the nonzeros.
//
// A vector of width 2 interleaves two right-hand sides, its "sides": entry i of
// side s is at 2i+s, and the record covers both. Users hold width 1 as a
// sparse.Vector and width 2 as a sparse.Pair.
type Vector struct {
	n       int
	shift   uint8 // the width is 1<<shift
	form    Form
	marked  int // bits set in marks, if Marked
	buffer  []float64
	values  []float64 // buffer without its margins
	list    []int32   // empty unless Listed
	marks   []uint64  // bit i: entry i may be nonzero; clear unless Marked
	summary []uint64  // bit w: marks[w] may be nonzero; clear unless Marked

	state   State
	scratch []float64
	spare   *Vector
	copy    *Vector
}

// AddFixed counts work that does not grow with the number of updates.
func (s *State) AddFixed(work int64) {
	s.Work += work
	s.Fixed += work
}

// SizeClasses is the number of ranges, each twice the last, into which
// predictions sort counts of nonzeros.
const SizeClasses = 12

// Expectation is a choice of path that waits for its solve.
type Expectation struct {
	Made, Learns bool
	Kind, Class  uint8 // indices of State.Density
}

// State is what the solves with a vector carry from one to the next. Keeping
// it here leaves the factors read-only.
type State struct {
	// Drop is, for each side, the magnitude at or below which an entry of a
	// result may be taken for zero. It is 0 unless a user sets it.
	Drop [2]float64
	// Density is a running mean of the density of results, for each kind of
	// triangular solve and each size class of its right-hand side.
	Density [4][SizeClasses]float32
	// Entries is a running mean of the operations for each nonzero of a
	// hypersparse result, for each kind of triangular solve.
	Entries [4]float32
	// Expected names the history that the next triangular solve corrects, if its
	// path has been chosen already.
	Expected Expectation
	// Turn varies when and where dense results are sampled.
	Turn uint32
	// Work counts operations, in units of about one processor cycle.
	// Fixed is the part of it that does not grow with the number of updates.
	Work, Fixed int64
}

// New returns a zero vector with n entries of the given width, 1 or 2.
func New(n, width int) *Vector {
	v := &Vector{shift: uint8(width - 1)}
	v.Resize(n)
	return v
}

// Resize makes v a zero vector with n entries, reusing its storage.
func (v *Vector) Resize(n int) {
	room := n
	if v.buffer != nil {
		room += n / 4
	}
	v.ResizeWithin(n, room)
}

// ResizeWithin is Resize that takes room for more entries, if it must allocate.
func (v *Vector) ResizeWithin(n, room int) {
	v.Clear()
	if need := (n + 2*Margin) * v.Width(); need > cap(v.buffer) {
		v.buffer = make([]float64, (room+2*Margin)*v.Width())
		v.marks = make([]uint64, room>>6+1)
		v.summary = make([]uint64, room>>12+1)
	}
	v.n = n
	v.buffer = v.buffer[:(n+2*Margin)*v.Width()]
	end := (Margin + n) * v.Width()
	v.values = v.buffer[Margin*v.Width() : end : end] // an append must not reach the margin
	v.marks = v.marks[:n>>6+1]
	v.summary = v.summary[:n>>12+1]
}

// SetWidth gives a vector that has no storage yet its width, 1 or 2.
func (v *Vector) SetWidth(width int) { v.shift = uint8(width - 1) }

// Len returns the number of entries.
func (v *Vector) Len() int { return v.n }

// Width returns the number of interleaved right-hand sides.
func (v *Vector) Width() int { return 1 + int(v.shift) }

// Form returns how the nonzeros are recorded at present.
func (v *Vector) Form() Form { return v.form }

// Values returns the values. Whoever writes to them keeps the record true.
func (v *Vector) Values() []float64 { return v.values }

// Buffer returns the values with their margins.
func (v *Vector) Buffer() []float64 { return v.buffer }

// State returns the state of the solves.
func (v *Vector) State() *State { return &v.state }

// Scratch returns n values of temporary storage with unspecified contents.
func (v *Vector) Scratch(n int) []float64 {
	v.scratch = Sized(v.scratch, n)
	return v.scratch
}

// Spare returns a zero vector of length n that v owns, for operations that
// cannot work in place.
func (v *Vector) Spare(n int) *Vector {
	if v.spare == nil {
		v.spare = new(Vector)
	}
	v.spare.Resize(n)
	return v.spare
}

// Copy returns a copy of v that v owns, valid until the next Copy. Its Work
// starts from zero.
func (v *Vector) Copy() *Vector {
	if v.copy == nil {
		v.copy = &Vector{shift: v.shift}
	}
	c := v.copy
	c.Resize(v.n)
	c.state.Drop, c.state.Work, c.state.Fixed = v.state.Drop, 0, 0
	if v.form == Dense {
		copy(c.Forget(), v.values)
		return c
	}
	marks, summary := v.Marks()
	c.Marks()
	c.marked = v.marked
	for s, words := range summary {
		for c.summary[s] = words; words != 0; words &= words - 1 {
			w := s<<6 + bits.TrailingZeros64(words)
			c.marks[w] = marks[w]
			for m := marks[w]; m != 0; m &= m - 1 {
				i := (w<<6 + bits.TrailingZeros64(m)) * v.Width()
				c.values[i], c.values[i+v.Width()-1] = v.values[i], v.values[i+v.Width()-1]
			}
		}
	}
	return c
}

// Wipe makes v zero, margins included, without trusting its record: a NaN may
// have reached entries that it does not cover.
func (v *Vector) Wipe() {
	v.Forget()
	clear(v.buffer)
	v.Emptied()
}

// Emptied tells v that the caller has zeroed every value and every mark.
func (v *Vector) Emptied() { v.list, v.form = v.list[:0], Listed }

// Clear makes v zero, at a cost that follows its record.
func (v *Vector) Clear() {
	switch {
	case v.form == Marked:
		v.clearMarked()
	case v.form == Dense || len(v.list) > v.n/8:
		clear(v.values)
	default: // only width 1 is ever listed with entries
		values := v.values
		for _, i := range v.list {
			values[i] = 0
		}
	}
	v.list, v.form = v.list[:0], Listed
}

func (v *Vector) clearMarked() {
	shift := int(v.shift)
	for s, words := range v.summary {
		for ; words != 0; words &= words - 1 {
			w := s<<6 + bits.TrailingZeros64(words)
			for m := v.marks[w]; m != 0; m &= m - 1 {
				i := (w<<6 + bits.TrailingZeros64(m)) << shift
				v.values[i], v.values[i+shift] = 0, 0
			}
			v.marks[w] = 0
		}
		v.summary[s] = 0
	}
}

// Forget drops the record and returns the values, for any kind of writing.
func (v *Vector) Forget() []float64 {
	if v.form == Marked {
		for s, words := range v.summary {
			for ; words != 0; words &= words - 1 {
				v.marks[s<<6+bits.TrailingZeros64(words)] = 0
			}
			v.summary[s] = 0
		}
	}
	v.list, v.form = v.list[:0], Dense
	return v.values
}

// Marks brings v into the Marked form and returns both levels of the bitset.
func (v *Vector) Marks() (marks, summary []uint64) {
	if v.form != Marked {
		v.mark()
	}
	return v.marks, v.summary
}

// FirstMarks returns where both levels of the bitset of a Marked vector begin.
func (v *Vector) FirstMarks() (marks, summary *uint64) {
	return Unchecked(v.marks).At(0), Unchecked(v.summary).At(0)
}

func (v *Vector) mark() {
	v.marked = 0
	if v.form == Dense {
		for k, x := range v.values {
			if x != 0 {
				v.Mark(k >> (int(v.shift)))
			}
		}
	}
	for _, i := range v.list {
		v.Mark(int(i))
	}
	v.list, v.form = v.list[:0], Marked
}

// Mark records that entry i of a Marked vector may be nonzero.
func (v *Vector) Mark(i int) {
	word := &v.marks[i>>6]
	v.marked += int(^*word >> (i & 63) & 1)
	*word |= 1 << (i & 63)
	*Unchecked(v.summary).At(i >> 12) |= 1 << (i >> 6 & 63)
}

// MarkWord marks the entries 64w+b for every bit b of mask.
func (v *Vector) MarkWord(w int, mask uint64) {
	v.marked += bits.OnesCount64(mask &^ v.marks[w])
	v.marks[w] |= mask
	v.summary[w>>6] |= 1 << (w & 63)
}

// CountMarks tells v that a kernel has set n more bits.
func (v *Vector) CountMarks(n int) { v.marked += n }

// Touch records, in any form, that entry i is about to be written.
func (v *Vector) Touch(i int) {
	if v.form != Dense {
		v.Marks()
		v.Mark(i)
	}
}

// Count returns an upper bound on the number of nonzero entries.
func (v *Vector) Count() int {
	switch v.form {
	case Listed:
		return len(v.list)
	case Dense:
		return v.n
	}
	return v.marked
}

// List brings a vector of width 1 into the Listed form and returns the list.
func (v *Vector) List() []int32 {
	if v.form != Listed {
		list := v.AppendNonzeros(v.ListSpace()[:0], 0)
		v.Forget()
		v.SetList(list)
	}
	return v.list
}

// AppendNonzeros appends to dst the indices of the nonzeros of one side, in
// increasing order unless v is Listed.
func (v *Vector) AppendNonzeros(dst []int32, side int) []int32 {
	switch v.form {
	case Listed:
		return append(dst, v.list...)
	case Dense:
		for i := range v.n {
			if v.values[i*v.Width()+side] != 0 {
				dst = append(dst, int32(i))
			}
		}
		return dst
	}
	for s, words := range v.summary {
		for ; words != 0; words &= words - 1 {
			w := s<<6 + bits.TrailingZeros64(words)
			for m := v.marks[w]; m != 0; m &= m - 1 {
				if i := w<<6 + bits.TrailingZeros64(m); v.values[i*v.Width()+side] != 0 {
					dst = append(dst, int32(i))
				}
			}
		}
	}
	return dst
}

// ListSpace returns the storage of the index list, with room for Len()+Margin
// indices. A writer of a cleared or Dense vector fills it and calls SetList.
func (v *Vector) ListSpace() []int32 {
	if cap(v.list) < v.n+Margin {
		v.list = make([]int32, 0, max(cap(v.buffer), Margin))
	}
	return v.list[:v.n+Margin]
}

// SetList declares a prefix of ListSpace to be exactly the nonzeros. The
// vector must not be Marked.
func (v *Vector) SetList(list []int32) { v.list, v.form = list, Listed }
