package kkt

import (
	"math"

	"github.com/blocklu/blocklu/border"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/sparse"
)

// gauge watches the solves that append a border. The new diagonal entry of C is
// the corner less the product of two vectors, and the product of their norms is
// the size against which that entry is large or mere rounding error.
type gauge struct {
	on      bool
	product float64
}

func (g *gauge) read(x *sparse.Vector) {
	if !g.on {
		return
	}
	v, sum := (*work.Vector)(x), 0.0
	if values := v.Values(); v.Form() == work.Dense {
		sum = kernels.Dot(values, values)
	} else {
		for _, i := range v.AppendNonzeros(v.ListSpace()[:0], 0) {
			sum += values[i] * values[i]
		}
	}
	g.product *= math.Sqrt(sum)
}

// watch wraps a base, and returns the form of block-LU factors that suits it.
func (g *gauge) watch(b border.Base, unsplit bool) (border.Base, border.Form) {
	if symmetric, ok := b.(border.SymmetricBase); ok && !unsplit {
		return watchedSymmetric{symmetric, g}, border.Symmetric
	}
	if split, ok := b.(border.SplitBase); ok && !unsplit {
		return watchedSplit{split, g}, border.Split
	}
	return watchedWhole{b, g}, border.Whole
}

type watchedSymmetric struct {
	border.SymmetricBase
	*gauge
}

func (w watchedSymmetric) SolveD(x *sparse.Vector) {
	w.read(x)
	w.SymmetricBase.SolveD(x)
	w.read(x)
}

type watchedSplit struct {
	border.SplitBase
	*gauge
}

func (w watchedSplit) SolveL(x *sparse.Vector) {
	w.SplitBase.SolveL(x)
	w.read(x)
}

func (w watchedSplit) SolveUTrans(x *sparse.Vector) {
	w.SplitBase.SolveUTrans(x)
	w.read(x)
}

type watchedWhole struct {
	border.Base
	*gauge
}

func (w watchedWhole) Solve(x *sparse.Vector) {
	w.read(x)
	w.Base.Solve(x)
	w.read(x)
}
