package pricing

import (
	"github.com/blocklu/blocklu/asm"
	"github.com/blocklu/blocklu/internal/cpu"
)

// MinWeight is the floor of an updated weight, which cancellation could
// otherwise make negative.
const MinWeight = 1e-4

// Merit returns violation²/weight if x violates a bound by more than tol, else 0.
func Merit(x, lower, upper, weight, tol float64) float64 {
	if v := lower - x; v > tol {
		return v * v / weight
	}
	if v := x - upper; v > tol {
		return v * v / weight
	}
	return 0
}

// Rows holds what the dual method knows of each basic variable.
type Rows struct{ X, Lower, Upper, Weight, Merit []float64 }

// Step is a basis change along α = B⁻¹a with τ = B⁻¹ρ.
type Step struct {
	// Primal is the step of the entering variable.
	Primal float64
	// Square is ‖ρ‖²/αₚ² and Cross is −2/αₚ.
	Square, Cross float64
	// Tolerance is that of Merit.
	Tolerance float64
}

// Weight returns the updated weight w + Square·α² + Cross·α·τ (Forrest and
// Goldfarb, 1992).
func (s *Step) Weight(w, alpha, tau float64) float64 {
	if w += alpha * (s.Square*alpha + s.Cross*tau); w > MinWeight {
		return w
	}
	return MinWeight
}

// All takes the step in every row, and computes every merit.
func (s *Step) All(r *Rows, alpha, tau []float64) {
	m := len(alpha)
	x, lower, upper, weight, merit, tau := r.X[:m], r.Lower[:m], r.Upper[:m], r.Weight[:m], r.Merit[:m], tau[:m]
	for k := 0; k < m; k += entryChunk {
		switch n := min(entryChunk, m-k); cpu.Active() {
		case cpu.AVX512:
			asm.DualStepAVX512(&x[k], &lower[k], &upper[k], &weight[k], &merit[k], &alpha[k], &tau[k], n, s.Primal, s.Square, s.Cross, MinWeight, s.Tolerance)
		case cpu.AVX2:
			asm.DualStepAVX2(&x[k], &lower[k], &upper[k], &weight[k], &merit[k], &alpha[k], &tau[k], n, s.Primal, s.Square, s.Cross, MinWeight, s.Tolerance)
		default:
			for i := k; i < k+n; i++ {
				x[i] -= s.Primal * alpha[i]
				weight[i] = s.Weight(weight[i], alpha[i], tau[i])
				merit[i] = Merit(x[i], lower[i], upper[i], weight[i], s.Tolerance)
			}
		}
	}
}
