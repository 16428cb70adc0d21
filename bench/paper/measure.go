package main

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"time"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/bench/internal/replay"
	"github.com/blocklu/blocklu/bench/internal/script"
	"github.com/blocklu/blocklu/schur"
	"github.com/blocklu/blocklu/sparse"
)

// The methods, as indices of a result.
const (
	bgr = iota
	tableau
	split
)

// The paper keeps Q·C = R by plane rotations.
var methods = [...]basis.Options{bgr: {Method: basis.BGR}, tableau: {Method: basis.Tableau, Schur: schur.QR}, split: {Method: basis.BlockLU}}

// The parts of an iteration of the primal simplex method.
const (
	solvePi  = iota // Bᵀπ = c, with c dense
	solveY          // By = a
	solveRho        // Bᵀρ = e: for the pivot's check, and for the split form's Z
	update
	whole // all of these and the factorizations
	parts
)

// run is what one method did on one trace.
type run struct {
	us             [parts]float64 // microseconds a pivot
	order, density float64        // means of the size of C and the density of Y
	early          int            // factorizations made for accuracy or room, before their time
}

type result [len(methods)]run

// measure runs the methods in turns and keeps the best time of each part.
func measure(s *script.Script, repeat int) (best result, err error) {
	for round := range repeat {
		for k, opts := range methods {
			f, err := iterate(s, opts)
			if err != nil {
				return best, fmt.Errorf("%v: %w", opts.Method, err)
			}
			if round == 0 {
				best[k] = f
			}
			for part, us := range f.us {
				best[k].us[part] = min(best[k].us[part], us)
			}
		}
	}
	return best, nil
}

func iterate(s *script.Script, opts basis.Options) (f run, err error) {
	// A trace has no objective, so each variable gets a seeded cost.
	rng := rand.New(rand.NewPCG(1, 1))
	costs := make([]float64, s.Cols+s.Rows)
	for j := range costs {
		costs[j] = 1 + rng.Float64()
	}
	basic := make([]float64, s.Rows)
	for p, j := range s.Basis {
		basic[p] = costs[j]
	}
	c, pi, y, rho := sparse.NewVector(s.Rows), sparse.NewVector(s.Rows), sparse.NewVector(s.Rows), sparse.NewVector(s.Rows)
	runtime.GC()
	opts.Interval, opts.Timing = 100, true
	b, err := basis.New(s.First, opts)
	if err != nil {
		return f, err
	}
	var times [parts]time.Duration
	for k, pivot := range s.Pivots {
		p, column := s.Positions[k], s.Column(pivot.Enter)
		c.SetDense(basic)
		times[solvePi] -= b.Stats().Time(basis.SolvingTrans)
		err := b.SolveTrans(pi, c)
		times[solvePi] += b.Stats().Time(basis.SolvingTrans)
		// With ρ first, an inaccurate y is noticed and solved again.
		if err := cmp.Or(err, b.SolveRow(rho, p), b.SolveColumn(y, column), b.Replace(p, column)); err != nil {
			return f, fmt.Errorf("pivot %d: %w", k, err)
		}
		if !(math.Abs(y.AtVec(p)/pivot.Alpha-1) <= replay.Tolerance) {
			return f, fmt.Errorf("pivot %d is %g, but the trace has %g", k, y.AtVec(p), pivot.Alpha)
		}
		basic[p] = costs[pivot.Enter]
	}
	stats := b.Stats()
	times[solveY], times[update] = stats.Time(basis.Solving), stats.Time(basis.Updating)
	times[solveRho] = stats.Time(basis.SolvingTrans) - times[solvePi]
	times[whole] = stats.Time(basis.Factorizing) + stats.Time(basis.SolvingTrans) + times[solveY] + times[update]
	for part, d := range times {
		f.us[part] = replay.PerPivot(d, len(s.Pivots))
	}
	f.order, f.density = stats.MeanOrder, stats.MeanDensity
	f.early = stats.Factorizations - stats.Reasons.Requested - stats.Reasons.Scheduled
	return f, nil
}
