package kernels

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/blocklu/blocklu/internal/testkit/cputest"
)

func TestMisusePanics(t *testing.T) {
	x, y := make([]float64, 4), make([]float64, 5)
	a, wide := NewMatrix(4, 4), NewMatrix(4, 5)
	short := Matrix{4, 4, 4, make([]float64, 15, 16)}
	p, _ := NewPacked(4, nil, nil)
	for name, misuse := range map[string]func(){
		"Dot":             func() { Dot(x, y) },
		"Axpy":            func() { Axpy(1, y, x) },
		"Rotate":          func() { Rotate(x, y, 1, 0) },
		"Eliminate":       func() { Eliminate(x, y, 1, true) },
		"SubMulVec y":     func() { SubMulVec(y, a, x) },
		"SubMulVec z":     func() { SubMulVec(x, a, y) },
		"MulTransVec z":   func() { MulTransVec(x, wide, x) },
		"MulTransVec x":   func() { MulTransVec(y, wide, y) },
		"RankOne":         func() { RankOne(wide, 1, y, x) },
		"short data":      func() { RankOne(short, 1, x, x) },
		"small stride":    func() { SubMulVec(x, Matrix{4, 4, 3, a.Data}, x) },
		"negative stride": func() { SubMulVec(x, Matrix{4, 4, -4, a.Data}, x) },
		"huge stride":     func() { SubMulVec(x, Matrix{4, 5, math.MaxInt/2 + 1, a.Data}, y) },
		"not square":      func() { SolveLower(wide, x, Unit) },
		"solve length":    func() { SolveUpperTrans(a, y, Unit) },
		"SubMul inner":    func() { SubMul(a, wide, a) },
		"SubMul columns":  func() { SubMul(a, a, wide) },
		"SubMul rows":     func() { SubMul(NewMatrix(5, 4), a, a) },
		"SubMul data":     func() { SubMul(a, a, short) },
		"SubMulTrans":     func() { SubMulTrans(wide, a, wide) },
		"step column":     func() { Transform(a, x, []Step{Rotation(4, 1, 0)}) },
		"negative column": func() { Transform(a, x, []Step{Elimination(math.MinInt, 1, false)}) },
		"View":            func() { a.View(1, 0, 4, 4) },
		"Col":             func() { a.Col(4) },
		"NewPacked":       func() { NewPacked(4, []int32{0}, nil) },
		"Gather":          func() { p.Gather(y) },
		"Scatter":         func() { p.Scatter(x[:3]) },
		"Packed.Dot":      func() { p.Dot(y) },
		"Packed.Axpy":     func() { p.Axpy(1, y) },
		"Compress":        func() { p.Compress(y, 0) },
	} {
		func() {
			defer func() {
				if message := fmt.Sprint(recover()); !strings.HasPrefix(message, "kernels: ") {
					t.Errorf("%s: panic %q", name, message)
				}
			}()
			misuse()
		}()
	}
}

func TestStackArgumentsStayOnTheStack(t *testing.T) {
	p, _ := NewPacked(16, nil, nil)
	cputest.EachPath(t, func(t *testing.T) {
		n := testing.AllocsPerRun(3, func() {
			var x, y [16]float64
			var index [32]int32
			var data [3][256]float64
			a, b, c := Matrix{16, 16, 16, data[0][:]}, Matrix{16, 16, 16, data[1][:]}, Matrix{16, 16, 16, data[2][:]}
			p.Compress(x[:], -1)
			p.Gather(x[:])
			p.Scatter(x[:])
			p.Axpy(p.Dot(x[:]), y[:])
			Find(index[:], 1)
			Axpy(Dot(x[:], y[:]), x[:], y[:])
			Scale(2, x[:])
			MaxAbs(x[:])
			Rotate(x[:], y[:], 1, 0)
			Eliminate(x[:], y[:], 1, true)
			Transform(a, y[:], []Step{Rotation(1, 1, 0)})
			SubMulVec(y[:], a, x[:])
			MulTransVec(y[:], a, x[:])
			RankOne(a, 1, x[:], y[:])
			SubMul(c, a, b)
			SubMulTrans(c, a, b)
			SolveLower(a, x[:], Unit)
			SolveLowerTrans(a, x[:], Unit)
			SolveUpper(a, x[:], Unit)
			SolveUpperTrans(a, x[:], Unit)
		})
		if n != 0 {
			t.Errorf("%g allocations", n)
		}
	})
}

// TestLongOperationsGoInChunks sees the cuts in the rounding. Within one call
// into assembly, a lane that holds 2⁵⁴ loses every 1 that is added to it.
func TestLongOperationsGoInChunks(t *testing.T) {
	x, ones := make([]float64, 4*chunk), make([]float64, 4*chunk)
	for i := range x {
		x[i], ones[i] = 1, 1
	}
	for i := range 32 {
		x[i] = 0x1p54
	}
	cputest.EachISA(t, func(t *testing.T) {
		var z [1]float64
		MulTransVec(z[:], Matrix{len(x), 1, len(x), x}, ones)
		for _, sum := range []float64{Dot(x, ones), z[0]} {
			if got := sum - 32*0x1p54; got != 3*chunk {
				t.Errorf("%g ones survive, want those of all chunks but the first: %d", got, 3*chunk)
			}
		}
	})
}
