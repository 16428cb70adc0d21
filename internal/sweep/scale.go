package sweep

import (
	"github.com/blocklu/blocklu/internal/work"
)

// ScaleBy multiplies entry i of x by factors[i], at a cost that follows the
// nonzeros. It turns a solve with a unit triangle into one with any diagonal.
func ScaleBy(x *work.Vector, factors []float64) {
	values := x.Values()[:len(factors)]
	if x.Form() == work.Dense {
		for i, f := range factors {
			values[i] *= f
		}
		x.State().AddFixed(int64(len(factors)))
		return
	}
	list := x.List()
	for _, i := range list {
		values[i] *= factors[i]
	}
	x.Marks() // a product may have underflowed, and a list must be exact
	x.State().AddFixed(int64(10 * len(list)))
}
