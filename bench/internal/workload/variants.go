package workload

import (
	"math"
	"math/rand/v2"

	"github.com/blocklu/blocklu/format/trace"
	"github.com/blocklu/blocklu/sparse"
)

// Copies returns a trace whose matrix has count copies of t's on its diagonal.
// The copies take turns: each makes a pivot before any makes the next.
func Copies(t *trace.Trace, count int) (*trace.Trace, error) {
	m, n := t.A.Dims()
	variable := func(block, j int) int {
		if j < n {
			return block*n + j
		}
		return count*n + block*m + j - n
	}
	all := new(trace.Trace)
	entries := make([]sparse.Triplet, 0, count*t.A.Nonzeros())
	for block := range count {
		t.A.DoNonZero(func(i, j int, v float64) {
			entries = append(entries, sparse.Triplet{Row: block*m + i, Col: block*n + j, Value: v})
		})
		for _, j := range t.Basis {
			all.Basis = append(all.Basis, variable(block, j))
		}
	}
	for _, p := range t.Pivots {
		for block := range count {
			all.Pivots = append(all.Pivots, trace.Pivot{Enter: variable(block, p.Enter), Leave: variable(block, p.Leave), Alpha: p.Alpha})
		}
	}
	var err error
	all.A, err = sparse.FromTriplets(count*m, count*n, entries)
	return all, err
}

// Unscale returns t with each row and column of its matrix multiplied by a
// random factor between 10^−decades and 10^decades, as in a model written in
// mixed units. Slack columns stay unit columns, and the pivots change to suit.
func Unscale(t *trace.Trace, decades float64, seed uint64) (*trace.Trace, error) {
	rng := rand.New(rand.NewPCG(seed, 1))
	m, n := t.A.Dims()
	// [A I] becomes R·[A I]·S, where the part of S on the slacks is R⁻¹.
	s := make([]float64, n+m)
	for j := range s {
		s[j] = math.Pow(10, decades*(2*rng.Float64()-1))
	}
	entries := make([]sparse.Triplet, 0, t.A.Nonzeros())
	t.A.DoNonZero(func(i, j int, v float64) {
		entries = append(entries, sparse.Triplet{Row: i, Col: j, Value: v * s[j] / s[n+i]})
	})
	scaled := &trace.Trace{Basis: t.Basis}
	for _, p := range t.Pivots {
		p.Alpha *= s[p.Enter] / s[p.Leave]
		scaled.Pivots = append(scaled.Pivots, p)
	}
	var err error
	scaled.A, err = sparse.FromTriplets(m, n, entries)
	return scaled, err
}
