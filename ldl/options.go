package ldl

import (
	"cmp"
	"math"

	"github.com/blocklu/blocklu/internal/fault"
)

// Strategy says how the matrix is scaled and which pivots are acceptable.
type Strategy uint8

const (
	// Auto tries Equilibrated, and turns to Matched if that finds a zero pivot or
	// delays so many that it takes four times the planned work.
	Auto Strategy = iota
	// Equilibrated scales so that each row's largest entry is near 1. It gives
	// the smallest backward errors, but a KKT matrix with tiny diagonal entries
	// can delay pivots until the factors are dense.
	Equilibrated
	// Matched scales by a maximum-product matching, which keeps delayed pivots
	// few and undoes any scaling of the rows. Solutions have a small backward
	// error in that scaling. Where it magnifies tiny diagonal entries, they need
	// refinement to have one in the caller's too.
	Matched
	// QuasiDefinite is for [E Aᵀ; A −F] with E and F positive definite, which
	// has factors in any order (Vanderbei, 1995). A diagonal pivot that keeps
	// the sign of its entry in A is taken without the threshold test. This gives
	// the sparsest factors, but errors grow as E and F approach singularity:
	// refine the solutions.
	QuasiDefinite
)

// Options control a factorization. The zero value is the default.
type Options struct {
	// Strategy chooses the scaling and the pivots.
	Strategy Strategy
	// Threshold, in (0, 0.5], bounds the entries of the scaled L by its
	// reciprocal. Larger is more stable and less sparse. The default is 0.01.
	Threshold float64
	// Tolerance, in (0, 1), is the size at or below which a remaining column of
	// the scaled matrix counts as zero. The default is 1e-12.
	Tolerance float64
	// Scale, if not nil, holds a positive factor for each row and column, from
	// which equilibration starts. A KKT matrix has many equilibrations: one that
	// starts small on H and large on the constraints takes its pivots from A,
	// which is more accurate if A is ill-conditioned, and less sparse.
	Scale []float64
	// FullRank makes a singular matrix an error, a *SingularError.
	FullRank bool
	// Progress, if set, is called every few milliseconds of the elimination with
	// the number of pivots so far and the order of the matrix. It starts again
	// from zero if Auto turns to Matched.
	Progress func(pivots, total int)
	// MemoryLimit, if positive, is about the most bytes that one factorization may take.
	// Beyond it the error is ErrMemoryLimit. It leaves out A, earlier factors that are still
	// held, and what solves add.
	MemoryLimit int64
}

// resolved returns the options with their defaults filled in.
func (o Options) resolved(order int) (Options, error) {
	o.Threshold, o.Tolerance = cmp.Or(o.Threshold, 0.01), cmp.Or(o.Tolerance, 1e-12)
	switch {
	case o.Strategy > QuasiDefinite:
		return o, fault.Option("ldl", "Strategy is %d", o.Strategy)
	case !(o.Threshold > 0 && o.Threshold <= 0.5):
		return o, fault.Option("ldl", "Threshold is %g, want a value in (0, 0.5]", o.Threshold)
	case !(o.Tolerance > 0 && o.Tolerance < 1):
		return o, fault.Option("ldl", "Tolerance is %g, want a value in (0, 1)", o.Tolerance)
	case o.MemoryLimit < 0:
		return o, fault.Option("ldl", "MemoryLimit is %d, want a number of bytes", o.MemoryLimit)
	case o.Scale != nil && len(o.Scale) != order:
		return o, fault.Option("ldl", "Scale has %d factors for a matrix of order %d", len(o.Scale), order)
	}
	for j, v := range o.Scale {
		if !(v > 0 && v <= math.MaxFloat64) {
			return o, fault.Option("ldl", "Scale[%d] is %g, want a positive number", j, v)
		}
	}
	return o, nil
}
