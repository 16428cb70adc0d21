package trisolve

import (
	"github.com/blocklu/blocklu/asm/layout"
	"github.com/blocklu/blocklu/internal/work"
)

// scheduler builds schedules with counting sorts, in storage that it reuses.
// Its passes over the entries are flat: no loop runs over one short row.
type scheduler struct {
	busy, byLength []int32 // the rows that have entries
	levelEnd       []int32
	entries        int32 // placed so far, padding included
}

// longRow is the length from which a row that is alone fills the lanes itself.
const longRow = 8

// lengthKeys is the number of row lengths that the sort tells apart.
const lengthKeys = 128

// build lays t out in s and returns the work done.
func (b *scheduler) build(s *schedule, t *Triangle, trans bool) int64 {
	s.kernel = pickSliceKernel()
	s.rows = work.ZeroedIn(t.arena, s.rows, t.n)
	backward := t.upper != trans
	measureRows(s.rows, t.entries, trans, backward)
	order := b.sortRows(s.rows)

	s.heads, s.calls, s.cost = work.SizedIn(t.arena, s.heads, 2*len(order)+16)[:0], append(s.calls[:0], call{}), 0
	b.entries = 0
	start := int32(0)
	for _, end := range b.levelEnd {
		for level := order[start:end]; len(level) > 0; {
			level = level[b.emit(s, level):]
		}
		start = end
	}
	s.heads = append(s.heads, layout.OpReturn)
	s.cost += int64(b.entries)

	// One spare entry keeps the start of every call addressable.
	s.index, s.value = work.ZeroedIn(t.arena, s.index, int(b.entries)+1), work.ZeroedIn(t.arena, s.value, int(b.entries)+1)
	s.fill(t.entries, trans, backward)
	return int64(scheduleWork + scheduleRowWork*t.n + scheduleBusyWork*len(order) + scheduleEntryWork*len(t.entries))
}

// measureRows finds the count and level of every row.
func measureRows(rows []rowSlot, entries []work.Entry, trans, backward bool) {
	slots, all := work.Unchecked(rows), work.Unchecked(entries)
	for k, end, step := work.Direction(len(entries), backward); k != end; k += step {
		i, j := work.Ends(all.At(k), trans)
		r := slots.At(i)
		r.count++
		r.level = max(r.level, slots.At(j).level+1)
	}
}

// fill puts each entry in the next place of its row, so that the work on a row
// can begin before its last sources are known.
func (s *schedule) fill(entries []work.Entry, trans, backward bool) {
	rows, index, value, all := work.Unchecked(s.rows), work.Unchecked(s.index), work.Unchecked(s.value), work.Unchecked(entries)
	for k, end, step := work.Direction(len(entries), backward); k != end; k += step {
		i, j := work.Ends(all.At(k), trans)
		r := rows.At(i)
		at := int(r.end)
		r.end += r.stride
		*index.At(at), *value.At(at) = work.Offset(int32(j)), all.At(k).Value
	}
}

// refill is fill for new values of the same entries.
func (s *schedule) refill(entries []work.Entry, trans, backward bool) {
	for i := range s.rows {
		s.rows[i].end -= s.rows[i].count * s.rows[i].stride
	}
	s.fill(entries, trans, backward)
}

// sortRows returns the rows that have entries by level, longest first within
// one, and leaves the ends of the levels in b.levelEnd.
func (b *scheduler) sortRows(rows []rowSlot) []int32 {
	b.busy = work.Sized(b.busy, len(rows)+1)
	found, n, levels := work.Unchecked(b.busy), 0, int32(0)
	for i := range rows {
		*found.At(n) = int32(i)
		n += int(uint32(-rows[i].count) >> 31)
		levels = max(levels, rows[i].level)
	}
	b.byLength, b.levelEnd = work.Sized(b.byLength, n), work.Zeroed(b.levelEnd, int(levels)+1)
	var lengthNext [lengthKeys]int32
	slots, levelNext, byLength := work.Unchecked(rows), work.Unchecked(b.levelEnd), work.Unchecked(b.byLength)
	for _, i := range b.busy[:n] {
		r := slots.At(int(i))
		r.stride = max(lengthKeys-r.count, 0) // until emit, the key
		lengthNext[r.stride&(lengthKeys-1)]++
		*levelNext.At(int(r.level))++
	}
	countsToStarts(lengthNext[:])
	countsToStarts(b.levelEnd)
	for _, i := range b.busy[:n] {
		next := &lengthNext[slots.At(int(i)).stride&(lengthKeys-1)]
		*byLength.At(int(*next)) = i
		*next++
	}
	for _, i := range b.byLength {
		next := levelNext.At(int(slots.At(int(i)).level))
		*found.At(int(*next)) = i
		*next++
	}
	return b.busy[:n]
}

func countsToStarts(counts []int32) {
	sum := int32(0)
	for i, c := range counts {
		counts[i] = sum
		sum += c
	}
}

// emit appends one instruction for the leading rows of a level, and returns how
// many it took. It makes a slice if at least half of that would be real entries.
func (b *scheduler) emit(s *schedule, level []int32) int {
	lanes := int32(s.kernel.lanes())
	if lanes > 1 && b.entries-s.calls[len(s.calls)-1].entry > work.CallEntries {
		s.heads = append(s.heads, layout.OpReturn)
		s.calls = append(s.calls, call{int32(len(s.heads)), b.entries})
	}
	group := level[:min(len(level), int(lanes))]
	longest, total := int32(0), int32(0)
	for _, i := range group {
		longest = max(longest, s.rows[i].count)
		total += s.rows[i].count
	}
	if lanes > 1 && 2*int64(total) > int64(lanes)*int64(longest) {
		s.heads = append(s.heads, lanes*longest<<layout.OpBits|layout.OpSlice)
		for lane, i := range group {
			s.heads = append(s.heads, work.Offset(i))
			s.rows[i].end, s.rows[i].stride = b.entries+int32(lane), lanes
		}
		for range int(lanes) - len(group) {
			s.heads = append(s.heads, 2*work.Sink)
		}
		b.entries += lanes * longest
		s.cost += laneWork * int64(lanes)
		return len(group)
	}
	r := &s.rows[level[0]]
	kind, padded := int32(layout.OpShort), r.count
	if lanes > 1 && r.count >= longRow {
		kind, padded = layout.OpLong, (r.count-layout.LongTail+lanes-1)/lanes*lanes+layout.LongTail
	}
	s.heads = append(s.heads, padded<<layout.OpBits|kind, work.Offset(level[0]))
	b.entries += padded
	r.end, r.stride = b.entries-r.count, 1
	s.cost += loneRowWork
	return 1
}
