// Package trisolve solves repeatedly with a sparse triangular matrix that does
// not change.
//
// Because the triangle is frozen, it can be laid out for the processor once.
// The sliced layout groups independent rows of similar length, one to a vector
// lane, and has no branch that depends on the data; it fills the lanes with
// gather instructions where those are fast and with plain loads elsewhere (see
// kernels.Gathers). The hypersparse layout goes column by column, led by a
// bitset, at a cost that follows the nonzeros of the result. Each layout is
// built when it is first used.
package trisolve

import (
	"errors"
	"fmt"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/sweep"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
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
	Predicted = Path(sweep.Predicted)
	// Sliced always runs through the whole triangle.
	Sliced = Path(sweep.Sliced)
	// Hypersparse always follows the nonzeros.
	Hypersparse = Path(sweep.Hypersparse)
)

// Options describe a triangle. The zero value is a good default.
type Options struct {
	// Unit takes the diagonal to be ones, whatever is stored there.
	Unit bool
	// Path is the way to solve.
	Path Path
}

// Triangle is a frozen triangular matrix T. Many goroutines may solve with it
// at once, each with its own vector.
type Triangle struct {
	n          int
	unit       sweep.Triangle // T·D⁻¹, where D is the diagonal
	reciprocal []float64      // of D; nil if it is ones
}

// New freezes the lower or upper triangular matrix t, which must be square.
// Each column is stored divided by its diagonal entry, so an entry that is
// smaller than that by a factor of 1e308 or more underflows.
func New(t *sparse.Matrix, opts Options) (*Triangle, error) {
	n, cols := t.Dims()
	if n != cols {
		panic(fmt.Sprintf("trisolve: %d×%d matrix is not square", n, cols))
	}
	if opts.Path > Hypersparse {
		return nil, fault.Option("trisolve", "Path is %d", opts.Path)
	}
	if n > sweep.MaxLen || t.Nonzeros() > sweep.MaxEntries {
		return nil, fmt.Errorf("trisolve: %d rows and %d entries: %w", n, t.Nonzeros(), fault.ErrTooLarge)
	}
	tri := &Triangle{n: n}
	if !opts.Unit {
		tri.reciprocal = make([]float64, n)
	}
	entries, upper := make([]work.Entry, 0, t.Nonzeros()), false
	for j := range n {
		c, pivot := t.Column(j), 1.0
		if !opts.Unit {
			pivot = t.At(j, j)
			if tri.reciprocal[j] = 1 / pivot; !fault.Finite(tri.reciprocal[j]) {
				return nil, tooSmall(j, pivot)
			}
		}
		for k, i := range c.Index {
			if int(i) == j {
				continue
			}
			if len(entries) > 0 && upper != (int(i) < j) {
				return nil, fmt.Errorf("trisolve: %w", &sparse.EntryError{Row: int(i), Col: j, Value: c.Value[k], Err: ErrNotTriangular})
			}
			upper = int(i) < j
			if !fault.Finite(c.Value[k] / pivot) {
				return nil, tooSmall(j, pivot)
			}
			entries = append(entries, work.Entry{Row: i, Col: int32(j), Value: c.Value[k] / pivot})
		}
	}
	tri.unit.Reset(n, upper, entries, kernels.Matrix{})
	tri.unit.Path = sweep.Path(opts.Path)
	return tri, nil
}

func tooSmall(j int, pivot float64) error {
	return fmt.Errorf("trisolve: %w", &sparse.EntryError{Row: j, Col: j, Value: pivot, Err: ErrSingular})
}

// Size returns the number of rows.
func (t *Triangle) Size() int { return t.n }

// Solve overwrites x with T⁻¹·x. A NaN in x reaches only the entries of the
// result that depend on it.
func (t *Triangle) Solve(x *sparse.Vector) {
	v := t.checked(x)
	t.unit.Solve(v, false)
	if t.reciprocal != nil {
		sweep.ScaleBy(v, t.reciprocal)
	}
}

// SolveTrans overwrites x with T⁻ᵀ·x.
func (t *Triangle) SolveTrans(x *sparse.Vector) {
	v := t.checked(x)
	if t.reciprocal != nil {
		sweep.ScaleBy(v, t.reciprocal)
	}
	t.unit.Solve(v, true)
}

func (t *Triangle) checked(x *sparse.Vector) *work.Vector {
	if x.Len() != t.n {
		panic(fmt.Sprintf("trisolve: vector of length %d, want %d", x.Len(), t.n))
	}
	return (*work.Vector)(x)
}
