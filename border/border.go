// Package border keeps block-LU factors of a bordered matrix while its borders
// change:
//
//	⎡A0  V⎤   ⎡L   ⎤ ⎡U  Y⎤
//	⎣Wᵀ  D⎦ = ⎣Zᵀ I⎦ ⎣   C⎦    L·Y = V,  Uᵀ·Z = W,  C = D − Zᵀ·Y.
//
// The factors of A0 are never modified, and can come from any solver. The Schur
// complement C is small and dense, and its factors are updated stably, so an
// ill-conditioned or singular border leaves no trace once it is deleted.
package border

import (
	"fmt"
	"math"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/schur"
	"github.com/blocklu/blocklu/sparse"
	"github.com/blocklu/blocklu/yblock"
)

// ErrSingular reports a solve with a bordered matrix that is singular, or any
// solve or update over a base that is.
var ErrSingular = fault.ErrSingular

// Options configure a Matrix. The zero value is a good default.
type Options struct {
	// Form is what to store of the borders.
	Form Form
	// Schur is how to factorize C.
	Schur schur.Kind
}

// Matrix is a bordered matrix in factored form. It is not safe for concurrent
// use. Make one with New; the zero value has no base until Reset gives it one.
type Matrix struct {
	opts Options
	form Form
	base solver
	c    schur.Factor
	// health is what is known of the base.
	health health
	// weights multiply the rows of C before c gets them; weight is for the kept row.
	weights []float64
	weight  float64

	// sides[0] belongs to the columns V and the plain solve, and sides[1] to the
	// rows Wᵀ and the transposed solve. The symmetric form has only the first.
	sides  [2]side
	corner float64 // zᵀ·y, once both sides have kept a vector
	costs  costCache

	vector   sparse.Vector
	products []float64
	line     []float64
}

// side holds Y or Z. After a solve that keeps its right-hand side, the half-way
// result stands as an extra last column, and edge is the new column or row of C.
type side struct {
	block yblock.Block
	kept  bool
	edge  []float64
}

// New returns the matrix A0 with no borders. It panics if the base lacks the
// solves that opts.Form needs. A singular base is reported by every later solve
// and update, and by Cond.
func New(base Base, opts Options) *Matrix {
	m := &Matrix{opts: opts, c: *schur.New(opts.Schur)}
	m.Reset(base)
	return m
}

// Reset removes every border and starts again from a base of any size.
func (m *Matrix) Reset(base Base) {
	if base == nil {
		panic("border: the base is nil")
	}
	s, form := solver{Base: base}, m.opts.Form
	s.split, _ = base.(SplitBase)
	s.symmetric, _ = base.(SymmetricBase)
	_, s.ownerChecks = base.(interface{ OwnerChecksResults() })
	switch {
	case form == Auto && s.split != nil:
		form = Split
	case form == Auto:
		form = Whole
	case form == Split && s.split == nil, form == Symmetric && s.symmetric == nil, form > Symmetric:
		panic(fmt.Sprintf("border: a base of type %T cannot serve form %d", base, form))
	}
	m.base, m.form, m.health = s, form, declaredHealth(base)
	for i := range m.sides {
		m.sides[i].block.Reset(base.Size())
		m.sides[i].kept = false
	}
	m.c.Reset()
	m.weights = m.weights[:0]
	m.costs.valid = false
}

// Size returns the number of borders: the order of C.
func (m *Matrix) Size() int { return m.c.Size() }

// Cond estimates the condition number of C, with its rows weighed as by
// WeighKeptRow. It is +Inf if C or the base is singular; the first call after
// New or Reset solves twice with the base to find that out.
func (m *Matrix) Cond() float64 {
	if m.baseIsSingular() {
		return math.Inf(1)
	}
	return m.c.Cond()
}

// Nonzeros returns the numbers of nonzeros stored for the columns and the rows.
func (m *Matrix) Nonzeros() (y, z int) {
	return m.sides[0].block.Nonzeros(), m.sides[1].block.Nonzeros()
}

func (m *Matrix) checkBase() {
	if m.base.Base == nil {
		panic("border: the Matrix has no base: make it with New")
	}
}

func (m *Matrix) checkTail(have, width int) {
	m.checkBase()
	if have != m.Size()*width {
		panic(fmt.Sprintf("border: %d values for %d borders", have, m.Size()))
	}
}

func (m *Matrix) checkBorder(i int) {
	m.checkBase()
	if uint(i) >= uint(m.Size()) {
		panic(fmt.Sprintf("border: border %d of %d", i, m.Size()))
	}
}
