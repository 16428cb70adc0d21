// Package matching finds a matching of rows to columns that maximizes the
// product of the matched magnitudes, and the scaling that comes with
// it (Duff and Koster, 2001; Duff and Pralet, 2005).
//
// Magnitudes are rounded to a few steps per octave. That needs no logarithms,
// and the ties that it makes keep most searches short.
package matching

import (
	"context"
	"math"

	"github.com/blocklu/blocklu/internal/ordering/minheap"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/internal/work/memory"
)

// None marks an unmatched row or column.
const None = -1

const (
	stepBits = 2
	octave   = 1 << stepBits
	// diagonalBonus makes a diagonal entry count as this much larger, because
	// a 1×1 pivot constrains the ordering less than a 2×2 pivot does.
	diagonalBonus = octave
	unreached     = math.MaxInt64
)

// Matcher holds the result, and storage that is reused between matchings.
type Matcher struct {
	// RowOf gives the row matched to each column, and ColumnOf the reverse.
	RowOf, ColumnOf []int32
	// Work counts the entries visited.
	Work int64

	start, index []int32
	cost         []int32 // −log of each magnitude, in steps
	limit        int32   // a row or column with more entries is long
	anyLongRow   bool
	// Potentials: cost(i, j) − rows[i].potential − columns[j] is at least 0,
	// and is 0 on the matching.
	rows    []row
	columns []int64
	reached []int32 // rows whose distance is set
	level   []int32 // rows at the distance being scanned
	heap    minheap.Heap
	from    []int32 // for Complete: the column that reached each row
}

type row struct {
	potential, distance int64
	from                int32 // the column that reached it
	closed              bool  // no path from it leads to an unmatched row
	long                bool
}

// Match matches the square matrix with the given compressed columns, and reports
// whether every column found a row. A stored zero counts as a tiny entry.
func (m *Matcher) Match(ctx context.Context, start, index []int32, value []float64) (perfect bool, err error) {
	m.load(start, index, value)
	perfect = true
	polled := m.Work
	// Long columns come last. A search passes only through matched columns, so
	// the many searches for short ones never pay for them.
	for _, long := range [2]bool{false, true} {
		m.matchGreedily(long)
		for j := range m.RowOf {
			if m.isLong(j) == long && m.RowOf[j] == None && !m.augment(int32(j)) {
				perfect = false
			}
			if m.Work-polled > 1<<16 {
				polled = m.Work
				if err := ctx.Err(); err != nil {
					return false, err
				}
			}
		}
	}
	return perfect, nil
}

// Exponents returns the powers of two that scale row k and column k. After a perfect
// matching the matched entries come near 1 and no entry much exceeds it.
func (m *Matcher) Exponents(k int) (row, column int64) {
	return (m.rows[k].potential + octave/2) >> stepBits, (m.columns[k] + octave/2) >> stepBits
}

// Exponent is Exponents for a symmetric matrix, which it keeps symmetric. After a
// perfect matching the matched entries come near 1 and no entry much exceeds it.
func (m *Matcher) Exponent(j int) int64 {
	return (m.rows[j].potential + m.columns[j] + octave) >> (stepBits + 1)
}

func (m *Matcher) load(start, index []int32, value []float64) {
	n := len(start) - 1
	m.start, m.index, m.Work = start, index, 3*int64(len(index))
	m.cost, m.rows, m.columns = work.Sized(m.cost, len(index)), work.Sized(m.rows, n), work.Zeroed(m.columns, n)
	m.RowOf, m.ColumnOf = work.Filled(m.RowOf, n, None), work.Filled(m.ColumnOf, n, None)
	m.limit = int32(max(64, 2*math.Sqrt(float64(n))))
	rows := m.rows
	for i := range rows {
		rows[i] = row{potential: unreached, distance: unreached}
	}
	for j := range n {
		long, cost, value := m.isLong(j), m.cost[start[j]:start[j+1]], value[start[j]:start[j+1]]
		for k, i := range index[start[j]:start[j+1]] {
			c := 1023*octave - int32(math.Float64bits(math.Abs(value[k]))>>(52-stepBits))
			cost[k] = c - diagonalBonus*int32(work.Bit(int(i) == j))
			r := &rows[i]
			if r.from++; !long { // from counts the entries, until the searches need it
				r.potential = min(r.potential, int64(cost[k]))
			}
		}
	}
	m.anyLongRow = false
	for i := range rows {
		r := &rows[i]
		if r.long = r.from > m.limit; r.potential == unreached {
			r.potential = 0
		}
		m.anyLongRow = m.anyLongRow || r.long
	}
}

func (m *Matcher) isLong(j int) bool { return m.start[j+1]-m.start[j] > m.limit }

// matchGreedily gives the short or the long columns feasible potentials, and
// matches what they make tight. Long rows adapt to the short columns, or else
// these would all compete for them.
func (m *Matcher) matchGreedily(long bool) {
	for j := range m.columns {
		if m.isLong(j) == long {
			m.matchTight(int32(j), long)
		}
	}
	if long || !m.anyLongRow {
		return
	}
	for i := range m.rows {
		if r := &m.rows[i]; r.long {
			r.potential = math.MaxInt32
		}
	}
	for j, potential := range m.columns {
		for k := m.start[j]; k < m.start[j+1]; k++ {
			if r := &m.rows[m.index[k]]; r.long {
				r.potential = min(r.potential, int64(m.cost[k])-potential)
			}
		}
	}
}

// matchTight gives column j its largest potential, and a row at no cost if one is free.
func (m *Matcher) matchTight(j int32, withLong bool) {
	least, best := int64(unreached), int32(None)
	for k := m.start[j]; k < m.start[j+1]; k++ {
		i := m.index[k]
		if m.rows[i].long && !withLong {
			continue
		}
		c := int64(m.cost[k]) - m.rows[i].potential
		if c < least {
			least, best = c, None
		}
		if c == least && m.ColumnOf[i] == None && (best == None || i == j) {
			best = i
		}
	}
	if least != unreached {
		m.columns[j] = least
	}
	if best != None {
		m.RowOf[j], m.ColumnOf[best] = best, j
	}
}

// augment matches column root along a shortest alternating path, if there is one.
func (m *Matcher) augment(root int32) bool {
	m.reached, m.level, m.heap = m.reached[:0], m.level[:0], m.heap[:0]
	end, length := m.search(root)
	for _, i := range m.reached {
		r := &m.rows[i]
		if end == None {
			r.closed = true
		} else if r.distance < length {
			r.potential -= length - r.distance
			m.columns[m.ColumnOf[i]] += length - r.distance
		}
		r.distance = unreached
	}
	if end == None {
		return false
	}
	m.columns[root] += length
	for i := end; i != None; {
		j := m.rows[i].from
		m.ColumnOf[i] = j
		i, m.RowOf[j] = m.RowOf[j], i
	}
	return true
}

// search is Dijkstra's method. It returns the nearest unmatched row and its distance.
func (m *Matcher) search(root int32) (end int32, length int64) {
	end, length = None, unreached
	j, distance, scanned := root, int64(0), 0
	for {
		lo, hi := m.start[j], m.start[j+1]
		m.Work += int64(hi-lo) + 4
		base, cost := distance-m.columns[j], m.cost[lo:hi]
		for k, i := range m.index[lo:hi] {
			r := &m.rows[i]
			d := base + int64(cost[k]) - r.potential
			if d >= r.distance || d >= length || r.closed {
				continue
			}
			if r.distance == unreached {
				m.reached = append(m.reached, i)
			}
			r.distance, r.from = d, j
			switch {
			case m.ColumnOf[i] == None:
				end, length = i, d
			case d == distance:
				m.level = append(m.level, i)
			default:
				m.heap.Push(d, i)
			}
		}
		for scanned == len(m.level) && len(m.heap) > 0 && m.heap[0].Key < length {
			if e := m.heap.Pop(); e.Key == m.rows[e.Item].distance {
				m.level, distance = append(m.level, e.Item), e.Key
			}
		}
		if scanned == len(m.level) || distance >= length {
			return end, length
		}
		j = m.ColumnOf[m.level[scanned]]
		scanned++
	}
}

// Release gives up all storage, that of the result too.
func (m *Matcher) Release() {
	memory.Release(m.RowOf, m.ColumnOf, m.cost, m.from)
	memory.Release(m.rows)
	memory.Release(m.columns)
	*m = Matcher{}
}
