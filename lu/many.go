package lu

import (
	"context"
	"fmt"
	"sync"

	"gonum.org/v1/gonum/mat"
)

// SolveMany solves A·dst = b, or Aᵀ·dst = b if trans is set, for all columns of
// b, each checked and refined as by SolveTo, on Options.Threads goroutines. An
// empty dst is given the right shape. dst may be b itself, but may not overlap
// it otherwise.
//
// The error is that of the first column to fail, or of ctx. The columns before
// that one are solved, and the later ones may be.
func (f *Factor) SolveMany(ctx context.Context, dst *mat.Dense, trans bool, b mat.Matrix) error {
	m, n := f.Dims()
	if trans {
		m, n = n, m
	}
	rows, count := b.Dims()
	checkLength(rows, m)
	if dst.IsEmpty() {
		if n == 0 || count == 0 {
			return nil
		}
		dst.ReuseAs(n, count)
	}
	if r, c := dst.Dims(); r != n || c != count {
		panic(mat.ErrShape)
	}
	threads := max(1, min(f.opts.Threads, count))
	errs := make([]error, threads)
	var group sync.WaitGroup
	for t := range threads {
		group.Go(func() {
			errs[t] = f.newSystem(trans).solveColumns(ctx, dst, b, t*count/threads, (t+1)*count/threads)
		})
	}
	group.Wait()
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *system) solveColumns(ctx context.Context, dst *mat.Dense, b mat.Matrix, first, end int) error {
	column := make([]float64, len(s.r))
	for j := first; j < end; j++ {
		err := ctx.Err()
		if err == nil {
			err = s.solveChecked(mat.Col(column, j, b))
		}
		if err != nil {
			return fmt.Errorf("right-hand side %d: %w", j, err)
		}
		dst.SetCol(j, s.x)
	}
	return nil
}
