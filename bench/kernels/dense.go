package main

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blocklu/blocklu/bench/internal/chart"
	"github.com/blocklu/blocklu/internal/cpu"
	"github.com/blocklu/blocklu/schur"
)

// family is a set of operations that take the same operands.
type family struct {
	names    []string
	sizes    []int
	operands func(n int) *operands
}

const columnCount = 16

var (
	lengths = []int{8, 19, 32, 61, 128, 250, 512, 1001, 2048, 4096}

	vectors = family{[]string{"Dot", "Axpy", "Scale", "MaxAbs", "Rotate", "Eliminate"}, lengths,
		func(n int) *operands { return newOperands(n, 1, false) }}
	columns = family{[]string{"SubMulVec", "MulTransVec", "RankOne"}, lengths,
		func(n int) *operands { return newOperands(n, columnCount, false) }}
	triangles = family{[]string{"SolveLower", "SolveLowerTrans", "SolveUpper", "SolveUpperTrans"}, lengths[:8], square}
	blocks    = family{[]string{"SubMul", "SubMulTrans"}, lengths[:6], square}
	lu        = family{[]string{"LU"}, []int{20, 50, 100, 200, 400, 800}, square}
)

func square(n int) *operands { return newOperands(n, n, true) }

// timeDense returns the seconds of one operation: ours, ours in portable Go, and each peer's.
func (r *report) timeDense(name string, o *operands) []float64 {
	loops := []func(int){
		func(times int) { ownLoops[name](o, times) },
		func(times int) {
			defer cpu.Use(cpu.Active())
			cpu.Use(cpu.Generic)
			ownLoops[name](o, times)
		},
	}
	for _, peer := range peers {
		loops = append(loops, func(times int) { peer.loops[name](o, times) })
	}
	return r.race(loops...)
}

func (r *report) dense() error {
	r.section("Dense kernels", `Each figure is another's time over ours, as a geometric mean over the sizes. "Portable" is our own Go code,
which other processors run. The products have 16 columns, and Eliminate stands beside drotm. LU is the dense
finish of the sparse factorization, beside dgetrf.`)
	titles := []string{"Kernel", "Sizes", "Portable"}
	for _, peer := range peers {
		titles = append(titles, peer.name)
	}
	t := &table{titles: titles}
	for _, f := range []family{vectors, columns, triangles, blocks, lu} {
		sizes := slices.DeleteFunc(slices.Clone(f.sizes), func(n int) bool { return n < 20 })
		for _, name := range f.names {
			ratios := make([][]float64, 1+len(peers))
			for _, n := range sizes {
				seconds := r.timeDense(name, f.operands(n))
				for k := range ratios {
					ratios[k] = append(ratios[k], seconds[1+k]/seconds[0])
				}
			}
			var means []float64
			for _, all := range ratios {
				means = append(means, chart.GeoMean(all))
			}
			t.add([]string{name, fmt.Sprintf("%d to %d", sizes[0], sizes[len(sizes)-1])}, means...)
		}
	}
	r.withMeans(t)
	return nil
}

func (r *report) schur() (err error) {
	r.section("Factors of C", "Microseconds for an operation of package `schur` on a full random matrix.")
	t := &table{titles: []string{"Kind", "Order", "ReplaceColumn", "ReplaceRow", "Delete and Append", "Solve", "SolvePair", "SolveTrans"}}
	for _, kind := range []schur.Kind{schur.LU, schur.QR} {
		for _, n := range []int{10, 30, 100} {
			pool, calls := newOperands(1<<12, 1, false).x, 0
			next := func(k int) []float64 {
				calls++
				return pool[calls*101%(len(pool)-n):][:k]
			}
			f, x := schur.New(kind), make([]float64, 2*n)
			grow := func() error { return f.Append(next(f.Size()), next(f.Size()), next(1)[0]) }
			for f.Size() < n {
				if err := grow(); err != nil {
					return err
				}
			}
			// The solves come first, on a matrix that the pool has not yet repeated itself in.
			solves := r.race(
				checked(&err, func() error { return f.Solve(x[:copy(x, pool[:n])]) }),
				checked(&err, func() error { return f.SolvePair(x[:copy(x, pool)]) }),
				checked(&err, func() error { return f.SolveTrans(x[:copy(x, pool[:n])]) }))
			row := append(r.race(
				checked(&err, func() error { return f.ReplaceColumn(calls*7%n, next(n)) }),
				checked(&err, func() error { return f.ReplaceRow(calls*7%n, next(n)) }),
				checked(&err, func() error { f.Delete(calls*7%n, calls*11%n); return grow() })), solves...)
			floats.Scale(1e6, row)
			t.add([]string{kind.String(), fmt.Sprint(n)}, row...)
		}
	}
	r.write(t)
	return err
}
