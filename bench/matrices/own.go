package main

import (
	"context"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/ldl"
	"github.com/blocklu/blocklu/lu"
	"github.com/blocklu/blocklu/sparse"
)

// engine is one library at work on one square matrix.
type engine interface {
	factorize() bool                 // from nothing: with the ordering or analysis
	refactorize()                    // on the same pattern
	solve(x, b []float64, times int) // without refinement
	// prepareMany returns a solve for manySides columns, which it first lays out as it likes.
	prepareMany(columns []float64) func()
	// describe returns the entries of the factors, with one diagonal, and the method.
	describe() (fill int, method string)
}

type library struct {
	name     string
	definite bool // it is for symmetric positive definite matrices
	open     func(*sparse.Matrix) engine
}

// libraries starts with ours. The peers follow.
var libraries = []library{
	{"lu", false, func(a *sparse.Matrix) engine { return &ownLU{a: a} }},
	{"ldl", true, func(a *sparse.Matrix) engine { return &ownLDL{a: a} }},
}

// own is what lu and ldl do alike.
type own struct {
	factors interface {
		Solve(*sparse.Vector)
		SolveMany(context.Context, *mat.Dense, bool, mat.Matrix) error
	}
	v sparse.Vector
}

func (e *own) solve(x, b []float64, times int) {
	if e.v.Len() != len(b) {
		e.v.Resize(len(b))
	}
	for range times {
		e.v.SetDense(b)
		e.factors.Solve(&e.v)
	}
	copy(x, e.v.Values())
}

func (e *own) prepareMany(columns []float64) func() {
	b, x := mat.DenseCopyOf(mat.NewDense(manySides, len(columns)/manySides, columns).T()), new(mat.Dense)
	return func() { check(e.factors.SolveMany(context.Background(), x, false, b)) }
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

type ownLU struct {
	own
	a *sparse.Matrix
	f *lu.Factor
}

func (e *ownLU) factorize() bool {
	f, err := lu.New(context.Background(), e.a, lu.Options{Method: method})
	e.f, e.factors = f, f
	return err == nil
}

func (e *ownLU) refactorize() { check(e.f.Refactorize(context.Background(), e.a)) }

func (e *ownLU) describe() (int, string) {
	l, u := e.f.Nonzeros()
	return l + u, e.f.Stats().Method.String()
}

type ownLDL struct {
	own
	a *sparse.Matrix
	f *ldl.Factor
}

func (e *ownLDL) factorize() bool {
	f, err := ldl.New(context.Background(), e.a, ldl.Options{})
	e.f, e.factors = f, f
	return err == nil
}

func (e *ownLDL) refactorize() { check(e.f.ReplaceValues(context.Background(), e.a, ldl.Options{})) }

func (e *ownLDL) describe() (int, string) { return e.f.Stats().Nonzeros + e.f.Size(), "ldl" }
