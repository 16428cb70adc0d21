package refine

import (
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

// Snapshots keep, for the residuals, a matrix whose values its owner changes. There are
// two copies, used in turn, so that a factorization that fails leaves the last one's.
type Snapshots [2]*sparse.Matrix

// Of returns a matrix that keeps the present values of a, and leaves inUse as it is.
func (s *Snapshots) Of(a, inUse *sparse.Matrix) *sparse.Matrix {
	free := &s[work.Bit(s[0] == inUse)]
	kept := a.Snapshot(*free)
	if kept != a {
		*free = kept
	}
	return kept
}
