package main

import (
	"fmt"
	"os"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/blocklu/blocklu/internal/cpu"
	"github.com/blocklu/blocklu/internal/elimination/denselu"
)

func TestMain(m *testing.M) {
	fmt.Print(configuration)
	os.Exit(m.Run())
}

func BenchmarkVector(b *testing.B)   { vectors.run(b) }
func BenchmarkColumns(b *testing.B)  { columns.run(b) }
func BenchmarkTriangle(b *testing.B) { triangles.run(b) }
func BenchmarkBlock(b *testing.B)    { blocks.run(b) }
func BenchmarkLU(b *testing.B)       { lu.run(b) }

// run times all libraries on the same memory, one straight after another.
func (f family) run(b *testing.B) {
	for _, name := range f.names {
		for _, n := range f.sizes {
			b.Run(fmt.Sprintf("op=%s/n=%d", name, n), func(b *testing.B) {
				o := f.operands(n)
				eachISA(b, func(b *testing.B) { ownLoops[name](o, b.N) })
				for _, p := range peers {
					b.Run("impl="+p.name, func(b *testing.B) { p.loops[name](o, b.N) })
				}
			})
		}
	}
}

// eachISA names its runs so that benchstat can make them columns.
func eachISA(b *testing.B, f func(*testing.B)) {
	defer cpu.Use(cpu.Active())
	for _, isa := range slices.Backward(cpu.Available()) {
		cpu.Use(isa)
		b.Run("impl="+isa.String(), f)
	}
}

// TestPeersDoTheSameWork compares every operand after one operation. It leaves
// out gonum's LU, which factorizes the transpose.
func TestPeersDoTheSameWork(t *testing.T) {
	all := func(o *operands) []float64 { return slices.Concat(o.x, o.y, o.z, o.a.Data, o.b.Data, o.c.Data) }
	for _, f := range []family{vectors, columns, triangles, blocks, lu} {
		for _, name := range f.names {
			for _, p := range peers {
				ours := f.operands(19)
				theirs := ours.clone()
				ownLoops[name](ours, 1)
				p.loops[name](theirs, 1)
				if !floats.EqualApprox(all(ours), all(theirs), 1e-12) && (name != "LU" || p.name != "gonum") {
					t.Errorf("%s differs from %s", name, p.name)
				}
			}
		}
	}
}

// BenchmarkThreads gives the dense LU as many threads as -cpu says.
func BenchmarkThreads(b *testing.B) {
	for _, n := range []int{400, 1500} {
		o, rows, cols := square(n), make([]int32, n), make([]int32, n)
		b.Run(fmt.Sprintf("n=%d", n), repeat(func() {
			copy(o.c.Data, o.b.Data)
			denselu.Factor(o.c, rows, cols, 0, runtime.GOMAXPROCS(0))
		}))
	}
}
