package basis

import (
	"weak"

	"github.com/blocklu/blocklu/internal/elimination/markowitz"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/trisolve"
)

// memory is the storage that the phases of a cycle share.
type memory struct {
	// lasting holds the factors, in whichever form the cycle uses.
	lasting work.Arena
	// passing holds the elimination and its result, and then the layouts of the
	// triangles. A factorization that fails therefore costs the old factors their
	// layouts, which the next solves make again.
	passing work.Arena

	factorizer markowitz.Factorizer
	lent       weak.Pointer[largeEngine]
}

// largeEngine is the workspace for the elimination of a large basis. It is idle for
// thousands of pivots, so the collector may take it in between. A program that
// allocates nothing causes no collection, and keeps it.
type largeEngine struct {
	factorizer markowitz.Factorizer
	arena      work.Arena
}

// largeBasis is the number of rows from which the workspace is only lent.
const largeBasis = 1 << 18

// Once the slacks that most runs start from have left, the factors are likely to
// take factorRowBytes for each row, and for as many as factorRows more.
const factorRowBytes, factorRows = 200, 200

// engine returns a factorizer for a basis of the given size, and an empty arena for it.
func (m *memory) engine(rows int) (*markowitz.Factorizer, *work.Arena) {
	if rows < largeBasis {
		m.lasting.Expect(factorRowBytes * (rows + factorRows))
		m.passing.Reset()
		return &m.factorizer, &m.passing
	}
	e := m.lent.Value()
	if e == nil {
		e = new(largeEngine)
		m.lent = weak.Make(e)
	}
	e.arena.Reset()
	return &e.factorizer, &e.arena
}

func (m *memory) layouts() *trisolve.Storage { return (*trisolve.Storage)(&m.passing) }
