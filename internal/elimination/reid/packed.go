package reid

import (
	"github.com/blocklu/blocklu/asm"
	"github.com/blocklu/blocklu/internal/cpu"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

// The kernels here do not check indices. That is safe for the lines of a Form,
// whose indices are distinct and in range, on vectors of its dimensions.

// Most rows of U are shorter than shortLine, and not worth a call. Those beyond
// longLine would keep assembly, which cannot be preempted, running too long.
const shortLine, longLine = 12, 1 << 14

func checkLength(x *work.Vector, least int) {
	if x.Len() < least {
		panic("reid: vector is too short")
	}
}

// vectorPart returns how many leading entries of c the assembly should take.
func vectorPart(c sparse.Column) int {
	if len(c.Index) < shortLine || len(c.Index) > longLine || cpu.Active() == cpu.Generic {
		return 0
	}
	return len(c.Index) &^ 3
}

func rest(c sparse.Column, n int) sparse.Column {
	return sparse.Column{Index: c.Index[n:], Value: c.Value[n:]}
}

// dot returns cᵀ·x.
func dot(c sparse.Column, x []float64) float64 {
	if n := vectorPart(c); n > 0 {
		return asm.GatherDotByLoadsAVX2(&c.Value[0], &c.Index[0], n, &x[0]) + shortDot(rest(c, n), x)
	}
	return shortDot(c, x)
}

func shortDot(c sparse.Column, x []float64) (sum float64) {
	value, from := work.Unchecked(c.Value), work.Unchecked(x)
	for k, i := range c.Index {
		sum += *value.At(k) * *from.At(int(i))
	}
	return sum
}

// axpy computes x += alpha·c.
func axpy(alpha float64, c sparse.Column, x []float64) {
	if n := vectorPart(c); n > 0 {
		asm.ScatterAxpyByLoadsAVX2(alpha, &c.Value[0], &c.Index[0], n, &x[0])
		c = rest(c, n)
	}
	value, to := work.Unchecked(c.Value), work.Unchecked(x)
	for k, i := range c.Index {
		*to.At(int(i)) += alpha * *value.At(k)
	}
}
