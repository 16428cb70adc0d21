package kernels

import (
	"fmt"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/blocklu/blocklu/internal/cpu"
)

func TestMain(m *testing.M) {
	fmt.Print(configuration)
	os.Exit(m.Run())
}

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
