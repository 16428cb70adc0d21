package qp

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/sparse"
)

const (
	// Entries that all have fewer than leastDigits significant digits are exact.
	// Among manyEntries, one digit less is evidence enough.
	leastDigits = 6
	manyEntries = 100
	// singleDigits is enough to write any float32, and singleError allows for a
	// few operations in that precision.
	singleDigits = 9
	singleError  = 0x1p-22
	// maxRoundingShift bounds the relative change of the diagonal that rounding
	// may excuse.
	maxRoundingShift = 1e-3
	// proximalSteps is the most solves that go to undoing the shift.
	proximalSteps = 2
	// leastRemovalWork is granted to removeShift, besides that of the solve so far.
	leastRemovalWork = 2e6
	// roundingSample is about the most entries whose digits are counted.
	roundingSample = 2000
	// maxShiftShare is the largest part of the linear term of the objective that
	// the shift may balance. Beyond it, the shift alone keeps the point finite.
	maxShiftShare = 0.1
)

// rounding describes how precisely the entries of H are given.
type rounding struct {
	precision string // for people
	// H + shift·diag(H) is positive definite if H is a rounded semidefinite matrix.
	shift float64
}

// findRounding infers the precision of h from its entries.
func findRounding(h *sparse.Matrix) rounding {
	digits, lastPlace, single := countDigits(h)
	r, relative, absolute := rounding{precision: fmt.Sprintf("%d digits", digits)}, 0.0, math.Pow10(lastPlace)/2
	switch {
	case digits < leastDigits-work.Bit(h.Nonzeros() >= manyEntries):
		return rounding{}
	case single && digits > singleDigits:
		r.precision, relative, absolute = "single precision", singleError, 0
	case single:
		relative = singleError
	}
	// The norm of a matrix of independent errors is at most about twice that of
	// its largest column. All is measured with the diagonal of h scaled to 1.
	n, _ := h.Dims()
	root, inLastDigit := make([]float64, n), 5*math.Pow10(-digits)
	for j := range root {
		root[j] = math.Sqrt(math.Abs(h.At(j, j)))
	}
	for j, own := range root {
		c, squares := h.Column(j), 0.0
		for k, i := range c.Index {
			e := relative + max(absolute, inLastDigit*math.Abs(c.Value[k]))/(own*root[i])
			squares += e * e
		}
		r.shift = max(r.shift, min(2*math.Sqrt(squares), maxRoundingShift))
	}
	return r
}

// countDigits returns, over a sample of the entries, the most significant
// digits, the lowest power of ten that has one, and whether all could be
// float32s, as they are or written out.
func countDigits(h *sparse.Matrix) (digits, lastPlace int, single bool) {
	every, seen := h.Nonzeros()/roundingSample|1, 0
	lastPlace, single = math.MaxInt16, true
	var text, narrow []byte
	h.DoNonZero(func(_, _ int, v float64) {
		if seen++; seen%every != 0 {
			return
		}
		text = strconv.AppendFloat(text[:0], math.Abs(v), 'e', -1, 64)
		mantissa, power, _ := bytes.Cut(text, []byte("e"))
		exponent, _ := strconv.Atoi(string(power))
		count := max(len(mantissa)-1, 1)
		narrow = strconv.AppendFloat(narrow[:0], float64(float32(math.Abs(v))), 'e', count-1, 64)
		digits, lastPlace, single = max(digits, count), min(lastPlace, exponent-count+1), single && (float64(float32(v)) == v || bytes.Equal(text, narrow))
	})
	return digits, lastPlace, single
}

// shifted returns a Solver for H + shift·diag(H) that shares the bounds of s.
func (s *Solver) shifted(shift float64) (*Solver, error) {
	p, n := *s.problem, len(s.problem.Cost)
	start, index, value := make([]int32, 1, n+1), make([]int32, 0, p.H.Nonzeros()), make([]float64, 0, p.H.Nonzeros())
	for j := range n {
		c := p.H.Column(j)
		index, value = append(index, c.Index...), append(value, c.Value...)
		if k, found := slices.BinarySearch(c.Index, int32(j)); found {
			value[int(start[j])+k] *= 1 + shift
		}
		start = append(start, int32(len(index)))
	}
	h, err := sparse.FromColumns(n, n, start, index, value)
	if err != nil {
		return nil, err
	}
	p.H, p.Cost = h, make([]float64, n)
	return &Solver{problem: &p, convexity: convex}, nil
}

// solveRounded solves a problem whose H is semidefinite only up to rounding, by
// way of its convex twin with a larger diagonal. It returns nil if the answer
// owes too much to that change: then H must be taken as it is.
func (s *Solver) solveRounded(ctx context.Context, opts Options) (*model.Result, error) {
	p, shift := s.problem, 2*s.rounding.shift
	first, err := s.solveTwin(ctx, opts, make([]float64, len(p.Cost)))
	if err != nil {
		return nil, err
	}
	added, gain := 0.0, -p.Sense.Sign()*kernels.Dot(p.Cost, first.X)
	for j, x := range first.X {
		added += shift * math.Abs(p.H.At(j, j)) * x * x
	}
	switch {
	case first.Status == model.NumericalFailure, first.Status == model.Unbounded && p.Check(first, opts.Tolerance) != nil:
		return nil, nil
	case first.Status != model.Optimal:
		return first, nil
	case gain > 0 && added > maxShiftShare*gain && s.isBeyondBounds(first.X):
		return nil, nil
	}
	best := first
	opts.Start = nil
	for step := 0; step < proximalSteps && worstResidual(best) > aim; step++ {
		next, err := s.solveTwin(ctx, opts, best.X)
		if err != nil || next.Status != model.Optimal || worstResidual(next) > worstResidual(best) {
			break
		}
		best = next
	}
	if worstResidual(best) > opts.Tolerance {
		best = s.removeShift(ctx, best, opts)
	}
	note := fmt.Sprintf("H is semidefinite only up to the rounding of its entries to %s, and was taken to be convex", s.rounding.precision)
	if best == nil {
		best, note = first, fmt.Sprintf("%s: the point is optimal for H with its diagonal multiplied by 1 + %.1e", note, shift)
	}
	best.Notes = append(best.Notes, note+".")
	return best, nil
}

// solveTwin minimizes the objective plus ½(x − centre)ᵀD(x − centre), where D is
// what the twin adds to the diagonal. The result is measured without that term,
// which vanishes as the centre nears the solution.
func (s *Solver) solveTwin(ctx context.Context, opts Options, centre []float64) (r *model.Result, err error) {
	shift := 2 * s.rounding.shift
	if s.convexTwin == nil {
		if s.convexTwin, err = s.shifted(shift); err != nil {
			return nil, err
		}
	}
	twin := s.convexTwin
	for j, c := range s.problem.Cost {
		twin.problem.Cost[j] = c - shift*s.problem.H.At(j, j)*centre[j]
	}
	twin.costsChanged()
	twin.boundsChanged()
	if r, err = s.delegate(ctx, twin, opts); err != nil {
		return nil, err
	}
	exact := s.problem.Evaluate(r.X, r.Dual)
	exact.Status, exact.Detail, exact.Notes, exact.Basis, exact.Ray = r.Status, r.Detail, r.Notes, r.Basis, r.Ray
	return exact, nil
}

// isBeyondBounds reports whether x is far larger than any finite bound.
func (s *Solver) isBeyondBounds(x []float64) bool {
	p, largestBound := s.problem, 0.0
	for _, b := range slices.Concat(p.Lower, p.Upper, p.RowLower, p.RowUpper) {
		if math.Abs(b) < model.Infinity {
			largestBound = max(largestBound, math.Abs(b))
		}
	}
	return normInf(x)*maxShiftShare > largestBound
}

// removeShift goes on from an optimum of the twin to a local one of the true
// problem. It returns nil unless it finds one that is not far away.
func (s *Solver) removeShift(ctx context.Context, from *model.Result, opts Options) *model.Result {
	opts.Algorithm, opts.Start = SQIC, &Start{X: from.X, Dual: from.Dual, Basis: from.Basis}
	r, err := s.solveGeneral(ctx, opts, leastRemovalWork+s.stats.Work)
	if err != nil || r.Status != model.LocallyOptimal || normInf(r.X)*maxShiftShare > normInf(from.X) {
		return nil
	}
	r.Status, r.Detail, s.stats.Weak = model.Optimal, "", false
	return r
}
