package qp

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/blocklu/blocklu/model"
)

// start returns the user's start, or else the dual method's point if that is the
// latest, or else nil.
func (s *Solver) start(opts *Options) *Start {
	if opts.Start != nil || !s.small.ahead {
		return opts.Start
	}
	x, basis := s.small.method.Point()
	return &Start{X: x, Basis: basis}
}

// solveGeneral runs the methods on the scaled state, for no more than the given work.
func (s *Solver) solveGeneral(ctx context.Context, opts Options, budget int64) (*model.Result, error) {
	if s.convexity != convex && opts.Algorithm.needsConvexity() {
		return nil, fmt.Errorf("qp: %w: H has a negative eigenvalue (a positive one, for a maximum), and %v cannot handle that; use %v, %v or %v",
			ErrNotConvex, opts.Algorithm, Auto, BlockLU, ReducedGradient)
	}
	if err := s.prepare(ctx, &opts); err != nil {
		return nil, err
	}
	st := s.state
	st.iterations = s.stats.iterations()
	r := run{Solver: s, opts: opts, startWork: st.work(), warm: s.started}
	r.until = r.startWork + min(budget, unlimited-r.startWork)
	result := r.solve()
	_, count := st.movingSet()
	s.stats.DegreesOfFreedom = max(count-st.Rows, 0)
	if s.stats.Work += st.work() - r.startWork; st.kkt != nil {
		s.stats.KKT = st.kkt.Stats()
	}
	return result, nil
}

// prepare brings the state up to date with the edits and the starting point.
func (s *Solver) prepare(ctx context.Context, opts *Options) error {
	start := s.start(opts)
	if s.state == nil || s.newCosts {
		previous, err := s.scale()
		if err != nil {
			return fmt.Errorf("qp: %w", err)
		}
		start = cmp.Or(start, previous)
	}
	st := s.state
	st.ctx, s.small.ahead = ctx, false
	st.Load(s.problem)
	if err := s.applyUpdates(); err != nil {
		return err
	}
	if start != nil {
		st.warmStart(start)
		s.started, s.active.loaded = true, false
	} else if !s.started {
		st.coldStart()
	}
	return nil
}

// maxCostDrift is the factor by which the typical cost may change before the
// problem is scaled again, since the tolerances depend on its scale.
const maxCostDrift = 64

// scale builds the state, unless there is one that suits the costs. It returns
// the point of a state that it replaces.
func (s *Solver) scale() (previous *Start, err error) {
	outline, err := s.outline()
	if err != nil {
		return nil, err
	}
	s.newCosts = false
	if old := s.state; old != nil {
		if drift := typicalCostScale(outline, old.Scaling.Column) / s.costScale; max(drift, 1/drift) <= maxCostDrift {
			return nil, nil
		}
		if s.started {
			x, _ := old.unscaled()
			previous = &Start{X: x, Basis: old.workingSet()}
		}
	}
	st, err := newState(s, outline)
	if err != nil {
		return nil, err
	}
	s.state, s.active, s.costScale = st, &activeSet{state: st, modes: newModeSwitch(st, s.method)}, typicalCostScale(outline, st.Scaling.Column)
	return previous, nil
}

// unscaled returns the columns and the row multipliers in the problem's units.
func (s *state) unscaled() (x, y []float64) {
	x, y = make([]float64, s.Cols), make([]float64, s.Rows)
	// Adding zero turns −0 into 0.
	for j, scale := range s.Scaling.Column {
		x[j] = s.x[j]*scale + 0
	}
	for i, scale := range s.Scaling.Row {
		if s.status[s.Cols+i] != moving {
			y[i] = s.y[i]*scale/s.CostScale + 0
		}
	}
	return x, y
}

// warmStart takes the point and working set from the user.
func (s *state) warmStart(start *Start) {
	clear(s.x)
	clear(s.y)
	for j, x := range start.X {
		s.x[j] = x / s.Scaling.Column[j]
	}
	for i, y := range start.Dual {
		s.y[i] = y * s.CostScale / s.Scaling.Row[i]
	}
	if !start.hasBasis() {
		s.project()
		clear(s.x[s.Cols:])
	}
	activity := make([]float64, s.Rows)
	s.mulA(activity, s.x)
	for i, v := range activity {
		s.x[s.Cols+i] = -v
	}
	if !start.hasBasis() {
		s.project()
		return
	}
	for j, status := range s.Statuses(start.Basis) {
		if s.status[j] = status; status == model.Superbasic {
			s.status[j] = moving
		}
	}
}

// workingSet returns the user's view of the working set.
func (s *state) workingSet() model.Basis {
	status := slices.Clone(s.status)
	if _, count := s.movingSet(); count > s.Rows {
		for j := range s.Cols {
			if status[j] == moving {
				status[j] = model.Superbasic
			}
		}
	}
	return s.Basis(status)
}
