// Package basis solves linear systems with a square sparse matrix B whose
// columns are replaced one at a time: the basis of a simplex or active-set
// method.
//
// A Basis factorizes B once and then updates the factors. It refactorizes by
// itself, when the counted work of carrying the updates has overtaken that of a
// factorization, or when it measures a loss of accuracy. Column p of B is always
// the one that the caller last put at position p.
//
// One iteration of a simplex method is SolveRow, SolveColumn and Replace, the
// first two in either order. Replace reuses their half-way results, and makes
// any of these solves itself that the caller did not.
//
// Wrong lengths and indices panic. Bad data gives an error and leaves the Basis
// as it was. Once warm, solves and replacements do not allocate, unless
// Options.Factorize is set.
//
// To keep sparse results sparse, a solve takes for zero what is below about 1e-15
// of its right-hand side, with the columns of B scaled to size one. The error is
// therefore small in norm, and not in each entry. A solve whose result overflows
// gives sparse.ErrNotFinite. [Basis.SolveTo] also checks and refines its answer.
package basis

import (
	"fmt"

	"github.com/blocklu/blocklu/internal/elimination/markowitz"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
	"github.com/blocklu/blocklu/trisolve"
)

// Basis is a nonsingular matrix B with its factors. It is not safe for
// concurrent use, even for solves. Make one with New or Identity.
type Basis struct {
	opts    Options
	m       int
	columns columnSet
	scaling scaling

	memory memory
	base   base
	// rows and cols carry vectors between the caller's rows, or positions, and
	// the places in which the method works.
	rows, cols trisolve.Order
	laidOut    int64 // the layout work of base that has been booked

	factors factors // ordered or linked
	ordered ordered
	linked  linkedFactors
	methods [numMethods]method // those used so far
	policy  policy

	last     lastSolves
	recovery recovery
	trial    trial
	system   system
	numbers  [2][]int32 // of the rows and positions, in Shrink
	meter    meter
}

// New factorizes the square matrix a. If that is singular, the error is a
// *SingularError.
func New(a *sparse.Matrix, opts Options) (*Basis, error) {
	m, n := a.Dims()
	if m != n {
		panic(fmt.Sprintf("basis: %d×%d matrix is not square", m, n))
	}
	if err := opts.check(); err != nil {
		return nil, err
	}
	b := newBasis(opts)
	b.columns.next.SetMatrix(a)
	if err := b.start(); err != nil {
		return nil, err
	}
	return b, nil
}

// Identity returns the m×m identity matrix: the basis of slack variables. It
// panics on options that New would refuse.
func Identity(m int, opts Options) *Basis {
	if err := opts.check(); err != nil {
		panic(err)
	}
	// A caller's factorization could fail, and the identity does not need one.
	b := newBasis(opts)
	b.opts.Factorize = nil
	next := &b.columns.next
	next.Spans, next.Index, next.Value = make([]markowitz.Span, m), work.Ascending(nil, m), work.Filled(next.Value, m, 1)
	for _, i := range next.Index {
		next.Spans[i] = markowitz.Span{Start: i, End: i + 1}
	}
	if err := b.start(); err != nil {
		panic(err)
	}
	b.opts.Factorize = opts.Factorize
	return b
}

func newBasis(opts Options) *Basis {
	b := &Basis{opts: opts}
	b.ordered.b, b.linked.b = b, b
	b.base.factors.L.Share(b.memory.layouts())
	b.base.factors.U.Share(b.memory.layouts())
	b.meter.init(opts)
	return b
}

// Size returns the number of rows and columns of B.
func (b *Basis) Size() int { return b.m }

// Column returns column p of B. It must not be modified, and is valid until B
// next changes.
func (b *Basis) Column(p int) sparse.Column { return b.columns.At(p) }

func (b *Basis) checkMade() {
	if b.ordered.b != b {
		panic("basis: the Basis was not made by New or Identity, or has been copied")
	}
}

func (b *Basis) checkPosition(p int) {
	if uint(p) >= uint(b.m) {
		b.checkMade()
		panic(fmt.Sprintf("basis: position %d of %d", p, b.m))
	}
}

func (b *Basis) checked(v *sparse.Vector) *work.Vector {
	if b.checkMade(); v.Len() != b.m {
		panic(fmt.Sprintf("basis: vector of length %d, want %d", v.Len(), b.m))
	}
	return (*work.Vector)(v)
}

// public returns x as packages trisolve and yblock take it. Their operations on a
// Vector serve a Pair too, so the methods need one code for both widths.
func public(x *work.Vector) *sparse.Vector { return (*sparse.Vector)(x) }
