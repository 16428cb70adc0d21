//go:build cgo && csparse

package main

/*
#cgo CFLAGS: -O2 -I/usr/include/suitesparse
#cgo LDFLAGS: -lcxsparse
#include <string.h>
#define NCOMPLEX
#include <cs.h>
#include "task.h"

typedef struct {
	cs *a, *transposed, *b, *product;
	int *stack, *marks, mark;
	double *in, *out;
} prepared;

static cs *copy(columns m) {
	int count = m.start[m.cols];
	cs *a = cs_spalloc(m.rows, m.cols, count, 1, 0);
	memcpy(a->p, m.start, sizeof(int) * (m.cols + 1));
	memcpy(a->i, m.index, sizeof(int) * count);
	memcpy(a->x, m.value, sizeof(double) * count);
	return a;
}

static prepared prepare(columns a, columns b) {
	prepared p = {copy(a), NULL, copy(b), cs_spalloc(a.rows, 1, a.rows, 0, 0),
		calloc(2 * a.rows, sizeof(int)), calloc(a.rows, sizeof(int)), 0,
		calloc(a.cols, sizeof(double)), calloc(a.rows, sizeof(double))};
	p.transposed = cs_transpose(p.a, 1);
	return p;
}

static void release(prepared p) {
	cs_spfree(p.a), cs_spfree(p.transposed), cs_spfree(p.b), cs_spfree(p.product);
	free(p.stack), free(p.marks), free(p.in), free(p.out);
}

static void multiply(cs *a, double *x, double *y) {
	memset(y, 0, sizeof(double) * a->m);
	cs_gaxpy(a, x, y);
}

// CSparse takes one vector at a time.
static void many(prepared *p, int op, double *x, double *y) {
	for (int s = 0; s < MANY_WIDTH; s++) {
		for (int j = 0; j < p->a->n; j++) p->in[j] = x[j * MANY_WIDTH + s];
		double *result = op == MUL_MANY ? p->out : p->in;
		if (op == MUL_MANY) multiply(p->a, p->in, result);
		else cs_lsolve(p->a, result);
		for (int i = 0; i < p->a->m; i++) y[i * MANY_WIDTH + s] = result[i];
	}
}

// The product is the inner loop of cs_multiply, without its allocations.
static void sparse(prepared *p, int op, double *y) {
	cs *a = p->a, *b = p->b;
	memset(y, 0, sizeof(double) * a->m);
	for (int j = 0; j < b->n; j++) {
		int *list = p->product->i, first = 0, end = 0;
		if (op == MUL_SPARSE) {
			p->mark++;
			for (int k = b->p[j]; k < b->p[j + 1]; k++) end = cs_scatter(a, b->i[k], b->x[k], p->marks, p->out, p->mark, p->product, end);
		} else {
			list = p->stack, first = cs_spsolve(a, b, j, p->stack, p->out, NULL, 1), end = a->m;
		}
		for (int k = first; k < end; k++) y[list[k]] += p->out[list[k]];
	}
}

static void repeat_task(prepared *p, int op, long times, double *x, double *y) {
	while (times--) switch (op) {
	case MUL: multiply(p->a, x, y); break;
	case MUL_TRANS: multiply(p->transposed, x, y); break;
	case SOLVE: cs_lsolve(p->a, memcpy(y, x, sizeof(double) * p->a->m)); break;
	case SOLVE_TRANS: cs_ltsolve(p->a, memcpy(y, x, sizeof(double) * p->a->m)); break;
	case MUL_MANY: case SOLVE_MANY: many(p, op, x, y); break;
	case MUL_SPARSE: case SOLVE_SPARSE: sparse(p, op, y); break;
	}
}
*/
import "C"

func init() {
	rivals = append(rivals, rival{"CSparse", func(t *task) ([]func(int), func()) {
		p := C.prepare(forC(t.a), forC(t.b))
		way := func(times int) { C.repeat_task(&p, C.int(t.op), C.long(times), doubles(t.x), doubles(t.y)) }
		return []func(int){way}, func() { C.release(p) }
	}})
}
