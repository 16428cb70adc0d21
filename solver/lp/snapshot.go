package lp

import (
	"errors"
	"fmt"

	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/internal/simplex"
)

// ErrNoBasis reports a call that needs a basis which the Solver does not have.
var ErrNoBasis = errors.New("no suitable basis")

// Snapshot is a saved basis with its pricing weights, as a search keeps for each
// open node. The zero value is empty, and a Snapshot can be saved into again.
type Snapshot struct {
	owner     *Solver
	deletions int
	basis     model.Basis
	weights   []float64 // of the basic variables, in their order
}

// SaveBasis writes the present basis over dst. The error is ErrNoBasis before the
// first solve.
func (s *Solver) SaveBasis(dst *Snapshot) error {
	if !s.hasBasis {
		return fmt.Errorf("lp: %w: nothing has been solved yet", ErrNoBasis)
	}
	dst.owner, dst.deletions, dst.weights = s, s.deletions, dst.weights[:0]
	copyBasis(&dst.basis, &s.last)
	if e := &s.engine; s.running && !s.edits.reshaped && !s.edits.moved {
		for _, p := range e.position {
			if p >= 0 {
				dst.weights = append(dst.weights, e.weight[p])
			}
		}
	}
	return nil
}

// RestoreBasis makes the next solve start from a basis that s has saved. It does
// not restore bounds or costs. Rows that were added since are basic, and columns
// nonbasic. After a deletion the error is ErrNoBasis.
func (s *Solver) RestoreBasis(src *Snapshot) error {
	switch {
	case src.owner != s:
		return fmt.Errorf("lp: %w: the snapshot is empty, or from another Solver", ErrNoBasis)
	case src.deletions != s.deletions:
		return fmt.Errorf("lp: %w: rows or columns have been deleted since the snapshot", ErrNoBasis)
	}
	m, n := s.Dims()
	copyBasis(&s.last, &src.basis)
	for len(s.last.Columns) < n {
		s.last.Columns = append(s.last.Columns, model.AtLower)
	}
	for len(s.last.Rows) < m {
		s.last.Rows = append(s.last.Rows, model.Basic)
	}
	s.edits.moved, s.edits.weights, s.optimal = true, append(s.edits.weights[:0], src.weights...), false
	return nil
}

// status returns that of variable j in b.
func (e *engine) status(b *model.Basis, j int) model.BasisStatus {
	if j < e.Cols {
		return b.Columns[j]
	}
	return simplex.Mirror(b.Rows[j-e.Cols])
}

// maxSwaps is the number of variables up to which a change of basis is made by
// updates, and not by a factorization.
const maxSwaps = 6

// moveTo moves to the basis b, as far as it is one. weights belong to its first
// basic variables.
func (e *engine) moveTo(b *model.Basis, weights []float64) {
	basic, entering := e.basic[:0], 0
	for j, p := range e.position {
		e.move[j] = 0
		switch e.status(b, j) {
		case model.Basic:
			if basic = append(basic, int32(j)); p < 0 {
				entering++
			}
		case model.AtUpper:
			e.move[j] = -1
		}
	}
	e.basic, e.tidy, e.primal.edges.current = basic, false, false
	if len(basic) != e.Rows || entering > maxSwaps || !e.swapIn(b) {
		e.factorize(basic)
		e.resetWeights()
	}
	for k, j := range basic[:min(len(weights), len(basic))] {
		if p := e.position[j]; p >= 0 {
			e.weight[p] = weights[k]
		}
	}
	e.placeAll()
}

// swapIn brings in the basic variables of b one at a time.
func (e *engine) swapIn(b *model.Basis) bool {
	for _, q := range e.basic {
		if e.position[q] >= 0 {
			continue
		}
		e.note(e.factors.SolveColumn(e.alpha, e.Column(int(q))))
		p := largestEntry(e.alpha, func(p int32) bool { return e.status(b, int(e.head[p])) != model.Basic })
		if p < 0 || !e.swap(p, int(q)) {
			return false
		}
	}
	return true
}
