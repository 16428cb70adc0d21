//go:build cgo && (peers || glpk)

package peer

// #cgo LDFLAGS: -lglpk
// #include <glpk.h>
import "C"

import (
	"math"
	"runtime"
	"time"

	"github.com/blocklu/blocklu/model"
)

func init() {
	Solvers["glpk"] = func(p *model.Problem, limit time.Duration) Outcome { return glpk(p, limit, C.GLP_PRIMAL) }
	Solvers["glpk-dual"] = func(p *model.Problem, limit time.Duration) Outcome { return glpk(p, limit, C.GLP_DUALP) }
}

// glpk does what "glpsol --nopresol" does, with --primal or --dual: it scales,
// builds the advanced basis and runs the simplex method.
func glpk(p *model.Problem, limit time.Duration, method C.int) Outcome {
	runtime.LockOSThread() // GLPK keeps its allocations by thread
	defer runtime.UnlockOSThread()
	C.glp_term_out(C.GLP_OFF)
	lp := C.glp_create_prob()
	defer C.glp_delete_prob(lp)
	loadGLPK(lp, p)
	var options C.glp_smcp
	C.glp_init_smcp(&options)
	options.meth, options.tm_lim = method, C.int(min(limit.Milliseconds(), math.MaxInt32))

	began := time.Now()
	C.glp_scale_prob(lp, C.GLP_SF_AUTO)
	C.glp_adv_basis(lp, 0)
	code := C.glp_simplex(lp, &options)
	out := Outcome{Elapsed: time.Since(began), Objective: float64(C.glp_get_obj_val(lp)) + p.Offset, Iterations: int(C.glp_get_it_cnt(lp))}
	out.Status = map[C.int]model.Status{C.GLP_OPT: model.Optimal, C.GLP_NOFEAS: model.Infeasible, C.GLP_UNBND: model.Unbounded}[C.glp_get_status(lp)]
	if code == C.GLP_ETMLIM {
		out.Status = model.Limit
	}
	return out
}

func loadGLPK(lp *C.glp_prob, p *model.Problem) {
	m, n := p.Dims()
	if p.Sense == model.Maximize {
		C.glp_set_obj_dir(lp, C.GLP_MAX)
	}
	for i := range m {
		lower, upper := p.RowBounds(i)
		C.glp_set_row_bnds(lp, C.glp_add_rows(lp, 1), boundKind(lower, upper), C.double(lower), C.double(upper))
	}
	for j := range n {
		lower, upper := p.Bounds(j)
		column := C.glp_add_cols(lp, 1)
		C.glp_set_col_bnds(lp, column, boundKind(lower, upper), C.double(lower), C.double(upper))
		C.glp_set_obj_coef(lp, column, C.double(p.Cost[j]))
	}
	rows, cols, values := []C.int{0}, []C.int{0}, []C.double{0} // GLPK counts from one
	p.A.DoNonZero(func(i, j int, v float64) {
		rows, cols, values = append(rows, C.int(i+1)), append(cols, C.int(j+1)), append(values, C.double(v))
	})
	C.glp_load_matrix(lp, C.int(len(values)-1), &rows[0], &cols[0], &values[0])
}

func boundKind(lower, upper float64) C.int {
	switch noLower, noUpper := math.IsInf(lower, 0), math.IsInf(upper, 0); {
	case noLower && noUpper:
		return C.GLP_FR
	case noLower:
		return C.GLP_UP
	case noUpper:
		return C.GLP_LO
	case lower == upper:
		return C.GLP_FX
	}
	return C.GLP_DB
}
