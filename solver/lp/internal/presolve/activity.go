package presolve

import "math"

const (
	// A bound beyond far counts as absent in an activity, which it would swamp.
	far = 1e9
	// Two sums are equal if they differ by no more than slop of their largest term.
	slop = 1e-13
)

// extreme is the least or greatest value of a sum: that of its finite terms, with the
// number of the others.
type extreme struct {
	finite float64
	open   int32
}

// activity is the range of a row over the bounds of its columns.
type activity struct {
	least, most extreme
	largest     float64 // of all the terms that it has had
}

// account adds the term a·x of a column, or with times = −1 takes it away.
func (s *activity) account(a float64, c *column, times int32) {
	low, high := c.lower, c.upper
	if a < 0 {
		low, high = high, low
	}
	s.include(&s.least, a, low, times)
	s.include(&s.most, a, high, times)
}

func (s *activity) include(e *extreme, a, bound float64, times int32) {
	if !(math.Abs(bound) < far) {
		e.open += times
	} else if bound != 0 {
		e.finite += float64(times) * a * bound
		if size := math.Abs(a * bound); size > s.largest {
			s.largest = size
		}
	}
}

// toward returns the greatest value if direction is positive, else the least.
func (s *activity) toward(direction float64) *extreme {
	if direction > 0 {
		return &s.most
	}
	return &s.least
}

// tolerance is the rounding error that the row's activity and bounds may have.
func (r *row) tolerance() float64 { return slop * (r.largest + r.shifted) }

// excess returns how far the activity can pass the row's bound in a direction. It is
// negative if it cannot reach it.
func (r *row) excess(direction float64) float64 {
	switch e, bound := r.toward(direction), r.bound(direction); {
	case !finite(bound):
		return math.Inf(-1)
	case e.open > 0:
		return math.Inf(1)
	default:
		return direction * (e.finite - bound)
	}
}

// implies reports whether the row, in which column c has the entry a, keeps that
// column within its bound in a direction. That bound is finite.
func (r *row) implies(a float64, c *column, direction float64) bool {
	side := math.Copysign(1, a) * direction // the way in which the row moves
	rest, own := *r.toward(-side), c.bound(-direction)
	if math.Abs(own) < far {
		rest.finite -= a * own
	} else {
		rest.open--
	}
	return rest.open == 0 && side*(r.bound(side)-rest.finite-a*c.bound(direction)) <= r.tolerance()
}

// survey is what the rows of a column say about it. Its arrays are for the two
// directions, down and then up.
type survey struct {
	// locks counts the rows that have a bound in the way, and lock is an entry in one.
	locks, lock [2]int32
	equations   int32
}

var directions = [2]float64{-1, 1}

func (p *presolver) survey(j int32) (s survey) {
	for _, k := range p.column(j) {
		s.add(&p.rows[p.entries[k].row].line, k, p.entries[k].value)
	}
	return s
}

// add takes in entry k, which has the value a and is in row r.
func (s *survey) add(r *line, k int32, a float64) {
	down, up := r.lower >= -math.MaxFloat64, r.upper <= math.MaxFloat64
	if a < 0 {
		down, up = up, down
	}
	if down {
		s.locks[0], s.lock[0] = s.locks[0]+1, k
	}
	if up {
		s.locks[1], s.lock[1] = s.locks[1]+1, k
	}
	if r.isEquation() {
		s.equations++
	}
}

// isFree reports whether the bound of column j in a direction is absent, or implied
// by a row.
func (p *presolver) isFree(j int32, direction float64) bool {
	c := &p.cols[j]
	if !finite(c.bound(direction)) {
		return true
	}
	for _, k := range p.column(j) {
		if e := &p.entries[k]; p.rows[e.row].implies(e.value, c, direction) {
			return true
		}
	}
	return false
}
