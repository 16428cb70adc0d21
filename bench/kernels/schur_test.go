package kernels

import (
	"fmt"
	"testing"

	"github.com/blocklu/blocklu/schur"
)

// BenchmarkSchur works on a full random C. Append is the mean over building C
// from nothing; Delete includes the Append that restores the order.
func BenchmarkSchur(b *testing.B) {
	for _, kind := range []schur.Kind{schur.LU, schur.QR} {
		for _, n := range []int{10, 30, 100} {
			pool, calls := newOperands(1<<12, 1, false).x, 0
			next := func(k int) []float64 {
				calls++
				return pool[calls*101%(len(pool)-n):][:k]
			}
			f, x := schur.New(kind), make([]float64, n)
			grow := func() error { return f.Append(next(f.Size()), next(f.Size()), next(1)[0]) }
			for _, op := range []struct {
				name string
				call func() error
			}{
				{"Append", func() error {
					if f.Size() == n {
						f.Reset()
					}
					return grow()
				}},
				{"ReplaceRow", func() error { return f.ReplaceRow(calls*7%n, next(n)) }},
				{"ReplaceColumn", func() error { return f.ReplaceColumn(calls*7%n, next(n)) }},
				{"Delete", func() error { f.Delete(calls*7%n, calls*11%n); return grow() }},
				{"Solve", func() error { copy(x, pool); return f.Solve(x) }},
				{"SolveTrans", func() error { copy(x, pool); return f.SolveTrans(x) }},
			} {
				b.Run(fmt.Sprintf("kind=%v/op=%s/n=%d", kind, op.name, n), func(b *testing.B) {
					eachISA(b, func(b *testing.B) {
						for f.Reset(); f.Size() < n; {
							grow()
						}
						b.ResetTimer()
						for range b.N {
							if err := op.call(); err != nil {
								b.Fatal(err)
							}
						}
					})
				})
			}
		}
	}
}
