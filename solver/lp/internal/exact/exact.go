// Package exact solves small linear programs in rational arithmetic. It is the last
// resort for a problem whose numbers range too widely for floating point.
//
// It keeps the whole tableau B⁻¹[A −I] of the equations Ax − r = 0, in which
// variable n+i is the activity rᵢ of row i, and pivots by Bland's rule.
package exact

import (
	"math"
	"math/big"
	"slices"

	"github.com/blocklu/blocklu/internal/work/certify"
	"github.com/blocklu/blocklu/model"
)

const (
	maxEntries = 1 << 16 // of the tableau
	// maxWork bounds the squared lengths, in words, of all the numbers computed. It
	// allows a few tenths of a second.
	maxWork = 2e7
	// leastWork is the cost of computing a short number, in the same measure.
	leastWork = 50
)

type tableau struct {
	p    *certify.Problem
	m, n int
	rows [][]big.Rat // by position, then by variable
	head []int

	// By variable. An absent bound is nil.
	lower, upper []*big.Rat
	value        []big.Rat
	reduced      []big.Rat
	basic        []bool

	work, pivots int
	product      big.Rat
}

// Solve goes on from the basis start, and returns a result with Status, X, Dual,
// Basis, Ray and Iterations, rounded to floating point. It returns nil if the problem
// is too large, the work runs out, or stop returns true. Bounds must not be crossed.
func Solve(p *certify.Problem, start model.Basis, stop func() bool) *model.Result {
	m, n := p.Dims()
	if int64(m+1)*int64(m+n) > maxEntries {
		return nil
	}
	t := newTableau(p)
	t.install(slices.Concat(start.Columns, start.Rows))
	for t.pivots = 0; t.work < maxWork && !stop(); t.pivots++ {
		feasible := t.price()
		q, direction := t.chooseEntering()
		switch {
		case q < 0 && feasible:
			return t.result(model.Optimal, nil)
		case q < 0:
			return t.result(model.Infeasible, t.farkas())
		case !t.step(q, direction):
			return t.result(model.Unbounded, t.edge(q, direction))
		}
	}
	return nil
}

func rational(v float64) *big.Rat { return new(big.Rat).SetFloat64(v) } // nil for ±Inf

func float(v *big.Rat) float64 {
	f, _ := v.Float64()
	return f
}

// newTableau returns the tableau at the basis of all the rows: [−A I].
func newTableau(p *certify.Problem) *tableau {
	m, n := p.Dims()
	t := &tableau{p: p, m: m, n: n, value: make([]big.Rat, n+m), reduced: make([]big.Rat, n+m), basic: make([]bool, n+m)}
	for j := range n + m {
		var lower, upper float64
		if j < n {
			lower, upper = p.Bounds(j)
		} else {
			lower, upper = p.RowBounds(j - n)
			row := make([]big.Rat, n+m)
			row[j].SetInt64(1)
			t.rows, t.head, t.basic[j] = append(t.rows, row), append(t.head, j), true
		}
		t.lower, t.upper = append(t.lower, rational(lower)), append(t.upper, rational(upper))
	}
	for j := range n {
		column := p.A.Column(j)
		for k, i := range column.Index {
			t.rows[i][j].SetFloat64(-column.Value[k])
		}
	}
	return t
}

// install moves to a basis, as far as it is one, and finds the values there.
func (t *tableau) install(status []model.BasisStatus) {
	for q := 0; q < t.n && t.work < maxWork; q++ {
		for p := 0; p < t.m && status[q] == model.Basic && !t.basic[q]; p++ {
			if status[t.head[p]] != model.Basic && t.rows[p][q].Sign() != 0 {
				t.pivot(p, q)
			}
		}
	}
	for j, s := range status {
		switch {
		case t.basic[j]:
		case t.upper[j] != nil && (s == model.AtUpper || t.lower[j] == nil):
			t.move(j, t.upper[j])
		case t.lower[j] != nil:
			t.move(j, t.lower[j])
		}
	}
}

// subtract computes dst −= a·b.
func (t *tableau) subtract(dst, a, b *big.Rat) {
	if a.Sign() != 0 && b.Sign() != 0 {
		dst.Sub(dst, t.product.Mul(a, b))
		words := len(dst.Num().Bits()) + len(t.product.Num().Bits())
		t.work += leastWork + words*words
	}
}

// move changes the nonbasic variable q, and the basic ones with it.
func (t *tableau) move(q int, change *big.Rat) {
	t.value[q].Add(&t.value[q], change)
	for p, j := range t.head {
		t.subtract(&t.value[j], &t.rows[p][q], change)
	}
}

func (t *tableau) pivot(p, q int) {
	row, factor := t.rows[p], new(big.Rat).Inv(&t.rows[p][q])
	for j := range row {
		if row[j].Sign() != 0 {
			row[j].Mul(&row[j], factor)
		}
	}
	for k, other := range t.rows {
		if k != p && other[q].Sign() != 0 {
			factor.Set(&other[q])
			for j := range row {
				t.subtract(&other[j], factor, &row[j])
			}
		}
	}
	t.basic[t.head[p]], t.basic[q], t.head[p] = false, true, q
}

// violation is −1 if variable j is below its lower bound, 1 if above its upper, else 0.
func (t *tableau) violation(j int) int {
	switch {
	case t.lower[j] != nil && t.value[j].Cmp(t.lower[j]) < 0:
		return -1
	case t.upper[j] != nil && t.value[j].Cmp(t.upper[j]) > 0:
		return 1
	}
	return 0
}

// price finds the reduced costs: of the objective if the point is feasible, which it
// reports, and otherwise of the sum of infeasibilities.
func (t *tableau) price() (feasible bool) {
	feasible = !slices.ContainsFunc(t.head, func(j int) bool { return t.violation(j) != 0 })
	cost := func(j int) float64 {
		if feasible && j < t.n {
			return t.p.Sign * t.p.Cost[j]
		}
		return float64(t.violation(j))
	}
	for j := range t.reduced {
		t.reduced[j].SetFloat64(cost(j))
	}
	for p, row := range t.rows {
		c := rational(cost(t.head[p]))
		for j := range row {
			t.subtract(&t.reduced[j], c, &row[j])
		}
	}
	t.work += t.m * (t.m + t.n)
	return feasible
}

// ahead returns the bound that variable j meets next in a direction, or nil.
func (t *tableau) ahead(j, direction int) *big.Rat {
	switch v := t.violation(j); {
	case v == direction:
		return nil
	case v < 0 || v == 0 && direction < 0:
		return t.lower[j]
	}
	return t.upper[j]
}

// chooseEntering returns the first variable that can improve the objective, or −1.
func (t *tableau) chooseEntering() (q, direction int) {
	for j := range t.reduced {
		if direction := -t.reduced[j].Sign(); direction != 0 {
			if bound := t.ahead(j, direction); bound == nil || bound.Cmp(&t.value[j]) != 0 {
				return j, direction
			}
		}
	}
	return -1, 0
}

// step moves q until a variable meets a bound, and reports whether one does.
func (t *tableau) step(q, direction int) bool {
	var change *big.Rat
	leaving := -1
	if bound := t.ahead(q, direction); bound != nil {
		change = new(big.Rat).Sub(bound, &t.value[q])
	}
	for p, j := range t.head {
		rate := &t.rows[p][q]
		if rate.Sign() == 0 {
			continue
		}
		bound := t.ahead(j, -direction*rate.Sign())
		if bound == nil {
			continue
		}
		reach := new(big.Rat).Sub(&t.value[j], bound)
		reach.Quo(reach, rate)
		if change == nil || direction*reach.Cmp(change) < 0 || reach.Cmp(change) == 0 && leaving >= 0 && j < t.head[leaving] {
			change, leaving = reach, p
		}
	}
	if change == nil {
		return false
	}
	if t.move(q, change); leaving >= 0 {
		t.pivot(leaving, q)
	}
	return true
}

// farkas returns the multipliers of the least sum of infeasibilities.
func (t *tableau) farkas() []float64 {
	y := make([]float64, t.m)
	for i := range y {
		y[i] = float(&t.reduced[t.n+i]) - float64(t.violation(t.n+i))
	}
	return y
}

// edge returns the rates of the columns as q moves.
func (t *tableau) edge(q, direction int) []float64 {
	rates := make([]float64, t.n+t.m)
	rates[q] = float64(direction)
	for p, j := range t.head {
		rates[j] = -float64(direction)*float(&t.rows[p][q]) + 0
	}
	return rates[:t.n:t.n]
}

func (t *tableau) result(status model.Status, ray []float64) *model.Result {
	r := &model.Result{Status: status, Ray: ray, Iterations: t.pivots, X: make([]float64, t.n), Dual: make([]float64, t.m)}
	for j := range r.X {
		r.X[j] = min(max(float(&t.value[j]), -math.MaxFloat64), math.MaxFloat64)
	}
	for i := 0; i < t.m && status != model.Infeasible; i++ {
		r.Dual[i] = t.p.Sign*float(&t.reduced[t.n+i]) + 0
	}
	statuses := make([]model.BasisStatus, t.n+t.m)
	for j := range statuses {
		atLower, atUpper := t.lower[j] != nil && t.lower[j].Cmp(&t.value[j]) == 0, t.upper[j] != nil && t.upper[j].Cmp(&t.value[j]) == 0
		switch {
		case t.basic[j]:
			statuses[j] = model.Basic
		case atUpper && (!atLower || t.reduced[j].Sign() < 0):
			statuses[j] = model.AtUpper
		case !atLower:
			statuses[j] = model.Free
		}
	}
	r.Basis = model.Basis{Columns: statuses[:t.n:t.n], Rows: statuses[t.n:]}
	return r
}
