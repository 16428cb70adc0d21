package main

import (
	"github.com/blocklu/blocklu/internal/elimination/denselu"
	"github.com/blocklu/blocklu/kernels"
)

var ownLoops = map[string]loop{
	"Dot": func(o *operands, times int) {
		for range times {
			o.z[0] = kernels.Dot(o.x, o.y)
		}
	},
	"Axpy": func(o *operands, times int) {
		for range times {
			kernels.Axpy(small, o.x, o.y)
		}
	},
	"Scale": func(o *operands, times int) {
		for range times {
			kernels.Scale(-1, o.x)
		}
	},
	"MaxAbs": func(o *operands, times int) {
		for range times {
			i, _ := kernels.MaxAbs(o.x)
			o.z[0] = float64(i)
		}
	},
	"Rotate": func(o *operands, times int) {
		for range times {
			kernels.Rotate(o.x, o.y, 0.6, 0.8)
		}
	},
	"Eliminate": func(o *operands, times int) {
		for range times {
			kernels.Eliminate(o.x, o.y, small, true)
		}
	},
	"SubMulVec": func(o *operands, times int) {
		for range times {
			kernels.SubMulVec(o.y, o.a, o.z)
		}
	},
	"MulTransVec": func(o *operands, times int) {
		for range times {
			kernels.MulTransVec(o.z, o.a, o.x)
		}
	},
	"RankOne": func(o *operands, times int) {
		for range times {
			kernels.RankOne(o.a, small, o.x, o.z)
		}
	},
	"SolveLower": func(o *operands, times int) {
		for range times {
			kernels.SolveLower(o.a, o.x, kernels.NonUnit)
		}
	},
	"SolveLowerTrans": func(o *operands, times int) {
		for range times {
			kernels.SolveLowerTrans(o.a, o.x, kernels.NonUnit)
		}
	},
	"SolveUpper": func(o *operands, times int) {
		for range times {
			kernels.SolveUpper(o.a, o.x, kernels.NonUnit)
		}
	},
	"SolveUpperTrans": func(o *operands, times int) {
		for range times {
			kernels.SolveUpperTrans(o.a, o.x, kernels.NonUnit)
		}
	},
	"SubMul": func(o *operands, times int) {
		for range times {
			kernels.SubMul(o.c, o.b, o.a)
		}
	},
	"SubMulTrans": func(o *operands, times int) {
		for range times {
			kernels.SubMulTrans(o.c, o.b, o.a)
		}
	},
	"LU": func(o *operands, times int) {
		rows, cols := make([]int32, o.c.Rows), make([]int32, o.c.Cols)
		for range times {
			copy(o.c.Data, o.b.Data)
			denselu.Factor(o.c, rows, cols, 0, 1)
		}
	},
}
