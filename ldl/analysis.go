package ldl

import (
	"context"
	"slices"

	"github.com/blocklu/blocklu/internal/ordering/amd"
	"github.com/blocklu/blocklu/internal/ordering/dissect"
	"github.com/blocklu/blocklu/internal/ordering/matching"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

const none = -1

// analysis plans a factorization. It uses three index spaces: the caller's
// rows; the core, which is the rows that peeling leaves; and positions, the
// planned order of elimination. Pivoting then departs from that order.
type analysis struct {
	a        *sparse.Matrix
	strategy Strategy
	initial  []float64 // Options.Scale
	valid    bool
	work     int64
	perfect  bool // the matching is, and its scale is in range
	matched  bool // that scale is in use

	peeled   int     // the first positions, in pairs
	rowAt    []int32 // position → row
	position []int32 // row → position
	scale    []float64
	nodes    []node // children before parents, each subtree contiguous
	largest  int    // the order of the largest front, if no pivot is delayed
	planned  int64  // the work of the fronts, likewise
	// yardstick is the planned work without dissection. A dissection's own plan
	// is too hopeful, since weak rows cannot wait for a partner in a separator.
	yardstick int64

	core      columns
	coreRow   []int32 // core → row
	coreOf    []int32 // row → core, or none
	coreScale []float64
	degree    []int32
	stack     []int32
	largestIn []float64

	matcher matching.Matcher
	pairing pairing
	orderer amd.Orderer
	groups  []group
}

func (s *analysis) run(ctx context.Context, a *sparse.Matrix, strategy Strategy) error {
	n, _ := a.Dims()
	s.a, s.strategy, s.valid, s.work = a, strategy, false, int64(6*a.Nonzeros()+40*n)
	s.peel()
	s.extractCore()
	s.perfect, s.matched = false, false
	if strategy != QuasiDefinite {
		var err error
		if s.perfect, err = s.matcher.Match(ctx, s.core.start, s.core.index, s.core.value); err != nil {
			return err
		}
		s.work += s.matcher.Work
		s.perfect = s.perfect && s.matchingScaleInRange()
	}
	s.matched = s.perfect && strategy == Matched
	return s.order(ctx)
}

// onTrial reports whether the plan is Auto's first, with a second to turn to.
func (s *analysis) onTrial() bool { return s.strategy == Auto && s.perfect && !s.matched }

// turnToMatching makes Auto's second plan, after the given work on the first.
func (s *analysis) turnToMatching(ctx context.Context, spent int64) error {
	s.valid, s.matched, s.work = false, true, spent
	return s.order(ctx)
}

// order scales the core, pairs its weak rows, and orders it.
func (s *analysis) order(ctx context.Context) error {
	s.chooseScale()
	s.pairing.reset(s.core.count())
	if s.strategy != QuasiDefinite {
		s.pairing.choose(&s.core, s.coreScale, &s.matcher)
	}
	g := s.pairing.compress(&s.core)
	if err := s.orderGraph(ctx, g); err != nil {
		return err
	}
	s.yardstick = s.planned
	if s.planned > dissectionPays*int64(len(g.Index)+len(g.Weight)) {
		if err := s.tryDissection(ctx, g); err != nil {
			return err
		}
	}
	s.valid = true
	return nil
}

func (s *analysis) orderGraph(ctx context.Context, g amd.Graph) error {
	tree, err := s.orderer.Order(ctx, g)
	if err != nil {
		return err
	}
	s.work += 2 * s.orderer.Work
	s.plan(tree)
	return nil
}

// dissectionPays is the planned work, for each edge and vertex, from which nested
// dissection is likely to save more than it costs.
const dissectionPays = 1000

// tryDissection replaces the plan by one from nested dissection, if that is better.
func (s *analysis) tryDissection(ctx context.Context, g amd.Graph) error {
	before, staged := s.planned, g
	stage, work, err := dissect.Stages(ctx, g.Start, g.Index, g.Weight)
	if err != nil {
		return err
	}
	staged.Stage, s.work = stage, s.work+work
	if err := s.orderGraph(ctx, staged); err != nil || s.planned <= before {
		return err
	}
	return s.orderGraph(ctx, g)
}

// fits reports whether the plan was made for this pattern and strategy.
func (s *analysis) fits(a *sparse.Matrix, strategy Strategy) bool {
	n, _ := a.Dims()
	if !s.valid || strategy != s.strategy || n != len(s.rowAt) {
		return false
	}
	for j := range n {
		if !slices.Equal(a.Column(j).Index, s.a.Column(j).Index) {
			return false
		}
	}
	return true
}

// rescale adapts the plan to new values in the same pattern.
func (s *analysis) rescale(a *sparse.Matrix) {
	s.a, s.work = a, int64(4*a.Nonzeros())
	s.extractCore()
	if s.matched {
		s.normalize()
	} else {
		s.equilibrate()
	}
	s.spreadScale()
}

// extractCore copies the rows and columns that are not peeled.
func (s *analysis) extractCore() {
	start, index, value := s.core.resize(len(s.coreRow), s.a.Nonzeros())
	coreOf, count := s.coreOf, 0
	for j, row := range s.coreRow {
		c := s.a.Column(int(row))
		for k, i := range c.Index {
			at := coreOf[i]
			index[count], value[count] = at, c.Value[k]
			count += work.Bit(at != none)
		}
		start[j+1] = int32(count)
	}
	s.core.index, s.core.value = index[:count], value[:count]
}
