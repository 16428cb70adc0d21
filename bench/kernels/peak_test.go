package main

import (
	"testing"

	"github.com/blocklu/blocklu/asm"
	"github.com/blocklu/blocklu/internal/cpu"
)

// BenchmarkPeak measures how many float64 lanes a nanosecond this processor
// multiplies and adds, loads, stores and gathers, in the first-level cache.
func BenchmarkPeak(b *testing.B) {
	const rounds, vectors = 1000, 12
	x, index := (*[96]float64)(make([]float64, 1024)), new([96]int32) // that size is aligned
	for k := range index {
		index[k] = int32(k * 5 % len(index))
	}
	for _, op := range []struct {
		name  string
		loops [2]func() // AVX2, AVX-512
	}{
		{"FMA", [2]func(){func() { asm.PeakFMAAVX2(rounds) }, func() { asm.PeakFMAAVX512(rounds) }}},
		{"Load", [2]func(){func() { asm.PeakLoadAVX2(x, rounds) }, func() { asm.PeakLoadAVX512(x, rounds) }}},
		{"Store", [2]func(){func() { asm.PeakStoreAVX2(x, rounds) }, func() { asm.PeakStoreAVX512(x, rounds) }}},
		{"Gather", [2]func(){func() { asm.PeakGatherAVX2(&x[0], index, rounds) }, func() { asm.PeakGatherAVX512(&x[0], index, rounds) }}},
	} {
		for k, isa := range cpu.Available()[1:] {
			b.Run("op="+op.name+"/impl="+isa.String(), func(b *testing.B) {
				repeat(op.loops[k])(b)
				b.ReportMetric(float64(b.N)*rounds*vectors*float64(int(4)<<k)/float64(b.Elapsed()), "lanes/ns")
			})
		}
	}
}
