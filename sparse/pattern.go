package sparse

import (
	"fmt"
	"slices"

	"github.com/blocklu/blocklu/internal/fault"
)

// Pattern is a matrix whose entries stand in fixed places while their values change,
// as in a Newton or time-stepping loop. An entry keeps its place when it is zero, so
// that factorizations and triangles can keep their analysis. Changing values
// allocates nothing. A Pattern is not safe for concurrent use while it changes.
type Pattern struct {
	a     *Matrix
	slot  []int32   // by given entry: where it is stored
	spare []float64 // values under construction
}

// NewPattern is FromTriplets, but keeps the entries that are zero.
func NewPattern(rows, cols int, entries []Triplet) (*Pattern, error) {
	ones, values := slices.Clone(entries), make([]float64, len(entries))
	for k, e := range entries {
		ones[k].Value, values[k] = 1, e.Value
	}
	a, err := FromTriplets(rows, cols, ones)
	if err != nil {
		return nil, err
	}
	p := &Pattern{a: a, slot: make([]int32, len(entries)), spare: make([]float64, len(a.value))}
	for k, e := range entries {
		at, _ := a.find(e.Row, e.Col)
		p.slot[k] = int32(at)
	}
	a.live = true
	if err := p.SetValues(values); err != nil {
		return nil, err
	}
	return p, nil
}

// Matrix returns the matrix, always the same one, whose values follow those of p.
// The factorizations of this module copy what they keep of it, so it may change as
// soon as they have returned.
func (p *Pattern) Matrix() *Matrix {
	if p.a == nil {
		panic("sparse: the Pattern has no matrix: make it with NewPattern")
	}
	return p.a
}

// SetValues gives new values to the entries given to NewPattern, in that order.
// Repeated entries are summed again. A sum that is not finite gives an *EntryError,
// and changes nothing.
func (p *Pattern) SetValues(values []float64) error {
	a := p.Matrix()
	checkLength(len(values), len(p.slot))
	clear(p.spare)
	for k, at := range p.slot {
		p.spare[at] += values[k]
	}
	for at, v := range p.spare {
		if !fault.Finite(v) {
			next, _ := slices.BinarySearch(a.start, int32(at)+1)
			return &EntryError{int(a.index[at]), next - 1, v, ErrNotFinite}
		}
	}
	copy(a.value, p.spare)
	a.cache.forget()
	return nil
}

// Zero sets every entry to zero, as before an assembly with Add.
func (p *Pattern) Zero() {
	clear(p.Matrix().value)
	p.a.cache.forget()
}

// Set sets entry (i, j). If that is outside the pattern, or v is not finite, the
// error is an *EntryError and nothing changes.
func (p *Pattern) Set(i, j int, v float64) error { return p.change(i, j, 0, v) }

// Add adds v to entry (i, j), or fails as Set does.
func (p *Pattern) Add(i, j int, v float64) error { return p.change(i, j, 1, v) }

func (p *Pattern) change(i, j int, keep, v float64) error {
	if err := p.Matrix().checkEntry(i, j, v); err != nil {
		return err
	}
	at, ok := p.a.find(i, j)
	if !ok {
		return &EntryError{i, j, v, fmt.Errorf("%w: outside the pattern", ErrStructure)}
	}
	if v += keep * p.a.value[at]; !fault.Finite(v) {
		return &EntryError{i, j, v, ErrNotFinite}
	}
	p.a.value[at] = v
	p.a.cache.forget()
	return nil
}

// Snapshot returns a matrix that will keep the values that a has now. That is a
// itself, unless it belongs to a Pattern. Then the values are copied, into reuse if
// that is an earlier snapshot which the caller has done with; it may be nil.
func (a *Matrix) Snapshot(reuse *Matrix) *Matrix {
	if !a.live {
		return a
	}
	if reuse == nil || reuse.snapshotOf != a {
		reuse = &Matrix{rows: a.rows, cols: a.cols, start: a.start, index: a.index, cache: new(cache), snapshotOf: a}
	}
	reuse.value = append(reuse.value[:0], a.value...)
	reuse.cache.forget()
	return reuse
}
