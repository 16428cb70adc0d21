package qp_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/floats"

	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/qp"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// The point of x + y ≤ 2, x, y ≥ 0 that is nearest to (3, 2).
func Example() {
	var b model.Builder
	x := b.Var("x", -6, model.AtLeast(0))
	y := b.Var("y", -4, model.AtLeast(0))
	b.Product(1, x, x)
	b.Product(1, y, y)
	b.Offset = 13
	b.Row("budget", model.AtMost(2), x.Times(1), y.Times(1))
	p, err := b.Problem()
	check(err)

	r, err := qp.Solve(context.Background(), p, qp.Options{})
	check(err)
	fmt.Printf("%v: x = %.2f, y = %.2f, squared distance %.2f\n", r.Status, r.X[x], r.X[y], r.Objective)
	// Output: optimal: x = 1.50, y = 0.50, squared distance 4.50
}

// Model-predictive control of a cart with limited force and speed. Each period
// fixes the first state of the plan at the measured one, and solves again from
// the last working set and factors, into the same result.
func ExampleSolver_modelPredictiveControl() {
	const horizon, dt = 40, 0.1
	var b model.Builder
	position, speed := b.Var("position", 0, model.Exactly(0)), b.Var("speed", 0, model.Exactly(0))
	var forces []model.Var
	for p, v, k := position, speed, 0; k < horizon; k++ {
		force := b.Var("", 0, model.Between(-1, 1))
		nextP, nextV := b.Var("", 0, model.Unrestricted()), b.Var("", 0, model.Between(-1.5, 1.5))
		b.Row("", model.Exactly(0), nextP.Times(-1), p.Times(1), v.Times(dt), force.Times(dt*dt/2))
		b.Row("", model.Exactly(0), nextV.Times(-1), v.Times(1), force.Times(dt))
		b.Product(1, nextP, nextP)
		b.Product(0.1, force, force)
		p, v, forces = nextP, nextV, append(forces, force)
	}
	problem, err := b.Problem()
	check(err)
	solver, err := qp.New(problem)
	check(err)

	const periods = 80
	p, v := 5.0, 0.0
	var plan model.Result
	hot := 0
	for period := range periods {
		check(solver.SetBounds(position, model.Exactly(p)))
		check(solver.SetBounds(speed, model.Exactly(v)))
		check(solver.SolveInto(context.Background(), &plan, qp.Options{}))
		if plan.Status != model.Optimal {
			log.Fatal(plan.Status)
		}
		force := plan.X[forces[0]]
		if period%20 == 0 {
			shown := math.Round(100*force)/100 + 0 // never −0
			fmt.Printf("t = %.0f: position %6.3f, speed %5.2f, force %5.2f\n", float64(period)*dt, p, v, shown)
		}
		if period > 0 {
			hot += plan.Iterations
		}
		p, v = p+v*dt+force*dt*dt/2, v+force*dt
	}
	fmt.Println("a hot start takes under five iterations on average:", hot < 5*(periods-1))
	// Output:
	// t = 0: position  5.000, speed  0.00, force -1.00
	// t = 2: position  3.125, speed -1.50, force  0.00
	// t = 4: position  0.323, speed -0.88, force  1.00
	// t = 6: position -0.042, speed  0.07, force -0.04
	// a hot start takes under five iterations on average: true
}

// Sequential quadratic programming for the distribution of greatest entropy on
// a die whose mean is at least 4.5. The subproblems are in the variables x, with
// the cost g − Hx, and H takes BFGS updates in product form.
func ExampleSolver_UpdateHessian() {
	const n, firstCurvature = 6, 6.0
	var b model.Builder
	var total, mean []model.Term
	for face := range n {
		v := b.Var("", 0, model.AtLeast(0.01))
		b.Product(firstCurvature/2, v, v)
		total, mean = append(total, v.Times(1)), append(mean, v.Times(float64(face+1)))
	}
	b.Row("total", model.Exactly(1), total...)
	b.Row("mean", model.AtLeast(4.5), mean...)
	problem, err := b.Problem()
	check(err)
	solver, err := qp.New(problem)
	check(err)

	gradient := func(x []float64) (g []float64) { // of Σ x·log x
		for _, v := range x {
			g = append(g, 1+math.Log(v))
		}
		return g
	}
	x := []float64{0.1, 0.1, 0.1, 0.1, 0.1, 0.5}
	g := gradient(x)
	hx := floats.ScaleTo(make([]float64, n), firstCurvature, x)
	for range 50 {
		for j := range n {
			check(solver.SetCost(model.Var(j), g[j]-hx[j]))
		}
		r, err := solver.Solve(context.Background(), qp.Options{Algorithm: qp.QPBLU})
		check(err)
		step := floats.SubTo(make([]float64, n), r.X, x)
		if r.Status != model.Optimal || floats.Norm(step, 2) < 1e-6 {
			break
		}
		// The reduced costs are g + H·step − Aᵀy, which gives H·step.
		hStep := make([]float64, n)
		problem.A.MulVecTo(hStep, true, r.Dual)
		floats.Add(hStep, r.ReducedCost)
		floats.Sub(hStep, g)
		x = r.X
		floats.Add(hx, hStep)
		change := floats.SubTo(make([]float64, n), gradient(x), g)
		floats.Add(g, change)

		// BFGS is (I + vuᵀ)H(I + uvᵀ) with u = step and this v.
		sHs, sy := floats.Dot(step, hStep), floats.Dot(step, change)
		v := floats.ScaleTo(make([]float64, n), 1/math.Sqrt(sHs*sy), change)
		floats.AddScaled(v, -1/sHs, hStep)
		check(solver.UpdateHessian(step, v))
		floats.AddScaled(hx, floats.Dot(v, x), hStep)
		floats.AddScaled(hx, floats.Dot(step, hx), v)
	}
	fmt.Printf("%.4f\n", x)
	// Output: [0.0544 0.0788 0.1142 0.1654 0.2398 0.3475]
}

// The efficient frontier of three assets, from a gonum covariance matrix.
func ExampleNewDense() {
	covariance := mat.NewSymDense(3, []float64{
		0.04, 0.01, 0.00,
		0.01, 0.09, 0.02,
		0.00, 0.02, 0.16,
	})
	returns := []float64{0.03, 0.06, 0.09}
	var b model.Builder
	var budget []model.Term
	for range returns {
		budget = append(budget, b.Var("", 0, model.Between(0, 1)).Times(1))
	}
	b.Row("budget", model.Exactly(1), budget...)
	p, err := b.Problem()
	check(err)

	solver, err := qp.NewDense(p, covariance)
	check(err)
	var r model.Result
	cost := make([]float64, len(returns))
	for _, appetite := range []float64{0, 1, 3} {
		floats.ScaleTo(cost, -appetite, returns)
		check(solver.SetCosts(cost))
		check(solver.SolveInto(context.Background(), &r, qp.Options{}))
		fmt.Printf("%v: %.2f\n", r.Status, r.X)
	}
	// Output:
	// optimal: [0.65 0.21 0.15]
	// optimal: [0.23 0.36 0.41]
	// optimal: [0.00 0.24 0.76]
}
