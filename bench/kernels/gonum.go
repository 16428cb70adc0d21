package main

import (
	"gonum.org/v1/gonum/blas"
	blasgonum "gonum.org/v1/gonum/blas/gonum"
	lapackgonum "gonum.org/v1/gonum/lapack/gonum"
)

var goBLAS blasgonum.Implementation

// gonumLoops see the transposes of the matrices, because gonum is row-major.
var gonumLoops = map[string]loop{
	"Dot": func(o *operands, times int) {
		for range times {
			o.z[0] = goBLAS.Ddot(len(o.x), o.x, 1, o.y, 1)
		}
	},
	"Axpy": func(o *operands, times int) {
		for range times {
			goBLAS.Daxpy(len(o.x), small, o.x, 1, o.y, 1)
		}
	},
	"Scale": func(o *operands, times int) {
		for range times {
			goBLAS.Dscal(len(o.x), -1, o.x, 1)
		}
	},
	"MaxAbs": func(o *operands, times int) {
		for range times {
			o.z[0] = float64(goBLAS.Idamax(len(o.x), o.x, 1))
		}
	},
	"Rotate": func(o *operands, times int) {
		for range times {
			goBLAS.Drot(len(o.x), o.x, 1, o.y, 1, 0.6, 0.8)
		}
	},
	"Eliminate": func(o *operands, times int) {
		for range times {
			goBLAS.Drotm(len(o.x), o.x, 1, o.y, 1, blas.DrotmParams{Flag: blas.Rescaling, H: [4]float64{0, 1, 1, small}})
		}
	},
	"SubMulVec": func(o *operands, times int) {
		for range times {
			goBLAS.Dgemv(blas.Trans, o.a.Cols, o.a.Rows, -1, o.a.Data, o.a.Stride, o.z, 1, 1, o.y, 1)
		}
	},
	"MulTransVec": func(o *operands, times int) {
		for range times {
			goBLAS.Dgemv(blas.NoTrans, o.a.Cols, o.a.Rows, 1, o.a.Data, o.a.Stride, o.x, 1, 0, o.z, 1)
		}
	},
	"RankOne": func(o *operands, times int) {
		for range times {
			goBLAS.Dger(o.a.Cols, o.a.Rows, small, o.z, 1, o.x, 1, o.a.Data, o.a.Stride)
		}
	},
	"SolveLower":      gonumSolve(blas.Upper, blas.Trans),
	"SolveLowerTrans": gonumSolve(blas.Upper, blas.NoTrans),
	"SolveUpper":      gonumSolve(blas.Lower, blas.Trans),
	"SolveUpperTrans": gonumSolve(blas.Lower, blas.NoTrans),
	"SubMul":          gonumProduct(blas.NoTrans),
	"SubMulTrans":     gonumProduct(blas.Trans),
	"LU": func(o *operands, times int) {
		n, pivots := o.c.Rows, make([]int, o.c.Rows)
		for range times {
			copy(o.c.Data, o.b.Data)
			lapackgonum.Implementation{}.Dgetrf(n, n, o.c.Data, n, pivots)
		}
	},
}

func gonumSolve(uplo blas.Uplo, trans blas.Transpose) loop {
	return func(o *operands, times int) {
		for range times {
			goBLAS.Dtrsv(uplo, trans, blas.NonUnit, len(o.x), o.a.Data, o.a.Stride, o.x, 1)
		}
	}
}

func gonumProduct(trans blas.Transpose) loop {
	return func(o *operands, times int) {
		n := o.c.Rows
		for range times {
			goBLAS.Dgemm(trans, blas.NoTrans, n, n, n, -1, o.a.Data, n, o.b.Data, n, 1, o.c.Data, n)
		}
	}
}
