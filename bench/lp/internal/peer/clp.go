//go:build cgo && (peers || clp)

package peer

/*
#cgo pkg-config: clp
#include <stdlib.h>
#include <Clp_C_Interface.h>

// Clp allocates and frees its workspace in each solve, and is several times slower
// while glibc hands that memory back to the system.
#ifdef __GLIBC__
#include <malloc.h>
static void keepHeap(void) { mallopt(M_TRIM_THRESHOLD, 1<<30); mallopt(M_MMAP_THRESHOLD, 1<<25); }
#else
static void keepHeap(void) {}
#endif

static void setBounds(Clp_Simplex *lp, int j, double lower, double upper) {
	Clp_columnLower(lp)[j] = lower;
	Clp_columnUpper(lp)[j] = upper;
}

static void addRow(Clp_Simplex *lp, double lower, double upper, int count, const int *index, const double *value) {
	CoinBigIndex start[2] = {0, count};
	Clp_addRows(lp, 1, &lower, &upper, start, index, value);
}

static void addColumn(Clp_Simplex *lp, double cost, double lower, double upper, int count, const int *index, const double *value) {
	CoinBigIndex start[2] = {0, count};
	Clp_addColumns(lp, 1, &lower, &upper, &cost, start, index, value);
}
*/
import "C"

import (
	"math"
	"time"
	"unsafe"

	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/sparse"
)

func init() {
	C.keepHeap()
	Solvers["clp"], Openers["Clp"] = clp, openClp
}

// clp does what "clp FILE -dualsimplex" does.
func clp(p *model.Problem, limit time.Duration) Outcome {
	s := openClp(p)().(*clpSession)
	defer s.Close()
	C.Clp_setMaximumSeconds(s.lp, C.double(limit.Seconds()))
	const perturbationOn = 50
	C.Clp_setPerturbation(s.lp, perturbationOn)
	began := time.Now()
	C.Clp_initialDualSolve(s.lp)
	out := Outcome{Elapsed: time.Since(began), Iterations: int(C.Clp_numberIterations(s.lp))}
	out.Status, out.Objective = s.answer()
	return out
}

type clpSession struct {
	lp     unsafe.Pointer
	offset float64
	primal bool
}

func openClp(p *model.Problem) func() Session {
	m, n := p.Dims()
	start, index, value := p.A.Compressed()
	lower, upper, cost, rowLower, rowUpper := doubles(p.Lower), doubles(p.Upper), doubles(p.Cost), doubles(p.RowLower), doubles(p.RowUpper)
	return func() Session {
		lp := C.Clp_newModel()
		C.Clp_setLogLevel(lp, 0)
		C.Clp_loadProblem(lp, C.int(n), C.int(m), ints(start), ints(index), raw(value), lower, upper, cost, rowLower, rowUpper)
		C.Clp_setOptimizationDirection(lp, C.double(p.Sense.Sign()))
		return &clpSession{lp: lp, offset: p.Offset}
	}
}

func (s *clpSession) Close() { C.Clp_deleteModel(s.lp) }

func (s *clpSession) SetBounds(j int, b model.Range) {
	C.setBounds(s.lp, C.int(j), finite(b.Lower), finite(b.Upper))
}

func (s *clpSession) AddRow(b model.Range, row sparse.Column) {
	C.addRow(s.lp, finite(b.Lower), finite(b.Upper), C.int(len(row.Index)), ints(row.Index), raw(row.Value))
}

func (s *clpSession) AddColumn(cost float64, b model.Range, c sparse.Column) {
	C.addColumn(s.lp, C.double(cost), finite(b.Lower), finite(b.Upper), C.int(len(c.Index)), ints(c.Index), raw(c.Value))
	s.primal = true
}

// Solve has nothing to fetch, since Clp lends out its own arrays.
func (s *clpSession) Solve() (model.Status, float64) {
	if s.primal {
		C.Clp_primal(s.lp, 0)
	} else {
		C.Clp_dual(s.lp, 0)
	}
	s.primal = false
	return s.answer()
}

func (s *clpSession) answer() (model.Status, float64) {
	statuses := [...]model.Status{model.Optimal, model.Infeasible, model.Unbounded, model.Limit, model.NumericalFailure}
	return statuses[min(uint(C.Clp_status(s.lp)), 4)], float64(C.Clp_objectiveValue(s.lp)) + s.offset
}

func ints(x []int32) *C.int     { return (*C.int)(unsafe.SliceData(x)) }
func raw(x []float64) *C.double { return (*C.double)(unsafe.SliceData(x)) }

// finite returns the largest finite numbers for infinities.
func finite(v float64) C.double { return C.double(min(max(v, -math.MaxFloat64), math.MaxFloat64)) }

func doubles(x []float64) *C.double {
	c := make([]C.double, len(x)+1)
	for k, v := range x {
		c[k] = finite(v)
	}
	return &c[0]
}
