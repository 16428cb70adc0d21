package yblock

import (
	"fmt"
	"slices"

	"github.com/blocklu/blocklu/internal/work"
)

// Store holds the columns that updates add to a factorization: Y and Z, spikes,
// and etas. Columns are appended and keep their numbers until Reset.
//
// Density is judged in groups of four rows. A group with two or more nonzeros
// is stored dense, as a block that costs one vector operation; a lone nonzero
// is packed. In pivot order the nonzeros of a column crowd towards its end, so
// most columns have a packed head and a dense tail.
//
// A column is first staged, when a solve has its values at hand, and committed
// once the update is accepted. The vectors may lengthen as updates are made, but
// none may be shorter than one that was staged. Call Reset before anything else. A
// Store is not safe for concurrent use.
type Store struct {
	rows    int // the most that a column may have
	extent  int // the length of the longest vector staged
	first   int // in a sweep, the entry of the vector that multiplies column 0
	columns []stored
	staged  stored
	counts  []int32 // nonzeros by column
	count   int32   // nonzeros of the staged column
	largest float64 // of its magnitudes

	blockRow    []int32 // offset of the first of four rows
	blockValue  [][4]float64
	singleRow   []int32 // offsets
	singleValue []float64

	retired   []int32  // rows
	isRetired []uint64 // by row, as a bitset

	nonzeros int   // in live columns
	cost     int64 // of one pass over them
	byRow    rowIndex
	list     []int32
	marks    [64]uint64 // for scan
}

// stored locates a column, whose value is scale times its entries. Both ranges
// are in order of row, and padded to an even length by a zero in the last row.
// The kernels of gen/kernels know this layout.
type stored struct {
	blockStart, blockEnd   int32
	singleStart, singleEnd int32
	scale                  float64
}

func (c *stored) entries() int { return int(c.blockEnd - c.blockStart + c.singleEnd - c.singleStart) }

// cost returns the work of one pass over the column.
func (c *stored) cost() int64 { return int64(passColumnWork + passItemWork*c.entries()) }

// Reset empties s, for columns of up to the given number of rows. The sweeps
// take entry first+j of their vector to belong to column j.
func (s *Store) Reset(rows, first int) {
	if rows < 0 || rows > work.MaxLen || first < 0 || first > rows {
		panic(fmt.Sprintf("yblock: invalid number of rows %d, or first entry %d", rows, first))
	}
	if len(s.retired) > 0 || len(s.isRetired) != rows>>6+1 {
		s.isRetired = work.Zeroed(s.isRetired, rows>>6+1)
	}
	s.rows, s.first, s.columns, s.counts, s.retired = rows, first, s.columns[:0], s.counts[:0], s.retired[:0]
	if s.columns == nil {
		s.columns, s.counts, s.retired = make([]stored, 0, 64), make([]int32, 0, 64), make([]int32, 0, 64)
	}
	s.staged, s.byRow.started = stored{}, false
	s.count, s.nonzeros, s.cost, s.extent = 0, 0, 0, 0
	s.reserve(0, 0)
}

// Len returns the number of columns, killed ones included.
func (s *Store) Len() int { return len(s.columns) }

// Nonzeros returns the number of nonzeros in the live columns.
func (s *Store) Nonzeros() int { return s.nonzeros }

// items returns the number of blocks and packed entries held, dead or alive.
func (s *Store) items() int { return int(s.staged.blockStart) + int(s.staged.singleStart) }

// reserve makes room for a staged column, its padding, and the entry beyond
// those that branch-free code writes and discards.
func (s *Store) reserve(blocks, singles int) {
	if need := int(s.staged.blockStart) + blocks + 2; need > len(s.blockRow) {
		s.blockRow, s.blockValue = extend(s.blockRow, need), extend(s.blockValue, need)
	}
	if need := int(s.staged.singleStart) + singles + 2; need > len(s.singleRow) {
		s.singleRow, s.singleValue = extend(s.singleRow, need), extend(s.singleValue, need)
	}
}

func extend[T any](s []T, need int) []T {
	work.CheckCount(need)
	return append(make([]T, 0, need+need/2+256), s...)[:need+need/2+256]
}

// Staged is the number by which Dot knows the staged column.
const Staged = -1

func (s *Store) column(j int) *stored {
	if j == Staged {
		return &s.staged
	}
	return &s.columns[j]
}

// Commit appends scale times the staged column and returns its number.
func (s *Store) Commit(scale float64) int {
	c := s.staged
	c.scale = scale
	s.columns, s.counts = append(s.columns, c), append(s.counts, s.count)
	s.nonzeros += int(s.count)
	s.cost += c.cost()
	s.staged, s.count = stored{blockStart: c.blockEnd, blockEnd: c.blockEnd, singleStart: c.singleEnd, singleEnd: c.singleEnd}, 0
	s.reserve(0, 0)
	return len(s.columns) - 1
}

// Kill makes column j zero.
func (s *Store) Kill(j int) {
	s.nonzeros -= int(s.counts[j])
	s.cost -= s.columns[j].cost() - deadColumnWork
	s.columns[j], s.counts[j] = stored{}, 0
}

// Retire leaves row i out of the columns staged from now on. A sweep forward
// needs entry i of its vector to be zero, and keeps it so.
func (s *Store) Retire(i int) {
	if uint(i) >= uint(s.rows) {
		panic(fmt.Sprintf("yblock: row %d of %d", i, s.rows))
	}
	s.retired = append(s.retired, int32(i))
	s.isRetired[i>>6] |= 1 << (i & 63)
}

// compact keeps the listed columns, which must be in increasing order, numbers
// them from 0 and reclaims the space of the others and of the staged one.
func (s *Store) compact(keep []int32) {
	columns, counts, extent := s.columns, s.counts, s.extent
	s.Reset(s.rows, s.first)
	s.extent = extent
	for _, j := range keep {
		c, to := columns[j], &s.staged
		copy(s.blockRow[to.blockStart:], s.blockRow[c.blockStart:c.blockEnd])
		copy(s.singleRow[to.singleStart:], s.singleRow[c.singleStart:c.singleEnd])
		to.blockEnd += int32(copy(s.blockValue[to.blockStart:], s.blockValue[c.blockStart:c.blockEnd]))
		to.singleEnd += int32(copy(s.singleValue[to.singleStart:], s.singleValue[c.singleStart:c.singleEnd]))
		s.count = counts[j]
		s.Commit(c.scale)
	}
}

// at returns the entry of column j in row i.
func (s *Store) at(i, j int) float64 {
	c := &s.columns[j]
	if k, ok := slices.BinarySearch(s.blockRow[c.blockStart:c.blockEnd], work.Offset(int32(i&^3))); ok {
		return c.scale * s.blockValue[int(c.blockStart)+k][i&3]
	}
	if k, ok := slices.BinarySearch(s.singleRow[c.singleStart:c.singleEnd], work.Offset(int32(i))); ok {
		return c.scale * s.singleValue[int(c.singleStart)+k]
	}
	return 0
}
