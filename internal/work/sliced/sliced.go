// Package sliced lays out the rows or columns of a sparse matrix, its lines, for
// their products with a dense vector. Lines of similar length are interleaved four
// to a slice, one to a vector lane, so that no branch depends on the data.
//
// Each lane adds up its line in order and without fusing, so the results are those
// of a plain loop to the last bit.
package sliced

import (
	"slices"

	"github.com/blocklu/blocklu/internal/work"
)

const (
	lanes = 4
	// window is the number of lines sorted together. Lines from one window write
	// near each other, and in most matrices read near each other too.
	window = 256
	// lengthKeys is the number of lengths that a counting sort tells apart.
	lengthKeys = 64
)

// Line returns the rising indices and the values of line j.
type Line func(j int) (index []int32, value []float64)

// Layout holds a set of lines. The zero value has none.
type Layout struct {
	// A band is four consecutive lines whose entries stand in consecutive indices,
	// as in a grid. It needs one target, and one index and one load for each step.
	bands, mixed slices4
	empty        []int32

	pending, sorted []line // of the window being laid out
}

type line struct{ number, length int32 }

// slices4 is a sequence of slices.
type slices4 struct {
	target []int32 // the line of each lane, or of the first lane of a band
	length []int32 // the steps of each slice
	index  []int32
	value  []float64 // zero in the padding, whose index repeats the last of its line
	calls  []call
}

// call is where a call into assembly, which cannot be preempted, begins.
type call struct{ slice, target, index, value int }

// Build lays out count lines, in storage that it reuses: those with the given
// numbers, or the first ones if that is nil.
func (l *Layout) Build(count int, numbers []int32, get Line) {
	l.bands.reset()
	l.mixed.reset()
	l.empty, l.pending = l.empty[:0], l.pending[:0]
	run := 0 // how many of the last pending lines could begin a band
	for j := range int32(count) {
		if numbers != nil {
			j = numbers[j]
		}
		index, _ := get(int(j))
		if len(index) == 0 {
			l.empty = append(l.empty, j)
			continue
		}
		if run == 0 || !follows(get, l.pending[len(l.pending)-1].number, j, index) {
			run = 0
		}
		l.pending, run = append(l.pending, line{j, int32(len(index))}), run+1
		if rest := len(l.pending) - lanes; run == lanes {
			l.bands.add(l.pending[rest:], get, 1)
			l.pending, run = l.pending[:rest], 0
		} else if len(l.pending) >= window && run == 1 {
			l.flush(get)
			run = 0
		}
	}
	l.flush(get)
}

// follows reports whether line j, with the given indices, is line before shifted by one.
func follows(get Line, before, j int32, index []int32) bool {
	other, _ := get(int(before))
	return j == before+1 && slices.EqualFunc(other, index, func(a, b int32) bool { return b == a+1 })
}

// flush makes slices of the pending lines, by rising length.
func (l *Layout) flush(get Line) {
	var next [lengthKeys + 1]int
	for _, p := range l.pending {
		next[min(p.length, lengthKeys)]++
	}
	sum := 0
	for key, count := range next {
		next[key], sum = sum, sum+count
	}
	long := next[lengthKeys]
	l.sorted = work.Sized(l.sorted, len(l.pending))
	for _, p := range l.pending {
		at := &next[min(p.length, lengthKeys)]
		l.sorted[*at] = p
		*at++
	}
	slices.SortStableFunc(l.sorted[long:], func(a, b line) int { return int(a.length - b.length) })
	for group := range slices.Chunk(l.sorted, lanes) {
		l.mixed.add(group, get, lanes)
	}
	l.pending = l.pending[:0]
}

func (s *slices4) reset() {
	s.target, s.length, s.index, s.value, s.calls = s.target[:0], s.length[:0], s.index[:0], s.value[:0], s.calls[:0]
}

// add appends a slice whose first lanes, as many as named, have targets and
// indices. The last line is the longest, and also fills any lanes left over.
func (s *slices4) add(group []line, get Line, named int) {
	if len(s.calls) == 0 || len(s.value)-s.calls[len(s.calls)-1].value > work.CallEntries {
		s.calls = append(s.calls, call{len(s.length), len(s.target), len(s.index), len(s.value)})
	}
	steps := int(group[len(group)-1].length)
	s.length, s.index, s.value = append(s.length, int32(steps)), work.Extended(s.index, named*steps), work.Extended(s.value, lanes*steps)
	toIndex, toValue := s.index[len(s.index)-named*steps:], s.value[len(s.value)-lanes*steps:]
	clear(toValue)
	for lane := range lanes {
		j := group[min(lane, len(group)-1)].number
		index, value := get(int(j))
		for k, v := range value {
			toValue[lanes*k+lane] = v
		}
		if lane < named {
			s.target = append(s.target, j)
			for k := range steps {
				toIndex[named*k+lane] = index[min(k, len(index)-1)]
			}
		}
	}
}
