package main

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"time"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/format/trace"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/sparse"
)

// pivoter is what an iteration of the dual simplex method needs of its basis.
type pivoter interface {
	SolveRow(rho *sparse.Vector, p int) error
	SolveColumnAnd(alpha *sparse.Vector, a sparse.Column, tau, rho *sparse.Vector) error
	Replace(p int, a sparse.Column) error
}

func assembled(columns []sparse.Column) (pivoter, error) { return newBlockLU(columns) }

func fromLibrary(columns []sparse.Column) (pivoter, error) {
	b0, err := sparse.FromColumnList(len(columns), columns)
	if err != nil {
		return nil, err
	}
	return basis.New(b0, basis.Options{Method: basis.BlockLU})
}

// variables returns the columns of [A I].
func variables(a *sparse.Matrix) (all []sparse.Column) {
	rows, cols := a.Dims()
	for j := range cols {
		all = append(all, a.Column(j))
	}
	for i := range rows {
		all = append(all, sparse.Column{Index: []int32{int32(i)}, Value: []float64{1}})
	}
	return all
}

// result sums up the replays of one trace by one pivoter.
type result struct {
	us         float64 // for a pivot, in the fastest replay
	pivotError float64 // the largest relative difference from the trace
	density    float64 // the mean of that of tau
}

func (r *result) class() string {
	if r.density < 0.15 {
		return "hypersparse"
	}
	return "dense"
}

// replay makes all pivots of t, and fails if one is not what the trace says.
func (r *result) replay(t *trace.Trace, start func([]sparse.Column) (pivoter, error)) error {
	positions, err := t.Positions()
	if err != nil {
		return err
	}
	all, m := variables(t.A), len(t.Basis)
	first := make([]sparse.Column, m)
	for p, j := range t.Basis {
		first[p] = all[j]
	}
	rho, alpha, tau, nonzeros := sparse.NewVector(m), sparse.NewVector(m), sparse.NewVector(m), 0
	runtime.GC() // earlier garbage is not this replay's cost
	begin := time.Now()
	b, err := start(first)
	if err != nil {
		return err
	}
	for k, pivot := range t.Pivots {
		p, a := positions[k], all[pivot.Enter]
		if err := cmp.Or(b.SolveRow(rho, p), b.SolveColumnAnd(alpha, a, tau, rho)); err != nil {
			return fmt.Errorf("pivot %d: %w", k, err)
		}
		nonzeros += len(tau.Pattern())
		// The pivot is both alpha[p] and rhoᵀ·a.
		r.pivotError = max(r.pivotError, math.Abs(alpha.AtVec(p)/pivot.Alpha-1), math.Abs(a.Dot(rho.Values())/pivot.Alpha-1))
		if !(r.pivotError <= 1e-6) {
			return fmt.Errorf("pivot %d is off by %.1e of its size", k, r.pivotError)
		}
		if err := b.Replace(p, a); err != nil {
			return fmt.Errorf("pivot %d: %w", k, err)
		}
	}
	pivots := float64(max(len(t.Pivots), 1))
	r.us, r.density = min(r.us, time.Since(begin).Seconds()*1e6/pivots), float64(nonzeros)/pivots/float64(max(m, 1))
	return nil
}

// randomTrace starts from the unit columns, and lets random columns of [A I] enter,
// each where its pivot is largest. The pivots come from the Forrest-Tomlin update.
func randomTrace(m, pivots int) (*trace.Trace, error) {
	rng, n := rand.New(rand.NewPCG(1, 1)), 3*m
	entries := make([]sparse.Triplet, 4*n)
	for k := range entries {
		entries[k] = sparse.Triplet{Row: (k/12 + rng.IntN(20)) % m, Col: k / 4, Value: rng.NormFloat64()}
	}
	a, err := sparse.FromTriplets(m, n, entries)
	if err != nil {
		return nil, err
	}
	t, all, alpha := &trace.Trace{A: a}, variables(a), sparse.NewVector(m)
	for i := range m {
		t.Basis = append(t.Basis, n+i)
	}
	b, basic := basis.Identity(m, basis.Options{Method: basis.ForrestTomlin}), slices.Clone(t.Basis)
	for len(t.Pivots) < pivots {
		j := rng.IntN(len(all))
		if slices.Contains(basic, j) {
			continue
		}
		if err := b.SolveColumn(alpha, all[j]); err != nil {
			return nil, err
		}
		p, _ := kernels.MaxAbs(alpha.Values())
		t.Pivots = append(t.Pivots, trace.Pivot{Enter: j, Leave: basic[p], Alpha: alpha.AtVec(p)})
		basic[p] = j
		if err := b.Replace(p, all[j]); err != nil {
			return nil, err
		}
	}
	return t, nil
}
