package model

import (
	"math"

	"github.com/blocklu/blocklu/sparse"
)

// Var is the index of a column, as in Result.X[v].
type Var int

// Term is a coefficient times a variable.
type Term struct {
	Var  Var
	Coef float64
}

// Times returns the term coef·v.
func (v Var) Times(coef float64) Term { return Term{v, coef} }

// Range is a pair of bounds on a variable or a row.
type Range struct{ Lower, Upper float64 }

// AtLeast returns the range [lower, +∞).
func AtLeast(lower float64) Range { return Range{lower, math.Inf(1)} }

// AtMost returns the range (−∞, upper].
func AtMost(upper float64) Range { return Range{math.Inf(-1), upper} }

// Between returns the range [lower, upper].
func Between(lower, upper float64) Range { return Range{lower, upper} }

// Exactly returns the range that holds only value.
func Exactly(value float64) Range { return Range{value, value} }

// Unrestricted returns the range (−∞, +∞).
func Unrestricted() Range { return Range{math.Inf(-1), math.Inf(1)} }

// Builder puts a Problem together a variable and a row at a time. Mistakes are
// reported by its Problem method. The zero value is an empty minimization.
type Builder struct {
	Name   string
	Sense  Sense
	Offset float64

	p        Problem
	a, h     []sparse.Triplet
	integers []Var
}

// Var adds a variable with the given objective coefficient. The name may be
// empty.
func (b *Builder) Var(name string, cost float64, bounds Range) Var {
	p := &b.p
	p.ColumnNames, p.Cost = append(p.ColumnNames, name), append(p.Cost, cost)
	p.Lower, p.Upper = append(p.Lower, bounds.Lower), append(p.Upper, bounds.Upper)
	return Var(len(p.Cost) - 1)
}

// IntegerVar is Var for a variable that is marked in Problem.Integer.
func (b *Builder) IntegerVar(name string, cost float64, bounds Range) Var {
	v := b.Var(name, cost, bounds)
	b.integers = append(b.integers, v)
	return v
}

// Row adds the constraint that the sum of the terms lies within bounds, and
// returns its index. Terms in the same variable add up.
func (b *Builder) Row(name string, bounds Range, terms ...Term) int {
	p := &b.p
	i := len(p.RowLower)
	p.RowNames = append(p.RowNames, name)
	p.RowLower, p.RowUpper = append(p.RowLower, bounds.Lower), append(p.RowUpper, bounds.Upper)
	for _, t := range terms {
		b.a = append(b.a, sparse.Triplet{Row: i, Col: int(t.Var), Value: t.Coef})
	}
	return i
}

// Product adds coef·u·v to the objective; with u = v, that is coef·u².
func (b *Builder) Product(coef float64, u, v Var) {
	if u == v {
		coef *= 2 // the objective has ½xᵀHx
	}
	b.h = appendMirrored(b.h, int(u), int(v), coef)
}

// Problem returns the problem built so far, validated. The Builder can go on
// without affecting it.
func (b *Builder) Problem() (*Problem, error) {
	p := b.p.Clone()
	p.Name, p.Sense, p.Offset = b.Name, b.Sense, b.Offset
	m, n := p.Dims()
	if len(b.integers) > 0 {
		p.Integer = make([]bool, n)
	}
	for _, v := range b.integers {
		p.Integer[v] = true
	}
	var err error
	if p.A, err = sparse.FromTriplets(m, n, b.a); err != nil {
		return nil, invalid("A: %w", err)
	}
	if len(b.h) > 0 {
		if p.H, err = sparse.FromTriplets(n, n, b.h); err != nil {
			return nil, invalid("H: %w", err)
		}
	}
	if err := p.Validate(); err != nil {
		return nil, err
	}
	return p, nil
}
