//go:build cgo && peers

package main

/*
#cgo CFLAGS: -I/usr/include/suitesparse
#cgo LDFLAGS: -lklu -lumfpack -lcholmod -lopenblas
#include <stdlib.h>
#include <string.h>
#include <cholmod.h>
#include <klu.h>
#include <umfpack.h>

void openblas_set_num_threads(int);

typedef struct { klu_common common; klu_symbolic *symbolic; klu_numeric *numeric; } klu_state;

static int factorize_klu(klu_state *s, int n, int *start, int *index, double *value, double most_flops) {
	klu_defaults(&s->common);
	s->symbolic = klu_analyze(n, start, index, &s->common);
	if (!s->symbolic || s->symbolic->est_flops > most_flops) return 0;
	s->numeric = klu_factor(start, index, value, s->symbolic, &s->common);
	return s->numeric != NULL;
}

static void solve_klu(klu_state *s, int n, int sides, double *x, const double *b, int times) {
	while (times--) {
		memcpy(x, b, sizeof *b * n * sides);
		klu_solve(s->symbolic, s->numeric, n, sides, x, &s->common);
	}
}

typedef struct { void *symbolic, *numeric; double info[UMFPACK_INFO]; } umfpack_state;

static int factorize_umfpack(umfpack_state *s, int n, int *start, int *index, double *value) {
	if (!s->symbolic) umfpack_di_symbolic(n, n, start, index, value, &s->symbolic, NULL, NULL);
	umfpack_di_free_numeric(&s->numeric);
	return umfpack_di_numeric(start, index, value, s->symbolic, &s->numeric, NULL, s->info) == UMFPACK_OK;
}

static void solve_umfpack(umfpack_state *s, double *x, const double *b, int *integers, double *reals, int times) {
	double control[UMFPACK_CONTROL];
	umfpack_di_defaults(control);
	control[UMFPACK_IRSTEP] = 0;
	while (times--) umfpack_di_wsolve(UMFPACK_A, NULL, NULL, NULL, x, b, s->numeric, control, NULL, integers, reals);
}

typedef struct { cholmod_common common; cholmod_factor *factor; cholmod_dense *x, *y, *e; } cholmod_state;

static int factorize_cholmod(cholmod_state *s, int n, int *start, int *index, double *value) {
	cholmod_sparse a = {.nrow = n, .ncol = n, .nzmax = start[n], .p = start, .i = index, .x = value, .stype = 1,
		.itype = CHOLMOD_INT, .xtype = CHOLMOD_REAL, .dtype = CHOLMOD_DOUBLE, .sorted = 1, .packed = 1};
	if (!s->factor) {
		cholmod_start(&s->common);
		s->factor = cholmod_analyze(&a, &s->common);
	}
	return s->factor && cholmod_factorize(&a, s->factor, &s->common) && s->common.status == CHOLMOD_OK;
}

static void solve_cholmod(cholmod_state *s, int n, int sides, double *x, double *values, int times) {
	cholmod_dense b = {.nrow = n, .ncol = sides, .nzmax = (size_t)n * sides, .d = n, .x = values, .xtype = CHOLMOD_REAL, .dtype = CHOLMOD_DOUBLE};
	while (times--) cholmod_solve2(CHOLMOD_A, s->factor, &b, NULL, &s->x, NULL, &s->y, &s->e, &s->common);
	if (x) memcpy(x, s->x->x, n * sizeof *x);
}

static int read_cholmod(const char *path) {
	FILE *f = fopen(path, "r");
	if (!f) return -1;
	cholmod_common common;
	cholmod_start(&common);
	cholmod_sparse *a = cholmod_read_sparse(f, &common);
	int rows = a ? a->nrow : -1;
	cholmod_free_sparse(&a, &common);
	cholmod_finish(&common);
	fclose(f);
	return rows;
}
*/
import "C"

import (
	"unsafe"

	"github.com/blocklu/blocklu/sparse"
)

func init() {
	C.openblas_set_num_threads(1)
	libraries = append(libraries,
		library{"KLU", false, func(a *sparse.Matrix) engine { return &klu{compress(a), new(C.klu_state)} }},
		library{"UMFPACK", false, func(a *sparse.Matrix) engine {
			c := compress(a)
			return &umfpack{c, new(C.umfpack_state), make([]C.int, c.n), make([]float64, c.n)}
		}},
		library{"CHOLMOD", true, func(a *sparse.Matrix) engine { return &cholmod{compress(a), new(C.cholmod_state)} }})
	peerRead = func(path string) int {
		name := C.CString(path)
		defer C.free(unsafe.Pointer(name))
		return int(C.read_cholmod(name))
	}
}

func doubles(x []float64) *C.double { return (*C.double)(unsafe.SliceData(x)) }

type columns struct {
	n            C.int
	start, index []C.int
	value        []float64
}

func compress(a *sparse.Matrix) columns {
	n, _ := a.Dims()
	c := columns{n: C.int(n), start: []C.int{0}}
	for j := range n {
		for _, i := range a.Column(j).Index {
			c.index = append(c.index, C.int(i))
		}
		c.start, c.value = append(c.start, C.int(len(c.index))), append(c.value, a.Column(j).Value...)
	}
	return c
}

type klu struct {
	columns
	state *C.klu_state
}

// mostKLUFlops is where KLU is left out: on such work UMFPACK is several times faster.
const mostKLUFlops = 1.5e9

func (e *klu) factorize() bool {
	return C.factorize_klu(e.state, e.n, &e.start[0], unsafe.SliceData(e.index), doubles(e.value), mostKLUFlops) != 0
}

func (e *klu) refactorize() {
	C.klu_refactor(&e.start[0], unsafe.SliceData(e.index), doubles(e.value), e.state.symbolic, e.state.numeric, &e.state.common)
}

func (e *klu) solve(x, b []float64, times int) {
	C.solve_klu(e.state, e.n, 1, doubles(x), doubles(b), C.int(times))
}

func (e *klu) prepareMany(b []float64) func() {
	x := make([]float64, len(b))
	return func() { C.solve_klu(e.state, e.n, manySides, doubles(x), doubles(b), 1) }
}

func (e *klu) describe() (int, string) {
	f := e.state.numeric
	return int(f.lnz + f.unz + f.nzoff - e.n), "KLU"
}

type umfpack struct {
	columns
	state    *C.umfpack_state
	integers []C.int
	reals    []float64
}

func (e *umfpack) factorize() bool {
	return C.factorize_umfpack(e.state, e.n, &e.start[0], unsafe.SliceData(e.index), doubles(e.value)) != 0
}

func (e *umfpack) solve(x, b []float64, times int) {
	C.solve_umfpack(e.state, doubles(x), doubles(b), &e.integers[0], doubles(e.reals), C.int(times))
}

func (e *umfpack) refactorize() { e.factorize() }

func (e *umfpack) prepareMany(b []float64) func() { return oneByOne(e, b) }

func (e *umfpack) describe() (int, string) {
	return int(e.state.info[C.UMFPACK_LNZ]+e.state.info[C.UMFPACK_UNZ]) - int(e.n), "UMFPACK"
}

// oneByOne is prepareMany for a library that solves for one right-hand side at a time.
func oneByOne(e engine, b []float64) func() {
	x, n := make([]float64, len(b)), len(b)/manySides
	return func() {
		for k := 0; k < len(b); k += n {
			e.solve(x[k:k+n], b[k:k+n], 1)
		}
	}
}

type cholmod struct {
	columns
	state *C.cholmod_state
}

func (e *cholmod) factorize() bool {
	return C.factorize_cholmod(e.state, e.n, &e.start[0], unsafe.SliceData(e.index), doubles(e.value)) != 0
}

func (e *cholmod) refactorize() { e.factorize() }

func (e *cholmod) solve(x, b []float64, times int) {
	C.solve_cholmod(e.state, e.n, 1, doubles(x), doubles(b), C.int(times))
}

func (e *cholmod) prepareMany(b []float64) func() {
	return func() { C.solve_cholmod(e.state, e.n, manySides, nil, doubles(b), 1) }
}

func (e *cholmod) describe() (int, string) { return int(e.state.common.lnz), "CHOLMOD" }
