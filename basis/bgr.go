package basis

import (
	"math"

	"github.com/blocklu/blocklu/internal/elimination/markowitz"
	"github.com/blocklu/blocklu/internal/elimination/reid"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/trisolve"
)

// bartelsGolub is the Bartels-Golub-Reid update: B = L0·M·U, with L0 frozen, M
// a product of bounded eliminations, and U kept by rows. The places of rows are
// the slots of the form, and those of columns are the caller's positions.
type bartelsGolub struct {
	b     *Basis
	lower trisolve.Triangle
	form  reid.Form
	fresh int // nonzeros of U at the last factorization

	spike        work.Vector // L⁻¹ times the kept column
	side, result work.Vector
	identity     []int32
	separateWork int64 // running mean, for the sides of a pair solved one by one
}

// bgrOptions bound the multipliers by 2.5, which costs no more work than 10 and
// stays accurate for longer. Basis itself decides when a pivot is too small, so
// the form is to keep any that is not pure rounding error.
var bgrOptions = reid.Options{Threshold: 0.4, Tolerance: 1e-18}

func (g *bartelsGolub) restart(r *markowitz.Result) {
	b := g.b
	for p := len(g.identity); p < b.m; p++ {
		g.identity = append(g.identity, int32(p))
	}
	b.setOrders(r.Rows, g.identity[:b.m], nil)
	g.form.Load(r, bgrOptions, func(p int) float64 { return b.cols.Size(p) })
	_, g.fresh = g.form.Nonzeros()
	b.policy.factorWork += g.form.TakeWork() + g.lower.LayoutWork()
	lower := r.L
	r.L = g.lower.Unit().Entries
	g.lower.Adopt(trisolve.Unit{Size: b.m, Entries: lower, Corner: r.Corner})
}

func (g *bartelsGolub) length() int { return wholeGroups(g.b.m) }

func (g *bartelsGolub) solve(x *work.Vector, keep bool) error {
	g.lower.SolveLeading(public(x), false)
	first := &g.side
	if keep {
		first = &g.spike
	}
	if x.Width() == 2 {
		g.solvePair(x, first)
		return nil
	}
	g.form.SolveM(x)
	takeSide(first, x, 0, g.b.m)
	g.book(x, g.form.SolveU(x, first))
	return nil
}

// solvePair applies M⁻¹ and U⁻¹ to both sides of x, and leaves side 0 in first in
// between. Dense results share one pass through U; sparse ones go their own ways.
func (g *bartelsGolub) solvePair(x, first *work.Vector) {
	const memory = 8 // pairs
	m := g.b.m
	g.form.SolveMPair(x)
	takeSide(first, x, 0, m)
	// Every dense pass lowers the estimate, so the sparse way is tried again.
	if g.separateWork -= g.separateWork / (8 * memory); g.separateWork > g.form.PairWork() {
		g.book(x, g.form.SolvePair(x))
		return
	}
	takeSide(&g.side, x, 1, m)
	x.Clear()
	spent := int64(0)
	for side, rhs := range [...]*work.Vector{first, &g.side} {
		g.result.Resize(m)
		spent += g.form.SolveU(&g.result, rhs)
		putSide(x, side, &g.result)
	}
	g.book(x, spent)
	g.separateWork += (3*spent/2 - g.separateWork) / memory // with the copying
}

func (g *bartelsGolub) solveTrans(x *work.Vector, _ bool) error {
	// The drop tolerance is in the units of the result, not of the right-hand side.
	drop := x.State().Drop[0]
	x.State().Drop[0] = 0
	takeSide(&g.side, x, 0, g.b.m)
	x.State().Drop[0], g.side.State().Drop[0] = drop, drop
	g.book(x, g.form.SolveUTrans(x, &g.side))
	g.form.SolveMTrans(x)
	g.lower.SolveLeading(public(x), true)
	return nil
}

// book counts the work of a solve with U, as carrying the share by which U has grown.
func (g *bartelsGolub) book(x *work.Vector, spent int64) {
	_, u := g.form.Nonzeros()
	x.State().Work += spent
	x.State().Fixed += spent * int64(min(g.fresh, u)) / int64(max(u, 1))
}

// takeSide makes dst, of length n, a listed copy of one side of x without its
// negligible entries.
func takeSide(dst, x *work.Vector, side, n int) {
	dst.Resize(n)
	drop := x.State().Drop[side]
	dst.State().Drop[0] = drop
	from, width, to, list, kept := x.Values()[side:], x.Width(), dst.Values(), dst.ListSpace(), 0
	if x.Form() == work.Dense {
		for i := range to {
			v := from[i*width]
			keep := work.Bit(!(math.Abs(v) <= drop))
			to[i], list[kept] = v*float64(keep), int32(i)
			kept += keep
		}
	} else {
		for _, i := range x.AppendNonzeros(list[:0], side) {
			if v := from[int(i)*width]; !(math.Abs(v) <= drop) {
				to[i], list[kept] = v, i
				kept++
			}
		}
	}
	dst.SetList(list[:kept])
}

// putSide copies src into a zero side of x.
func putSide(x *work.Vector, side int, src *work.Vector) {
	from, to := src.Values(), x.Values()[side:]
	if src.Form() == work.Dense {
		x.Forget()
		for i, v := range from {
			to[2*i] = v
		}
		return
	}
	for _, i := range src.List() {
		to[2*i] = from[i]
		x.Touch(int(i))
	}
}

func (g *bartelsGolub) replace(u update) reason {
	size := 0.0
	for _, i := range g.spike.List() {
		size = max(size, math.Abs(g.spike.Values()[i]))
	}
	// The ratio of the determinants is a third computation of the pivot.
	ratio := g.form.ReplaceColumn(int32(u.position), &g.spike, size)
	g.b.meter.count(g.form.TakeWork(), 0)
	if ratio == 0 || !g.b.opts.Unguarded && !(math.Abs(ratio-u.pivot) <= inaccurateUpdate*math.Abs(u.pivot)) {
		return spoiled
	}
	return notDue
}

func (g *bartelsGolub) describe(s *Stats) {
	m, u := g.form.Nonzeros()
	s.FactorNonzeros, s.UpdateNonzeros = g.lower.Nonzeros()+g.fresh, max(m+u-g.fresh, 0)
	s.Order = g.b.policy.updates
	s.Density = density(s.UpdateNonzeros, g.b.m, s.Order)
}
