// Package schur keeps the factors of a small dense square matrix C while its
// rows and columns are added, replaced and deleted, each in O(k²) operations
// for order k. In a block-LU update C is the Schur complement.
//
// The factors have the form M·C = U, with U upper triangular and M square and
// nonsingular (Gill, Golub, Murray and Saunders, 1974). They exist for every C,
// so a sequence of updates may pass through singular matrices.
//
// Wrong lengths and indices panic. An update that holds a NaN or an infinity
// returns ErrNotFinite and changes nothing. Nothing allocates until the order
// exceeds every earlier one.
package schur

import (
	"encoding/json"
	"fmt"

	"github.com/blocklu/blocklu/internal/enum"
	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/kernels"
)

var (
	// ErrSingular reports a solve with a matrix whose U has a zero on its
	// diagonal. Rounding can leave a tiny number there instead: Cond and
	// DiagonalRatio tell how near to singular the matrix is.
	ErrSingular = fault.ErrSingular
	// ErrNotFinite reports a NaN or an infinity in an argument or a solution.
	ErrNotFinite = fault.ErrNotFinite
)

// Kind is the kind of transformation that M is a product of.
type Kind uint8

const (
	// LU uses eliminations with multipliers of at most one: L·C = U, where L
	// is not triangular. It is the faster kind.
	LU Kind = iota
	// QR uses plane rotations: Q·C = R. It is stable over any number of updates.
	QR
)

var kindNames = enum.Names[Kind]{"lu", "qr"}

// String returns "lu" or "qr".
func (k Kind) String() string { return kindNames.String(k) }

// MarshalText returns the name that String gives.
func (k Kind) MarshalText() ([]byte, error) { return []byte(k.String()), nil }

// UnmarshalText accepts the names that String gives.
func (k *Kind) UnmarshalText(text []byte) error { return kindNames.Parse(k, "kind of factors", text) }

// UnmarshalJSON accepts a name, or the number that stands for it in older files.
func (k *Kind) UnmarshalJSON(data []byte) error {
	var name string
	if json.Unmarshal(data, &name) == nil && string(data) != "null" {
		return k.UnmarshalText([]byte(name))
	}
	return json.Unmarshal(data, (*uint8)(k))
}

// Factor holds C and its factors. The zero value is 0×0, of kind LU. A Factor is
// not safe for concurrent use, even for solves.
type Factor struct {
	kind Kind
	k    int

	// Entry (i, j) of each matrix is at i*stride+j. In m and u everything outside
	// the leading k×k is zero, and in u everything below the diagonal, so a
	// kernel may run on to the end of a vector.
	stride  int
	c, m, u []float64

	smallest, largest float64   // magnitudes on the diagonal of U
	reciprocal        []float64 // of that diagonal, then zeros to the end of a vector

	// The last Solve or SolvePair leaves its right-hand sides, their products with M
	// and its results here, the second of each from stride on. An update usually
	// brings the first right-hand side as its column, and needs the same product.
	rhs, product, result []float64
	hasProduct           bool // M has not changed since

	steps []kernels.Step // of the current sweep
	v     []float64      // scratch, of length stride
	cond  condWork
}

// New returns the factors of the 0×0 matrix.
func New(kind Kind) *Factor {
	if !kindNames.Has(kind) {
		panic(fmt.Sprintf("schur: unknown kind %d", uint8(kind)))
	}
	return &Factor{kind: kind}
}

// Size returns the order of C.
func (f *Factor) Size() int { return f.k }

// At returns entry (i, j) of C, exactly as it was given.
func (f *Factor) At(i, j int) float64 {
	f.checkIndex(i)
	f.checkIndex(j)
	return f.c[i*f.stride+j]
}

// Reset makes C 0×0 and keeps the storage.
func (f *Factor) Reset() {
	for i := range f.k {
		clear(f.row(f.m, i))
		clear(f.row(f.u, i)[i:])
	}
	f.k, f.hasProduct = 0, false
}

// panel is the number of columns of U that a forward sweep handles in scalar
// code between kernel calls. The stride is a multiple of it.
const panel = 8

// padded returns k rounded up to whole panels.
func (f *Factor) padded() int { return (f.k + panel - 1) &^ (panel - 1) }

func (f *Factor) row(a []float64, i int) []float64 { return a[i*f.stride:][:f.k] }

// transposed returns the first rows of a, from column from up to column to, as
// the columns of a kernel matrix.
func (f *Factor) transposed(a []float64, rows, from, to int) kernels.Matrix {
	return kernels.Matrix{Rows: to - from, Cols: rows, Stride: f.stride, Data: a[from:]}
}

// grow makes room for one more row and column. Strides are odd multiples of a
// cache line, so that a column spreads over all sets of the cache.
func (f *Factor) grow() {
	if f.k < f.stride {
		return
	}
	stride := (f.k+f.k/2+panel)&^(2*panel-1) + panel
	for _, a := range []*[]float64{&f.c, &f.m, &f.u} {
		larger := make([]float64, stride*stride)
		for i := range f.k {
			copy(larger[i*stride:], f.row(*a, i))
		}
		*a = larger
	}
	for _, a := range []*[]float64{&f.rhs, &f.product, &f.result} {
		*a = make([]float64, 2*stride)
	}
	f.stride, f.hasProduct = stride, false
	f.v, f.reciprocal = make([]float64, stride), make([]float64, stride)
	f.steps, f.cond = make([]kernels.Step, 0, stride), newCondWork(stride)
}

func (f *Factor) checkIndex(i int) {
	if uint(i) >= uint(f.k) {
		panic(fmt.Sprintf("schur: index %d in a matrix of order %d", i, f.k))
	}
}

func (f *Factor) checkLength(x []float64) {
	if len(x) != f.k {
		panic(fmt.Sprintf("schur: length %d, want %d", len(x), f.k))
	}
}

// checkFinite names the first entry of x that is not finite.
func checkFinite(what string, x []float64) error {
	if kernels.Finite(x) {
		return nil
	}
	for i, v := range x {
		if !fault.Finite(v) {
			return fmt.Errorf("schur: entry %d of the %s is %g: %w", i, what, v, ErrNotFinite)
		}
	}
	return nil
}
