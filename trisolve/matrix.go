package trisolve

import (
	"errors"
	"fmt"
	"slices"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

var (
	// ErrOptions reports an option that is out of range.
	ErrOptions = fault.ErrOptions
	// ErrNotTriangular reports entries on both sides of the diagonal.
	ErrNotTriangular = errors.New("matrix is not triangular")
	// ErrSingular reports a diagonal entry that is zero, or too small to divide its
	// column by.
	ErrSingular = fault.ErrSingular
)

// Path names a way to solve.
type Path uint8

const (
	// Predicted chooses for each solve, from the nonzeros of the right-hand side
	// and the density of the earlier results in the same vector.
	Predicted Path = iota
	// Sliced always runs through the whole triangle.
	Sliced
	// Hypersparse always follows the nonzeros.
	Hypersparse
)

// Part names the entries of a matrix that make the triangle.
type Part uint8

const (
	// Whole takes every entry, so the matrix must be triangular.
	Whole Part = iota
	// Lower ignores the entries above the diagonal.
	Lower
	// Upper ignores the entries below the diagonal.
	Upper
)

// Options describe a triangle. The zero value is a good default.
type Options struct {
	// Unit takes the diagonal to be ones, whatever is stored there.
	Unit bool
	// Path is the way to solve.
	Path Path
	// Part is the part of the matrix to take.
	Part Part
}

// New freezes the lower or upper triangular matrix t, which must be square.
// Each column is stored divided by its diagonal entry, so an entry that is
// smaller than that by a factor of 1e308 or more underflows.
func New(t *sparse.Matrix, opts Options) (*Triangle, error) {
	tri := new(Triangle)
	if err := tri.Reset(t, opts); err != nil {
		return nil, err
	}
	return tri, nil
}

// Reset is New for a Triangle that exists, whose storage it reuses. After an
// error t is as it was.
func (t *Triangle) Reset(a *sparse.Matrix, opts Options) error {
	n, cols := a.Dims()
	switch {
	case n != cols:
		panic(fmt.Sprintf("trisolve: %d×%d matrix is not square", n, cols))
	case opts.Path > Hypersparse:
		return fault.Option("trisolve", "Path is %d", opts.Path)
	case opts.Part > Upper:
		return fault.Option("trisolve", "Part is %d", opts.Part)
	case n > work.MaxLen || a.Nonzeros() > maxEntries:
		return fmt.Errorf("trisolve: %d rows and %d entries: %w", n, a.Nonzeros(), fault.ErrTooLarge)
	}
	part := partOf(a, opts)
	upper, count, err := part.inspect()
	if err != nil {
		return err
	}
	t.own, t.reciprocal = work.Sized(t.own, count), work.Sized(t.reciprocal, n*work.Bit(!opts.Unit))
	next := t.own
	for j := range n {
		lo, hi, pivot := part.column(j)
		values := part.value[lo:hi]
		for k, i := range part.index[lo:hi] {
			next[k] = Entry{Row: i, Col: int32(j), Value: values[k] / pivot}
		}
		if next = next[hi-lo:]; !opts.Unit {
			t.reciprocal[j] = 1 / pivot
		}
	}
	t.reciprocal, t.opts = unlessOnes(t.reciprocal), opts
	t.start(Unit{Size: n, Upper: upper, Entries: t.own})
	t.fromMatrix = true
	return nil
}

// unlessOnes empties a diagonal of ones, which the solves can then pass over.
func unlessOnes(diagonal []float64) []float64 {
	if slices.ContainsFunc(diagonal, func(d float64) bool { return d != 1 }) {
		return diagonal
	}
	return diagonal[:0]
}

// part is the compressed columns of a matrix, and what to take of them.
type part struct {
	Options
	start, index []int32
	value        []float64
}

func partOf(a *sparse.Matrix, opts Options) *part {
	start, index, value := a.Compressed()
	return &part{opts, start, index, value}
}

// column returns the range of the entries of column j that are off the diagonal and
// in the part, and its pivot. If a Whole column has entries on both sides, the range
// includes the diagonal, which the callers then refuse.
func (p *part) column(j int) (lo, hi int, pivot float64) {
	lo, hi = int(p.start[j]), int(p.start[j+1])
	above := lo // where the entries above the diagonal end
	if lo < hi && int(p.index[hi-1]) <= j {
		above = hi - 1
	}
	for above < hi && int(p.index[above]) < j {
		above++
	}
	below := above
	if above < hi && int(p.index[above]) == j {
		below, pivot = above+1, p.value[above]
	}
	if p.Unit {
		pivot = 1
	}
	switch {
	case p.Part == Lower || p.Part == Whole && above == lo:
		return below, hi, pivot
	case p.Part == Upper || below == hi:
		return lo, above, pivot
	}
	return lo, hi, pivot
}

// inspect finds the side and the number of the off-diagonal entries, or the first fault.
func (p *part) inspect() (upper bool, count int, err error) {
	for j := range len(p.start) - 1 {
		lo, hi, pivot := p.column(j)
		largest := 1.0
		for _, v := range p.value[lo:hi] {
			largest = work.Larger(largest, v)
		}
		if !fault.Finite(largest / pivot) {
			return false, 0, entryError(j, j, pivot, ErrSingular)
		}
		if lo == hi {
			continue
		}
		if count == 0 {
			upper = int(p.index[lo]) < j
		}
		nearest := lo // to the other side
		if upper {
			nearest = hi - 1
		}
		if i := int(p.index[nearest]); upper != (i < j) {
			return false, 0, entryError(i, j, p.value[nearest], ErrNotTriangular)
		}
		count += hi - lo
	}
	return upper, count, nil
}

func entryError(i, j int, v float64, cause error) error {
	return fmt.Errorf("trisolve: %w", &sparse.EntryError{Row: i, Col: j, Value: v, Err: cause})
}

// ReplaceValues gives t the values of a, and keeps its options, its schedule and
// its deletions. The part of a may lack entries that t had when it was made, but a
// new one gives sparse.ErrStructure. After an error t is as it was. It panics if t
// was not made from a matrix of that size.
func (t *Triangle) ReplaceValues(a *sparse.Matrix) error {
	if rows, cols := a.Dims(); rows != t.n || cols != t.n || !t.fromMatrix {
		panic(fmt.Sprintf("trisolve: the triangle was not made from a %d×%d matrix", rows, cols))
	}
	w := t.workspaces.Take()
	defer t.workspaces.Put(w)
	w.spare = work.Sized(w.spare, len(t.entries)+t.n)
	values, reciprocals := w.spare[:len(t.entries)], w.spare[len(t.entries):]
	if err := partOf(a, t.opts).match(t.entries, values, reciprocals); err != nil {
		return err
	}
	for k, v := range values {
		t.entries[k].Value = v
	}
	t.reciprocal = append(t.reciprocal[:0], unlessOnes(reciprocals)...)
	for direction := range t.layouts {
		l, trans := &t.layouts[direction], direction == 1
		if l.hasLists.Store(false); l.hasSchedule.Load() {
			l.schedule.refill(t.entries, trans, t.upper != trans)
			for _, i := range t.deleted {
				l.schedule.clearRow(i)
			}
		}
	}
	return nil
}

// match walks the entries of a triangle and those of p in step. It finds the new value
// of each, and the reciprocals of the pivots.
func (p *part) match(entries []Entry, values, reciprocals []float64) error {
	next, index, value := 0, p.index, p.value
	for j := range reciprocals {
		k, end, pivot := p.column(j)
		reciprocals[j] = 1 / pivot
		check := 0 * reciprocals[j] // NaN once a quotient has overflowed
		for ; next < len(entries) && int(entries[next].Col) == j; next++ {
			v := 0.0
			if k < end && index[k] == entries[next].Row {
				v, k = value[k]/pivot, k+1
			}
			values[next], check = v, check+0*v
		}
		if check != 0 {
			return entryError(j, j, pivot, ErrSingular)
		}
		if k < end {
			k += work.Bit(int(index[k]) == j)
			return entryError(int(index[k]), j, value[k], fmt.Errorf("%w: outside the pattern of the triangle", sparse.ErrStructure))
		}
	}
	return nil
}
