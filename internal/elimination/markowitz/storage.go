package markowitz

import (
	"math"
	"math/bits"

	"github.com/blocklu/blocklu/internal/work"
)

// holes lists, by size, the blocks of an index array that lines have moved out
// of or died in. Reusing them keeps the array small enough for the cache without
// any compaction. A block's first index links it to the next.
type holes struct {
	first [32]int32 // 1 + the start of a block with room for 1<<k entries, or 0
}

func (h *holes) give(index []int32, start, room int32) {
	k := bits.Len32(uint32(room)) - 1
	index[start], h.first[k] = h.first[k], start+1
}

// take returns a block with room for need entries and a quarter more. If there
// is none to reuse it starts at the end of index, which the caller extends.
func (h *holes) take(index []int32, need int32) (start, room int32) {
	k := bits.Len32(uint32(need) + uint32(need)/4)
	if first := h.first[k&31]; first != 0 {
		h.first[k] = index[first-1]
		return first - 1, 1 << k
	}
	// The dense finish takes over long before a matrix that fits in memory gets here.
	if int64(len(index))+1<<k > math.MaxInt32 {
		panic("markowitz: active matrix exceeds 32-bit offsets")
	}
	return int32(len(index)), 1 << k
}

// growColumn moves a column to a block with room for need entries.
func (a *active) growColumn(c *column, need int32) {
	start, room := a.colHoles.take(a.colIndex, need)
	if int(start) == len(a.colIndex) {
		a.colIndex, a.colValue = work.ExtendedIn(a.opts.Arena, a.colIndex, int(room)), work.ExtendedIn(a.opts.Arena, a.colValue, int(room))
	}
	copy(a.colIndex[start:], a.colIndex[c.start:c.start+c.count])
	copy(a.colValue[start:], a.colValue[c.start:c.start+c.count])
	a.colHoles.give(a.colIndex, c.start, c.room)
	c.start, c.room = start, room
}

// growRow makes room for extra more entries in row i.
func (a *active) growRow(i, extra int32) {
	list, r := a.row(i), &a.rows[i]
	need := r.length + extra
	if need+need/4 <= r.room {
		return
	}
	start, room := a.rowHoles.take(a.rowIndex, need)
	if int(start) == len(a.rowIndex) {
		a.rowIndex = work.ExtendedIn(a.opts.Arena, a.rowIndex, int(room))
	}
	copy(a.rowIndex[start:], list)
	a.rowHoles.give(a.rowIndex, r.start, r.room)
	r.start, r.room = start, room
}

// release frees the storage of a pivot's row and column, once pivotRow and
// pivotCol, which lie there, are no longer needed.
func (a *active) release(p, q int32) {
	r, c := &a.rows[p], &a.cols[q]
	a.rowHoles.give(a.rowIndex, r.start, r.room)
	a.colHoles.give(a.colIndex, c.start, c.room)
}
