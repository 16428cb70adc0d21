// Package peer calls other simplex codes through cgo. They are compiled in only
// under the build tags "clp" and "glpk", or "peers" for both, and link to the
// installed libraries.
package peer

import (
	"time"

	"github.com/blocklu/blocklu/model"
)

// Outcome is what a solver reports of itself. Elapsed covers scaling and the
// solve, and leaves out loading the problem.
type Outcome struct {
	Status     model.Status
	Objective  float64
	Iterations int
	Elapsed    time.Duration
}

// Solver solves a linear program within a time limit.
type Solver func(p *model.Problem, limit time.Duration) Outcome

// Solvers holds the peers of this build by name.
var Solvers = map[string]Solver{}

// GLPKRanges is nil in a build without GLPK. It solves p, and returns GLPK's ranges for
// the costs of the basic columns and for the bounds of the nonbasic variables, which are
// the rows and then the columns.
var GLPKRanges func(p *model.Problem) (costs, bounds map[int]model.Range)
