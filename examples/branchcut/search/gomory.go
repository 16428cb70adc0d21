package search

import (
	"math"

	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/sparse"
)

const (
	cutsPerRound = 10
	// A cut is not safe from a value this near a whole number, or with coefficients
	// this far apart.
	leastFraction = 0.05
	maxSpread     = 1e6
	// margin weakens each cut by more than its rounding error.
	margin = 1e-9
)

// cut is the inequality coefficientsᵀx ≥ side.
type cut struct {
	coefficients []float64
	side         float64
}

// addCuts adds a Gomory mixed-integer cut for each of the first few integer columns
// that are basic at a fraction, and returns their number.
func (s *search) addCuts() (int, error) {
	if s.result.Status != model.Optimal {
		return 0, nil
	}
	basic, err := s.solver.BasicVariables(nil)
	if err != nil {
		return 0, err
	}
	var cuts []cut
	var columns, rows sparse.Vector
	byRows := s.problem.A.Transpose()
	for position, v := range basic {
		if v.IsRow || !s.problem.IsInteger(v.Index) || len(cuts) == cutsPerRound {
			continue
		}
		if err := s.solver.TableauRow(&columns, &rows, position); err != nil {
			return 0, err
		}
		if c, ok := s.gomory(s.result.X[v.Index], &columns, &rows, byRows); ok {
			cuts = append(cuts, c)
		}
	}
	before := s.Cuts
	for _, c := range cuts {
		if terms := c.terms(); terms != nil {
			if _, err := s.solver.AddRow("", model.AtLeast(c.side-margin*(1+math.Abs(c.side))), terms...); err != nil {
				return 0, err
			}
			s.Cuts++
		}
	}
	s.problem = s.solver.Problem()
	return s.Cuts - before, nil
}

// gomory derives the cut Σ γₖtₖ ≥ 1 from the row x + Σ aₖtₖ = value of the tableau, where
// tₖ ≥ 0 is the distance of a nonbasic variable from its bound (Gomory, 1960).
func (s *search) gomory(value float64, columns, rows *sparse.Vector, byRows *sparse.Matrix) (c cut, ok bool) {
	f, p, r := value-math.Floor(value), s.problem, &s.result
	c, ok = cut{make([]float64, len(p.Cost)), 1}, min(f, 1-f) >= leastFraction
	// weigh returns the coefficient in the cut of a variable with the entry a.
	weigh := func(a float64, status model.BasisStatus, bound float64, integer bool) float64 {
		if ok = ok && status != model.Free; status == model.Basic {
			return 0
		}
		sign := 1.0
		if status == model.AtUpper {
			sign = -1
		}
		gamma := max(sign*a/f, -sign*a/(1-f))
		if fraction := sign*a - math.Floor(sign*a); integer && bound == math.Round(bound) {
			gamma = min(fraction/f, (1-fraction)/(1-f))
		}
		c.side += sign * gamma * bound
		return sign * gamma
	}
	for _, j := range columns.Pattern() {
		c.coefficients[j] += weigh(columns.AtVec(int(j)), r.Basis.Columns[j], r.X[j], p.IsInteger(int(j)))
	}
	for _, i := range rows.Pattern() {
		byRows.Column(int(i)).AddTo(c.coefficients, weigh(rows.AtVec(int(i)), r.Basis.Rows[i], r.Activity[i], false))
	}
	return c, ok
}

// terms returns the coefficients that are more than rounding error, or nil if they are
// too far apart.
func (c cut) terms() (terms []model.Term) {
	const noise = 1e-12
	largest := 0.0
	for _, v := range c.coefficients {
		largest = max(largest, math.Abs(v))
	}
	for j, v := range c.coefficients {
		if size := math.Abs(v); size*maxSpread > largest {
			terms = append(terms, model.Var(j).Times(v))
		} else if size > noise*largest {
			return nil
		}
	}
	return terms
}
