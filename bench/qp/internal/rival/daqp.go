//go:build cgo && daqp

package rival

/*
#cgo CFLAGS: -I/usr/local/include/daqp
#cgo LDFLAGS: -ldaqp -lm
#include <string.h>
#include <api.h>
#include <utils.h>

typedef struct {
	DAQPProblem problem;
	DAQPWorkspace work;
	DAQPResult result;
	int ready;
} session;

static void release(session *s) {
	if (s->ready) {
		free_daqp_workspace(&s->work);
		free_daqp_ldp(&s->work);
	}
	s->ready = 0;
}

static void first(session *s, double tolerance) {
	release(s);
	memset(&s->work, 0, sizeof s->work);
	s->result.exitflag = setup_daqp(&s->problem, &s->work, NULL);
	if ((s->ready = s->result.exitflag >= 0)) {
		s->work.settings->primal_tol = tolerance;
		daqp_solve(&s->result, &s->work);
	}
}

static void step(session *s, double *cost, double *lower, double *upper) {
	int mask = DAQP_UPDATE_d;
	if (cost) s->problem.f = cost, mask |= DAQP_UPDATE_v;
	if (lower) s->problem.blower = lower, s->problem.bupper = upper;
	if (s->ready) {
		daqp_update_ldp(mask, &s->work, &s->problem);
		daqp_solve(&s->result, &s->work);
	}
}
*/
import "C"

import (
	"slices"

	"github.com/blocklu/blocklu/bench/internal/family"
)

func init() { DAQP = openDAQP }

type daqp struct {
	arena
	session   *C.session
	start     C.DAQPProblem
	steps     []struct{ cost, lower, upper *C.double }
	tolerance float64
}

func openDAQP(s family.Sequence, settings Settings) Run {
	p, d := s.Problem, &daqp{tolerance: settings.Absolute}
	m, n := p.Dims()
	lower, upper, sense := slices.Concat(p.Lower, p.RowLower), slices.Concat(p.Upper, p.RowUpper), make([]C.int, n+m)
	for k := range sense {
		if lower[k] == upper[k] {
			sense[k] = C.DAQP_ACTIVE | C.DAQP_IMMUTABLE
		}
	}
	d.start = C.DAQPProblem{
		n: C.int(n), m: C.int(n + m), ms: C.int(n), H: d.byRows(p.H), f: d.doubles(p.Cost),
		blower: d.bounds(lower), bupper: d.bounds(upper), sense: copyToC(&d.arena, sense),
	}
	if m > 0 {
		d.start.A = d.byRows(p.A)
	}
	d.session = copyToC(&d.arena, make([]C.session, 1))
	d.session.result.x, d.session.result.lam = d.doubles(make([]float64, n)), d.doubles(make([]float64, n+m))
	d.steps = make([]struct{ cost, lower, upper *C.double }, len(s.Steps))
	for k, step := range s.Steps {
		if d.steps[k].cost = d.doubles(step.Cost); step.RowLower != nil {
			d.steps[k].lower, d.steps[k].upper = d.bounds(slices.Concat(p.Lower, step.RowLower)), d.bounds(slices.Concat(p.Upper, step.RowUpper))
		}
	}
	return d
}

func (d *daqp) First() {
	d.session.problem = d.start
	C.first(d.session, C.double(d.tolerance))
}

func (d *daqp) Step(k int) { C.step(d.session, d.steps[k].cost, d.steps[k].lower, d.steps[k].upper) }

func (d *daqp) Answer() Answer {
	r, n := &d.session.result, int(d.start.n)
	if r.exitflag <= 0 {
		return Answer{}
	}
	var multipliers []float64
	for _, v := range fromC(r.lam, int(d.start.m)) {
		multipliers = append(multipliers, -v)
	}
	return Answer{fromC(r.x, n), multipliers[n:], multipliers[:n], int(r.iter)}
}

func (d *daqp) Close() {
	C.release(d.session)
	d.free()
}
