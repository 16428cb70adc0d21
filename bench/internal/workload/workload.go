// Package workload makes traces: a seeded LP-like one, and larger or badly
// scaled variants of any trace.
package workload

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/bench/internal/script"
	"github.com/blocklu/blocklu/format/trace"
	"github.com/blocklu/blocklu/sparse"
)

// Config describes a generated trace. Rows and Pivots must be positive.
type Config struct {
	Rows, Pivots int
	Seed         uint64
	// Hypersparse asks for the columns of a network, whose solves have few
	// nonzeros, in place of those of a production plan.
	Hypersparse bool
}

// Generate returns a random walk over the bases of a staircase matrix, as of a
// planning model with many periods. The walk starts from the slack basis, and
// is recorded once most slacks have left.
func Generate(c Config) (*trace.Trace, error) {
	rng := rand.New(rand.NewPCG(c.Seed, 0))
	a, err := staircase(rng, c)
	if err != nil {
		return nil, err
	}
	w, err := newWalk(rng, a)
	if err != nil {
		return nil, err
	}
	t, unrecorded := &trace.Trace{A: a}, 2*c.Rows
	for k := range unrecorded + c.Pivots {
		if k == unrecorded {
			t.Basis = append(t.Basis, w.basic...)
		}
		pivot, err := w.step()
		if err != nil {
			return nil, fmt.Errorf("generating pivot %d: %w", k, err)
		}
		if k >= unrecorded {
			t.Pivots = append(t.Pivots, pivot)
		}
	}
	return t, nil
}

// period is the number of rows in one step of the staircase.
const period = 40

// staircase returns a matrix with three columns a row. Each column has its
// entries in one period, except that some also reach into the next.
func staircase(rng *rand.Rand, c Config) (*sparse.Matrix, error) {
	var entries []sparse.Triplet
	for j := range 3 * c.Rows {
		first := j / 3 / period * period
		size := min(period, c.Rows-first)
		count, linking := 2+rng.IntN(4), 0.3
		if c.Hypersparse {
			count, linking = 2, 0.03
		}
		for k, i := range rng.Perm(size)[:min(count, size)] {
			if i += first; k == 0 && i+period < c.Rows && rng.Float64() < linking {
				i += period
			}
			v := float64(1 - 2*(k%2))
			if rng.IntN(2) == 0 {
				v *= 0.2 + 1.6*rng.Float64()
			}
			entries = append(entries, sparse.Triplet{Row: i, Col: j, Value: v})
		}
	}
	return sparse.FromTriplets(c.Rows, 3*c.Rows, entries)
}

// walk is a basis that changes at random.
type walk struct {
	rng             *rand.Rand
	columns         *script.Script
	factors         *basis.Basis
	basic, nonbasic []int
	alpha           *sparse.Vector
}

func newWalk(rng *rand.Rand, a *sparse.Matrix) (*walk, error) {
	m, n := a.Dims()
	w := &walk{rng: rng, factors: basis.Identity(m, basis.Options{}), alpha: sparse.NewVector(m)}
	for j := range n {
		w.nonbasic = append(w.nonbasic, j)
	}
	for i := range m {
		w.basic = append(w.basic, n+i)
	}
	var err error
	w.columns, err = script.New(&trace.Trace{A: a, Basis: w.basic})
	return w, err
}

// step brings in a random column, in place of a random one among those with a
// pivot near the largest, which keeps the basis well conditioned.
func (w *walk) step() (trace.Pivot, error) {
	k := w.rng.IntN(len(w.nonbasic))
	column := w.columns.Column(w.nonbasic[k])
	if err := w.factors.SolveColumn(w.alpha, column); err != nil {
		return trace.Pivot{}, err
	}
	alpha, largest := w.alpha.Values(), 0.0
	for _, i := range w.alpha.Pattern() {
		largest = max(largest, math.Abs(alpha[i]))
	}
	var candidates []int32
	for _, i := range w.alpha.Pattern() {
		if math.Abs(alpha[i]) >= 0.7*largest {
			candidates = append(candidates, i)
		}
	}
	slices.Sort(candidates) // the order of a pattern depends on the instruction set
	p := int(candidates[w.rng.IntN(len(candidates))])
	pivot := trace.Pivot{Enter: w.nonbasic[k], Leave: w.basic[p], Alpha: alpha[p]}
	w.basic[p], w.nonbasic[k] = pivot.Enter, pivot.Leave
	return pivot, w.factors.Replace(p, column)
}
