package ldl

import (
	"context"
	"slices"

	"github.com/blocklu/blocklu/internal/ordering/assembly"
	"github.com/blocklu/blocklu/internal/ordering/matching"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/internal/work/memory"
	"github.com/blocklu/blocklu/internal/work/ruiz"
	"github.com/blocklu/blocklu/sparse"
)

const none = -1

// analysis plans a factorization. It uses three index spaces: the caller's
// rows; the core, which is the rows that peeling leaves; and positions, the
// planned order of elimination. Pivoting then departs from that order.
type analysis struct {
	a        *sparse.Matrix
	pattern  work.Compressed // the one that was planned for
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
	tree     assembly.Planner

	core      columns // a itself if nothing is peeled, and otherwise coreCopy
	coreCopy  columns
	coreRow   []int32 // core → row
	coreOf    []int32 // row → core, or none
	coreScale []float64
	degree    []int32
	stack     []int32
	ruiz      ruiz.Scaler

	matcher matching.Matcher
	pairing pairing
}

func (s *analysis) run(ctx context.Context, a *sparse.Matrix, strategy Strategy) error {
	n, _ := a.Dims()
	s.a, s.strategy, s.valid, s.work = a, strategy, false, int64(6*a.Nonzeros()+40*n)
	s.pattern = patternOf(a)
	s.peel()
	s.extractCore()
	s.perfect, s.matched = false, false
	dominant := s.scaleByDiagonal()
	paired := strategy != QuasiDefinite && !dominant
	if paired {
		if err := s.match(ctx); err != nil {
			return err
		}
	}
	if s.matched = s.perfect && strategy == Matched; !dominant {
		s.chooseScale()
	}
	return s.order(ctx, paired)
}

func (s *analysis) match(ctx context.Context) error {
	perfect, err := s.matcher.Match(ctx, s.core.start, s.core.index, s.core.value)
	s.work, s.perfect = s.work+s.matcher.Work, perfect && s.matchingScaleInRange()
	return err
}

// onTrial reports whether the plan is Auto's first, with a second to turn to.
func (s *analysis) onTrial() bool { return s.strategy == Auto && s.perfect && !s.matched }

// turnToMatching makes Auto's second plan, after the given work on the first.
func (s *analysis) turnToMatching(ctx context.Context, spent int64) error {
	s.valid, s.matched = false, true
	if s.core.start == nil { // it has been trimmed
		s.extractCore()
		if err := s.match(ctx); err != nil {
			return err
		}
	}
	s.work = spent
	s.chooseScale()
	return s.order(ctx, true)
}

// order orders the scaled core, with its weak rows paired by the matching if that is wanted.
func (s *analysis) order(ctx context.Context, paired bool) error {
	s.pairing.reset(s.core.count())
	if paired {
		s.pairing.choose(&s.core, s.coreScale, &s.matcher)
	}
	g := s.pairing.compress(&s.core)
	s.tree.Costs, s.tree.First = frontCosts, int32(s.peeled)
	order, err := s.tree.Order(ctx, g)
	if err == nil {
		err = s.tree.Plan(ctx, g, order)
	}
	if err != nil {
		return err
	}
	s.work += s.tree.Spent
	s.place()
	s.valid = true
	return nil
}

// frontCosts weighs fronts for the numeric phase of this package.
var frontCosts = assembly.Costs{Front: 400, Zero: 6, Leaves: true}

// place gives the rows of the core their positions.
func (s *analysis) place() {
	n := len(s.coreOf)
	s.rowAt = append(s.rowAt[:s.peeled], make([]int32, n-s.peeled)...)
	s.tree.Place(s.rowAt, s.pairing.vertex)
	for p := s.peeled; p < n; p++ {
		s.rowAt[p] = s.coreRow[s.rowAt[p]]
	}
	s.position = work.Sized(s.position, n)
	for p, row := range s.rowAt {
		s.position[row] = int32(p)
	}
	s.spreadScale()
}

// fits reports whether the plan serves a: it was made for this strategy and a pattern with
// all these entries and the same diagonal ones, and none of its peeled pivots has become zero.
func (s *analysis) fits(a *sparse.Matrix, strategy Strategy) bool {
	n, _ := a.Dims()
	if !s.valid || strategy != s.strategy || n != len(s.rowAt) {
		return false
	}
	if given := patternOf(a); !s.pattern.SamePattern(&given) {
		if !s.pattern.Spread(&given) {
			return false
		}
		for j := range int32(n) { // a row without a diagonal entry wants a partner
			if slices.Contains(s.pattern.Rows(j), j) && !slices.Contains(given.Rows(j), j) {
				return false
			}
		}
	}
	for p := 0; p < s.peeled; p += 2 {
		if a.At(int(s.rowAt[p+1]), int(s.rowAt[p])) == 0 {
			return false
		}
	}
	return true
}

func patternOf(a *sparse.Matrix) work.Compressed {
	start, index, _ := a.Compressed()
	return work.Compressed{Start: start, Index: index}
}

// trim releases what only a new ordering needs.
func (s *analysis) trim() {
	memory.Release(s.coreCopy.index, s.degree, s.stack)
	memory.Release(s.coreCopy.value)
	s.core, s.coreCopy, s.degree, s.stack, s.ruiz = columns{}, columns{}, nil, nil, ruiz.Scaler{}
	s.matcher.Release()
	s.pairing.release()
	s.tree.Trim()
}

// rescale adapts the plan to new values in the same pattern.
func (s *analysis) rescale(a *sparse.Matrix) {
	s.a, s.work = a, int64(4*a.Nonzeros())
	s.extractCore()
	if s.matched {
		s.normalize()
	} else if !s.scaleByDiagonal() {
		s.equilibrate()
	}
	s.spreadScale()
}

// extractCore copies the rows and columns that are not peeled.
func (s *analysis) extractCore() {
	if s.peeled == 0 {
		s.core.start, s.core.index, s.core.value = s.a.Compressed()
		return
	}
	start, index, value := s.coreCopy.resize(len(s.coreRow), s.a.Nonzeros())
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
	s.core = columns{start, index[:count], value[:count]}
}
