package ldl

import (
	"context"
	"errors"
	"fmt"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/sparse"
)

// ErrReorder reports that ReplaceDiagonal cannot use the old ordering, so that
// Factorize is needed.
var ErrReorder = errors.New("the matrix needs a new ordering")

// ReplaceDiagonal factorizes the last matrix again with another diagonal, as an
// interior-point or regularized method does. It keeps the options, the ordering
// and the scaling, and reads nothing else again.
//
// The error is ErrReorder if the last factorization failed, or if the ordering
// relies on a zero that diagonal fills. After an error the old factors remain.
// It panics unless diagonal has length Size.
func (f *Factor) ReplaceDiagonal(ctx context.Context, diagonal []float64) error {
	if len(diagonal) != f.Size() {
		panic(fmt.Sprintf("ldl: diagonal of length %d for a matrix of order %d", len(diagonal), f.Size()))
	}
	if !f.planned {
		return fmt.Errorf("ldl: %w", ErrReorder)
	}
	plan, m := &f.analysis, &f.numeric
	for p, row := range plan.rowAt {
		d := diagonal[row]
		if !fault.Finite(d) {
			return fmt.Errorf("ldl: %w", &sparse.EntryError{Row: int(row), Col: int(row), Value: d, Err: fault.ErrNotFinite})
		}
		if d != 0 && p < plan.peeled && p%2 == 0 {
			return fmt.Errorf("ldl: %w: entry (%d, %d) was zero", ErrReorder, row, row)
		}
		m.diagonal[p] = d * plan.scale[p] * plan.scale[p]
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	plan.work = 0
	err := m.factorize(ctx, f.spare())
	if errors.Is(err, errOverBudget) {
		return fmt.Errorf("ldl: %w: %w", ErrReorder, err)
	}
	if err != nil {
		return err
	}
	return f.commit(false, diagonal)
}
