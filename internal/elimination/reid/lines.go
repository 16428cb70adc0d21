package reid

import (
	"math"
	"slices"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/sparse"
)

// span places one line in the arrays of a Lines.
type span struct{ start, length, room int32 }

// Lines stores packed rows or columns that change in length. A line that
// outgrows its room moves to the end of the arrays, and the gaps that this
// leaves are squeezed out before the arrays are allowed to grow.
type Lines struct {
	spans   []span
	index   []int32
	value   []float64 // parallel to index; unused if bare
	bare    bool      // only the pattern is kept
	entries int

	nextIndex []int32 // targets of the next compaction
	nextValue []float64
}

// Reset leaves n empty lines.
func (l *Lines) Reset(n int) {
	l.spans, l.index, l.entries = work.Zeroed(l.spans, n), l.index[:0], 0
}

// layOut places the empty lines, whose rooms have been set, each with some more.
func (l *Lines) layOut(more int32) {
	end := 0
	for i := range l.spans {
		s := &l.spans[i]
		s.start, s.room = int32(end), s.room+more
		end += int(s.room)
	}
	l.index = work.Sized(l.index, checked(2*end))[:end]
	if !l.bare {
		l.value = work.Sized(l.value, cap(l.index))
	}
}

// checked stops an offset from wrapping.
func checked(size int) int {
	if size < 0 || size > math.MaxInt32/2 {
		panic("reid: U exceeds 32-bit offsets")
	}
	return size
}

// Len returns the number of lines.
func (l *Lines) Len() int { return len(l.spans) }

// Entries returns the number of entries in all lines.
func (l *Lines) Entries() int { return l.entries }

// Line returns line i. It is valid until any line next grows.
func (l *Lines) Line(i int32) sparse.Column {
	s := &l.spans[i]
	start, end := int(s.start), int(s.start)+int(s.length)
	return sparse.Column{Index: l.index[start:end], Value: l.value[start:end]}
}

func (l *Lines) pattern(i int32) []int32 {
	s := l.spans[i]
	return l.index[s.start : s.start+s.length]
}

// Add appends an empty line.
func (l *Lines) Add() { l.spans = append(l.spans, span{}) }

// Delete removes line i; the later ones move down by one.
func (l *Lines) Delete(i int32) {
	l.Clear(i)
	l.spans = slices.Delete(l.spans, int(i), int(i)+1)
}

// Clear empties line i.
func (l *Lines) Clear(i int32) {
	l.entries -= int(l.spans[i].length)
	l.spans[i].length = 0
}

// Set makes line i a copy of c, which must not be one of the lines.
func (l *Lines) Set(i int32, c sparse.Column) {
	l.Clear(i)
	l.reserve(i, len(c.Index))
	s := &l.spans[i]
	s.length = int32(len(c.Index))
	copy(l.index[s.start:], c.Index)
	copy(l.value[s.start:], c.Value)
	l.entries += len(c.Index)
}

// Push appends the entry (j, v) to line i.
func (l *Lines) Push(i, j int32, v float64) {
	s := &l.spans[i]
	if s.length == s.room {
		l.reserve(i, int(s.length)+int(s.length)/2+4)
	}
	l.index[s.start+s.length] = j
	if !l.bare {
		l.value[s.start+s.length] = v
	}
	s.length++
	l.entries++
}

// Remove takes the entry with index j out of line i, if it is there.
func (l *Lines) Remove(i, j int32) bool {
	line := l.Line(i)
	k := kernels.Find(line.Index, j)
	if k < 0 {
		return false
	}
	last := len(line.Index) - 1
	line.Index[k], line.Value[k] = line.Index[last], line.Value[last]
	l.spans[i].length--
	l.entries--
	return true
}

// CloseGap lowers by one every index above j, which no line may hold.
func (l *Lines) CloseGap(j int32) {
	for i := range l.spans {
		closeGap(l.pattern(int32(i)), j)
	}
}

func closeGap(indices []int32, j int32) {
	for k, i := range indices {
		if i > j {
			indices[k]--
		}
	}
}

// cancelled is the size, relative to its terms, below which a sum is taken to
// be nothing but rounding error.
const cancelled = 0x1p-50

// AddScaled adds alpha·c to line i, and returns how many of its entries, the
// last ones, are new. The zero vector w is scratch. If c is one of the lines,
// line i must already have room for the result.
func (l *Lines) AddScaled(i int32, alpha float64, c sparse.Column, w []float64) (fill int) {
	for k, j := range c.Index {
		w[j] = alpha * c.Value[k]
	}
	line, kept := l.Line(i), 0
	for k, j := range line.Index {
		old := line.Value[k]
		sum := old + w[j]
		w[j] = 0
		if !(abs(sum) <= cancelled*abs(old)) {
			line.Index[kept], line.Value[kept] = j, sum
			kept++
		}
	}
	l.entries -= len(line.Index) - kept
	l.spans[i].length = int32(kept)
	for _, j := range c.Index {
		if w[j] != 0 {
			l.Push(i, j, w[j])
			w[j] = 0
			fill++
		}
	}
	return fill
}

// reserve gives line i room for at least the given number of entries.
func (l *Lines) reserve(i int32, room int) {
	s := &l.spans[i]
	if room <= int(s.room) {
		return
	}
	if len(l.index)+room > cap(l.index) {
		l.compact(room)
	}
	end := len(l.index)
	l.index = l.index[:end+room]
	if s.length > 0 {
		copy(l.index[end:], l.index[s.start:s.start+s.length])
		if !l.bare {
			copy(l.value[end:], l.value[s.start:s.start+s.length])
		}
	}
	s.start, s.room = int32(end), int32(room)
}

// compact copies the lines, in order and without gaps, to arrays that have
// room for extra entries and are at most half full. The number of lines counts
// too, so that the pass over them is paid for by the space it wins.
func (l *Lines) compact(extra int) {
	size := max(cap(l.index), 2*(l.entries+extra)+len(l.spans))
	if size > cap(l.index) {
		size = checked(size + size/2)
	}
	index, value := work.Sized(l.nextIndex, size)[:0:size], l.nextValue
	if !l.bare {
		value = work.Sized(value, size)
	}
	for i, s := range l.spans {
		l.spans[i] = span{int32(len(index)), s.length, s.length}
		if !l.bare {
			copy(value[len(index):], l.value[s.start:s.start+s.length])
		}
		index = append(index, l.index[s.start:s.start+s.length]...)
	}
	l.index, l.nextIndex = index, l.index
	l.value, l.nextValue = value, l.value
}
