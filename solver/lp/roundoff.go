package lp

import (
	"fmt"

	"github.com/blocklu/blocklu/internal/work/certify"
	"github.com/blocklu/blocklu/model"
)

// roundOff is what is known of the round-off entries of the matrix.
type roundOff struct {
	stale bool // the matrix has been edited
	kept  bool // the last solve was asked to keep them
	count int  // of those that are ignored
	clean certify.Matrix
	note  string
}

// ignoreRoundOff takes the round-off entries out of the view.
func (s *Solver) ignoreRoundOff() {
	t := &s.roundOff
	if t.stale || t.kept != s.job.KeepTinyEntries {
		before := t.count
		*t = roundOff{kept: s.job.KeepTinyEntries}
		if !t.kept && certify.MayBeRoundOff(s.matrix.smallest) {
			t.clean, t.count = s.view.WithoutRoundOff()
		}
		if t.count > 0 {
			t.note = fmt.Sprintf("Entries of the matrix that look like round-off were ignored: %d of %d.", t.count, len(s.matrix.Index))
		}
		if before > 0 || t.count > 0 {
			s.running = s.running && !t.kept
			s.edits.anyEntry = true
		}
	}
	if t.count > 0 {
		s.view.A = t.clean
	}
}

// reportRoundOff says in r what was ignored, and measures its point on the problem
// as it was given.
func (s *Solver) reportRoundOff(r *model.Result) {
	if r.IgnoredEntries, r.Notes = s.roundOff.count, r.Notes[:0]; r.IgnoredEntries > 0 {
		r.Notes = append(r.Notes, s.roundOff.note)
		given := s.view
		given.A = s.matrix.Matrix
		measure(&s.checker, &given, r)
	}
}
