package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/sparse"
)

// bicgstab solves A·x = b by van der Vorst's method, preconditioned on the right by
// m, until the residual is at most tolerance·‖b‖.
func bicgstab(a *sparse.Matrix, m sparse.Solver, b []float64, tolerance float64) (x []float64, iterations int, err error) {
	vector := func() []float64 { return make([]float64, len(b)) }
	x, r, p, v, t, step := vector(), slices.Clone(b), slices.Clone(b), vector(), vector(), vector()
	goal, rho := tolerance*norm(b), kernels.Dot(b, b)

	// advance moves x along M⁻¹·direction. It leaves A times that in product, from
	// which length finds how far to go.
	advance := func(direction, product []float64, length func() float64) (float64, error) {
		if err := m.SolveTo(step, false, direction); err != nil {
			return 0, err
		}
		a.MulVecTo(product, false, step)
		distance := length()
		kernels.Axpy(distance, step, x)
		kernels.Axpy(-distance, product, r)
		return distance, nil
	}
	for ; !(norm(r) <= goal); iterations++ {
		if iterations > 2*len(b) {
			return nil, iterations, fmt.Errorf("no convergence in %d iterations", iterations)
		}
		alpha, err := advance(p, v, func() float64 { return rho / kernels.Dot(b, v) })
		if err != nil || norm(r) <= goal {
			return x, iterations + 1, err
		}
		omega, err := advance(r, t, func() float64 { return kernels.Dot(t, r) / kernels.Dot(t, t) })
		if err != nil {
			return nil, iterations, err
		}
		next := kernels.Dot(b, r) // p = r + β·(p − ω·v)
		kernels.Axpy(-omega, v, p)
		kernels.Scale(next/rho*alpha/omega, p)
		kernels.Axpy(1, r, p)
		rho = next
	}
	return x, iterations, nil
}

func norm(x []float64) float64 { return math.Sqrt(kernels.Dot(x, x)) }
