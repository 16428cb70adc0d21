package refine

import (
	"context"
	"fmt"
	"math"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/asm"
	"github.com/blocklu/blocklu/internal/cpu"
	"github.com/blocklu/blocklu/internal/elimination/substitute"
	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/internal/work/memory"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/sparse"
)

const (
	lanes = substitute.Lanes
	// leastBlock is the number of right-hand sides from which a block pays.
	leastBlock = 4
)

// BlockSystem is a square System that solves for substitute.Lanes right-hand sides at once.
type BlockSystem interface {
	System
	// Equations returns the matrix whose columns are the rows of A, or of Aᵀ if trans is
	// set. It returns nil if the system cannot solve in blocks at present.
	Equations(trans bool) *sparse.Matrix
	// SolveBlock is Solve for a block. The right-hand sides are the rows of b, which may be x.
	SolveBlock(x []float64, trans bool, b kernels.Matrix)
}

// Share prepares dst, with the given number of rows, for the solutions of the columns
// of b, and calls solve for shares of them on at most so many goroutines. It passes b
// on in a form that may be dst itself but does not otherwise overlap it. The error is
// that of the first share to fail.
func Share(dst *mat.Dense, rows int, b mat.Matrix, threads int, solve func(b mat.Matrix, first, end int) error) error {
	_, count := b.Dims()
	if dst.IsEmpty() {
		if rows == 0 || count == 0 {
			return nil
		}
		dst.ReuseAs(rows, count)
	} else if r, c := dst.Dims(); r != rows || c != count {
		panic(mat.ErrShape)
	}
	b = apartFrom(dst, b)
	// Shares are whole blocks, so that the answers do not depend on the threads.
	blocks := (count + lanes - 1) / lanes
	if threads = min(threads, blocks); threads <= 1 {
		return solve(b, 0, count)
	}
	errs := make([]error, threads)
	var group sync.WaitGroup
	for t := range threads {
		group.Go(func() { errs[t] = solve(b, t*blocks/threads*lanes, min((t+1)*blocks/threads*lanes, count)) })
	}
	group.Wait()
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}

// apartFrom returns b, or a copy if writing a column of dst could change another of b.
func apartFrom(dst *mat.Dense, b mat.Matrix) mat.Matrix {
	if rows, _ := b.Dims(); rows == 0 {
		return b
	}
	switch b := b.(type) {
	case *sparse.Matrix:
		return b
	case *mat.Dense:
		x, y := dst.RawMatrix(), b.RawMatrix()
		if &x.Data[0] == &y.Data[0] && x.Stride == y.Stride || !work.Overlap(x.Data, y.Data) {
			return b
		}
	}
	return mat.DenseCopyOf(b)
}

// blocks is the workspace of SolveColumns.
type blocks struct {
	b, x, r      []float64 // blocks
	side, answer []float64 // single columns
	refined      bool      // the last block was, so the next will probably need its residuals too
	worst        [4][lanes]float64
}

// SolveColumns is SolveTo for the columns first to end of b. It solves and checks them
// a block at a time, and gives those that fall short to SolveTo. On an error it returns
// the column, and those before it are solved.
func (s *Solver) SolveColumns(ctx context.Context, a BlockSystem, dst *mat.Dense, trans bool, b mat.Matrix, first, end int) (column int, err error) {
	w := &s.blocks
	m, _ := b.Dims()
	n, _ := dst.Dims()
	for j := first; j < end; j += lanes {
		count, passed := min(lanes, end-j), uint(0)
		if err := ctx.Err(); err != nil {
			return j, err
		}
		if count >= leastBlock {
			if equations := a.Equations(trans); equations != nil {
				passed = w.solve(a, equations, trans, w.view(b, j, count), count)
			}
		}
		if passed == 1<<count-1 {
			w.store(dst, j, count)
			continue
		}
		w.side, w.answer = work.Sized(w.side, m), work.Sized(w.answer, n)
		for lane := range count {
			if passed>>lane&1 == 1 {
				for i := range w.answer {
					w.answer[i] = w.x[i*lanes+lane]
				}
			} else if err = ctx.Err(); err == nil {
				err = s.SolveTo(a, w.answer, trans, mat.Col(w.side, j+lane, b))
			}
			if err != nil {
				return j + lane, err
			}
			dst.SetCol(j+lane, w.answer)
		}
	}
	return end, nil
}

// AtColumn says for which right-hand side an error came about.
func AtColumn(column int, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("right-hand side %d: %w", column, err)
}

// view returns count columns of b from j on, padded with zeros, as the rows of a matrix.
func (w *blocks) view(b mat.Matrix, j, count int) kernels.Matrix {
	n, _ := b.Dims()
	dense, isDense := b.(*mat.Dense)
	if isDense && count == lanes {
		raw := dense.RawMatrix()
		return kernels.Matrix{Rows: lanes, Cols: n, Stride: raw.Stride, Data: raw.Data[j:]}
	}
	w.b = memory.Sized(w.b, n*lanes)
	if clear(w.b); isDense {
		for i := range n {
			copy(w.b[i*lanes:], dense.RawRowView(i)[j:j+count])
		}
		return substitute.Block(w.b)
	}
	for lane := range count {
		c := b.(*sparse.Matrix).Column(j + lane)
		for k, i := range c.Index {
			w.b[int(i)*lanes+lane] = c.Value[k]
		}
	}
	return substitute.Block(w.b)
}

func (w *blocks) store(dst *mat.Dense, j, count int) {
	raw := dst.RawMatrix()
	if count == lanes {
		substitute.Store(raw.Data[j:], raw.Stride, w.x)
		return
	}
	for i := range raw.Rows {
		copy(raw.Data[i*raw.Stride+j:][:count], w.x[i*lanes:])
	}
}

// solve sets x to the solutions for b, and returns a bit for each of the first count that
// is good. If any is not, all get one step of refinement in working precision.
func (w *blocks) solve(a BlockSystem, equations *sparse.Matrix, trans bool, b kernels.Matrix, count int) (passed uint) {
	w.x = memory.Sized(w.x, b.Cols*lanes)
	a.SolveBlock(w.x, trans, b)
	all, kept := uint(1)<<count-1, w.refined
	passed = w.judge(equations, b, kept) & all
	if w.refined = passed != all; !w.refined {
		return passed
	}
	if !kept {
		w.judge(equations, b, true)
	}
	correction := w.r[:len(w.x)]
	a.SolveBlock(correction, trans, substitute.Block(correction))
	kernels.Axpy(1, correction, w.x)
	return w.judge(equations, b, false) & all
}

// judgeRows is the most equations for one call into assembly, which cannot be preempted.
const judgeRows = 128

// judge returns a bit for each answer that is good and does not dwarf its right-hand
// side. With keep set it leaves the residuals in r.
func (w *blocks) judge(equations *sparse.Matrix, b kernels.Matrix, keep bool) (passed uint) {
	start, index, value := equations.Compressed()
	w.r, w.worst = memory.Sized(w.r, max(judgeRows, b.Cols*work.Bit(keep))*lanes), [4][lanes]float64{}
	for i := 0; i < b.Cols; i += judgeRows {
		rows, r, sides := min(judgeRows, b.Cols-i), w.r[i*lanes*work.Bit(keep):], b.Data[i*b.Stride:]
		if cpu.Active() != cpu.Generic && len(index) > 0 {
			asm.JudgeLanesAVX2(&w.worst, &r[0], &w.x[0], &sides[0], b.Stride, &start[i], &index[0], &value[0], rows, goodInEach, dwarfing)
			continue
		}
		for k := range rows {
			w.judgeEquation(r[k*lanes:][:lanes], equations.Column(i+k), sides[k*b.Stride:])
		}
	}
	for lane := range lanes {
		residual, terms, excess, sum := w.worst[0][lane], w.worst[1][lane], w.worst[2][lane], w.worst[3][lane]
		if fault.Finite(sum) && excess <= 0 && residual <= goodInNorm*terms {
			passed |= 1 << lane
		}
	}
	return passed
}

// judgeEquation is the portable form of asm.JudgeLanesAVX2, for one row.
func (w *blocks) judgeEquation(r []float64, equation sparse.Column, b []float64) {
	for lane := range r {
		residual, terms := b[lane], math.Abs(b[lane])
		for k, j := range equation.Index {
			p := equation.Value[k] * w.x[int(j)*lanes+lane]
			residual, terms = residual-p, terms+math.Abs(p)
		}
		excess := math.Abs(residual) - goodInEach*terms
		if r[lane] = residual; b[lane] != 0 {
			excess = max(excess, terms-dwarfing*math.Abs(b[lane]))
		}
		for k, v := range [...]float64{math.Abs(residual), terms, excess} {
			w.worst[k][lane] = max(w.worst[k][lane], v)
		}
		w.worst[3][lane] += terms
	}
}
