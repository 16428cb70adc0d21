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

static void free_klu(klu_state *s) {
	klu_free_numeric(&s->numeric, &s->common);
	klu_free_symbolic(&s->symbolic, &s->common);
}

static int factorize_klu(klu_state *s, int n, int *start, int *index, double *value) {
	klu_defaults(&s->common);
	free_klu(s);
	s->symbolic = klu_analyze(n, start, index, &s->common);
	s->numeric = klu_factor(start, index, value, s->symbolic, &s->common);
	return s->numeric != NULL;
}

static void solve_klu(klu_state *s, int n, double *x, const double *b, int times) {
	while (times--) {
		memcpy(x, b, n * sizeof *b);
		klu_solve(s->symbolic, s->numeric, n, 1, x, &s->common);
	}
}

typedef struct { void *numeric; double info[UMFPACK_INFO]; } umfpack_state;

static void free_umfpack(umfpack_state *s) { umfpack_di_free_numeric(&s->numeric); }

static int factorize_umfpack(umfpack_state *s, int n, int *start, int *index, double *value) {
	void *symbolic = NULL;
	free_umfpack(s);
	umfpack_di_symbolic(n, n, start, index, value, &symbolic, NULL, NULL);
	int status = umfpack_di_numeric(start, index, value, symbolic, &s->numeric, NULL, s->info);
	umfpack_di_free_symbolic(&symbolic);
	return status == UMFPACK_OK;
}

static void solve_umfpack(umfpack_state *s, double *x, const double *b, int *integers, double *reals, int times) {
	double control[UMFPACK_CONTROL];
	umfpack_di_defaults(control);
	control[UMFPACK_IRSTEP] = 0;
	while (times--) umfpack_di_wsolve(UMFPACK_A, NULL, NULL, NULL, x, b, s->numeric, control, NULL, integers, reals);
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
		library{"KLU", func(a *sparse.Matrix) engine { return &klu{compress(a), new(C.klu_state)} }},
		library{"UMFPACK", func(a *sparse.Matrix) engine {
			c := compress(a)
			return &umfpack{c, new(C.umfpack_state), make([]C.int, c.n), make([]float64, c.n)}
		}})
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

func (e *klu) factorize() bool {
	return C.factorize_klu(e.state, e.n, &e.start[0], unsafe.SliceData(e.index), doubles(e.value)) != 0
}

func (e *klu) solve(x, b []float64, times int) {
	C.solve_klu(e.state, e.n, doubles(x), doubles(b), C.int(times))
}

func (e *klu) fill() int {
	f := e.state.numeric
	return int(f.lnz + f.unz + f.nzoff - e.n)
}

func (e *klu) close() { C.free_klu(e.state) }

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

func (e *umfpack) fill() int {
	return int(e.state.info[C.UMFPACK_LNZ]+e.state.info[C.UMFPACK_UNZ]) - int(e.n)
}

func (e *umfpack) close() { C.free_umfpack(e.state) }
