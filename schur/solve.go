package schur

import (
	"fmt"

	"github.com/blocklu/blocklu/asm"
	"github.com/blocklu/blocklu/internal/cpu"
	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/kernels"
)

var (
	errSingular = fmt.Errorf("schur: %w", ErrSingular)
	errOverflow = fmt.Errorf("schur: the factors have overflowed: %w", ErrNotFinite)
)

// maxFused is the largest order for the kernels that pass over M and U together.
// Above it the general ones are as fast, and they can be preempted.
const maxFused = 256

// Solve overwrites x with C⁻¹·x. On ErrSingular or ErrNotFinite, x is unchanged.
func (f *Factor) Solve(x []float64) error {
	f.checkLength(x)
	if ready, err := f.solvable(); !ready {
		return err
	}
	copy(f.rhs, x)
	if err := f.solve(1); err != nil {
		return err
	}
	copy(x, f.result)
	return nil
}

// SolvePair is Solve for two right-hand sides, in one pass over the factors. They
// are interleaved, as package yblock has them: x[2i] and x[2i+1] belong to row i.
func (f *Factor) SolvePair(x []float64) error {
	if len(x) != 2*f.k {
		panic(fmt.Sprintf("schur: length %d for a pair, want %d", len(x), 2*f.k))
	}
	if ready, err := f.solvable(); !ready {
		return err
	}
	first, second := f.rhs[:f.k], f.rhs[f.stride:][:f.k]
	for i := range first {
		first[i], second[i] = x[2*i], x[2*i+1]
	}
	if err := f.solve(2); err != nil {
		return err
	}
	first, second = f.result[:f.k], f.result[f.stride:][:f.k]
	for i := range first {
		x[2*i], x[2*i+1] = first[i], second[i]
	}
	return nil
}

// solve computes U⁻¹·M times each of the first sides of f.rhs, into f.result.
func (f *Factor) solve(sides int) error {
	n := f.wholeVectors()
	for s := range sides {
		for i := f.k; i < n; i++ {
			f.rhs[s*f.stride+i] = 0
		}
	}
	switch {
	case !f.fused():
		for s := range sides {
			product, result := f.product[s*f.stride:][:f.k], f.result[s*f.stride:][:n]
			kernels.MulTransVec(product, f.transposed(f.m, f.k, 0, f.k), f.rhs[s*f.stride:][:f.k])
			clear(result[copy(result, product):])
			kernels.SolveLowerTrans(f.transposed(f.u, f.k, 0, f.k), result[:f.k], kernels.NonUnit)
		}
	case sides == 1:
		asm.SchurSolveAVX2(&f.m[0], &f.u[0], f.stride, n, &f.reciprocal[0], &f.rhs[0], &f.product[0], &f.result[0])
	default:
		asm.SchurSolvePairAVX2(&f.m[0], &f.u[0], f.stride, n, &f.reciprocal[0], &f.rhs[0], &f.product[0], &f.result[0])
	}
	f.hasProduct = true
	for s := range sides {
		if err := checkFinite("solution", f.result[s*f.stride:][:n]); err != nil {
			return err
		}
	}
	return nil
}

// SolveTrans is Solve for C⁻ᵀ·x, which is Mᵀ·U⁻ᵀ·x.
func (f *Factor) SolveTrans(x []float64) error {
	f.checkLength(x)
	if ready, err := f.solvable(); !ready {
		return err
	}
	n := f.wholeVectors()
	v, result := f.v[:n], f.result[:n]
	clear(v[copy(v, x):])
	clear(result)
	if f.fused() {
		asm.SchurSolveTransAVX2(&f.m[0], &f.u[0], f.stride, n, &f.reciprocal[0], &v[0], &result[0])
	} else {
		kernels.Scale(-1, v) // the product below is subtracted
		kernels.SolveLower(f.transposed(f.u, f.k, 0, f.k), v[:f.k], kernels.NonUnit)
		kernels.SubMulVec(result, f.transposed(f.m, f.k, 0, n), v[:f.k])
	}
	if err := checkFinite("solution", result); err != nil {
		return err
	}
	copy(x, result)
	return nil
}

// solvable reports whether there is anything to solve, and if so whether that can be done.
func (f *Factor) solvable() (ready bool, err error) {
	switch {
	case f.k == 0:
		return false, nil
	case f.smallest == 0:
		return false, errSingular
	case !fault.Finite(f.largest):
		return false, errOverflow
	}
	return true, nil
}

func (f *Factor) fused() bool { return cpu.Vectorized() && f.k <= maxFused }

// wholeVectors returns k rounded up to a multiple of four.
func (f *Factor) wholeVectors() int { return (f.k + 3) &^ 3 }
