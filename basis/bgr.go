package basis

import (
	"math"

	"github.com/blocklu/blocklu/basis/internal/bgr"
	"github.com/blocklu/blocklu/internal/elimination/markowitz"
	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/trisolve"
)

// bartelsGolub is the Bartels-Golub-Reid update: B = L0·M·U, with L0 frozen and M a
// product of bounded eliminations. See package bgr.
type bartelsGolub struct {
	b         *Basis
	lower     trisolve.Triangle
	mu        bgr.Factors
	positions []int32 // by place: the column that was last there
}

// An interchange takes a place, as an update does. A cycle of a length that the
// caller has set gets placesPerUpdate for each update, which is seldom too few.
const placesPerUpdate = 8

func (g *bartelsGolub) restart(r *markowitz.Result) {
	b := g.b
	if b.opts.Interval > 0 {
		b.policy.room *= placesPerUpdate
	}
	b.policy.factorWork += g.mu.Reset(r, b.places()) + g.lower.LayoutWork()
	b.setOrders(r.Rows, r.Cols, r.Diagonal)
	g.positions = work.Sized(g.positions, b.places())
	copy(g.positions, r.Cols)
	lower := append(work.SizedIn[work.Entry](&b.memory.lasting, nil, len(r.L))[:0], r.L...)
	g.lower.Share(b.memory.layouts())
	g.lower.Adopt(trisolve.Unit{Size: b.m, Entries: lower, Corner: r.Corner})
}

func (g *bartelsGolub) length() int { return wholeGroups(g.mu.Used()) }

func (g *bartelsGolub) solve(x *work.Vector, keep bool) error {
	g.lower.SolveLeading(public(x), false)
	g.mu.Solve(x, keep)
	return nil
}

func (g *bartelsGolub) solveTrans(x *work.Vector, keep bool) error {
	g.mu.SolveUTrans(x, keep)
	g.lower.Prepare(public(x), true)
	g.mu.SolveMTrans(x)
	g.lower.SolveLeading(public(x), true)
	return nil
}

func (g *bartelsGolub) replace(u update) reason {
	b := g.b
	if !g.mu.Fits() {
		return full
	}
	// The product is a third computation of the pivot, and the one that stays.
	product, reciprocal := g.mu.Prepare()
	if !fault.Finite(reciprocal) || reciprocal == 0 || !b.opts.Unguarded && !(math.Abs(product-u.pivot) <= inaccurateUpdate*math.Abs(u.pivot)) {
		return inaccurate
	}
	b.meter.count(g.mu.Replace(func(place int, factor float64) {
		p := int(g.positions[place])
		b.cols.Move(p, place, b.cols.Scale(p)/factor)
	}), 0)
	place := g.mu.Used() - 1
	g.positions[place] = int32(u.position)
	b.cols.Move(u.position, place, reciprocal)
	b.last.multiplier = 1 // the interchanges bound them
	return notDue
}

func (g *bartelsGolub) describe(s *Stats) {
	fresh, added := g.mu.Nonzeros()
	s.FactorNonzeros, s.UpdateNonzeros = g.lower.Nonzeros()+fresh, added
	s.Order = g.b.policy.updates
	s.Density = density(added, g.b.m, s.Order)
}
