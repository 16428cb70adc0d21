// Package shift makes quadratic programs of linear ones, as Huynh (2008) does.
package shift

import (
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/sparse"
)

// Hessian adds d·I to the Hessian of p. An error leaves p as it was.
func Hessian(p *model.Problem, d float64) error {
	_, n := p.Dims()
	entries := make([]sparse.Triplet, n)
	for j := range entries {
		entries[j] = sparse.Triplet{Row: j, Col: j, Value: d}
	}
	if p.H != nil {
		p.H.DoNonZero(func(i, j int, v float64) { entries = append(entries, sparse.Triplet{Row: i, Col: j, Value: v}) })
	}
	h, err := sparse.FromTriplets(n, n, entries)
	if err == nil {
		p.H = h
	}
	return err
}
