package schur

import (
	"fmt"

	"github.com/blocklu/blocklu/kernels"
)

var errSingular = fmt.Errorf("schur: %w", ErrSingular)

// Solve overwrites x with C⁻¹·x. On ErrSingular or ErrNotFinite, x is unchanged.
func (f *Factor) Solve(x []float64) error {
	if err := f.checkSolvable(x); err != nil {
		return err
	}
	v := f.timesM(x) // C⁻¹ = U⁻¹·M
	kernels.SolveLowerTrans(f.transposed(f.u, f.k, 0, f.k), v, kernels.NonUnit)
	if err := checkFinite("solution", v); err != nil {
		return err
	}
	copy(x, v)
	return nil
}

// SolveTrans is Solve for C⁻ᵀ·x.
func (f *Factor) SolveTrans(x []float64) error {
	if err := f.checkSolvable(x); err != nil {
		return err
	}
	v, result := f.v[:f.k], f.result[:f.padded()]
	for i := range v {
		v[i] = -x[i] // the product below is subtracted
	}
	clear(result)
	kernels.SolveLower(f.transposed(f.u, f.k, 0, f.k), v, kernels.NonUnit) // C⁻ᵀ = Mᵀ·U⁻ᵀ
	kernels.SubMulVec(result, f.transposed(f.m, f.k, 0, len(result)), v)
	if err := checkFinite("solution", result); err != nil {
		return err
	}
	copy(x, result)
	return nil
}

func (f *Factor) checkSolvable(x []float64) error {
	f.checkLength(x)
	if f.k > 0 && f.smallest == 0 {
		return errSingular
	}
	return nil
}
