package presolve

import (
	"math"
	"math/bits"
)

// twins finds the rows, or the columns, that are multiples of each other.
type twins struct {
	*presolver
	byRows bool
	table  []twin // open addressing by hash
}

// twin is a line with the hash of its entries over the first of them.
type twin struct {
	hash uint32
	line int32 // plus one
}

func (p *presolver) newTwins(byRows bool, lines int) twins {
	if len(p.scratch) == 0 {
		p.scratch = make([]float64, max(len(p.rows), len(p.cols)))
	}
	return twins{p, byRows, make([]twin, 1<<bits.Len(uint(lines+lines/2)))}
}

func (t *twins) entriesOf(line int32) []int32 {
	if t.byRows {
		return t.row(line)
	}
	return t.column(line)
}

func (t *twins) across(k int32) int32 {
	if t.byRows {
		return t.entries[k].col
	}
	return t.entries[k].row
}

func (t *twins) hash(list []int32) uint32 {
	const scramble = 0x9e3779b97f4a7c15
	first := list[0]
	for _, k := range list[1:] {
		if t.across(k) < t.across(first) {
			first = k
		}
	}
	total, scale := uint64(0), 1/t.entries[first].value
	for _, k := range list {
		h := (uint64(math.Float32bits(float32(t.entries[k].value*scale)))<<32 | uint64(t.across(k))) * scramble
		total += (h ^ h>>32) * scramble
	}
	return uint32(total >> 32)
}

// meet returns the slot of an earlier line of which this one, which is not empty, is
// the given multiple. If there is none it enters the line, and returns nil.
func (t *twins) meet(line int32) (slot *twin, multiple float64) {
	list := t.entriesOf(line)
	hash, mask := t.hash(list), uint32(len(t.table)-1)
	for at := hash & mask; ; at = (at + 1) & mask {
		switch slot := &t.table[at]; {
		case slot.line == 0:
			*slot = twin{hash, line + 1}
			return nil, 0
		case slot.hash == hash:
			if multiple := t.ratio(list, t.entriesOf(slot.line-1)); multiple != 0 {
				return slot, multiple
			}
			return nil, 0 // lines that are nearly alike must not pile up
		}
	}
}

// ratio returns the multiple that a is of b, or zero.
func (t *twins) ratio(a, b []int32) float64 {
	const alike = 1e-15
	if len(a) != len(b) {
		return 0
	}
	for _, k := range b {
		t.scratch[t.across(k)] = t.entries[k].value
	}
	multiple := t.entries[a[0]].value / t.scratch[t.across(a[0])]
	for _, k := range a {
		if v := t.entries[k].value; !(math.Abs(v-multiple*t.scratch[t.across(k)]) <= alike*math.Abs(v)) {
			multiple = 0
			break
		}
	}
	for _, k := range b {
		t.scratch[t.across(k)] = 0
	}
	return multiple
}
