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

// twin is a line with the hash of its fingerprint.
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
	var f fingerprint
	for _, k := range list {
		f.add(t.across(k), t.entries[k].value)
	}
	return f.hash()
}

// fingerprint is the same for lines that are multiples of each other, in whatever order
// their entries are added. The zero value is that of an empty line.
type fingerprint struct {
	indices    uint32
	first      int32   // the least index, inverted bit by bit so that zero is none
	lead, size float64 // the entry there, and the sum of the entries with weights
}

func (f *fingerprint) add(index int32, value float64) {
	h := uint32(index+1) * scramble
	h = (h ^ h>>15) * scramble
	f.indices, f.size = f.indices+(h^h>>16), f.size+value*float64(h)
	if uint32(^index) > uint32(f.first) {
		f.first, f.lead = ^index, value
	}
}

// scramble is 2³² over the golden ratio.
const scramble = 0x9e3779b1

func (f *fingerprint) hash() uint32 {
	h := (f.indices + math.Float32bits(float32(f.size/f.lead))) * scramble
	return h ^ h>>16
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
