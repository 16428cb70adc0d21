package kkt

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/ldl"
	"github.com/blocklu/blocklu/lu"
	"github.com/blocklu/blocklu/sparse"
)

const (
	// rankTolerance is well above the tolerance of an ordinary factorization, so
	// that a repaired matrix is safely nonsingular.
	rankTolerance = 1e-10
	rankThreshold = 0.1
	// leastCurvature is the same margin for a curvature, relative to its terms.
	leastCurvature = 1e-9
	repairRounds   = 4
)

// Repairs lists, in rising order, how Repair changed a working set.
type Repairs struct {
	// Fixed variables caused singularity or negative curvature.
	Fixed []int
	// Freed variables are the slacks of dependent rows.
	Freed []int
}

// Repair is Factorize for any working set. It frees a slack of each dependent
// row, and fixes variables, until K has the inertia (NumFree, m, 0). It does not
// write to free. A slack is a column of A with one entry; if a dependent row has
// none, the error is a *SingularError. After an error the System may hold
// another working set than before, as IsFree tells.
func (s *System) Repair(ctx context.Context, free []bool) (Repairs, error) {
	checkLength("free", len(free), s.n)
	set := slices.Clone(free)
	done, err := s.repairRank(ctx, set)
	if err == nil && !done {
		err = s.repairCurvature(ctx, set)
	}
	if err != nil {
		return Repairs{}, err
	}
	var r Repairs
	for j, was := range free {
		if was && !s.free[j] {
			r.Fixed = append(r.Fixed, j)
		} else if !was && s.free[j] {
			r.Freed = append(r.Freed, j)
		}
	}
	return r, nil
}

// examine factorizes the matrix of a working set on the side, in layout s.next.
func (s *System) examine(ctx context.Context, free []bool, opts ldl.Options) (*ldl.Factor, error) {
	k, err := s.build(&s.next, free)
	if err != nil {
		return nil, err
	}
	f, err := ldl.New(ctx, k, opts)
	if err != nil {
		return nil, fmt.Errorf("kkt: %w", err)
	}
	s.stats.Work += f.Stats().Work
	return f, nil
}

// repairRank removes the zero pivots of symmetric factors of K, which is all
// that a convex problem needs (Huynh, 2008, section 5.2.1). It reports whether
// the System now holds the set, with the right inertia.
func (s *System) repairRank(ctx context.Context, set []bool) (done bool, err error) {
	for range repairRounds {
		err := s.probe(ctx, set)
		found, singular := errors.AsType[*SingularError](err)
		switch {
		case errors.Is(err, errWrongInertia):
			return false, nil
		case !singular:
			return err == nil, err
		}
		if len(found.Variables)+len(found.Rows) == 0 || s.freeSlacks(set, found.Rows) != nil {
			break
		}
		for _, j := range found.Variables {
			set[j] = false
		}
	}
	return false, nil
}

var errWrongInertia = errors.New("wrong inertia")

// probe factorizes the set, and objects to small pivots and to the wrong inertia.
// A base other than LDL cannot judge either, and needs ldl beside it.
func (s *System) probe(ctx context.Context, set []bool) error {
	if s.usesLDL() {
		err := s.factorize(ctx, set, probing)
		if err == nil && s.withoutUpdateRows(s.base.ldl.Inertia()).Negative != s.m {
			return errWrongInertia
		}
		return err
	}
	f, err := s.examine(ctx, set, ldl.Options{Threshold: rankThreshold, Tolerance: rankTolerance})
	switch {
	case err != nil:
		return err
	case f.Rank() < f.Size() && !s.next.regularized:
		return s.next.singular(f.DependentRows())
	case f.Rank() == f.Size() && s.withoutUpdateRows(f.Inertia()).Negative != s.m:
		return errWrongInertia
	}
	return s.factorize(ctx, set, usual)
}

// freeSlacks frees a fixed slack in each of the rows: one without curvature if
// there is one, and of those the last.
func (s *System) freeSlacks(set []bool, rows []int) error {
	slack := work.Filled([]int(nil), s.m, none)
	for j, free := range set {
		if c := s.a.Column(j); !free && len(c.Index) == 1 && (s.isSlack(j) || slack[c.Index[0]] == none) {
			slack[c.Index[0]] = j
		}
	}
	if lacking := slices.DeleteFunc(slices.Clone(rows), func(i int) bool { return slack[i] != none }); len(lacking) > 0 {
		return &SingularError{Rows: lacking}
	}
	for _, i := range rows {
		set[slack[i]] = true
	}
	return nil
}

// repairCurvature factorizes a basis from the set, whose inertia is always
// right, and then frees each other variable of the set that keeps it right. The
// result is maximal: none of those left fixed could be freed alone.
func (s *System) repairCurvature(ctx context.Context, set []bool) error {
	basis := make([]bool, s.n)
	if s.dual == 0 {
		if err := s.chooseBasis(ctx, basis, set); err != nil {
			return err
		}
	}
	if err := s.factorize(ctx, basis, usual); err != nil {
		return err
	}
	v, h := sparse.NewVector(s.n+s.m), make([]float64, s.n)
	for j, wanted := range set {
		if !wanted || s.free[j] {
			continue
		}
		positive, err := s.curvesUpward(j, v, h)
		if positive {
			err = s.Free(ctx, j)
		}
		if err != nil && !errors.Is(err, ErrSingular) {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// chooseBasis marks independent columns of A from the set, by rook pivoting, and
// slacks for the rows that they leave dependent (Huynh, 2008, section 5.2.2).
func (s *System) chooseBasis(ctx context.Context, basis, set []bool) error {
	var variables []int
	var entries sparse.Column
	start := []int32{0}
	for j, free := range set {
		if c := s.a.Column(j); free {
			entries.Index, entries.Value = append(entries.Index, c.Index...), append(entries.Value, c.Value...)
			variables, start = append(variables, j), append(start, int32(len(entries.Index)))
		}
	}
	a, err := sparse.FromColumns(s.m, len(variables), start, entries.Index, entries.Value)
	if err != nil {
		return err
	}
	f, err := lu.New(ctx, a, lu.Options{Pivoting: lu.Rook, Tolerance: rankTolerance, NoScaling: true})
	if err != nil {
		return fmt.Errorf("kkt: %w", err)
	}
	copy(basis, set)
	for _, k := range f.DependentColumns() {
		basis[variables[k]] = false
	}
	return s.freeSlacks(basis, f.DependentRows())
}

// curvesUpward reports whether freeing variable j adds a positive eigenvalue to
// K, from the sign of h_jj − cᵀ·K⁻¹·c for its column c. v and h are workspace.
func (s *System) curvesUpward(j int, v *sparse.Vector, h []float64) (bool, error) {
	clear(h)
	s.AddHessianColumn(h, 1, j)
	v.Reset()
	for i, hij := range h {
		if hij != 0 {
			v.Set(i, hij)
		}
	}
	a := s.a.Column(j)
	for k, i := range a.Index {
		v.Set(s.n+int(i), a.Value[k])
	}
	if err := s.SolveSparse(v); err != nil {
		return false, err
	}
	// The terms bound the rounding errors: y is accurate only in norm.
	z, curvature, largestY := v.Values(), h[j]+s.primal[j], 0.0
	terms := math.Abs(curvature)
	for _, i := range v.Pattern() {
		if int(i) < s.n {
			curvature -= h[i] * z[i]
			terms += math.Abs(h[i] * z[i])
		} else {
			largestY = max(largestY, math.Abs(z[i]))
		}
	}
	for k, i := range a.Index {
		curvature -= a.Value[k] * z[s.n+int(i)]
		terms += math.Abs(a.Value[k]) * largestY
	}
	return curvature > leastCurvature*terms, nil
}
