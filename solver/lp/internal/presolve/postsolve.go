package presolve

import (
	"math"

	"github.com/blocklu/blocklu/model"
)

// step is a reduction that has been made.
type step interface {
	// undo takes s from the problem after the reduction to the one before.
	undo(s *solution)
}

// term is an entry of a row or column, with the index of the other.
type term struct {
	index int32
	value float64
}

// history holds the steps in their order.
type history struct {
	steps []step
	terms []term // the block that lists are being cut from
}

// reserve returns an empty list with room for n terms.
func (h *history) reserve(n int32) []term {
	const block = 4096
	if int(n) > len(h.terms) {
		h.terms = make([]term, max(int(n), min(block, 16*len(h.steps))))
	}
	list := h.terms[:0:n]
	h.terms = h.terms[n:]
	return list
}

// saveRow returns a copy of row i, without the column except.
func (p *presolver) saveRow(i, except int32) []term {
	list := p.reserve(p.rows[i].count)
	for _, k := range p.row(i) {
		if e := &p.entries[k]; e.col != except {
			list = append(list, term{e.col, e.value})
		}
	}
	return list
}

func (p *presolver) record(s step) { p.steps = append(p.steps, s) }

// mode says what is being taken back.
type mode uint8

const (
	point     mode = iota // with its multipliers and basis
	farkas                // multipliers for zero costs; x means nothing
	direction             // a change of x; the multipliers mean nothing
)

// solution is indexed like the given problem. Rows that are not yet back are basic.
type solution struct {
	mode       mode
	x, z, y    []float64 // values, reduced costs and row multipliers
	cols, rows []model.BasisStatus
	binding    int32 // see unlockedRow
}

// cost returns c as the mode sees it.
func (s *solution) cost(c float64) float64 {
	if s.mode != point {
		return 0
	}
	return c
}

// bound returns a bound, or a value, as the mode sees it.
func (s *solution) bound(v float64) float64 {
	if s.mode == direction && finite(v) {
		return 0
	}
	return v
}

// side returns −1 or 1 if a row or column rests at its lower or upper bound, else 0.
// If its bounds are equal, the multiplier decides.
func (s *solution) side(status model.BasisStatus, multiplier float64, fixed bool) float64 {
	switch {
	case s.mode == direction, s.mode == point && status > model.AtUpper, s.mode == farkas && multiplier == 0:
		return 0
	case s.mode == farkas || fixed && multiplier != 0:
		return -math.Copysign(1, multiplier)
	case status == model.AtUpper:
		return 1
	}
	return -1
}

// at is the inverse of side, and takes any magnitude.
func at(side float64) model.BasisStatus {
	if side > 0 {
		return model.AtUpper
	}
	return model.AtLower
}

// residue returns first − Σ terms·v, or zero if that is only rounding error.
func residue(first float64, terms []term, v []float64) float64 {
	const lastBits = 1e-14
	size := math.Abs(first)
	for _, t := range terms {
		first -= t.value * v[t.index]
		size += math.Abs(t.value * v[t.index])
	}
	if math.Abs(first) <= lastBits*size {
		return 0
	}
	return first
}

// Restore writes the point, multipliers, basis and ray of a result for the reduced
// problem into those of dst, which have the lengths of the given problem, but for the
// ray, which it appends.
func (r *Reduction) Restore(dst, src *model.Result) {
	s := &solution{x: dst.X, z: dst.ReducedCost, y: dst.Dual, cols: dst.Basis.Columns, rows: dst.Basis.Rows}
	r.unwind(s, src.X, src.ReducedCost, src.Dual, src.Basis, r.Problem.Sign)
	for i, y := range s.y {
		s.y[i] = y*r.Problem.Sign + 0
	}
	if len(src.Ray) == 0 {
		return
	}
	s = &solution{x: make([]float64, r.n), z: make([]float64, r.n), y: make([]float64, r.m), cols: make([]model.BasisStatus, r.n), rows: make([]model.BasisStatus, r.m)}
	if src.Status == model.Unbounded {
		s.mode = direction
		r.unwind(s, src.Ray, src.ReducedCost, src.Dual, src.Basis, 0)
		dst.Ray = append(dst.Ray, s.x...)
		return
	}
	s.mode = farkas
	z := make([]float64, len(r.cols))
	for j := range z {
		z[j] = -r.Problem.Combination(j, src.Ray)
	}
	r.unwind(s, src.X, z, src.Ray, src.Basis, 1)
	dst.Ray = append(dst.Ray, s.y...)
}

// unwind spreads a solution of the reduced problem over s, with its multipliers times
// sign, and undoes every step.
func (r *Reduction) unwind(s *solution, x, z, y []float64, basis model.Basis, sign float64) {
	clear(s.y)
	for i := range s.rows {
		s.rows[i] = model.Basic
	}
	for k, i := range r.rows {
		s.y[i], s.rows[i] = sign*y[k], basis.Rows[k]
	}
	for k, j := range r.cols {
		if s.x[j], s.z[j], s.cols[j] = x[k], sign*z[k], basis.Columns[k]; s.mode == point && s.cols[j] == model.Basic {
			s.z[j] = 0
		}
	}
	for k := len(r.steps) - 1; k >= 0; k-- {
		r.steps[k].undo(s)
	}
}

// span is the range of a variable.
type span struct{ lower, upper float64 }

// times returns the range of a times the variable.
func (v span) times(a float64) span {
	if a < 0 {
		return span{a * v.upper, a * v.lower}
	}
	return span{a * v.lower, a * v.upper}
}

func (v span) end(side float64) float64 {
	if side > 0 {
		return v.upper
	}
	return v.lower
}

func (l *line) span() span { return span{l.lower, l.upper} }

func (s *solution) span(v span) span { return span{s.bound(v.lower), s.bound(v.upper)} }

// split divides a basic variable with the value total into the sum of two, u and v,
// which are not both free. One rests at a bound, the side returned for it, and the
// other, whose side is 0, is basic.
func split(total float64, u, v span) (uSide, vSide float64) {
	side := -1.0 // on which v has a bound, the nearer to zero
	if math.Abs(v.upper) < math.Abs(v.lower) {
		side = 1
	}
	switch {
	case !finite(v.end(side)) && math.Abs(u.lower) <= math.Abs(u.upper):
		return -1, 0
	case !finite(v.end(side)):
		return 1, 0
	case side*(total-v.end(side)-u.end(-side)) < 0:
		return -side, 0
	}
	return 0, side
}
