package main

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/blocklu/blocklu/internal/cpu"
	"github.com/blocklu/blocklu/kernels"
)

// BenchmarkPacked has n entries in a vector of length 4n. Compress reads all 4n
// values, and Find looks for the last entry.
func BenchmarkPacked(b *testing.B) {
	for _, n := range []int{8, 32, 250, 1001} {
		index, value := make([]int32, n), newOperands(n, 1, false).x
		for k, i := range rand.New(rand.NewPCG(1, 1)).Perm(4 * n)[:n] {
			index[k] = int32(i)
		}
		slices.Sort(index)
		p, err := kernels.NewPacked(4*n, index, value)
		if err != nil {
			b.Fatal(err)
		}
		x := make([]float64, p.Len())
		p.Scatter(x)
		for _, op := range []struct {
			name    string
			gathers bool
			call    func()
		}{
			{"Gather", true, func() { p.Gather(x) }},
			{"Scatter", true, func() { p.Scatter(x) }},
			{"Dot", true, func() { p.Dot(x) }},
			{"Axpy", true, func() { p.Axpy(small, x) }},
			{"Find", false, func() { p.Find(int(index[n-1])) }},
			{"Compress", false, func() { p.Compress(x, 0) }},
		} {
			b.Run(fmt.Sprintf("op=%s/n=%d", op.name, n), func(b *testing.B) {
				defer cpu.UseGathers(cpu.UseGathers(false))
				eachISA(b, repeat(op.call))
				if cpu.UseGathers(true); op.gathers && cpu.Gathers() {
					b.Run(fmt.Sprintf("impl=%v+gather", cpu.Active()), repeat(op.call))
				}
			})
		}
	}
}

func repeat(call func()) func(*testing.B) {
	return func(b *testing.B) {
		for range b.N {
			call()
		}
	}
}
