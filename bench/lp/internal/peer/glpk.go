//go:build cgo && (peers || glpk)

package peer

/*
#cgo LDFLAGS: -lglpk
#include <glpk.h>

typedef struct { int kind; double lower, upper, cost; } line;

// Whole loops are on this side, so that GLPK is not charged for calls from Go.
static glp_prob *load(int maximize, int m, const line *rows, int n, const line *columns, int count, const int *i, const int *j, const double *a) {
	glp_prob *lp = glp_create_prob();
	glp_term_out(GLP_OFF);
	glp_set_obj_dir(lp, maximize ? GLP_MAX : GLP_MIN);
	if (m > 0) glp_add_rows(lp, m);
	if (n > 0) glp_add_cols(lp, n);
	for (int k = 0; k < m; k++) glp_set_row_bnds(lp, k+1, rows[k].kind, rows[k].lower, rows[k].upper);
	for (int k = 0; k < n; k++) {
		glp_set_col_bnds(lp, k+1, columns[k].kind, columns[k].lower, columns[k].upper);
		glp_set_obj_coef(lp, k+1, columns[k].cost);
	}
	glp_load_matrix(lp, count, i, j, a);
	return lp;
}

static int solve(glp_prob *lp, int method, double *x, double *y) {
	glp_smcp options;
	glp_init_smcp(&options);
	options.meth = method;
	options.msg_lev = GLP_MSG_OFF;
	if (glp_simplex(lp, &options) != 0) return GLP_UNDEF;
	for (int k = glp_get_num_cols(lp); k > 0; k--) x[k] = glp_get_col_prim(lp, k);
	for (int k = glp_get_num_rows(lp); k > 0; k--) y[k] = glp_get_row_dual(lp, k);
	return glp_get_status(lp);
}
*/
import "C"

import (
	"math"
	"runtime"
	"time"

	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/sparse"
)

func init() {
	Solvers["glpk"] = func(p *model.Problem, limit time.Duration) Outcome { return glpk(p, limit, C.GLP_PRIMAL) }
	Solvers["glpk-dual"] = func(p *model.Problem, limit time.Duration) Outcome { return glpk(p, limit, C.GLP_DUALP) }
	Openers["GLPK"], GLPKRanges = openGLPK, glpkRanges
}

// glpk does what "glpsol --nopresol" does, with --primal or --dual: it scales,
// builds the advanced basis and runs the simplex method.
func glpk(p *model.Problem, limit time.Duration, method C.int) Outcome {
	s := openGLPK(p)().(*glpkSession)
	defer s.Close()
	var options C.glp_smcp
	C.glp_init_smcp(&options)
	options.meth, options.tm_lim = method, C.int(min(limit.Milliseconds(), math.MaxInt32))

	began := time.Now()
	C.glp_scale_prob(s.lp, C.GLP_SF_AUTO)
	C.glp_adv_basis(s.lp, 0)
	code := C.glp_simplex(s.lp, &options)
	out := Outcome{Elapsed: time.Since(began), Iterations: int(C.glp_get_it_cnt(s.lp))}
	if out.Status, out.Objective = s.answer(C.glp_get_status(s.lp)); code == C.GLP_ETMLIM {
		out.Status = model.Limit
	}
	return out
}

type glpkSession struct {
	lp     *C.glp_prob
	offset float64
	method C.int
	// GLPK counts from one, so these have an idle first entry.
	x, y, value []C.double
	index       []C.int
}

func openGLPK(p *model.Problem) func() Session {
	m, n := p.Dims()
	rows, columns := make([]C.line, m+1), make([]C.line, n+1)
	for i := range m {
		rows[i] = newLine(model.Between(p.RowLower[i], p.RowUpper[i]), 0)
	}
	for j := range n {
		columns[j] = newLine(model.Between(p.Lower[j], p.Upper[j]), p.Cost[j])
	}
	is, js, values := []C.int{0}, []C.int{0}, []C.double{0}
	p.A.DoNonZero(func(i, j int, v float64) {
		is, js, values = append(is, C.int(i+1)), append(js, C.int(j+1)), append(values, C.double(v))
	})
	x, y := make([]C.double, n+1), make([]C.double, m+1)
	return func() Session {
		runtime.LockOSThread() // GLPK keeps its allocations by thread
		lp := C.load(C.int(p.Sense), C.int(m), &rows[0], C.int(n), &columns[0], C.int(len(values)-1), &is[0], &js[0], &values[0])
		return &glpkSession{lp: lp, offset: p.Offset, method: C.GLP_DUALP, x: x, y: y}
	}
}

func (s *glpkSession) Close() {
	C.glp_delete_prob(s.lp)
	runtime.UnlockOSThread()
}

func (s *glpkSession) SetBounds(j int, b model.Range) {
	l := newLine(b, 0)
	C.glp_set_col_bnds(s.lp, C.int(j+1), l.kind, l.lower, l.upper)
}

func (s *glpkSession) AddRow(b model.Range, row sparse.Column) {
	i, l := C.glp_add_rows(s.lp, 1), newLine(b, 0)
	s.convert(row)
	C.glp_set_row_bnds(s.lp, i, l.kind, l.lower, l.upper)
	C.glp_set_mat_row(s.lp, i, C.int(len(row.Index)), &s.index[0], &s.value[0])
	s.y = append(s.y, 0)
}

func (s *glpkSession) AddColumn(cost float64, b model.Range, column sparse.Column) {
	j := C.glp_add_cols(s.lp, 1)
	s.convert(column)
	s.SetBounds(int(j)-1, b)
	C.glp_set_obj_coef(s.lp, j, C.double(cost))
	C.glp_set_mat_col(s.lp, j, C.int(len(column.Index)), &s.index[0], &s.value[0])
	s.x, s.method = append(s.x, 0), C.GLP_PRIMAL
}

func (s *glpkSession) convert(c sparse.Column) {
	s.index, s.value = append(s.index[:0], 0), append(s.value[:0], 0)
	for k, i := range c.Index {
		s.index, s.value = append(s.index, C.int(i+1)), append(s.value, C.double(c.Value[k]))
	}
}

func (s *glpkSession) Solve() (model.Status, float64) {
	status := C.solve(s.lp, s.method, &s.x[0], &s.y[0])
	s.method = C.GLP_DUALP
	return s.answer(status)
}

func (s *glpkSession) answer(status C.int) (model.Status, float64) {
	statuses := [...]model.Status{C.GLP_OPT: model.Optimal, C.GLP_NOFEAS: model.Infeasible, C.GLP_UNBND: model.Unbounded}
	return statuses[status], float64(C.glp_get_obj_val(s.lp)) + s.offset
}

func newLine(b model.Range, cost float64) C.line {
	l := C.line{kind: C.GLP_DB, lower: C.double(b.Lower), upper: C.double(b.Upper), cost: C.double(cost)}
	switch noLower, noUpper := b.Lower <= -model.Infinity, b.Upper >= model.Infinity; {
	case noLower && noUpper:
		l.kind = C.GLP_FR
	case noLower:
		l.kind = C.GLP_UP
	case noUpper:
		l.kind = C.GLP_LO
	case b.Lower == b.Upper:
		l.kind = C.GLP_FX
	}
	return l
}

func glpkRanges(p *model.Problem) (costs, bounds map[int]model.Range) {
	s := openGLPK(p)().(*glpkSession)
	defer s.Close()
	if status, _ := s.Solve(); status != model.Optimal || C.glp_factorize(s.lp) != 0 {
		return nil, nil
	}
	m, n := p.Dims()
	costs, bounds = map[int]model.Range{}, map[int]model.Range{}
	for k := range m + n {
		var lower, upper C.double
		if k < m && C.glp_get_row_stat(s.lp, C.int(k+1)) != C.GLP_BS || k >= m && C.glp_get_col_stat(s.lp, C.int(k-m+1)) != C.GLP_BS {
			C.glp_analyze_bound(s.lp, C.int(k+1), &lower, nil, &upper, nil)
			bounds[k] = model.Between(float64(lower), float64(upper))
		} else if k >= m {
			C.glp_analyze_coef(s.lp, C.int(k+1), &lower, nil, nil, &upper, nil, nil)
			costs[k-m] = model.Between(float64(lower), float64(upper))
		}
	}
	return costs, bounds
}
