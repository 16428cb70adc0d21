package sweep

import (
	"math"
	"slices"
	"unsafe"

	"github.com/blocklu/blocklu/internal/cpu"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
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
// once the update is accepted. A Store is not safe for concurrent use.
type Store struct {
	rows    int
	columns []stored
	staged  stored
	counts  []int32 // nonzeros by column
	count   int32   // nonzeros of the staged column

	blockRow    []int32 // offset of the first of four rows
	blockValue  [][4]float64
	singleRow   []int32 // offsets
	singleValue []float64

	nonzeros int   // in live columns
	cost     int64 // of one pass over them
	byRow    rowIndex
	list     []int32
}

// stored locates a column, whose value is scale times its entries. Both ranges
// are in order of row, and padded to an even length. The kernels of gen/kernels know this layout.
type stored struct {
	blockStart, blockEnd   int32
	singleStart, singleEnd int32
	scale                  float64
}

func (c *stored) entries() int { return int(c.blockEnd - c.blockStart + c.singleEnd - c.singleStart) }

// cost returns the work of one pass over the column.
func (c *stored) cost() int64 { return int64(30 + 2*c.entries()) }

// Reset empties s and gives its columns the stated number of rows.
func (s *Store) Reset(rows int) {
	s.byRow.reset()
	s.rows, s.columns, s.counts, s.staged = rows, s.columns[:0], s.counts[:0], stored{}
	s.count, s.nonzeros, s.cost = 0, 0, 0
	s.reserve(0, 0)
}

// Len returns the number of columns, killed ones included.
func (s *Store) Len() int { return len(s.columns) }

// Nonzeros returns the number of nonzeros in the live columns.
func (s *Store) Nonzeros() int { return s.nonzeros }

// Size returns the number of blocks and packed entries held, dead or alive.
func (s *Store) Size() int { return int(s.staged.blockStart) + int(s.staged.singleStart) }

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
	if int64(need) > math.MaxInt32/2 {
		panic("sweep: stored columns exceed 32-bit offsets")
	}
	return slices.Grow(s, 2*need-len(s))[:2*need]
}

// Stage makes side 0 of x the staged column, in place of any other, leaving out
// entries within x's drop tolerance. Entries from n on must be zero.
func (s *Store) Stage(x *work.Vector, n int) {
	if n > s.rows || n > x.Len() {
		panic("sweep: staged column is too long")
	}
	c := &s.staged
	c.blockEnd, c.singleEnd, c.scale, s.count = c.blockStart, c.singleStart, 1, 0
	if count := x.Count(); count*StageDenseFrom < n {
		s.stagePacked(x, count)
	} else {
		s.stageGroups(x, (n+3)/4)
	}
	s.blockRow[c.blockEnd], s.blockValue[c.blockEnd] = 2*work.Zero, [4]float64{}
	s.singleRow[c.singleEnd], s.singleValue[c.singleEnd] = 2*work.Sink, 0
	c.blockEnd += c.blockEnd & 1
	c.singleEnd += c.singleEnd & 1
}

// Tuning.
var StageDenseFrom = 16

func (s *Store) stagePacked(x *work.Vector, count int) {
	s.reserve(0, count)
	x.Marks() // which puts the nonzeros in order
	s.list = x.AppendNonzeros(s.list[:0], 0)
	values, width, drop := x.Values(), x.Width(), x.State().Drop[0]
	end := int(s.staged.singleStart)
	for _, i := range s.list {
		v := values[int(i)*width]
		s.singleRow[end], s.singleValue[end] = offset(i), v
		end += work.Bit(!(math.Abs(v) <= drop))
	}
	s.staged.singleEnd = int32(end)
	s.count = s.staged.singleEnd - s.staged.singleStart
	x.State().Work += int64(10 * count)
}

func (s *Store) stageGroups(x *work.Vector, groups int) {
	s.reserve(groups, groups)
	x.State().Work += int64(4 * groups)
	c, drop := &s.staged, x.State().Drop[0]
	if cpu.Active() != cpu.Generic {
		for g := 0; g < groups; g += callEntries {
			blocks, singles, count := runExtract(x.Width(), &x.Buffer()[0], int(offset(int32(4*g))), min(groups-g, callEntries), drop,
				&s.blockRow[c.blockEnd], &s.blockValue[c.blockEnd][0], &s.singleRow[c.singleEnd], &s.singleValue[c.singleEnd])
			c.blockEnd += int32(blocks)
			c.singleEnd += int32(singles)
			s.count += int32(count)
		}
		return
	}
	values, width := x.Buffer()[work.Margin*x.Width():], x.Width()
	for g := range groups {
		var block [4]float64
		count, last := 0, 0
		for lane := range block {
			if v := values[(4*g+lane)*width]; !(math.Abs(v) <= drop) {
				block[lane], last = v, lane
				count++
			}
		}
		s.blockRow[c.blockEnd], s.blockValue[c.blockEnd] = offset(int32(4*g)), block
		s.singleRow[c.singleEnd], s.singleValue[c.singleEnd] = offset(int32(4*g+last)), block[last]
		c.blockEnd += int32(work.Bit(count > 1))
		c.singleEnd += int32(work.Bit(count == 1))
		s.count += int32(count)
	}
}

// Staged is the number by which Column and Dot know the staged column.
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
	s.cost -= s.columns[j].cost() - 2
	s.columns[j], s.counts[j] = stored{}, 0
}

// Compact keeps the listed columns, which must be in increasing order, numbers
// them from 0 and reclaims the space of the others and of the staged one.
func (s *Store) Compact(keep []int32) {
	columns, counts := s.columns, s.counts
	s.Reset(s.rows)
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

// Column calls visit for each nonzero of column j, before scaling.
func (s *Store) Column(j int, visit func(row int, value float64)) {
	c := s.column(j)
	for k := c.blockStart; k < c.blockEnd; k++ {
		for lane, v := range &s.blockValue[k] {
			if v != 0 {
				visit(entryAt(s.blockRow[k])+lane, v)
			}
		}
	}
	for k := c.singleStart; k < c.singleEnd; k++ {
		if v := s.singleValue[k]; v != 0 {
			visit(entryAt(s.singleRow[k]), v)
		}
	}
}

// At returns the entry of column j in row i.
func (s *Store) At(i, j int) float64 {
	c := &s.columns[j]
	if k, ok := findRow(s.blockRow[c.blockStart:c.blockEnd], i&^3); ok {
		return c.scale * s.blockValue[int(c.blockStart)+k][i&3]
	}
	if k, ok := findRow(s.singleRow[c.singleStart:c.singleEnd], i); ok {
		return c.scale * s.singleValue[int(c.singleStart)+k]
	}
	return 0
}

func findRow(offsets []int32, i int) (int, bool) {
	if n := len(offsets); n > 0 && entryAt(offsets[n-1]) < 0 {
		offsets = offsets[:n-1]
	}
	return slices.BinarySearch(offsets, offset(int32(i)))
}

// Largest returns the largest magnitude in column j before scaling, or NaN if
// the column has one.
func (s *Store) Largest(j int) float64 {
	c := s.column(j)
	_, block := kernels.MaxAbs(unsafe.Slice(&s.blockValue[c.blockStart][0], 4*int(c.blockEnd-c.blockStart)))
	_, single := kernels.MaxAbs(s.singleValue[c.singleStart:c.singleEnd])
	return max(block, single)
}
