//go:build cgo && peers

package main

/*
#cgo CFLAGS: -I${SRCDIR}/../internal/peer
#cgo LDFLAGS: -llpsolve55_pic -lcolamd -ldl -lm
#include <string.h>
#include "lusol.h"

// A solve destroys its right-hand side. rhs and x have a spare first entry.
static void solve_lusol(lusol *lu, int n, double *x, double *rhs, const double *b, int times) {
	int inform;
	while (times--) {
		memcpy(rhs + 1, b, n * sizeof *b);
		LU6SOL(lu, SOLVE, rhs, x, NULL, &inform);
	}
}
*/
import "C"

import "github.com/blocklu/blocklu/sparse"

func init() { libraries = append(libraries, library{"LUSOL", false, openLUSOL}) }

type lusol struct {
	lu       *C.lusol
	n        C.int
	row, col []C.int
	value    []C.double
	x, rhs   []float64
}

// openLUSOL gives LUSOL the threshold that package lu has by default, and so
// much room that it never compacts its storage.
func openLUSOL(a *sparse.Matrix) engine {
	n, _ := a.Dims()
	e := &lusol{C.LUSOL_create(nil, -1, C.PARTIAL_PIVOTING, 0), C.int(n), []C.int{0}, []C.int{0}, []C.double{0}, make([]float64, n+1), make([]float64, n+1)}
	e.lu.real_parameter[C.LARGEST_MULTIPLIER] = 10
	a.DoNonZero(func(i, j int, v float64) {
		e.row, e.col, e.value = append(e.row, C.int(i+1)), append(e.col, C.int(j+1)), append(e.value, C.double(v))
	})
	for room := 20*a.Nonzeros() + 20000; room < 1<<28; room *= 2 {
		if C.LUSOL_sizeto(e.lu, e.n, e.n, C.int(room)); e.status() != C.NO_ROOM && 6*e.fill() < room {
			break
		}
	}
	return e
}

func (e *lusol) status() C.int {
	if C.LUSOL_assign(e.lu, &e.row[0], &e.col[0], &e.value[0], C.int(len(e.value)-1), 1) == 0 {
		return -1
	}
	return C.LUSOL_factorize(e.lu)
}

// factorize accepts status 1, a singular matrix.
func (e *lusol) factorize() bool { return uint(e.status()) <= 1 }

func (e *lusol) solve(x, b []float64, times int) {
	C.solve_lusol(e.lu, e.n, doubles(e.x), doubles(e.rhs), doubles(b), C.int(times))
	copy(x, e.x[1:])
}

func (e *lusol) fill() int { return int(e.lu.parameter[C.SIZE_L] + e.lu.parameter[C.SIZE_U]) }

func (e *lusol) describe() (int, string) { return e.fill(), "LUSOL" }

func (e *lusol) refactorize() { e.factorize() }

func (e *lusol) prepareMany(b []float64) func() { return oneByOne(e, b) }
