// Package determinant multiplies pivots without overflow.
package determinant

import "math"

// Product is a product of finite numbers other than zero. The zero value is 1.
type Product struct {
	fraction float64 // 0 stands for 1
	exponent int64
}

// Mul multiplies p by v.
func (p *Product) Mul(v float64) {
	fraction, exponent := math.Frexp(v)
	p.scale(fraction, exponent)
}

// Div divides p by v.
func (p *Product) Div(v float64) {
	fraction, exponent := math.Frexp(v)
	p.scale(1/fraction, -exponent)
}

func (p *Product) scale(fraction float64, exponent int) {
	if p.fraction != 0 {
		fraction *= p.fraction
	}
	fraction, carry := math.Frexp(fraction)
	p.fraction, p.exponent = fraction, p.exponent+int64(exponent+carry)
}

// Permute multiplies p by the sign of a permutation.
func (p *Product) Permute(order []int32) {
	seen, odd := make([]bool, len(order)), false
	for first := range order {
		for k := order[first]; !seen[k]; k = order[k] {
			seen[k], odd = true, odd != (int(k) != first) // a cycle takes one exchange less than its length
		}
	}
	if odd {
		p.Mul(-1)
	}
}

// Log returns the logarithm of the magnitude of p, and its sign.
func (p *Product) Log() (log, sign float64) {
	if p.fraction == 0 {
		return 0, 1
	}
	return math.Log(2*math.Abs(p.fraction)) + float64(p.exponent-1)*math.Ln2, math.Copysign(1, p.fraction)
}
