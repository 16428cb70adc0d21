package lu_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/lu"
	"github.com/blocklu/blocklu/sparse"
)

func TestAZeroFactorNamesTheCause(t *testing.T) {
	for name, call := range map[string]func(*lu.Factor){
		"Rank":             func(f *lu.Factor) { f.Rank() },
		"Cond":             func(f *lu.Factor) { f.Cond() },
		"Nonzeros":         func(f *lu.Factor) { f.Nonzeros() },
		"DependentColumns": func(f *lu.Factor) { f.DependentColumns() },
		"Stats":            func(f *lu.Factor) { f.Stats() },
		"Trim":             func(f *lu.Factor) { f.Trim() },
		"Export":           func(f *lu.Factor) { f.Export() },
		"Triangles":        func(f *lu.Factor) { _, _ = f.Triangles() },
		"Solve":            func(f *lu.Factor) { f.Solve(sparse.NewVector(0)) },
		"SolveTo":          func(f *lu.Factor) { _ = f.SolveTo([]float64{0}, false, []float64{1}) },
		"AddColumn":        func(f *lu.Factor) { _ = f.AddColumn(sparse.Column{}) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if message, _ := recover().(string); !strings.Contains(message, "no matrix yet") {
					t.Errorf("the panic says %q", message)
				}
			}()
			call(new(lu.Factor))
		})
	}
}

func TestADenseFinishCanBeCancelled(t *testing.T) {
	const n = 200
	rng, dense := rand.New(rand.NewPCG(1, 1)), mat.NewDense(n, n, nil)
	dense.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, dense)
	a, err := sparse.FromMat(dense)
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err = lu.New(ctx, a, lu.Options{Method: lu.Markowitz, Progress: func(done, _ int) {
		if done > 0 && done < n {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
