package lp

import (
	"fmt"
	"math"

	"github.com/blocklu/blocklu/model"
)

// Ranging says how far each cost and bound can move, one at a time, with the optimal
// basis staying optimal. Within such a range the objective changes linearly. An end
// that does not exist is infinite.
type Ranging struct {
	// Cost has the range of each column's cost.
	Cost []model.Range
	// Bound and RowBound have the range of the bound at which each column or row
	// rests, without regard to its other bound; equal bounds move together. For a
	// basic one it is the range of the nearer bound, which ends at its value, and for
	// one without bounds it is unrestricted.
	Bound, RowBound []model.Range
}

// Ranging returns the ranges at the optimum that the last solve found. It costs a
// solve with the basis for each row and column. The error is ErrNoBasis if that solve
// ended otherwise, or the problem has been edited since.
func (s *Solver) Ranging() (*Ranging, error) {
	if !s.optimal {
		return nil, fmt.Errorf("lp: %w: ranging needs the optimum of the problem as it stands", ErrNoBasis)
	}
	e, err := s.atBasis()
	if err != nil {
		return nil, err
	}
	e.reload()
	if e.restoreFarBounds() {
		e.moveTo(&s.last, nil) // a variable may rest on one
	}
	e.recompute()
	g := &Ranging{make([]model.Range, e.Cols), make([]model.Range, e.Cols), make([]model.Range, e.Rows)}
	for j := range e.Cols {
		down, up := e.costRoom(j)
		g.Cost[j] = interval(e.Cost[j]-down, e.Cost[j]+up, 1/(e.CostScale*e.Scaling.Column[j]))
		g.Bound[j] = e.boundRange(j)
	}
	for i := range e.Rows {
		g.RowBound[i] = e.boundRange(e.Cols + i)
	}
	if e.broken {
		return nil, fmt.Errorf("lp: %w: a solve with it overflowed", ErrNoBasis)
	}
	return g, nil
}

// interval returns the range from low·unit to high·unit.
func interval(low, high, unit float64) model.Range {
	return model.Range{Lower: min(low*unit, high*unit) + 0, Upper: max(low*unit, high*unit) + 0}
}

// room is how far a quantity can fall and rise.
type room struct{ down, up float64 }

// limit takes in that something, which changes at the given rate with the quantity,
// can itself fall and rise only so far.
func (r *room) limit(rate, down, up float64) {
	if rate < 0 {
		rate, down, up = -rate, up, down
	}
	if rate > zeroPivot {
		r.down, r.up = min(r.down, max(down, 0)/rate), min(r.up, max(up, 0)/rate)
	}
}

// dualRoom returns how far the reduced cost of a nonbasic variable can fall and rise.
func (e *engine) dualRoom(j int) (down, up float64) {
	switch {
	case e.lower[j] == e.upper[j]:
		return math.Inf(1), math.Inf(1)
	case e.move[j] > 0:
		return max(e.d[j], 0), math.Inf(1)
	case e.move[j] < 0:
		return math.Inf(1), max(-e.d[j], 0)
	}
	return 0, 0
}

// costRoom returns how far the cost of variable j can fall and rise.
func (e *engine) costRoom(j int) (down, up float64) {
	if e.position[j] < 0 {
		return e.dualRoom(j)
	}
	e.note(e.factors.SolveRow(e.rho, int(e.position[j])))
	e.rows.multiply(e.rho)
	r := room{math.Inf(1), math.Inf(1)}
	for _, k := range e.rows.pattern() {
		down, up := e.dualRoom(int(k))
		r.limit(-e.rows.product[k], down, up)
	}
	e.rows.discard()
	return r.down, r.up
}

// boundRange returns the range of the bound that matters to variable j.
func (e *engine) boundRange(j int) model.Range {
	inf, unit := math.Inf(1), e.unitOf(j)
	if e.isFree(j) {
		return model.Range{Lower: -inf, Upper: inf}
	}
	if p := e.position[j]; p >= 0 {
		switch v := e.xB[p]; {
		case e.lower[j] == e.upper[j]:
			return interval(e.lower[j], e.lower[j], unit)
		case v-e.lower[j] <= e.upper[j]-v:
			return interval(-inf, max(v, e.lower[j]), unit)
		default:
			return interval(min(v, e.upper[j]), inf, unit)
		}
	}
	e.note(e.factors.SolveColumn(e.alpha, e.Column(j)))
	r, alpha := room{inf, inf}, e.alpha.Values()
	for _, p := range e.alpha.Pattern() {
		r.limit(-alpha[p], e.xB[p]-e.lowerB[p], e.upperB[p]-e.xB[p])
	}
	return interval(e.x[j]-r.down, e.x[j]+r.up, unit)
}
