package work

import "math"

// AddProduct adds a·b to the unevaluated sum hi + lo, with the rounding errors of
// the product and of the sum kept in lo (Ogita, Rump and Oishi, 2005).
func AddProduct(hi, lo, a, b float64) (float64, float64) {
	product := float64(a * b) // the conversion forbids fusing it with the sum
	sum := hi + product
	part := sum - hi
	return sum, lo + ((hi - (sum - part)) + (product - part) + math.FMA(a, b, -product))
}
