package border

import (
	"math"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
	"github.com/blocklu/blocklu/yblock"
)

// costCache keeps Yᵀ·c0 up to date for the Whole form, where Y is nearly dense.
// A simplex method solves for its duals with a cost vector c0 that seldom
// changes, so only a new column of Y needs a product (Eldersveld and Saunders
// 1992, section 3.1).
type costCache struct {
	valid    bool
	c0       sparse.Vector
	products []float64 // by column of Y: its product with c0, or NaN if unknown
	moved    []float64 // by column of Y: the sum of the sizes of its corrections
	row      []float64
}

// maxChanges is the number of entries in which a vector may differ from c0 and
// still be treated as a correction to it.
const maxChanges = 4

// multiply computes dst = Yᵀ·x.
func (c *costCache) multiply(dst []float64, y *yblock.Block, x *sparse.Vector) {
	if y.Nonzeros() < x.Len() { // the product is cheaper than a comparison with c0
		y.MulTransVec(dst, x)
		return
	}
	var changed [maxChanges]int
	count := 0
	if c.valid {
		old := c.c0.Values()
		for i, v := range x.Values() {
			if v != old[i] {
				if count++; count > maxChanges {
					break
				}
				changed[count-1] = i
			}
		}
	}
	if !c.valid || count > maxChanges {
		y.MulTransVec(dst, x)
		c.moved = work.Zeroed(c.moved, len(dst))
	} else {
		c.correct(dst, y, x, changed[:count])
	}
	if c.c0.Len() != x.Len() {
		c.c0.Resize(x.Len())
	}
	c.c0.SetDense(x.Values())
	c.valid, c.products = true, append(c.products[:0], dst...)
}

// correct derives dst from the cached products. It multiplies afresh where a
// product is unknown, or where the corrections have cancelled most of it.
func (c *costCache) correct(dst []float64, y *yblock.Block, x *sparse.Vector, changed []int) {
	work.Filled(dst, len(dst), math.NaN())
	copy(dst, c.products)
	c.row = work.Sized(c.row, len(dst))
	for len(c.moved) < len(dst) {
		c.moved = append(c.moved, 0)
	}
	for _, i := range changed {
		y.Row(c.row, i)
		for j, v := range c.row {
			step := v * (x.AtVec(i) - c.c0.AtVec(i))
			dst[j], c.moved[j] = dst[j]+step, c.moved[j]+math.Abs(step)
		}
	}
	for j, v := range dst {
		if !(c.moved[j] <= 16*math.Abs(v)) || math.IsInf(v, 0) {
			dst[j], c.moved[j] = y.Dot(j, x), 0
		}
	}
}

// forget marks the products of columns j and from end on as unknown.
func (c *costCache) forget(j, end int) {
	if j < len(c.products) {
		c.products[j] = math.NaN()
	}
	c.products = c.products[:min(end, len(c.products))]
}
