package basis

import (
	"github.com/blocklu/blocklu/basis/internal/linked"
	"github.com/blocklu/blocklu/internal/elimination/markowitz"
	"github.com/blocklu/blocklu/internal/work"
)

// layoutChoice decides, at each factorization, whether the method
// runs on linked factors. Those win a little on every hypersparse solve, but have
// no dense path and can lose much on one dense solve. So both are priced result
// by result, whichever is in use, and the next cycle goes to the cheaper.
type layoutChoice struct {
	linked     bool
	sampled    bool
	hasOrdered bool // the other layout has had its storage
	// gain is the work that the linked layout saves over the other. A cycle starts it
	// within ±inertia, so a loss must outweigh the cost of a change of layout.
	gain  int64
	dense int64 // the work of a dense solve
	calls int64 // what the calls of a solve take beyond those of a linked one

	// The work of linked solves and the nonzeros of their results, in this cycle,
	// and their ratio in the last cycle that had any.
	work, nonzeros, perNonzero int64
}

// choose ends a cycle, and reports whether r is to be linked.
func (c *layoutChoice) choose(allowed bool, method Method, r *markowitz.Result) bool {
	if c.nonzeros > 0 {
		c.perNonzero = c.work / c.nonzeros
	}
	m, entries := 0, 0
	if r != nil {
		m, entries = r.Rank, len(r.L)+len(r.U)+r.Corner.Rows*r.Corner.Rows
	}
	if c.sampled { // linking is also less work than sorting entries into layouts
		c.gain += sortEntryWork * int64(entries)
	}
	inertia := changeRowWork * int64(m+changeRows)
	if c.linked && !c.hasOrdered {
		inertia *= firstChange
	}
	wins := c.gain > 0 || !c.sampled && entries <= 3*m
	gain := min(max(c.gain, -inertia), inertia)
	if wins != c.linked || !c.sampled {
		gain = inertia * int64(2*work.Bit(wins)-1)
	}
	*c = layoutChoice{
		linked:     wins && allowed && m <= linked.MaxRows && entries <= linked.MaxEntries,
		gain:       gain,
		hasOrdered: c.hasOrdered || c.sampled && !c.linked,
		dense:      int64(denseRowWork*m + denseEntryPairWork*entries/2),
		calls:      orderedCallWork,
		perNonzero: max(c.perNonzero, int64(linkedNonzero+2*linkedArc*entries/max(m, 1))),
	}
	if method == BlockLU {
		c.calls = complementCallWork
	}
	return c.linked
}

// sampleLinked takes a result of the linked layout into account.
func (c *layoutChoice) sampleLinked(nonzeros int, work int64) {
	c.work, c.nonzeros = c.work+work, c.nonzeros+int64(nonzeros)+1
	c.price(work)
}

// sampleOrdered takes a result of any other into account.
func (c *layoutChoice) sampleOrdered(nonzeros int) { c.price(c.perNonzero * int64(nonzeros)) }

// price books a solve that takes the given work on linked factors. Others would
// take a quarter more, or go dense, and spend more on their calls.
func (c *layoutChoice) price(linked int64) {
	c.gain += c.calls + min(linked/4, c.dense-linked)
	c.sampled = true
}

// loss returns the work that the linked layout has lost in this cycle, which a
// factorization would stop.
func (c *layoutChoice) loss() int64 {
	if !c.linked {
		return 0
	}
	return max(-c.gain, 0)
}
