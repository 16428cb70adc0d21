package main

import (
	"math/rand/v2"
	"slices"

	"github.com/blocklu/blocklu/kernels"
)

// operands are the arguments of every dense operation on one shape. The values
// stay of moderate size however often an operation is repeated on them.
type operands struct {
	x, y    []float64 // of a.Rows values
	z       []float64 // of a.Cols values
	a, b, c kernels.Matrix
}

// loop repeats one operation. Each library loops in its own language, so that
// none pays for a call through a function value or through cgo.
type loop func(o *operands, times int)

// library is a loop for each operation that the library has, by name.
type library struct {
	name  string
	loops map[string]loop
}

// peers holds gonum, and OpenBLAS if it is linked.
var peers = []library{{"gonum", gonumLoops}}

// small scales every update.
const small = 1e-10

// newOperands makes A rows×cols. With square set, B and C are like A.
func newOperands(rows, cols int, square bool) *operands {
	rng := rand.New(rand.NewPCG(1, 1))
	random := func(n int) []float64 {
		x := make([]float64, n)
		for i := range x {
			x[i] = rng.NormFloat64()
		}
		return x
	}
	matrix := func() kernels.Matrix {
		return kernels.Matrix{Rows: rows, Cols: cols, Stride: rows, Data: random(rows * cols)}
	}
	o := &operands{x: random(rows), y: random(rows), z: random(cols), a: matrix()}
	if square {
		o.b, o.c = matrix(), matrix()
		kernels.Scale(small, o.a.Data)
		for j := range cols {
			o.a.Col(j)[j] = -1
		}
	}
	return o
}

func (o *operands) clone() *operands {
	c := *o
	for _, s := range []*[]float64{&c.x, &c.y, &c.z, &c.a.Data, &c.b.Data, &c.c.Data} {
		*s = slices.Clone(*s)
	}
	return &c
}

// configuration holds lines that describe the peers, for benchstat.
var configuration string
