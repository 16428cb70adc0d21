package lp

import (
	"math"
	"slices"

	"github.com/blocklu/blocklu/format/trace"
	"github.com/blocklu/blocklu/model"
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

// install moves to the basis that the statuses describe, as far as it is one.
func (e *engine) install(status []model.BasisStatus) {
	var basic []int32
	for j, s := range status {
		switch s {
		case model.Basic:
			basic = append(basic, int32(j))
		case model.AtUpper:
			e.move[j] = -1
		}
	}
	e.factorize(basic)
}

// factorize makes a basis of the given variables. Logicals take the place of
// dependent or missing ones. The caller must then call placeAll.
func (e *engine) factorize(basic []int32) {
	cols := make([]sparse.Column, len(basic))
	for k, j := range basic {
		cols[k] = e.Column(int(j))
	}
	head := slices.Clone(basic)
	if len(cols) != e.Rows || e.factors.Factorize(cols) != nil {
		repair, err := e.factors.Repair(cols)
		if e.note(err); err != nil {
			return
		}
		head = make([]int32, e.Rows)
		for p, k := range repair.Source {
			if k >= 0 {
				head[p] = basic[k]
			}
		}
		for _, s := range repair.Slacks {
			head[s.Position] = int32(e.Cols + s.Row)
		}
	}
	for _, j := range e.head {
		e.position[j] = -1
	}
	for p, j := range head {
		e.position[j] = int32(p)
	}
	e.head, e.updates = head, 0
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
	for p := range e.weight {
		e.weight[p] = 1
	}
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
