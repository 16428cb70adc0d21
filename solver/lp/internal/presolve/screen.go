package presolve

import (
	"math/bits"

	"github.com/blocklu/blocklu/internal/work/certify"
)

// cascade is how many times their own size the first reductions are hoped to remove,
// together with those that they lead to.
const cascade = 6

// isPromising reports whether the rows and columns that a reduction may apply to have
// at least this size. It needs only loadRows, and spares a problem that has nothing to
// remove most of the cost of finding that out.
func (p *presolver) isPromising(given *certify.Problem, wanted int) bool {
	for i := range p.rows {
		if r := &p.rows[i]; r.mayGo() {
			wanted -= rowSize + int(r.count)
		}
	}
	for j := 0; j < p.liveCols && wanted > 0; j++ {
		wanted -= p.columnPromise(given, j)
	}
	return wanted <= 0 || p.twinsPromise(given) >= wanted
}

func (r *row) mayGo() bool {
	return r.count <= 1 || r.count == 2 && r.isEquation() || r.isForcing(-1) || r.isForcing(1) || max(r.excess(-1), r.excess(1)) <= r.tolerance()
}

// columnPromise returns the size that would go with column j, or zero if it must stay.
func (p *presolver) columnPromise(given *certify.Problem, j int) int {
	c, a := givenColumn(given, j), &given.A
	size := columnSize + int(c.count)
	if c.count <= 1 || c.lower == c.upper {
		return size
	}
	var s survey
	for k := c.start; k < c.start+c.count; k++ {
		s.add(&p.rows[a.Index[k]].line, k, a.Value[k])
	}
	for d, direction := range directions {
		if s.locks[d] == 0 && direction*c.cost <= 0 {
			return size
		}
		if k := s.lock[d]; s.locks[d] == 1 && direction*c.cost <= 0 && p.rows[a.Index[k]].stopsFirst(a.Value[k], &c, direction) {
			return size + rowSize
		}
	}
	for _, direction := range directions {
		free := !finite(c.bound(direction))
		for k := c.start; k < c.start+c.count && !free && s.equations > 0; k++ {
			free = p.rows[a.Index[k]].implies(a.Value[k], &c, direction)
		}
		if !free || s.equations == 0 {
			return 0
		}
	}
	return size + rowSize
}

// twinsPromise returns about the size of the rows and columns that repeat others.
func (p *presolver) twinsPromise(given *certify.Problem) int {
	rows, hashes := make([]fingerprint, p.liveRows), make([]uint32, max(p.liveRows, p.liveCols))
	for j := range p.liveCols {
		var f fingerprint
		entries := given.A.Column(j)
		for k, i := range entries.Index {
			f.add(i, entries.Value[k])
			rows[i].add(int32(j), entries.Value[k])
		}
		hashes[j] = f.hash()
	}
	size := countRepeats(hashes[:p.liveCols]) * (columnSize + p.liveEntries/max(p.liveCols, 1))
	for i := range rows {
		hashes[i] = rows[i].hash()
	}
	return size + countRepeats(hashes[:p.liveRows])*(rowSize+p.liveEntries/max(p.liveRows, 1))
}

// countRepeats counts most of the hashes that have come before: one is forgotten when
// another takes its slot.
func countRepeats(hashes []uint32) (count int) {
	table := make([]uint32, 1<<bits.Len(uint(len(hashes))))
	for _, h := range hashes {
		slot := &table[h&uint32(len(table)-1)]
		if *slot == h {
			count++
		}
		*slot = h
	}
	return count
}
