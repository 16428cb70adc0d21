package bgr

import (
	"cmp"
	"slices"
	"sort"

	"github.com/blocklu/blocklu/internal/elimination/markowitz"
	"github.com/blocklu/blocklu/internal/work"
)

// The two ways through U, which also index the fields of an entry.
const (
	byRow    = 0
	byColumn = 1
)

// entry is an off-diagonal entry of U. The kernels of gen/kernels know this layout.
type entry struct {
	line  [2]int32 // its row and its column
	value float64
	next  [2]int32 // in that row and that column; 0 ends a list
}

// upper is U·D⁻¹, which has a unit diagonal, with rows and columns by place.
//
// Every entry is stored once and never moves; one that leaves U becomes zero. A
// sparse solve follows the list of each row or column that it reaches. A dense one
// goes straight through the entries, a stretch at a time, and so has no branch for
// the end of a column.
type upper struct {
	entries []entry    // the first is not used
	first   [][2]int32 // by place: the start of its row and of its column
	// active has a bit for each place that a solve must stop at: by row every
	// place that has a pivot, and by column those whose list is not empty.
	active    [2][]uint64
	stretches []stretch // in order of key
	fresh     int       // entries after the factorization

	// sparseWork is a running mean of the work of sparse solves, for each way, and each
	// width and size class of the right-hand side.
	sparseWork [2][2][work.SizeClasses]float32
}

// stretch is a range of entries: consecutive columns, or a row that an
// interchange has stored.
type stretch struct{ key, start, end int32 }

// A stretch has the key of its first column, or of its row. Row k comes after column
// k and before all later ones, so a pass backward completes x[k] just before its use.
func columnKey(k int32) int32 { return 2 * k }
func rowKey(k int32) int32    { return 2*k + 1 }

// reset takes U from r, and overwrites r.Diagonal with its reciprocals.
func (u *upper) reset(r *markowitz.Result, places int) {
	m := r.Rank
	for k, d := range r.Diagonal {
		r.Diagonal[k] = 1 / d
	}
	u.first, u.fresh, u.stretches = work.Zeroed(u.first, places), len(r.U), u.stretches[:0]
	for way := range u.active {
		u.active[way] = work.Zeroed(u.active[way], (places>>12+1)<<6)
	}
	u.entries = u.entries[:0]
	u.extend(1 + len(r.U))

	// This is a counting sort by column, whose cursors end as the starts of the lists.
	first, entries, reciprocals := work.Unchecked(u.first), work.Unchecked(u.entries), work.Unchecked(r.Diagonal)
	for k := range r.U {
		first.At(int(r.U[k].Col))[byColumn]++
	}
	end := int32(1)
	for w := 0; w<<6 < m; w++ {
		word := uint64(0)
		for j := w << 6; j < min(w<<6+64, m); j++ {
			cursor := &first.At(j)[byColumn]
			word |= uint64(work.Bit(*cursor > 0)) << (j & 63)
			end += *cursor
			*cursor = -end // negative until the column has an entry
		}
		u.active[byRow][w], u.active[byColumn][w] = work.RangeMask(w, 0, m), word
	}
	for k := range r.U {
		e := &r.U[k]
		row, column := &first.At(int(e.Row))[byRow], &first.At(int(e.Col))[byColumn]
		at := max(*column, -*column) - 1
		to := entries.At(int(at))
		to.line[byRow], to.line[byColumn], to.value = e.Row, e.Col, e.Value**reciprocals.At(int(e.Col))
		to.next[byRow], to.next[byColumn] = *row, max(*column, 0)
		*row, *column = at, at
	}
	if len(r.U) > 0 {
		u.stretches = append(u.stretches, stretch{0, 1, end})
	}
}

// extend adds n entries of unspecified contents, and returns their range.
func (u *upper) extend(n int) (start, end int32) {
	work.CheckCount(len(u.entries) + n)
	u.entries = work.Extended(u.entries, n)
	return int32(len(u.entries) - n), int32(len(u.entries))
}

func has(set []uint64, k int32) bool { return set[k>>6]>>(k&63)&1 != 0 }
func include(set []uint64, k int32)  { set[k>>6] |= 1 << (k & 63) }
func exclude(set []uint64, k int32)  { set[k>>6] &^= 1 << (k & 63) }

// head returns the first entry of a row or column, or 0.
func (u *upper) head(way int, k int32) int32 {
	return u.first[k][way] * int32(work.Bit(has(u.active[way], k)))
}

// link stores an entry at the given index, and puts it in front of both its lists.
func (u *upper) link(at, i, j int32, v float64) {
	row, column, e := &u.first[i][byRow], &u.first[j][byColumn], &u.entries[at]
	e.line[byRow], e.line[byColumn], e.value = i, j, v
	e.next[byRow], e.next[byColumn] = *row, max(*column, 0)
	*row, *column = at, at
}

// scale multiplies a row or column by c.
func (u *upper) scale(way int, k int32, c float64) {
	for at := u.head(way, k); at != 0; at = u.entries[at].next[way] {
		u.entries[at].value *= c
	}
}

// retire takes place k out of U. Its row may stay, since what a solve with U
// computes there reaches nothing, and a solve with Uᵀ has a zero there.
func (u *upper) retire(k int32) {
	u.scale(byColumn, k, 0)
	exclude(u.active[byRow], k)
	exclude(u.active[byColumn], k)
	if at, found := u.find(rowKey(k)); found {
		u.stretches = slices.Delete(u.stretches, at, at+1)
	}
}

// find returns the stretch with the given key, or the first after it.
func (u *upper) find(key int32) (at int, found bool) {
	return slices.BinarySearchFunc(u.stretches, key, func(s stretch, key int32) int { return cmp.Compare(s.key, key) })
}

// setRow makes c times the given entries row k.
func (u *upper) setRow(k int32, row []item, c float64) {
	u.scale(byRow, k, 0)
	u.first[k][byRow] = 0
	start, end := u.extend(len(row))
	for n, e := range row {
		u.link(start+int32(n), k, e.place, c*e.value)
		include(u.active[byColumn], e.place)
	}
	at, found := u.find(rowKey(k))
	if found {
		u.stretches = slices.Delete(u.stretches, at, at+1)
	}
	if len(row) > 0 {
		u.split(at, k)
		u.stretches = slices.Insert(u.stretches, at, stretch{rowKey(k), start, end})
	}
}

// split moves any columns after k from the stretch before at to a new one at at.
func (u *upper) split(at int, k int32) {
	if at == 0 || u.stretches[at-1].isRow() {
		return
	}
	s := &u.stretches[at-1]
	columns := u.entries[s.start:s.end]
	n := sort.Search(len(columns), func(n int) bool { return columns[n].line[byColumn] > k })
	if n < len(columns) {
		rest := stretch{columnKey(columns[n].line[byColumn]), s.start + int32(n), s.end}
		s.end = rest.start
		u.stretches = slices.Insert(u.stretches, at, rest)
	}
}

func (s stretch) isRow() bool { return s.key&1 != 0 }

// open gives the place k, which follows all others, a pivot and c times the given
// entries as its column.
func (u *upper) open(k int32, column []item, c float64) {
	if include(u.active[byRow], k); len(column) == 0 {
		return
	}
	include(u.active[byColumn], k)
	start, end := u.extend(len(column))
	for n, e := range column {
		u.link(start+int32(n), e.place, k, c*e.value)
	}
	if last := len(u.stretches) - 1; last >= 0 && !u.stretches[last].isRow() && u.stretches[last].end == start {
		u.stretches[last].end = end
	} else {
		u.stretches = append(u.stretches, stretch{columnKey(k), start, end})
	}
}
