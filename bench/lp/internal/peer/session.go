package peer

import (
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/sparse"
)

// Session is a problem that a solver holds between edits.
type Session interface {
	SetBounds(j int, bounds model.Range)
	AddRow(bounds model.Range, row sparse.Column)
	AddColumn(cost float64, bounds model.Range, column sparse.Column)
	// Solve goes on from the last basis, by the primal method if columns have been added
	// and otherwise by the dual. It fetches the values and the duals, as a caller would.
	Solve() (status model.Status, objective float64)
	Close()
}

// Opener converts a problem to a solver's own types, which is not timed, and returns
// the function that loads it, which is.
type Opener func(p *model.Problem) func() Session

// Openers holds the peers of this build by name.
var Openers = map[string]Opener{}
