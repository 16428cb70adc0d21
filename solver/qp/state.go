package qp

import (
	"context"
	"errors"
	"math"

	"github.com/blocklu/blocklu/kkt"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/internal/simplex"
	"github.com/blocklu/blocklu/sparse"
)

// place says whether a variable is in the working set, and how.
type place = model.BasisStatus

// The places of a variable. All but moving are in the working set.
const (
	atLower = model.AtLower
	atUpper = model.AtUpper
	moving  = model.Basic
	held    = model.Free // by a temporary constraint
)

// Why a method ends without an answer. None of these reaches the user.
var (
	errLimit   = errors.New("limit reached")
	errBudget  = errors.New("work budget spent")
	errStalled = errors.New("no progress at working precision")
)

// state is the scaled problem and the iterate that the methods hand to each
// other. Here and below A means [A I], and a variable is a column or the slack
// of a row, so the constraints are Ax = 0 and bounds.
type state struct {
	*simplex.Form
	vars    int // Cols + Rows
	hess    hessian
	kkt     *kkt.System // see needKKT
	kktOpts kkt.Options
	sparseH func() (*sparse.Matrix, error) // unscaled

	x      []float64 // by variable
	y      []float64 // by row; the reduced gradient is z = c + Hx − Aᵀy
	status []place

	ctx        context.Context
	monitor    *simplex.Monitor
	iterations int
	ownWork    int64 // counted outside package kkt
	stats      *Stats
}

// newState returns the state of the problem of s, scaled by its outline.
func newState(s *Solver, outline *model.Problem) (*state, error) {
	scaling, costScale := equilibrate(outline)
	f, err := simplex.NewForm(s.problem, scaling, costScale)
	if err != nil {
		return nil, err
	}
	vars := f.Cols + f.Rows
	st := &state{Form: f, vars: vars, x: make([]float64, vars), y: make([]float64, f.Rows), status: make([]place, vars), monitor: &s.monitor, stats: &s.stats, kktOpts: s.kktOpts}
	st.sparseH = func() (*sparse.Matrix, error) {
		err := s.needSparse()
		return s.problem.H, err
	}
	if s.full == nil {
		return st, st.needBase()
	}
	st.hess.setFull(f, s.full)
	return st, nil
}

// needBase builds the sparse form of the scaled H. A dense H has none until the
// interior method or the KKT matrix needs it.
func (s *state) needBase() error {
	if s.hess.base != nil {
		return nil
	}
	h, err := s.sparseH()
	if err == nil {
		h, err = paddedHessian(s.Form, h)
	}
	if err == nil {
		s.hess.setSparse(h)
	}
	return err
}

// needKKT must precede any use of the KKT system, which many solves do without.
func (s *state) needKKT() error {
	if s.kkt != nil {
		return nil
	}
	if err := s.needBase(); err != nil {
		return err
	}
	a, err := sparse.FromColumns(s.Rows, s.vars, s.Start, s.Index, s.Value)
	if err != nil {
		return err
	}
	s.kkt, err = kkt.New(s.hess.base, a, s.kktOpts)
	s.hess.owner = s.kkt
	return err
}

// work returns the operations counted so far, in sparse multiply-adds.
func (s *state) work() int64 {
	if s.kkt == nil {
		return s.ownWork + s.hess.work
	}
	return s.ownWork + s.hess.work + s.kkt.Stats().Work
}

// passWork is the cost of one pass over A and the variables.
func (s *state) passWork() int64 { return int64(len(s.Value) + 4*s.vars) }

// proceed reports progress, and returns an error at a limit of the user's or
// once the counted work exceeds until.
func (s *state) proceed(phase string, until int64) error {
	if s.monitor.Stop(s.iterations) {
		return errLimit
	}
	if s.monitor.ReportDue() {
		s.monitor.Report(s.progress(phase))
	}
	if s.work() > until {
		return errBudget
	}
	return nil
}

// progress leaves the counted work alone: the clock decides when it is called.
func (s *state) progress(phase string) model.Progress {
	p := model.Progress{Phase: phase, Iterations: s.iterations}
	g, ax := make([]float64, s.vars), make([]float64, s.Rows)
	h := s.hess
	h.input, h.product = make([]float64, len(h.input)), make([]float64, len(h.product))
	h.mulDense(g, s.x)
	for j, x := range s.x {
		p.Objective += x * (s.Cost[j] + g[j]/2) / s.CostScale
		p.PrimalInfeasibility += max(s.Lower[j]-x, x-s.Upper[j], 0)
		p.DualInfeasibility += s.dualViolation(j, s.Cost[j]+g[j]-s.Column(j).Dot(s.y))
		s.Column(j).AddTo(ax, x)
	}
	for _, r := range ax {
		p.PrimalInfeasibility += math.Abs(r)
	}
	return p
}

// dualViolation returns the part of a reduced gradient z that the place of
// variable j does not allow.
func (s *state) dualViolation(j int, z float64) float64 {
	switch status := s.status[j]; {
	case status == moving || status == held:
		return math.Abs(z)
	case s.Lower[j] == s.Upper[j], (status == atLower) == (z > 0):
		return 0
	}
	return math.Abs(z)
}

// coldStart projects the origin on the bounds. Variables strictly between
// their bounds move, and so do the slacks of inequalities.
func (s *state) coldStart() {
	clear(s.x)
	clear(s.y)
	s.project()
	for j := s.Cols; j < s.vars; j++ {
		if s.Lower[j] < s.Upper[j] {
			s.status[j] = moving
		}
	}
}

// project moves x within its bounds and takes the working set from it.
func (s *state) project() {
	for j, x := range s.x {
		switch {
		case x <= s.Lower[j] || s.Lower[j] == s.Upper[j]:
			s.x[j], s.status[j] = s.Lower[j], atLower
		case x >= s.Upper[j]:
			s.x[j], s.status[j] = s.Upper[j], atUpper
		default:
			s.status[j] = moving
		}
	}
}

// snap puts the variables of the working set on their bounds. One whose bound
// has gone is held where it is.
func (s *state) snap() {
	for j, status := range s.status {
		lower, upper := s.Lower[j], s.Upper[j]
		switch {
		case status == moving:
		case status == atLower && !math.IsInf(lower, 0):
			s.x[j] = lower
		case status == atUpper && !math.IsInf(upper, 0):
			s.x[j] = upper
		default:
			s.hold(j, 0)
		}
	}
}

// hold puts variable j in the working set: on a bound that is within tol or
// violated, or else by a temporary constraint.
func (s *state) hold(j int, tol float64) {
	switch x := s.x[j]; {
	case x <= s.Lower[j]+tol:
		s.x[j], s.status[j] = s.Lower[j], atLower
	case x >= s.Upper[j]-tol:
		s.x[j], s.status[j] = s.Upper[j], atUpper
	default:
		s.status[j] = held
	}
}

// movingSet returns a flag for each variable outside the working set, and how
// many there are.
func (s *state) movingSet() (set []bool, count int) {
	set = make([]bool, s.vars)
	for j, status := range s.status {
		if status == moving {
			set[j] = true
			count++
		}
	}
	return set, count
}

// gradient computes g = c + Hx.
func (s *state) gradient(g []float64) {
	s.hess.mulDense(g, s.x)
	for j, c := range s.Cost {
		g[j] += c
	}
}

// mulA computes dst = A·x.
func (s *state) mulA(dst, x []float64) {
	clear(dst)
	for j, v := range x {
		if v != 0 {
			s.Column(j).AddTo(dst, v)
		}
	}
	s.ownWork += s.passWork()
}

// rowResiduals computes ax = A·x and size = |A|·|x|, and returns the largest
// residual relative to its size.
func (s *state) rowResiduals(ax, size []float64) (worst float64) {
	clear(ax)
	clear(size)
	for j, x := range s.x {
		if x == 0 {
			continue
		}
		c := s.Column(j)
		for k, i := range c.Index {
			ax[i] += c.Value[k] * x
			size[i] += math.Abs(c.Value[k] * x)
		}
	}
	for i, r := range ax {
		worst = max(worst, math.Abs(r)/(size[i]+min(1, s.Scaling.Row[i])))
	}
	s.ownWork += s.passWork()
	return worst
}

// termSize returns Σᵢ|aᵢⱼyᵢ|, against which rounding in zⱼ is measured.
func (s *state) termSize(j int) (size float64) {
	c := s.Column(j)
	for k, i := range c.Index {
		size += math.Abs(c.Value[k] * s.y[i])
	}
	return size
}

// dualUnit returns the scaled size of a reduced gradient that is 1 in the
// user's units, or 1 if that is less.
func (s *state) dualUnit(j int) float64 {
	if j < s.Cols {
		return min(1, math.Abs(s.CostScale)*s.Scaling.Column[j])
	}
	return min(1, math.Abs(s.CostScale)/s.Scaling.Row[j-s.Cols])
}
