package lu_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/internal/testkit/families"
	"github.com/blocklu/blocklu/internal/tool/residual"
	"github.com/blocklu/blocklu/lu"
	"github.com/blocklu/blocklu/sparse"
)

// A random matrix fills in, and most of its time goes to the dense finish.
func BenchmarkThreads(b *testing.B) {
	a := toSparse(b, regular(rand.New(rand.NewPCG(1, 1)), 3000, 40))
	for _, threads := range []int{1, 2} {
		b.Run(fmt.Sprint("threads=", threads), func(b *testing.B) {
			f, err := lu.New(context.Background(), a, lu.Options{Threads: threads})
			must(b, err)
			for b.Loop() {
				must(b, f.Factorize(context.Background(), a, lu.Options{Threads: threads}))
			}
		})
	}
}

// BenchmarkFamilies times each task on each family. Package bench/matrices has the peers.
func BenchmarkFamilies(b *testing.B) {
	for _, kind := range families.Unsymmetric {
		for _, order := range []int{1e3, 1e4, 1e5} {
			b.Run(fmt.Sprintf("%s-%d", kind.Name, order), func(b *testing.B) { benchmarkTasks(b, kind.Matrix(order)) })
		}
	}
}

func BenchmarkPublic(b *testing.B) {
	for _, name := range []string{"adder_dcop_05", "bayer10", "gemat11", "hangglider_2", "sherman5", "west0479"} {
		b.Run(name, func(b *testing.B) { benchmarkTasks(b, readMatrix(b, name+".mtx")) })
	}
}

func benchmarkTasks(b *testing.B, a *sparse.Matrix) {
	f, side := newFactor(b, a, lu.Options{}), residual.Consistent(a)
	v, sides, answers := sparse.NewVector(len(side)), mat.NewDense(len(side), 32, nil), new(mat.Dense)
	sides.Apply(func(i, _ int, _ float64) float64 { return side[i] }, sides)
	solve := func() {
		v.SetDense(side)
		f.Solve(v)
	}
	for _, task := range []struct {
		name string
		run  func()
	}{
		{"New", func() { newFactor(b, a, lu.Options{}) }},
		{"Refactorize", func() { must(b, f.Refactorize(b.Context(), a)); solve() }},
		{"SolveDirect", func() { f.ForgetSolves(); solve() }},
		{"Solve", solve},
		{"SolveMany", func() { must(b, f.SolveMany(b.Context(), answers, false, sides)) }},
	} {
		b.Run(task.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				task.run()
			}
		})
	}
}
