//go:build cgo && openblas

package main

/*
#cgo LDFLAGS: -lopenblas
#include <cblas.h>
#include <string.h>

void dgetrf_(int *m, int *n, double *a, int *lda, int *pivots, int *info);

#define REPEAT(call) while (times--) { call; } break
#define TRSV(uplo, trans) REPEAT(cblas_dtrsv(CblasColMajor, uplo, trans, CblasNonUnit, m, a, m, x, 1))
#define GEMM(trans) REPEAT(cblas_dgemm(CblasColMajor, CblasNoTrans, trans, m, m, m, -1, b, m, a, m, 1, c, m))

// The cases are in the order of the names in init.
static void repeat(int op, long times, int m, int n, double small, double *x, double *y, double *z, double *a, double *b, double *c, int *pivots) {
	double swap[5] = {-1, 0, 1, 1, small};
	int info;
	switch (op) {
	case 0: REPEAT(z[0] = cblas_ddot(m, x, 1, y, 1));
	case 1: REPEAT(cblas_daxpy(m, small, x, 1, y, 1));
	case 2: REPEAT(cblas_dscal(m, -1, x, 1));
	case 3: REPEAT(z[0] = cblas_idamax(m, x, 1));
	case 4: REPEAT(cblas_drot(m, x, 1, y, 1, 0.6, 0.8));
	case 5: REPEAT(cblas_drotm(m, x, 1, y, 1, swap));
	case 6: REPEAT(cblas_dgemv(CblasColMajor, CblasNoTrans, m, n, -1, a, m, z, 1, 1, y, 1));
	case 7: REPEAT(cblas_dgemv(CblasColMajor, CblasTrans, m, n, 1, a, m, x, 1, 0, z, 1));
	case 8: REPEAT(cblas_dger(CblasColMajor, m, n, small, x, 1, z, 1, a, m));
	case 9: TRSV(CblasLower, CblasNoTrans);
	case 10: TRSV(CblasLower, CblasTrans);
	case 11: TRSV(CblasUpper, CblasNoTrans);
	case 12: TRSV(CblasUpper, CblasTrans);
	case 13: GEMM(CblasNoTrans);
	case 14: GEMM(CblasTrans);
	case 15: REPEAT(memcpy(c, b, sizeof(double) * m * m); dgetrf_(&m, &m, c, &m, pivots, &info));
	}
}
*/
import "C"

import "unsafe"

func init() {
	C.openblas_set_num_threads(1)
	loops := make(map[string]loop)
	for op, name := range []string{
		"Dot", "Axpy", "Scale", "MaxAbs", "Rotate", "Eliminate", "SubMulVec", "MulTransVec", "RankOne",
		"SolveLower", "SolveLowerTrans", "SolveUpper", "SolveUpperTrans", "SubMul", "SubMulTrans", "LU",
	} {
		loops[name] = func(o *operands, times int) {
			p := func(x []float64) *C.double { return (*C.double)(unsafe.SliceData(x)) }
			pivots := make([]C.int, o.c.Rows+1)
			C.repeat(C.int(op), C.long(times), C.int(o.a.Rows), C.int(o.a.Cols), small,
				p(o.x), p(o.y), p(o.z), p(o.a.Data), p(o.b.Data), p(o.c.Data), &pivots[0])
		}
	}
	peers = append(peers, library{"OpenBLAS", loops})
	configuration = "openblas: " + C.GoString(C.openblas_get_config()) + "\n"
}
