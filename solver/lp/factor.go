package lp

import (
	"math"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/internal/work"

	"github.com/blocklu/blocklu/format/trace"
	"github.com/blocklu/blocklu/sparse"
)

// maxRepairs is the number of singular bases after which an attempt is given up.
const maxRepairs = 50

// note marks the attempt as failed if a solve has gone wrong, which takes an
// overflow.
func (e *engine) note(err error) {
	if err != nil {
		e.broken = true
	}
}

// factors is what the engine needs of a basis.Basis.
type factors interface {
	Factorize(cols []sparse.Column) error
	Refactorize() error
	Solve(dst, rhs *sparse.Vector) error
	SolveTrans(dst, rhs *sparse.Vector) error
	SolveRow(dst *sparse.Vector, p int) error
	SolveColumn(dst *sparse.Vector, col sparse.Column) error
	SolveColumnAnd(dst *sparse.Vector, col sparse.Column, dst2, rhs2 *sparse.Vector) error
	Replace(p int, col sparse.Column) error
	Grow(rows, cols []sparse.Column) error
	Shrink(rows, positions []int) error
	Stats() basis.Stats
}

// maxDenseOrder is the number of rows up to which an explicit inverse is faster than
// sparse factors.
const maxDenseOrder = 40

// wantsInverse reports whether the problem is small and tame enough for an explicit
// inverse, and the caller has not asked for an update method.
func (e *engine) wantsInverse() bool {
	return len(e.problem.RowLower) <= maxDenseOrder && e.spread <= maxSpread && e.Method == basis.Auto && e.Interval == 0
}

// factorsSuit reports false once a problem has outgrown its explicit inverse.
func (e *engine) factorsSuit() bool { return e.factors != &e.dense || e.wantsInverse() }

// newFactors starts from the basis of logicals.
func (e *engine) newFactors() {
	if e.method, e.interval, e.updates = e.Method, e.Interval, 0; e.wantsInverse() {
		e.dense.Identity(e.Rows)
		e.factors = &e.dense
	} else {
		e.factors = e.sparseIdentity()
	}
}

func (e *engine) sparseIdentity() *basis.Basis {
	return basis.Identity(e.Rows, basis.Options{Method: e.Method, Interval: e.Interval})
}

func (e *engine) stats() basis.Stats {
	if e.factors == nil {
		return basis.Stats{}
	}
	return e.factors.Stats()
}

// factorize makes a basis of the given variables, which may be the head. Logicals
// take the place of dependent or missing ones. The caller must then call placeAll.
func (e *engine) factorize(basic []int32) {
	e.columns = work.Sized(e.columns, len(basic))
	for k, j := range basic {
		e.columns[k] = e.Column(int(j))
	}
	if len(basic) != e.Rows || e.factors.Factorize(e.columns) != nil {
		if basic = e.repair(basic); basic == nil {
			return
		}
	}
	copy(e.head, basic)
	e.locate()
	e.updates = 0
}

// repair factorizes what it can of e.columns, and returns the new head or nil.
func (e *engine) repair(basic []int32) []int32 {
	b, isSparse := e.factors.(*basis.Basis)
	if !isSparse {
		b = e.sparseIdentity()
	}
	repair, err := b.Repair(e.columns)
	if e.note(err); err != nil {
		return nil
	}
	e.factors = b
	head := make([]int32, e.Rows)
	for p, k := range repair.Source {
		if k >= 0 {
			head[p] = basic[k]
		}
	}
	for _, s := range repair.Slacks {
		head[s.Position] = int32(e.Cols + s.Row)
	}
	return head
}

// refactorize replaces the updated factors with new ones, repairing the basis if
// it has become singular. The caller must then recompute xB and d.
func (e *engine) refactorize() {
	e.updates = 0
	if e.factors.Refactorize() == nil {
		return
	}
	e.recording = nil
	if e.repairs++; e.repairs > maxRepairs {
		e.broken = true
	}
	e.factorize(e.head)
	e.resetWeights()
	e.placeAll()
}

// replace puts the column of variable q at position p of the factors, and
// reports whether they accepted it.
func (e *engine) replace(p, q int, pivot float64) bool {
	if e.factors.Replace(p, e.Column(q)) != nil {
		return false
	}
	e.updates++
	if t := e.recording; t != nil {
		t.Pivots = append(t.Pivots, trace.Pivot{Enter: q, Leave: int(e.head[p]), Alpha: pivot})
	}
	return true
}

// agree reports whether the pivot found in the column is, to within tol, the
// one found in the row.
func agree(inColumn, inRow, tol float64) bool {
	return math.Abs(inColumn-inRow) < tol*math.Abs(inColumn)
}

// The relative differences allowed between the two values of a pivot.
const (
	updatedPivotError = 1e-7 // beyond this the basis is factorized again
	freshPivotError   = 1e-3 // beyond this, with new factors, the pivot is noise
)

// trusted reports whether a pivot, computed in two ways, may be used.
func (e *engine) trusted(inColumn, inRow float64) bool {
	if e.updates == 0 {
		return agree(inColumn, inRow, freshPivotError)
	}
	return agree(inColumn, inRow, updatedPivotError)
}

// startTrace begins the recording that the options ask for.
func (e *engine) startTrace() error {
	if e.recording = e.Trace; e.Trace == nil {
		return nil
	}
	entries := e.Form.Start[e.Cols]
	a, err := sparse.FromColumns(e.Rows, e.Cols, e.Form.Start[:e.Cols+1], e.Index[:entries], e.Value[:entries])
	if err != nil {
		return err
	}
	*e.Trace = trace.Trace{A: a, Basis: make([]int, e.Rows)}
	for p, j := range e.head {
		e.Trace.Basis[p] = int(j)
	}
	return nil
}
