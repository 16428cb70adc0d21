// Package pricing holds the passes of a dual simplex iteration over dense
// vectors: forming the pivot row, searching it, and updating the reduced costs,
// values and steepest-edge weights. Lengths are checked; indices are trusted.
package pricing

import (
	"github.com/blocklu/blocklu/asm"
	"github.com/blocklu/blocklu/internal/cpu"
)

// Assembly cannot be preempted, so one call takes at most this many entries of a
// vector, or rows or slices of a matrix.
const (
	entryChunk = 1 << 16
	lineChunk  = 256
)

// Span is the part of a row's entries that takes part in a product.
type Span struct{ Start, End int32 }

// AddRows adds to dst, for each i in pattern, factor[i] times the row whose
// entries are span[i] of index and value.
func AddRows(dst []float64, pattern []int32, factor []float64, span []Span, index []int32, value []float64) {
	if cpu.Active() != cpu.Generic && len(index) > 0 {
		for k := 0; k < len(pattern); k += lineChunk {
			asm.AddRowsAVX2(&dst[0], &pattern[k], min(lineChunk, len(pattern)-k), &factor[0], &span[0].Start, &index[0], &value[0])
		}
		return
	}
	for _, i := range pattern {
		f, s := factor[i], span[i]
		value := value[s.Start:s.End]
		for k, j := range index[s.Start:s.End] {
			dst[j] += f * value[k]
		}
	}
}

// Drain computes d −= step·row and clears row.
func Drain(d, row []float64, step float64) {
	d = d[:len(row)]
	for k := 0; k < len(row); k += entryChunk {
		switch n := min(entryChunk, len(row)-k); cpu.Active() {
		case cpu.AVX512:
			asm.DrainAVX512(step, &row[k], &d[k], n)
		case cpu.AVX2:
			asm.DrainAVX2(step, &row[k], &d[k], n)
		default:
			for j := k; j < k+n; j++ {
				d[j], row[j] = d[j]-step*row[j], 0
			}
		}
	}
}

// Scan returns first+k, in hits, for each k with a breakpoint within limit:
// pivot = sign·row[k]·move[k] > zero and d[k]·move[k] ≤ limit·pivot. The row is
// a short piece, neither empty nor longer than hits, and zero is not negative.
func Scan(hits []int32, first int, row, move, d []float64, sign, zero, limit float64) []int32 {
	n := len(row)
	hits, move, d = hits[:n], move[:n], d[:n]
	switch cpu.Active() {
	case cpu.AVX512:
		return hits[:asm.BreakpointsAVX512(&hits[0], first, &row[0], &move[0], &d[0], n, sign, zero, limit)]
	case cpu.AVX2:
		return hits[:asm.BreakpointsAVX2(&hits[0], first, &row[0], &move[0], &d[0], n, sign, zero, limit)]
	}
	hits = hits[:0]
	for k, v := range row {
		if pivot := sign * v * move[k]; d[k]*move[k] <= limit*pivot && pivot > zero {
			hits = append(hits, int32(first+k))
		}
	}
	return hits
}
