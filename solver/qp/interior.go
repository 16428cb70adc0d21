package qp

import (
	"math"
	"slices"
)

const (
	maxInteriorSteps = 150
	// interiorPatience is the number of steps allowed without a better point.
	interiorPatience = 12
	interiorTarget   = 1e-10
	stepFraction     = 0.995
	// The first gaps and multipliers exceed their estimates by these margins. Too
	// small a start costs many short steps, and too large a one only a few.
	gapMargin  = 10
	dualMargin = 300
)

// interior guesses the working set of a large convex problem, all at once, from
// a few predictor-corrector steps (Mehrotra, 1992) on the regularized KKT
// matrix of all variables. It only supplies a starting point.
type interior struct {
	*state
	bounds        []barrier
	set           []bool // the variables with Lower < Upper
	gamma, delta  float64
	dualAllowance float64 // the error that a step may add to z
	lastStep      float64

	z, ax, rowSize []float64 // the residuals c + Hx − Aᵀy − Σ sign·dual, and Ax
	diagonal       []float64
	p, w           []float64
}

// A barrier is a finite bound, sign·(x − at) = gap ≥ 0, with its multiplier.
type barrier struct {
	variable    int
	sign, at    float64
	gap, dual   float64
	dGap, dDual float64
	target      float64 // for the change of gap·dual
	active      bool    // the gap was last seen to fall faster than the multiplier
}

func (b *barrier) residual(x []float64) float64 { return b.sign*(x[b.variable]-b.at) - b.gap }

func newInterior(s *state) *interior {
	in := &interior{
		state: s, set: make([]bool, s.vars), z: make([]float64, s.vars), diagonal: make([]float64, s.vars), p: make([]float64, s.vars),
		ax: make([]float64, s.Rows), rowSize: make([]float64, s.Rows), w: make([]float64, s.Rows),
	}
	for j := range s.x {
		if in.set[j] = s.Lower[j] < s.Upper[j]; !in.set[j] {
			continue
		}
		if !math.IsInf(s.Lower[j], 0) {
			in.bounds = append(in.bounds, barrier{variable: j, sign: 1, at: s.Lower[j]})
		}
		if !math.IsInf(s.Upper[j], 0) {
			in.bounds = append(in.bounds, barrier{variable: j, sign: -1, at: s.Upper[j]})
		}
	}
	return in
}

// run leaves the best point that it finds, and its working set, in the state.
// It returns that point's relative error.
func (in *interior) run() (float64, error) {
	best, idle := math.Inf(1), 0
	in.coldStart()
	x, y, status := slices.Clone(in.x), slices.Clone(in.y), slices.Clone(in.status)
	err := in.start()
	for step := 0; err == nil && step < maxInteriorSteps && idle < interiorPatience; step++ {
		current := in.measure()
		if idle++; in.lastStep > 0.1 && current > 1e-3 {
			idle = 0 // the error is relative to an objective that is still changing
		}
		if current < best {
			if current < 0.9*best {
				idle = 0
			}
			best = current
			copy(x, in.x)
			copy(y, in.y)
			in.guess(status)
		}
		if !(current > interiorTarget) {
			break
		}
		if err = in.proceed("interior start", math.MaxInt64); err == nil {
			err = in.step()
		}
	}
	copy(in.x, x)
	copy(in.y, y)
	copy(in.status, status)
	if isNumerical(err) {
		err = nil
	}
	return best, err
}

// guess puts in the working set the bounds that look active.
func (in *interior) guess(status []place) {
	for j, free := range in.set {
		if status[j] = atLower; free {
			status[j] = moving
		}
	}
	for _, b := range in.bounds {
		if b.active && b.sign > 0 {
			status[b.variable] = atLower
		} else if b.active {
			status[b.variable] = atUpper
		}
	}
}

// start takes a least-squares point, and shifts its gaps and multipliers well
// inside the positive orthant.
func (in *interior) start() error {
	in.gamma, in.delta = 1e-6, 1e-6
	for k := range in.bounds {
		b := &in.bounds[k]
		b.gap = max(b.sign*(in.x[b.variable]-b.at), 1)
		b.dual = b.gap
	}
	in.kkt.Reset()
	in.kkt.PreferSpeed(true)
	if err := in.factorize(); err != nil {
		return err
	}
	if err := in.kkt.Factorize(in.ctx, in.set); err != nil {
		return err
	}
	in.gradient(in.p)
	in.mulA(in.w, in.x)
	if _, err := in.kkt.SolveRefined(in.ctx, in.p, in.w); err != nil {
		return err
	}
	for j, p := range in.p {
		in.x[j] -= p
	}
	copy(in.y, in.w)
	var gapShift, dualShift float64
	var gaps logMoments
	for k := range in.bounds {
		b := &in.bounds[k]
		b.gap, b.dual = b.sign*(in.x[b.variable]-b.at), b.sign*in.p[b.variable]
		gaps.add(max(math.Abs(b.at), 1))
		gapShift, dualShift = max(gapShift, -1.5*b.gap), max(dualShift, -1.5*b.dual)
	}
	gapShift = gapMargin * max(gapShift, 1, math.Exp2(gaps.mean()))
	dualShift = dualMargin * max(dualShift, 1)
	for k := range in.bounds {
		b := &in.bounds[k]
		b.gap, b.dual = b.gap+gapShift, b.dual+dualShift
		// A distant bound must not dominate the mean of gap·dual.
		b.dual *= min(1, 100*gapShift/b.gap)
	}
	return nil
}

// measure computes the residuals, and returns the largest relative error.
func (in *interior) measure() float64 {
	in.gradient(in.z)
	var objective, gap, primal, dual float64
	gradientSize, pointSize := 1+normInf(in.z), 1+normInf(in.x)
	for j, x := range in.x {
		objective += x * (in.z[j] + in.Cost[j]) / 2
		in.z[j] -= in.Column(j).Dot(in.y)
	}
	for _, b := range in.bounds {
		in.z[b.variable] -= b.sign * b.dual
		gap += b.gap * b.dual
		primal = max(primal, math.Abs(b.residual(in.x))/(pointSize+b.gap))
	}
	for j, free := range in.set {
		if free {
			dual = max(dual, math.Abs(in.z[j]))
		}
	}
	in.rowResiduals(in.ax, in.rowSize)
	primal = max(primal, normInf(in.ax)/pointSize)
	gap /= min(1, math.Abs(in.CostScale)) + math.Abs(objective)
	in.dualAllowance = max(dual, min(gap, 1)/10*gradientSize)
	dual /= gradientSize + normInf(in.y)
	in.ownWork += in.passWork() + 40*int64(len(in.bounds))

	// γ has the units of y over those of x, and δ the reverse.
	size := min(max(gap*1e-4, 1e-13), 1e-8)
	unit := math.Sqrt((gradientSize + normInf(in.y)) / pointSize)
	in.gamma, in.delta = size*min(unit, 1), size/max(unit, 1)
	return max(primal, dual, gap)
}

func (in *interior) factorize() error {
	for j := range in.diagonal {
		in.diagonal[j] = in.gamma
	}
	for _, b := range in.bounds {
		in.diagonal[b.variable] += b.dual / b.gap
	}
	return in.kkt.SetRegularization(in.ctx, in.diagonal, in.delta)
}

// step takes a predictor and a corrector from one factorization.
func (in *interior) step() error {
	if err := in.factorize(); err != nil {
		return err
	}
	var before, after float64
	for k := range in.bounds {
		b := &in.bounds[k]
		b.target = -b.gap * b.dual
		before -= b.target
	}
	primalStep, dualStep, err := in.direction()
	if err == nil && len(in.bounds) > 0 {
		for _, b := range in.bounds {
			after += (b.gap + primalStep*b.dGap) * (b.dual + dualStep*b.dDual)
		}
		centre := min(math.Pow(after/before, 3), 1) * before / float64(len(in.bounds))
		for k := range in.bounds {
			b := &in.bounds[k]
			b.active = b.dGap/b.gap < b.dDual/b.dual
			b.target += centre - b.dGap*b.dDual*min(1, 10*min(primalStep, dualStep))
		}
		primalStep, dualStep, err = in.direction()
	}
	if err != nil {
		return err
	}
	// Unequal steps go further, but add their difference times Hp to z.
	in.lastStep = min(primalStep, dualStep)
	in.hess.mulDense(in.z, in.p)
	if math.Abs(primalStep-dualStep)*normInf(in.z) > in.dualAllowance {
		primalStep, dualStep = in.lastStep, in.lastStep
	}
	for j, p := range in.p {
		in.x[j] += primalStep * p
	}
	for i, w := range in.w {
		in.y[i] -= dualStep * w
	}
	for k := range in.bounds {
		b := &in.bounds[k]
		b.gap, b.dual = b.gap+primalStep*b.dGap, b.dual+dualStep*b.dDual
	}
	in.iterations++
	in.stats.InteriorIterations++
	return nil
}

// direction solves the Newton equations for the targets, and returns the
// longest steps that keep the gaps and the multipliers positive.
func (in *interior) direction() (primalStep, dualStep float64, err error) {
	for j, z := range in.z {
		in.p[j] = -z
	}
	for i, ax := range in.ax {
		in.w[i] = -ax
	}
	for _, b := range in.bounds {
		in.p[b.variable] += b.sign * (b.target - b.dual*b.residual(in.x)) / b.gap
	}
	if _, err := in.kkt.SolveRefined(in.ctx, in.p, in.w); err != nil {
		return 0, 0, err
	}
	primalStep, dualStep = 1, 1
	for k := range in.bounds {
		b := &in.bounds[k]
		b.dGap = b.sign*in.p[b.variable] + b.residual(in.x)
		b.dDual = (b.target - b.dual*b.dGap) / b.gap
		if b.dGap < 0 {
			primalStep = min(primalStep, -stepFraction*b.gap/b.dGap)
		}
		if b.dDual < 0 {
			dualStep = min(dualStep, -stepFraction*b.dual/b.dDual)
		}
	}
	return primalStep, dualStep, nil
}
