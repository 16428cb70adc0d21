package basis

import (
	"cmp"
	"math"
	"slices"

	"github.com/blocklu/blocklu/border"
	"github.com/blocklu/blocklu/internal/elimination/markowitz"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/sparse"
)

// Factors that were made at a nearly singular matrix, or updated through one, hold
// large numbers that cancel in every solve. While B is that ill conditioned its
// solutions are as large, and the loss does not show. Once B has recovered it does.
// So after large multipliers, each recovery of the determinant is followed by a
// trial solve, whose residual tells whether the factors must go.
type recovery struct {
	worst float64 // the largest multiplier of the updates, for columns of size one
	gain  float64 // of the determinant of such columns, since it was least or the last trial
	// safeGain is the gain that the last trial showed to be harmless, if there has been no
	// worse multiplier since.
	safeGain float64
}

const (
	suspectMultiplier = 1e4
	suspectGain       = 30
	// A multiplier and a pivot both above suddenRecovery need no trial. Their errors may
	// still cancel in one, and come out only after later updates.
	suddenRecovery = 1e5
	// inaccurateSolve is the backward error of a trial that calls for new factors.
	inaccurateSolve = 1e-11
	epsilon         = 0x1p-52
	// unsolved is the backward error at which a caller's factors are taken to be those
	// of a singular matrix. It leaves room for factors in single precision.
	unsolved = 1e-3
)

// reviewUpdate follows an update, whose pivot is for columns of size one. Should B
// prove singular in a factorization, the factors at hand are the best there are.
func (b *Basis) reviewUpdate(multiplier, pivot float64) {
	if b.recovery.suspects(multiplier, pivot) && (min(multiplier, pivot) >= suddenRecovery || !b.passesTrial()) {
		_ = b.refactorize(inaccurate)
	}
}

// suspects takes an update into account, and reports whether a trial is due.
func (r *recovery) suspects(multiplier, pivot float64) bool {
	if multiplier > r.worst {
		r.worst, r.safeGain = multiplier, 0
	}
	if r.gain *= pivot; r.gain < 1 {
		r.gain = 1
	}
	if r.gain < suspectGain || r.gain < r.safeGain || r.worst < suspectMultiplier {
		return false
	}
	r.gain = 1
	return true
}

// passesTrial reports whether the factors still solve accurately.
//
// The loss lies in one direction, which a right-hand side can nearly miss. So a
// result that is neither clean nor bad is tried again with another.
func (b *Basis) passesTrial() bool {
	const trials, clean = 3, 16 * epsilon
	t, worst := &b.trial, epsilon
	for k := range int32(trials) {
		x := (*work.Vector)(t.start(b.m, k, b.scaling.of))
		b.count(productEntryWork*int64(b.m+b.columns.entries), 0)
		err := b.factors.solve(x, x)
		normwise := t.normwiseError(&b.columns.Columns)
		if err != nil || !(normwise <= inaccurateSolve) {
			return false
		}
		if worst = max(worst, normwise); worst <= clean {
			break
		}
	}
	b.recovery.safeGain = inaccurateSolve / worst
	return true
}

// trial is a solve for a fixed right-hand side without any structure.
type trial struct {
	x    sparse.Vector
	rows []trialRow
}

// trialRow is one equation of a trial.
type trialRow struct {
	residual, size float64 // the sum of its terms, and that of their magnitudes
	scale          float64 // brings its entry of the right-hand side to about one
}

// start returns the right-hand side, to be overwritten by the solution.
func (t *trial) start(m int, seed int32, scale func(i int32) float64) *sparse.Vector {
	t.rows = work.Sized(t.rows, m)
	if t.x.Len() != m {
		t.x.Resize(m)
	}
	rhs := (*work.Vector)(&t.x).Forget()
	for i := range int32(m) {
		s := scale(i)
		rhs[i] = probe(i-seed*int32(m)) / s
		t.rows[i] = trialRow{rhs[i], math.Abs(rhs[i]), s}
	}
	return &t.x
}

// subtractProduct takes the product of the matrix with the solution from the rows.
func (t *trial) subtractProduct(cols *markowitz.Columns) {
	for p, v := range t.x.Values() {
		c := cols.At(p)
		for k, i := range c.Index {
			row, term := &t.rows[i], c.Value[k]*v
			row.residual, row.size = row.residual-term, row.size+math.Abs(term)
		}
	}
}

// normwiseError returns the backward error of the solution, for the scaled rows.
func (t *trial) normwiseError(cols *markowitz.Columns) float64 {
	t.subtractProduct(cols)
	residual, size := 0.0, math.SmallestNonzeroFloat64
	for _, row := range t.rows {
		residual, size = work.Larger(residual, row.residual*row.scale), work.Larger(size, row.size*row.scale)
	}
	return residual / size
}

// solves reports whether a caller's factors solve with the matrix.
func (t *trial) solves(base border.Base, cols *markowitz.Columns) bool {
	sizes := make([]float64, len(cols.Spans)) // of the rows, once the columns have size one
	for p := range cols.Spans {
		c := cols.At(p)
		_, largest := kernels.MaxAbs(c.Value)
		for k, i := range c.Index {
			if size := math.Abs(c.Value[k]) / largest; size > sizes[i] {
				sizes[i] = size
			}
		}
	}
	base.Solve(t.start(len(sizes), 0, func(i int32) float64 { return 1 / cmp.Or(sizes[i], 1) }))
	t.subtractProduct(cols)
	return !slices.ContainsFunc(t.rows, func(row trialRow) bool { return !(math.Abs(row.residual)/row.size <= unsolved) })
}
