package matching

import (
	"math"

	"github.com/blocklu/blocklu/internal/work"
)

// largeShare is the least size, relative to its column, of an entry that Complete uses.
const largeShare = 0.1

// Complete is a cheap Match for a diagonal with a few holes, as voltage sources leave in
// a circuit. It starts from the diagonal, and fills each of the given holes by a shortest
// path of large entries. It reports whether that succeeded within one pass's work. It finds
// no scales.
func (m *Matcher) Complete(a *work.Compressed, holes []int32) bool {
	n := a.Columns()
	m.RowOf, m.ColumnOf, m.from = work.Sized(m.RowOf, n), work.Sized(m.ColumnOf, n), work.Filled(m.from, n, None)
	for j := range int32(n) {
		m.RowOf[j], m.ColumnOf[j] = j, j
	}
	for _, j := range holes {
		m.RowOf[j], m.ColumnOf[j] = None, None
	}
	m.Work = 0
	for _, hole := range holes {
		end := m.nearestFree(a, hole)
		if end == None || m.Work > int64(len(a.Index)) {
			return false
		}
		for i := end; i != None; {
			j := m.from[i]
			m.ColumnOf[i] = j
			i, m.RowOf[j] = m.RowOf[j], i
		}
		for _, i := range m.reached {
			m.from[i] = None
		}
	}
	return true
}

// nearestFree searches breadth first from column j for an unmatched row.
func (m *Matcher) nearestFree(a *work.Compressed, j int32) int32 {
	m.reached = m.reached[:0]
	for scanned := 0; ; scanned++ {
		value, largest := a.Value[a.Start[j]:a.Start[j+1]], 0.0
		for _, v := range value {
			largest = max(largest, math.Abs(v))
		}
		m.Work += int64(len(value))
		for k, i := range a.Rows(j) {
			if m.from[i] != None || math.Abs(value[k]) <= largeShare*largest {
				continue
			}
			if m.from[i], m.reached = j, append(m.reached, i); m.ColumnOf[i] == None {
				return i
			}
		}
		if scanned == len(m.reached) {
			return None
		}
		j = m.ColumnOf[m.reached[scanned]]
	}
}
