package qp

import (
	"fmt"
	"math"
	"slices"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/solver/qp/internal/dense"
	"github.com/blocklu/blocklu/sparse"
)

const (
	// minPivot is the least share of zᵀHz that a pivot of R keeps in load.
	minPivot = 1e-11
	// curvatureAgreement is how far two computations of a pivot of R may differ.
	curvatureAgreement = 1e-6
	// maxOrder keeps R below about 1 GB.
	maxOrder = 15000
)

var errTooFree = fmt.Errorf("more than %d degrees of freedom are too many for the reduced-gradient mode", maxOrder)

// reducedGradient is the mode of Murtagh and Saunders (1978). The moving
// columns are (B S) with B square, Z = (−B⁻¹S; I) is applied through solves,
// and ZᵀHZ = RᵀR is dense: an iteration costs the square of the degrees of
// freedom.
type reducedGradient struct {
	*state
	basis     *basis.Basis
	basic     []int32 // the variable at each position of B
	position  []int32 // by variable: its position in B, or none
	super     []int32 // the variable of each column of S, Z and R
	r         dense.Cholesky
	exchanges int // since the last load

	// The column that the variable of the last system1 would add to R, and the
	// largest entry of its column of Z with that entry's position in B.
	column           []float64
	pivot            float64 // squared
	growth           float64
	growthAt         int
	pivotRow         []float64      // row pivotRowOf of B⁻¹S
	pivotRowOf       int            // a position in B, or none
	row              *sparse.Vector // the same row of B⁻¹
	pB, rhs, rho     *sparse.Vector
	hp, f            *sparse.Vector // by variable
	pS               []float64
	scratch          *direction
	countedBasisWork int64
}

func newReducedGradient(s *state, opts basis.Options) *reducedGradient {
	return &reducedGradient{
		state: s, basis: basis.Identity(s.Rows, opts),
		basic: make([]int32, s.Rows), position: make([]int32, s.vars),
		pB: sparse.NewVector(s.Rows), rhs: sparse.NewVector(s.Rows), rho: sparse.NewVector(s.Rows), row: sparse.NewVector(s.Rows),
		hp: sparse.NewVector(s.vars), f: sparse.NewVector(s.vars), scratch: newDirection(s.vars, s.Rows),
	}
}

// count moves the work of the factors to the state's total.
func (g *reducedGradient) count() {
	total := basisWork(g.basis)
	g.ownWork += total - g.countedBasisWork + g.r.Work
	g.stats.denseWork += g.r.Work
	g.countedBasisWork, g.r.Work = total, 0
}

// load chooses B among the moving columns, and builds R a column at a time. A
// column without positive curvature stays out of it.
func (g *reducedGradient) load(set []bool) (fixed, freed []int, err error) {
	defer g.count()
	if err := g.selectBasis(set); err != nil {
		return nil, nil, err
	}
	g.super, g.pivotRowOf, g.exchanges = g.super[:0], none, 0
	g.r.Reset()
	for j, in := range set {
		if g.position[j] != none {
			if !in {
				freed = append(freed, j)
			}
			continue
		}
		if !in {
			continue
		}
		if err := g.ctx.Err(); err != nil {
			return nil, nil, err
		}
		if err := g.newColumn(g.scratch, j); err != nil {
			return nil, nil, err
		}
		zHz := g.hess.curvature(g.hp, g.scratch.p(), g.scratch.moved)
		if g.pivot = zHz - kernels.Dot(g.column, g.column); zHz > 0 && g.pivot > minPivot*zHz {
			g.push(j)
		} else {
			fixed = append(fixed, j)
		}
	}
	return fixed, freed, nil
}

// selectBasis factorizes well-conditioned columns of (B S), and slacks for the
// rows that they do not cover.
func (g *reducedGradient) selectBasis(set []bool) error {
	var candidates []int32
	var columns []sparse.Column
	for j, in := range set {
		g.position[j] = none
		if in {
			candidates, columns = append(candidates, int32(j)), append(columns, g.Column(j))
		}
	}
	chosen, err := basis.Select(g.Rows, columns)
	if err != nil {
		return err
	}
	selected := make([]sparse.Column, len(chosen))
	for k, c := range chosen {
		selected[k] = columns[c]
	}
	repair, err := g.basis.Repair(selected)
	if err != nil {
		return err
	}
	for p, k := range repair.Source {
		if k >= 0 {
			g.basic[p] = candidates[chosen[k]]
		}
	}
	for _, slack := range repair.Slacks {
		g.basic[slack.Position] = int32(g.Cols + slack.Row)
	}
	for p, j := range g.basic {
		g.position[j] = int32(p)
	}
	return nil
}

// subtractB computes p_B −= pB, for a pB by position.
func (g *reducedGradient) subtractB(d *direction) {
	p, values := d.p(), g.pB.Values()
	for _, k := range g.pB.Pattern() {
		j := g.basic[k]
		d.Set(int(j), p[j]-values[k])
	}
	d.index()
	g.ownWork += 4 * int64(len(d.moved))
}

// solveW solves Bᵀw = (f − Hp)_B into rho, and leaves Hp in hp.
func (g *reducedGradient) solveW(d *direction) error {
	g.hess.mul(g.hp, d.p(), d.moved)
	g.rhs.Reset()
	f, hp := g.f.Values(), g.hp.Values()
	for _, v := range [...]*sparse.Vector{g.f, g.hp} {
		for _, j := range v.Pattern() {
			if k := g.position[j]; k != none {
				g.rhs.Set(int(k), f[j]-hp[j])
			}
		}
	}
	return g.basis.SolveTrans(g.rho, g.rhs)
}

// mulSTrans appends Sᵀ·rho to dst.
func (g *reducedGradient) mulSTrans(dst []float64) []float64 {
	rho := g.rho.Values()
	for _, j := range g.super {
		c := g.Column(int(j))
		dst = append(dst, c.Dot(rho))
		g.ownWork += int64(len(c.Index) + 4)
	}
	return dst
}

// reduce computes pS = R⁻ᵀZᵀ(f − Hp).
func (g *reducedGradient) reduce(d *direction) error {
	if g.pS = g.pS[:0]; len(g.super) == 0 {
		return nil
	}
	if err := g.solveW(d); err != nil {
		return err
	}
	g.pS = g.mulSTrans(g.pS)
	f, hp := g.f.Values(), g.hp.Values()
	for k, j := range g.super {
		g.pS[k] = f[j] - hp[j] - g.pS[k]
	}
	g.r.SolveTrans(g.pS)
	return nil
}

// finish computes p += Z·R⁻¹pS, and then w.
func (g *reducedGradient) finish(d *direction) error {
	if _, size := kernels.MaxAbs(g.pS); size > 0 {
		g.r.Solve(g.pS)
		g.rhs.Reset()
		sum := forget(g.rhs)
		for k, j := range g.super {
			if g.pS[k] != 0 {
				c := g.Column(int(j))
				d.Set(int(j), g.pS[k])
				c.AddTo(sum, g.pS[k])
				g.ownWork += int64(len(c.Index) + 4)
			}
		}
		if err := g.basis.Solve(g.pB, g.rhs); err != nil {
			return err
		}
		g.subtractB(d)
	}
	if err := g.solveW(d); err != nil {
		return err
	}
	for _, i := range g.rho.Pattern() {
		d.Set(g.vars+int(i), g.rho.AtVec(int(i)))
	}
	d.index()
	return nil
}

func (g *reducedGradient) system0(d *direction, _ bool) error {
	defer g.count()
	d.index()
	g.f.Reset()
	g.rhs.Reset()
	for _, j := range d.moved {
		g.f.Set(int(j), d.p()[j])
	}
	for _, i := range d.rows {
		g.rhs.Set(int(i), -d.w()[i])
	}
	d.Reset()
	if err := g.basis.Solve(g.pB, g.rhs); err != nil {
		return err
	}
	g.subtractB(d)
	if err := g.reduce(d); err != nil {
		return err
	}
	return g.finish(d)
}

// newColumn sets p to the column z = (−B⁻¹a_s; e_s) that s would add to Z, and
// computes the column R⁻ᵀZᵀHz that it would add to R.
func (g *reducedGradient) newColumn(d *direction, s int) error {
	if g.r.Size() > maxOrder {
		return errTooFree
	}
	if err := g.basis.SolveColumn(g.pB, g.Column(s)); err != nil {
		return err
	}
	g.growth = 0
	for _, k := range g.pB.Pattern() {
		if v := math.Abs(g.pB.AtVec(int(k))); v > g.growth {
			g.growth, g.growthAt = v, int(k)
		}
	}
	g.f.Reset()
	d.SetUnit(s)
	g.subtractB(d)
	err := g.reduce(d)
	g.column = append(g.column[:0], g.pS...)
	kernels.Scale(-1, g.column)
	return err
}

func (g *reducedGradient) system1(d *direction, s int) error {
	defer g.count()
	if err := g.newColumn(d, s); err != nil {
		return err
	}
	err := g.finish(d)
	// pᵀHp is the new pivot without the cancellation of zᵀHz − ‖column‖².
	g.pivot = sparseDot(d.p(), g.hp.Values(), d.moved)
	if err == nil && g.exchanges > 0 && !g.pivotAgrees(d, s) {
		return fault.ErrUnstable
	}
	return err
}

// pivotAgrees compares pᵀHp with the change (Hp + Aᵀw)_s in the multiplier of s.
// They are equal only if RᵀR is still ZᵀHZ, which a spell with an ill-conditioned
// B undoes.
func (g *reducedGradient) pivotAgrees(d *direction, s int) bool {
	h, aw, norm := g.hp.AtVec(s), g.Column(s).Dot(d.w()), largest(d.p(), d.moved)
	return math.Abs(h+aw-g.pivot) <= curvatureAgreement*(math.Abs(h)+math.Abs(aw))+minPivot*norm*max(norm, largest(d.w(), d.rows))
}

func (g *reducedGradient) system2(d *direction, j int) error {
	defer g.count()
	d.Reset()
	d.index()
	g.f.SetUnit(j)
	// Zᵀe_j is a unit vector for a superbasic, and minus a row of B⁻¹S otherwise.
	if k := int(g.position[j]); k == none {
		g.pS = append(g.pS[:0], make([]float64, len(g.super))...)
		g.pS[slices.Index(g.super, int32(j))] = 1
	} else {
		if err := g.solvePivotRow(k); err != nil {
			return err
		}
		g.pS = append(g.pS[:0], g.pivotRow...)
		kernels.Scale(-1, g.pS)
	}
	g.r.SolveTrans(g.pS)
	return g.finish(d)
}

func (g *reducedGradient) solvePivotRow(k int) error {
	if err := g.basis.SolveRow(g.rho, k); err != nil {
		return err
	}
	g.row.CopyFrom(g.rho)
	g.pivotRow, g.pivotRowOf = g.mulSTrans(g.pivotRow[:0]), k
	return nil
}

// cyclesPerUnit converts the work of package basis to sparse multiply-adds.
const cyclesPerUnit = 3

func basisWork(b *basis.Basis) int64 {
	s := b.Stats()
	return (s.Work(basis.Factorizing) + s.Work(basis.Solving) + s.Work(basis.SolvingTrans) + s.Work(basis.Updating)) / cyclesPerUnit
}
