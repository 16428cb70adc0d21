package markowitz

import (
	"math"

	"github.com/blocklu/blocklu/internal/work"
)

// singletons finds the triangular part of a matrix, which is most of a simplex
// basis. It reads the columns where they lie, and writes each entry once, to L or U.
// Indices are the caller's unless they are called places.
type singletons struct {
	rest    []int32     // the columns that are not slacks
	entries int         // in those columns
	columns []openLine  // meaningful for the columns in rest
	rows    []singleRow // meaningful for the rows without a pivot
	links   []rowLink   // the first is not used
	// stack holds the singletons that wait. Taking the newest first keeps pivots
	// that depend on each other close in the order, and so in memory.
	stack []int32
}

// openLine sums up the entries that a row has in columns without a pivot, or that
// a column has in rows without one.
type openLine struct {
	count int32
	other int32 // the exclusive or of their indices: the index itself once count is 1
}

func (l *openLine) remove(index int32) { l.count, l.other = l.count-1, l.other^index }

type singleRow struct {
	openLine
	first int32 // of its links, or 0
}

// rowLink is an entry in the list of its row.
type rowLink struct{ col, next int32 }

// load pivots on the columns with one entry, if slacks is set, and sums up the rows
// and columns that are left.
func (s *singletons) load(f *Factorizer, slacks bool) {
	r, arena := &f.out, f.opts.Arena
	s.takeSlacks(f, slacks)
	s.columns, s.rows = work.SizedIn(arena, s.columns, f.cols), work.ZeroedIn(arena, s.rows, f.rows)
	s.links = work.SizedIn(arena, s.links, s.entries+1)
	s.link(f.matrix, r.RowPlace)
	// Every column is expected to have a pivot. L gets its room when more is known.
	r.L, r.U = work.SizedIn(arena, r.L, 0), work.SizedIn(arena, r.U, max(s.entries-len(s.rest), 0)+shortColumn)[:0]
	r.Work += int64(columnWork*f.cols + linkColumnWork*len(s.rest) + linkEntryWork*s.entries)
}

// takeSlacks fills s.rest with the columns that it does not pivot on.
func (s *singletons) takeSlacks(f *Factorizer, slacks bool) {
	r, a := &f.out, f.matrix
	s.rest, s.stack = work.SizedIn(f.opts.Arena, s.rest, f.cols+1), work.SizedIn(f.opts.Arena, s.stack, max(f.rows, f.cols)+1)
	slackLen := 1
	if !slacks {
		slackLen = none
	}
	units, entries := partition(a.Spans, slackLen, s.stack, s.rest)
	s.rest = s.rest[:f.cols-units]
	spans, index, value, rank := work.Unchecked(a.Spans), work.Unchecked(a.Index), work.Unchecked(a.Value), 0
	rows, places, diagonal := work.Unchecked(r.Rows), work.Unchecked(r.RowPlace), work.Unchecked(r.Diagonal)
	for _, j := range s.stack[:units] {
		at := int(spans.At(int(j)).Start)
		i, v := *index.At(at), *value.At(at)
		if *places.At(int(i)) != unplaced || v == 0 {
			s.rest = s.rest[:len(s.rest)+1]
			s.rest[len(s.rest)-1] = j
			continue
		}
		*places.At(int(i)), *rows.At(rank), *diagonal.At(rank), *work.Unchecked(s.stack).At(rank) = int32(rank), i, v, j
		rank++
	}
	r.Rank = copy(r.Cols, s.stack[:rank])
	for k, j := range r.Cols[:rank] {
		*work.Unchecked(r.ColPlace).At(int(j)) = int32(k)
	}
	s.entries = entries - r.Rank
}

// partition lists the columns of the given length in equal and the rest in others,
// without a branch. It returns the number of the former, and that of all entries.
func partition(spans []Span, length int, equal, others []int32) (n, entries int) {
	toEqual, toOthers := work.Unchecked(equal), work.Unchecked(others)
	for j, span := range spans {
		*toEqual.At(n), *toOthers.At(j - n) = int32(j), int32(j)
		n, entries = n+work.Bit(span.Len() == length), entries+span.Len()
	}
	return n, entries
}

// link enters the columns in the lists of their rows, and sums up both.
func (s *singletons) link(a *Columns, rowPlace []int32) {
	rows, links, places := work.Unchecked(s.rows), work.Unchecked(s.links), work.Unchecked(rowPlace)
	index, n := work.Unchecked(a.Index), 1
	for _, j := range s.rest {
		span, count, other := work.Unchecked(a.Spans).At(int(j)), int32(0), int32(0)
		for k, end := int(span.Start), int(span.End); k < end; k++ {
			i := *index.At(k)
			row, open := rows.At(int(i)), *places.At(int(i))>>31 // all ones if unplaced
			*links.At(n), row.first = rowLink{j, row.first}, int32(n)
			row.count++
			row.other ^= j
			count, other, n = count-open, other^i&open, n+1
		}
		*work.Unchecked(s.columns).At(int(j)) = openLine{count, other}
	}
}

// shortColumn is the room that split is expected to need beyond the ends of L and U.
const shortColumn = 64

// eliminate pivots on the singletons, if all is set, and makes room in L.
func (s *singletons) eliminate(f *Factorizer, all bool) {
	r, before := &f.out, f.out.Rank
	if all {
		s.eliminateColumns(f)
	}
	left := s.entries - len(r.U) - (r.Rank - before)
	r.L = work.SizedIn(f.opts.Arena, r.L, max(left-(f.cols-r.Rank), 0)+shortColumn)[:0]
	if all && left > 0 {
		s.eliminateRows(f)
	}
	r.Work += int64(singletonWork*(r.Rank-before) + singletonEntryWork*(len(r.L)+len(r.U)))
}

// eliminateColumns pivots on column singletons. Their other entries go to U.
func (s *singletons) eliminateColumns(f *Factorizer) {
	r, stack, tail := &f.out, work.Unchecked(s.stack), 0
	columns, links := work.Unchecked(s.columns), work.Unchecked(s.links)
	for _, j := range s.rest {
		*stack.At(tail) = j
		tail += work.Bit(columns.At(int(j)).count == 1)
	}
	for tail > 0 {
		tail--
		j := *stack.At(tail)
		if columns.At(int(j)).count != 1 {
			continue
		}
		row := columns.At(int(j)).other
		at := work.Unchecked(s.rows).At(int(row)).first // loaded early: the next pivot waits for it
		upper, open, largest := f.split(j, int32(r.Rank))
		if math.Abs(open[0].Value) <= f.opts.Tolerance*largest {
			continue
		}
		r.U = r.U[:upper]
		r.record(row, j, open[0].Value)
		for at != 0 {
			link := links.At(int(at))
			c := columns.At(int(link.col))
			c.remove(row)
			*stack.At(tail), at = link.col, link.next
			tail += work.Bit(c.count == 1)
		}
	}
}

// eliminateRows pivots on row singletons. The open entries of their columns go to L.
func (s *singletons) eliminateRows(f *Factorizer) {
	r, stack, tail := &f.out, work.Unchecked(s.stack), 0
	rows := work.Unchecked(s.rows)
	for i, place := range r.RowPlace {
		*stack.At(tail) = int32(i)
		tail += work.Bit(rows.At(i).count == 1) & work.Bit(place == unplaced)
	}
	for tail > 0 {
		tail--
		i := *stack.At(tail)
		if rows.At(int(i)).count != 1 {
			continue
		}
		j, place := rows.At(int(i)).other, int32(r.Rank)
		upper, open, largest := f.split(j, place)
		pivot, open := takeEntry(open, i)
		if size := math.Abs(pivot); size <= f.opts.Tolerance*largest || !f.opts.LooseSingletons && size < f.opts.Threshold*largestOf(open) {
			continue
		}
		r.L, r.U = r.L[:len(r.L)+len(open)], r.U[:upper]
		r.record(i, j, pivot)
		for k := range open {
			e := &open[k]
			row := rows.At(int(e.Row))
			row.remove(j)
			e.Col, e.Value = place, e.Value/pivot
			*stack.At(tail) = e.Row
			tail += work.Bit(row.count == 1)
		}
	}
}

// split copies column j beyond the ends of U and L, where the caller may keep it.
// The entries in rows with a pivot follow U, with the places of their rows and the
// given name for their column, and end at upper. The open ones follow L, with the
// caller's rows and no column. largest is the largest magnitude of all.
func (f *Factorizer) split(j, name int32) (upper int, open []work.Entry, largest float64) {
	r, span := &f.out, work.Unchecked(f.matrix.Spans).At(int(j))
	if n := span.Len(); len(r.L)+n > cap(r.L) || len(r.U)+n > cap(r.U) {
		r.L, r.U = work.ExtendedIn(r.arena, r.L, n)[:len(r.L)], work.ExtendedIn(r.arena, r.U, n)[:len(r.U)]
	}
	index, value, places := work.Unchecked(f.matrix.Index), work.Unchecked(f.matrix.Value), work.Unchecked(r.RowPlace)
	toL, toU := work.Unchecked(r.L[:cap(r.L)]), work.Unchecked(r.U[:cap(r.U)])
	lower, upper, size := len(r.L), len(r.U), uint64(0)
	for k, end := int(span.Start), int(span.End); k < end; k++ {
		i, v := *index.At(k), *value.At(k)
		place, l, u := *places.At(int(i)), toL.At(lower), toU.At(upper)
		l.Row, l.Value = i, v
		u.Row, u.Col, u.Value = place, name, v
		isOpen := int(uint32(place) >> 31)
		lower, upper, size = lower+isOpen, upper+1-isOpen, max(size, work.Size(v))
	}
	return upper, r.L[len(r.L):lower], work.Magnitude(size)
}

// takeEntry removes the entry in row i, which must exist, from a column. Reading all
// of a short list costs less than the mispredicted branch that would leave it early.
func takeEntry(column []work.Entry, i int32) (value float64, rest []work.Entry) {
	at, last := 0, len(column)-1
	for k := range column {
		at += k & -work.Bit(column[k].Row == i)
	}
	value, column[at] = column[at].Value, column[last]
	return value, column[:last]
}

func largestOf(column []work.Entry) float64 {
	size := uint64(0)
	for k := range column {
		size = max(size, work.Size(column[k].Value))
	}
	return work.Magnitude(size)
}
