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
	upper, count, err := inspect(a, opts)
	if err != nil {
		return err
	}
	t.own, t.reciprocal = work.Sized(t.own, count)[:0], t.reciprocal[:0]
	for j := range n {
		c, pivot := opts.column(a, j)
		for k, i := range c.Index {
			t.own = append(t.own, Entry{Row: i, Col: int32(j), Value: c.Value[k] / pivot})
		}
		if !opts.Unit {
			t.reciprocal = append(t.reciprocal, 1/pivot)
		}
	}
	t.opts = opts
	t.start(Unit{Size: n, Upper: upper, Entries: t.own})
	t.fromMatrix = true
	return nil
}

// column returns the entries of column j that are off the diagonal and in the
// part, and its pivot. If a Whole column has entries on both sides, it includes
// the diagonal, which inspect then refuses.
func (o Options) column(a *sparse.Matrix, j int) (c sparse.Column, pivot float64) {
	c = a.Column(j)
	above, found := slices.BinarySearch(c.Index, int32(j))
	below := above + work.Bit(found)
	if o.Unit {
		pivot = 1
	} else if found {
		pivot = c.Value[above]
	}
	switch {
	case o.Part == Lower || o.Part == Whole && above == 0:
		return sparse.Column{Index: c.Index[below:], Value: c.Value[below:]}, pivot
	case o.Part == Upper || below == len(c.Index):
		return sparse.Column{Index: c.Index[:above], Value: c.Value[:above]}, pivot
	}
	return c, pivot
}

// inspect finds the side and the number of the off-diagonal entries, or the first fault.
func inspect(a *sparse.Matrix, opts Options) (upper bool, count int, err error) {
	n, _ := a.Dims()
	for j := range n {
		c, pivot := opts.column(a, j)
		if !fault.Finite(1 / pivot) {
			return false, 0, entryError(j, j, pivot, ErrSingular)
		}
		for k, i := range c.Index {
			if int(i) == j {
				continue
			}
			if count > 0 && upper != (int(i) < j) {
				return false, 0, entryError(int(i), j, c.Value[k], ErrNotTriangular)
			}
			if upper, count = int(i) < j, count+1; !fault.Finite(c.Value[k] / pivot) {
				return false, 0, entryError(j, j, pivot, ErrSingular)
			}
		}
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
	if _, _, err := inspect(a, t.opts); err != nil {
		return err
	}
	if err := t.match(a, false); err != nil {
		return err
	}
	_ = t.match(a, true) // it has just passed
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

// match walks the entries of t and those of a in step, and takes over the values
// if store is set.
func (t *Triangle) match(a *sparse.Matrix, store bool) error {
	next := 0
	for j := range t.n {
		c, pivot := t.opts.column(a, j)
		k := 0
		for ; next < len(t.entries) && int(t.entries[next].Col) == j; next++ {
			v := 0.0
			if k < len(c.Index) && c.Index[k] == t.entries[next].Row {
				v, k = c.Value[k], k+1
			}
			if store {
				t.entries[next].Value = v / pivot
			}
		}
		if k < len(c.Index) {
			return entryError(int(c.Index[k]), j, c.Value[k], fmt.Errorf("%w: outside the pattern of the triangle", sparse.ErrStructure))
		}
		if store && !t.opts.Unit {
			t.reciprocal[j] = 1 / pivot
		}
	}
	return nil
}
