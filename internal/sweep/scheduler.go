package sweep

import (
	"github.com/blocklu/blocklu/internal/work"
)

// scheduler builds schedules with counting sorts, in storage that it reuses.
// Its passes over the entries are flat: no loop runs over one short row.
type scheduler struct {
	busy, byLength []int32 // the rows that have entries
	levelEnd       []int32
	entries        int32 // placed so far, padding included
}

// Tuning.
var (
	LongRow = int32(12)
)

// lengthKeys is the number of row lengths that the sort tells apart.
const lengthKeys = 128

// build lays t out in s and returns the work done.
func (b *scheduler) build(s *schedule, t *Triangle, trans bool) int64 {
	s.kernel = pickSliceKernel()
	s.rows = work.Zeroed(s.rows, t.n)
	backward := t.upper != trans
	measureRows(s.rows, t.entries, trans, backward)
	order := b.sortRows(s.rows)

	s.heads, s.calls, s.cost, b.entries = s.heads[:0], append(s.calls[:0], call{}), 0, 0
	start := int32(0)
	for _, end := range b.levelEnd {
		for level := order[start:end]; len(level) > 0; {
			level = level[b.emit(s, level):]
		}
		start = end
	}
	s.heads = append(s.heads, opReturn)
	s.cost += int64(b.entries)

	// One spare entry keeps the start of every call addressable.
	s.index, s.value = work.Zeroed(s.index, int(b.entries)+1), work.Zeroed(s.value, int(b.entries)+1)
	s.fill(t.entries, trans, backward)
	return int64(3*t.n + 25*len(order) + 14*len(t.entries))
}

// measureRows finds the count and level of every row.
func measureRows(rows []rowSlot, entries []work.Entry, trans, backward bool) {
	k, step := 0, 1
	if backward {
		k, step = len(entries)-1, -1
	}
	for ; uint(k) < uint(len(entries)); k += step {
		i, j := entries[k].Row, entries[k].Col
		if trans {
			i, j = j, i
		}
		r := &rows[i]
		r.count++
		r.level = max(r.level, rows[j].level+1)
	}
}

// fill puts each entry in the next place of its row. A row's last entries are
// then those computed last, which keeps them off the critical path.
func (s *schedule) fill(entries []work.Entry, trans, backward bool) {
	rows, index, value := s.rows, s.index, s.value[:len(s.index)]
	k, step := 0, 1
	if backward {
		k, step = len(entries)-1, -1
	}
	for ; uint(k) < uint(len(entries)); k += step {
		e := entries[k]
		if trans {
			e.Row, e.Col = e.Col, e.Row
		}
		r := &rows[e.Row]
		index[r.end], value[r.end] = offset(e.Col), e.Value
		r.end += r.stride
	}
}

// sortRows returns the rows that have entries by level, longest first within
// one, and leaves the ends of the levels in b.levelEnd.
func (b *scheduler) sortRows(rows []rowSlot) []int32 {
	busy, n, levels := work.Sized(b.busy, len(rows)+1), 0, int32(0)
	for i := range rows {
		busy[n] = int32(i)
		n += work.Bit(rows[i].count != 0)
		levels = max(levels, rows[i].level)
	}
	busy = busy[:n]
	var lengthNext [lengthKeys]int32
	levelNext := work.Zeroed(b.levelEnd, int(levels)+1)
	key := func(i int32) int32 { return (lengthKeys - min(rows[i].count, lengthKeys)) & (lengthKeys - 1) }
	for _, i := range busy {
		lengthNext[key(i)]++
		levelNext[rows[i].level]++
	}
	countsToStarts(lengthNext[:])
	countsToStarts(levelNext)
	byLength := work.Sized(b.byLength, n)
	for _, i := range busy {
		next := &lengthNext[key(i)]
		byLength[*next] = i
		*next++
	}
	for _, i := range byLength {
		next := &levelNext[rows[i].level]
		busy[*next] = i
		*next++
	}
	b.busy, b.byLength, b.levelEnd = busy, byLength, levelNext
	return busy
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
	if lanes > 1 && b.entries-s.calls[len(s.calls)-1].entry > callEntries {
		s.heads = append(s.heads, opReturn)
		s.calls = append(s.calls, call{int32(len(s.heads)), b.entries})
	}
	group := level[:min(len(level), int(lanes))]
	longest, total := int32(0), int32(0)
	for _, i := range group {
		longest = max(longest, s.rows[i].count)
		total += s.rows[i].count
	}
	if lanes > 1 && 2*int64(total) > int64(lanes)*int64(longest) {
		s.heads = append(s.heads, longest<<2|opSlice)
		for lane, i := range group {
			s.heads = append(s.heads, offset(i))
			s.rows[i].end, s.rows[i].stride = b.entries+int32(lane), lanes
		}
		for range int(lanes) - len(group) {
			s.heads = append(s.heads, 2*work.Sink)
		}
		b.entries += lanes * longest
		s.cost += 3 * int64(lanes)
		return len(group)
	}
	r := &s.rows[level[0]]
	r.end, r.stride = b.entries, 1
	if lanes > 1 && r.count >= LongRow {
		steps := (r.count + lanes - 1) / lanes
		s.heads = append(s.heads, steps<<2|opLong, offset(level[0]))
		b.entries += steps * lanes
	} else {
		s.heads = append(s.heads, r.count<<2|opShort, offset(level[0]))
		b.entries += r.count
	}
	s.cost += 10
	return 1
}
