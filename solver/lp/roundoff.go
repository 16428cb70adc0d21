package lp

import (
	"fmt"

	"github.com/blocklu/blocklu/internal/work/certify"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/internal/simplex"
)

// roundOff is what is known of the round-off among the problem's numbers.
type roundOff struct {
	stale   bool // the matrix has been edited
	kept    bool // the last solve was asked to keep it
	suspect bool // a cost or bound may be round-off

	units *certify.Units // nil until needed
	// The problem without its round-off, and the numbers that have been taken out.
	matrix              certify.Matrix
	vectors             certify.Problem
	inMatrix, inVectors int
}

// notice must follow each new cost or bound.
func (t *roundOff) notice(numbers ...float64) { t.suspect = t.suspect || certify.IsSuspect(numbers...) }

// ignoreRoundOff takes the round-off out of the view.
func (s *Solver) ignoreRoundOff() {
	t := &s.roundOff
	if t.stale || t.kept != s.job.KeepTinyEntries {
		s.reviewMatrix()
	}
	if t.inMatrix > 0 {
		s.view.A = t.matrix
	}
	if t.inVectors = 0; !t.suspect || t.kept {
		return
	}
	if t.suspect = s.view.HasSuspectVectors(); t.suspect {
		if t.units == nil {
			t.units, s.edits.costs = s.view.NaturalUnits(), true
		}
		t.inVectors = t.units.CleanVectors(&t.vectors, &s.view)
		s.view = t.vectors
	}
}

// reviewMatrix forgets the units, and finds the round-off in the matrix afresh.
func (s *Solver) reviewMatrix() {
	t, before := &s.roundOff, s.roundOff.inMatrix
	t.stale, t.kept, t.units, t.inMatrix = false, s.job.KeepTinyEntries, nil, 0
	if !t.kept && certify.IsSuspect(s.matrix.smallest) {
		t.units = s.view.NaturalUnits()
		t.matrix, t.inMatrix = t.units.CleanMatrix(&s.view.A)
	}
	s.edits.costs = s.edits.costs || t.suspect // which reloads the bounds too
	if before > 0 || t.inMatrix > 0 {
		s.running = s.running && !t.kept
		s.edits.anyEntry = true
	}
}

// reportRoundOff says in r what was ignored, and measures its point on the problem
// as it was given.
func (s *Solver) reportRoundOff(r *model.Result) {
	t := &s.roundOff
	r.IgnoredEntries, r.Notes = t.inMatrix+t.inVectors, r.Notes[:0]
	if t.inMatrix > 0 {
		r.Notes = append(r.Notes, fmt.Sprintf("Entries of the matrix that look like round-off were ignored: %d of %d.", t.inMatrix, len(s.matrix.Index)))
	}
	if t.inVectors > 0 {
		r.Notes = append(r.Notes, fmt.Sprintf("Costs and bounds that look like round-off were taken for zero: %d.", t.inVectors))
	}
	if r.IgnoredEntries > 0 {
		given := simplex.View(&s.problem)
		given.A = s.matrix.Matrix
		measure(&s.checker, &given, r)
	}
}
