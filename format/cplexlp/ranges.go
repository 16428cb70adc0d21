package cplexlp

import (
	"slices"
	"strings"

	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/sparse"
)

// Programs do not agree on how to write a row with two bounds. All of them read
// an equation with a further column that has those bounds:
//
//	row: x + y - ~r_1 = 0
//	2 <= ~r_1 <= 5
//
// GLPK names such a column in this way, and so does Write.
const rangePrefix = "~r_"

// foldRanges turns each such equation back into a row with two bounds.
func foldRanges(p *model.Problem) (err error) {
	m, n := p.Dims()
	kept := n
	folded, taken := make([]bool, n), make([]bool, m)
	for j, name := range p.ColumnNames {
		c := p.Column(j)
		if !strings.HasPrefix(name, rangePrefix) || len(c.Index) != 1 || c.Value[0] != -1 || p.Cost[j] != 0 || p.IsInteger(j) || p.H != nil && len(p.H.Column(j).Index) > 0 {
			continue
		}
		if i := c.Index[0]; p.RowLower[i] == p.RowUpper[i] && !taken[i] {
			limits := model.Unrestricted()
			restrict(&limits, atLeast, p.RowLower[i]+p.Lower[j])
			restrict(&limits, atMost, p.RowUpper[i]+p.Upper[j])
			p.RowLower[i], p.RowUpper[i] = limits.Lower, limits.Upper
			folded[j], taken[i], kept = true, true, kept-1
		}
	}
	if kept == n {
		return nil
	}
	place, next := make([]int, n), 0
	for j := range place {
		if place[j] = next; !folded[j] {
			next++
		}
	}
	p.Cost, p.Lower, p.Upper = without(p.Cost, folded), without(p.Lower, folded), without(p.Upper, folded)
	p.ColumnNames, p.Integer = without(p.ColumnNames, folded), without(p.Integer, folded)
	var a, h []sparse.Triplet
	p.A.DoNonZero(func(i, j int, v float64) {
		if !folded[j] {
			a = append(a, sparse.Triplet{Row: i, Col: place[j], Value: v})
		}
	})
	if p.A, err = sparse.FromTriplets(m, kept, a); err != nil || p.H == nil {
		return err
	}
	p.H.DoNonZero(func(i, j int, v float64) { h = append(h, sparse.Triplet{Row: place[i], Col: place[j], Value: v}) })
	p.H, err = sparse.FromTriplets(kept, kept, h)
	return err
}

func without[T any](list []T, dropped []bool) (kept []T) {
	for k, v := range list {
		if !dropped[k] {
			kept = append(kept, v)
		}
	}
	return slices.Clip(kept)
}
