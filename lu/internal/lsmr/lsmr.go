// Package lsmr minimizes ‖A·x − b‖₂ by the method of Fong and Saunders (2011):
// MINRES on the normal equations, carried out on the Golub-Kahan
// bidiagonalization of A.
package lsmr

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/blocklu/blocklu/kernels"
)

// Operator computes dst += A·x, or dst += Aᵀ·x if trans is set.
type Operator func(dst []float64, trans bool, x []float64)

// Iteration is the state of a minimization that started from x = 0.
type Iteration struct {
	// X is the present solution.
	X []float64

	a           Operator
	u, v        []float64 // the latest Golub-Kahan vectors
	h, hBar     []float64 // search directions
	alpha       float64   // the latest diagonal of the bidiagonal matrix
	normB       float64
	normA       float64 // the largest column of that matrix: close below ‖A‖₂
	alphaBar    float64
	zetaBar     float64 // ±‖Aᵀ·r‖
	rho, rhoBar float64
	cBar, sBar  float64
	residual    residual
}

// Start begins to minimize over x of length n.
func Start(a Operator, n int, b []float64) *Iteration {
	it := &Iteration{
		X: make([]float64, n), a: a,
		u: append([]float64(nil), b...), v: make([]float64, n),
		hBar: make([]float64, n), rho: 1, rhoBar: 1, cBar: 1,
	}
	it.normB = normalize(it.u)
	a(it.v, true, it.u)
	it.alpha = normalize(it.v)
	it.h = append([]float64(nil), it.v...)
	it.alphaBar, it.zetaBar, it.normA = it.alpha, it.alpha*it.normB, it.alpha
	it.residual = residual{norm: it.normB, betaDD: it.normB, rhoD: 1}
	return it
}

func normalize(x []float64) float64 {
	norm := floats.Norm(x, 2)
	if norm > 0 {
		for i := range x {
			x[i] /= norm
		}
	}
	return norm
}

// rotation returns the plane rotation that takes (a, b) to (r, 0).
func rotation(a, b float64) (c, s, r float64) {
	if r = math.Hypot(a, b); r == 0 {
		return 1, 0, 0
	}
	return a / r, b / r, r
}

// Converged reports whether X solves a consistent system, or the least-squares
// problem, with A and b changed by at most the relative tolerance.
func (it *Iteration) Converged(tolerance float64) bool {
	r := it.residual.norm
	return r <= tolerance*(it.normB+it.normA*floats.Norm(it.X, 2)) ||
		math.Abs(it.zetaBar) <= tolerance*it.normA*r
}

// Residual returns ‖b − A·X‖₂, from a recurrence.
func (it *Iteration) Residual() float64 { return it.residual.norm }

// Step improves X, which must not be exact, at the cost of one product with A
// and one with Aᵀ.
func (it *Iteration) Step() {
	kernels.Scale(-it.alpha, it.u) // β·u = A·v − α·u
	it.a(it.u, false, it.v)
	beta := normalize(it.u)
	it.normA = max(it.normA, math.Hypot(it.alpha, beta))
	kernels.Scale(-beta, it.v) // α·v = Aᵀ·u − β·v
	it.a(it.v, true, it.u)
	it.alpha = normalize(it.v)

	// One rotation makes the bidiagonal matrix upper bidiagonal, and a second
	// does the same for its transpose.
	c, s, rho := rotation(it.alphaBar, beta)
	theta := s * it.alpha
	thetaBar := it.sBar * rho
	cBar, sBar, rhoBar := rotation(it.cBar*rho, theta)
	zeta := cBar * it.zetaBar

	kernels.Scale(-thetaBar*rho/(it.rho*it.rhoBar), it.hBar)
	kernels.Axpy(1, it.h, it.hBar)
	kernels.Axpy(zeta/(rho*rhoBar), it.hBar, it.X)
	kernels.Scale(-theta/rho, it.h)
	kernels.Axpy(1, it.v, it.h)

	it.alphaBar, it.zetaBar = c*it.alpha, -sBar*it.zetaBar
	it.rho, it.rhoBar, it.cBar, it.sBar = rho, rhoBar, cBar, sBar
	it.residual.step(c, s, thetaBar, rhoBar, zeta)
}

// residual is the recurrence for ‖r‖, which takes a third rotation.
type residual struct {
	norm                 float64
	betaDD, betaD, rhoD  float64
	thetaTilde, tauTilde float64
	zeta                 float64
}

func (r *residual) step(c, s, thetaBar, rhoBar, zeta float64) {
	betaHat := c * r.betaDD
	r.betaDD *= -s
	cTilde, sTilde, rhoTilde := rotation(r.rhoD, thetaBar)
	r.tauTilde = (r.zeta - r.thetaTilde*r.tauTilde) / rhoTilde
	r.thetaTilde, r.rhoD, r.zeta = sTilde*rhoBar, cTilde*rhoBar, zeta
	r.betaD = cTilde*betaHat - sTilde*r.betaD
	tauD := (zeta - r.thetaTilde*r.tauTilde) / r.rhoD
	r.norm = math.Hypot(r.betaD-tauD, r.betaDD)
}
