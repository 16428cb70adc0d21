package basis

import (
	"slices"

	"github.com/blocklu/blocklu/lu"
	"github.com/blocklu/blocklu/sparse"
)

// Select chooses a well-conditioned basis among columns of length m, such as the
// basic and superbasic columns (B S) of an active-set method. It returns their
// indices in increasing order: m of them, or as many as the rank if that is less.
// Basis.Repair completes a choice that is too short.
//
// This is the BS factorization of LUSOL: the columns are the pivot rows of an
// elimination of (B S)ᵀ whose multipliers are at most 1.9. Large columns are
// preferred to small ones, so scale them as the variables should be.
func Select(m int, cols []sparse.Column) ([]int, error) {
	entries, err := triplets(m, cols)
	if err != nil {
		return nil, err
	}
	for k := range entries {
		e := &entries[k]
		e.Row, e.Col = e.Col, e.Row
	}
	order, err := findOrder(len(cols), m, entries, lu.Options{Threshold: 1 / 1.9, Tolerance: repairStages[0].Tolerance})
	if err != nil {
		return nil, err
	}
	chosen := order.Rows[:order.Rank]
	slices.Sort(chosen)
	return chosen, nil
}
