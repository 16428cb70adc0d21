package cplexlp

import (
	"slices"
	"strings"

	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/sparse"
)

// Programs do not agree on how to write a row with two bounds, or a constant in the
// objective. All of them read these forms, which take a further column:
//
//	cost: x + 7 ~constant
//	row: x + y - ~r_1 = 0
//	2 <= ~r_1 <= 5
//	~constant = 1
//
// GLPK names the column of a range in this way, and so does Write.
const (
	rangePrefix  = "~r_"
	constantName = "~constant"
)

// fold moves the meaning of column j into the bounds of its row or the constant
// of the objective, if it is one of those columns.
func fold(p *model.Problem, j int) bool {
	name, c := p.ColumnNames[j], p.Column(j)
	switch {
	case name[0] != '~' || p.IsInteger(j) || p.H != nil && len(p.H.Column(j).Index) > 0:
		return false
	case name == constantName && len(c.Index) == 0 && p.Lower[j] == 1 && p.Upper[j] == 1:
		p.Offset += p.Cost[j]
		return true
	case !strings.HasPrefix(name, rangePrefix) || len(c.Index) != 1 || c.Value[0] != -1 || p.Cost[j] != 0:
		return false
	}
	i := c.Index[0]
	if p.RowLower[i] != p.RowUpper[i] {
		return false
	}
	limits := model.Unrestricted()
	restrict(&limits, atLeast, p.RowLower[i]+p.Lower[j])
	restrict(&limits, atMost, p.RowUpper[i]+p.Upper[j])
	p.RowLower[i], p.RowUpper[i] = limits.Lower, limits.Upper
	return true
}

// foldHelpers folds all such columns, and removes them.
func foldHelpers(p *model.Problem) (err error) {
	m, n := p.Dims()
	folded, kept := make([]bool, n), n
	for j := range n {
		if folded[j] = fold(p, j); folded[j] {
			kept--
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
