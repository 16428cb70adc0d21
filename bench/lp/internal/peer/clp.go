//go:build cgo && (peers || clp)

package peer

// #cgo pkg-config: clp
// #include <Clp_C_Interface.h>
import "C"

import (
	"math"
	"time"
	"unsafe"

	"github.com/blocklu/blocklu/model"
)

func init() { Solvers["clp"] = clp }

// clp does what "clp FILE -presolve off -dualsimplex" does.
func clp(p *model.Problem, limit time.Duration) Outcome {
	m, n := p.Dims()
	start, index, value := make([]C.CoinBigIndex, n+1), make([]int32, 0, p.A.Nonzeros()), make([]float64, 0, p.A.Nonzeros())
	for j := range n {
		index, value = append(index, p.Column(j).Index...), append(value, p.Column(j).Value...)
		start[j+1] = C.CoinBigIndex(len(index))
	}
	lp, options := C.Clp_newModel(), C.ClpSolve_new()
	defer C.Clp_deleteModel(lp)
	defer C.ClpSolve_delete(options)
	C.Clp_setLogLevel(lp, 0)
	C.Clp_loadProblem(lp, C.int(n), C.int(m), &start[0], (*C.int)(unsafe.SliceData(index)), doubles(value),
		doubles(p.Lower), doubles(p.Upper), doubles(p.Cost), doubles(p.RowLower), doubles(p.RowUpper))
	C.Clp_setOptimizationDirection(lp, C.double(p.Sense.Sign()))
	C.Clp_setMaximumSeconds(lp, C.double(limit.Seconds()))
	const dualSimplex, presolveOff, perturbationOn = 0, 1, 50
	C.Clp_setPerturbation(lp, perturbationOn)
	C.ClpSolve_setSolveType(options, dualSimplex, -1)
	C.ClpSolve_setPresolveType(options, presolveOff, -1)

	began := time.Now()
	C.Clp_initialSolveWithOptions(lp, options)
	out := Outcome{Elapsed: time.Since(began), Objective: float64(C.Clp_objectiveValue(lp)) + p.Offset, Iterations: int(C.Clp_numberIterations(lp))}
	out.Status = map[C.int]model.Status{0: model.Optimal, 1: model.Infeasible, 2: model.Unbounded, 3: model.Limit}[C.Clp_status(lp)]
	return out
}

// doubles returns a copy of x with the largest finite numbers for infinities.
func doubles(x []float64) *C.double {
	c := make([]C.double, len(x)+1)
	for k, v := range x {
		c[k] = C.double(min(max(v, -math.MaxFloat64), math.MaxFloat64))
	}
	return &c[0]
}
