package family

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/qp"
)

const (
	controlSteps = 200
	inputWeight  = 0.1
	inputLimit   = 0.5
	stateLimit   = 8
	// The plant is disturbed a little at each step, and kicked now and then.
	disturbance = 0.05
	kick        = 1.5
	kickEvery   = 25
)

// plant is the linear system x⁺ = A·x + B·u, a lightly damped rotation.
type plant struct {
	a, b           *mat.Dense
	states, inputs int
	rng            *rand.Rand
}

func newPlant(states, inputs int) *plant {
	rng := newRandom(states)
	g := gaussian(rng, states, states, 0.2/math.Sqrt(float64(states)))
	var skew, a mat.Dense
	skew.Sub(g, g.T())
	a.Exp(&skew)
	a.Scale(0.97, &a)
	return &plant{&a, gaussian(rng, states, inputs, 0.3), states, inputs, rng}
}

// closeLoop records the steps of a closed loop. The first inputs of each
// solution drive the plant, and at turns a state into a step.
func (pl *plant) closeLoop(p *model.Problem, at func(state []float64) Step) Sequence {
	state := normals(pl.rng, pl.states, kick)
	at(state).Apply(p)
	sequence, now := Sequence{Problem: p}, p.Clone()
	for k := range controlSteps {
		input := must(qp.Solve(context.Background(), now, qp.Options{})).X[:pl.inputs]
		state = product(pl.a, state)
		floats.Add(state, product(pl.b, input))
		floats.Add(state, normals(pl.rng, pl.states, disturbance))
		if k%kickEvery == kickEvery-1 {
			state = normals(pl.rng, pl.states, kick)
		}
		step := at(state)
		step.Apply(now)
		sequence.Steps = append(sequence.Steps, step)
	}
	return sequence
}

// SparseControl is predictive control with the inputs and states of every stage
// as variables, and the dynamics as equations. A step changes the first state.
func SparseControl(states, inputs, horizon int) Sequence {
	pl, stage := newPlant(states, inputs), states+inputs
	a := mat.NewDense(horizon*states, horizon*stage, nil)
	block := func(t, col, width int) *mat.Dense {
		return a.Slice(t*states, (t+1)*states, col, col+width).(*mat.Dense)
	}
	for t := range horizon {
		block(t, t*stage, inputs).Scale(-1, pl.b)
		block(t, t*stage+inputs, states).Copy(mat.NewDiagDense(states, filled(states, 1)))
		if t > 0 {
			block(t, t*stage-states, states).Scale(-1, pl.a)
		}
	}
	byStage := func(input, state float64) []float64 {
		return slices.Repeat(slices.Concat(filled(inputs, input), filled(states, state)), horizon)
	}
	p := &model.Problem{
		Cost: byStage(0, 0), H: diagonal(byStage(inputWeight, 1)), Lower: byStage(-inputLimit, -stateLimit), Upper: byStage(inputLimit, stateLimit),
		A: toSparse(a), RowLower: filled(horizon*states, 0), RowUpper: filled(horizon*states, 0),
	}
	return pl.closeLoop(p, func(state []float64) Step {
		b := slices.Concat(product(pl.a, state), filled((horizon-1)*states, 0))
		return Step{RowLower: b, RowUpper: b}
	})
}

// CondensedControl is the same control with the states eliminated, so that H is
// dense and the limits of the states are dense rows. A step changes the costs
// and the bounds of those rows.
func CondensedControl(states, inputs, horizon int) Sequence {
	pl, m, n := newPlant(states, inputs), horizon*states, horizon*inputs
	// The states of all stages are free·state + forced·inputs.
	free, forced := mat.NewDense(m, states, nil), mat.NewDense(m, n, nil)
	rowsAt := func(d *mat.Dense, t int) *mat.Dense {
		return d.Slice(t*states, (t+1)*states, 0, d.RawMatrix().Cols).(*mat.Dense)
	}
	rowsAt(free, 0).Copy(pl.a)
	for t := range horizon {
		if t > 0 {
			rowsAt(free, t).Mul(pl.a, rowsAt(free, t-1))
			rowsAt(forced, t).Mul(pl.a, rowsAt(forced, t-1))
		}
		rowsAt(forced, t).Slice(0, states, t*inputs, (t+1)*inputs).(*mat.Dense).Copy(pl.b)
	}
	h := gram(forced)
	h.AddSym(h, mat.NewDiagDense(n, filled(n, inputWeight)))
	p := &model.Problem{
		Cost: filled(n, 0), H: toSparse(h), Lower: filled(n, -inputLimit), Upper: filled(n, inputLimit),
		A: toSparse(forced), RowLower: filled(m, 0), RowUpper: filled(m, 0),
	}
	return pl.closeLoop(p, func(state []float64) Step {
		drift := product(free, state)
		step := Step{product(forced.T(), drift), filled(m, -stateLimit), filled(m, stateLimit)}
		floats.Sub(step.RowLower, drift)
		floats.Sub(step.RowUpper, drift)
		return step
	})
}
