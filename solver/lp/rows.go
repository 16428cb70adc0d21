package lp

import (
	"math"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/internal/work/sliced"

	"github.com/blocklu/blocklu/solver/internal/simplex"
	"github.com/blocklu/blocklu/solver/lp/internal/pricing"
	"github.com/blocklu/blocklu/sparse"
)

// rowMatrix is [A I] by rows, for forming ρᵀN. Each row has the entries of the
// priced variables, those that are nonbasic and not fixed, at its front.
type rowMatrix struct {
	form *simplex.Form
	// Row i is span[i].Start up to that of the next row; the priced entries end
	// at span[i].End.
	span     []pricing.Span
	variable []int32
	value    []float64
	// slot[k] is where entry k of the form's columns stands here, and entry is
	// the inverse, so that an entry changes sides without a search.
	slot, entry []int32
	priced      []bool  // by variable
	back        []int32 // by row, for build
	// unshelved, unless empty, lists the variables that may be priced; see shortlist.
	unshelved []int32
	// columns is laid out once regret, the work that it would have saved, pays for it.
	columns    sliced.Layout
	hasColumns bool
	regret     int

	// The product, by variable. It is zero between iterations.
	product []float64
	list    []int32 // its pattern, if listed
	listed  bool
	work    int // what it cost, in entries of A
}

// build lays out the rows of f, with the variables priced that are neither basic
// nor fixed.
func (r *rowMatrix) build(f *simplex.Form, position []int32) {
	all, entries := f.Rows+f.Cols, len(f.Index)
	r.form, r.span, r.back = f, work.Sized(r.span, f.Rows), work.Zeroed(r.back, f.Rows)
	r.variable, r.value = work.Sized(r.variable, entries), work.Sized(r.value, entries)
	r.slot, r.entry = work.Sized(r.slot, entries), work.Sized(r.entry, entries)
	r.priced, r.product, r.list = work.Sized(r.priced, all), work.Zeroed(r.product, all), work.Sized(r.list, all+1)[:0]
	r.listed, r.hasColumns, r.regret = true, false, 0
	span, back := r.span, r.back
	for _, i := range f.Index {
		back[i]++
	}
	next := int32(0)
	for i, count := range back {
		span[i] = pricing.Span{Start: next, End: next}
		next += count
		back[i] = next
	}
	index, values, slot, k := f.Index, f.Value[:entries], r.slot[:entries], int32(0)
	variable, value, entry := r.variable, r.value[:len(r.variable)], r.entry[:len(r.variable)]
	for j, p := range position {
		priced := p < 0 && f.Lower[j] != f.Upper[j]
		r.priced[j] = priced
		for end := f.Start[j+1]; k < end; k++ {
			var to int32
			if i := index[k]; priced {
				to = span[i].End
				span[i].End++
			} else {
				back[i]--
				to = back[i]
			}
			variable[to], value[to], entry[to], slot[k] = int32(j), values[k], k, to
		}
	}
}

func (r *rowMatrix) hasShelved() bool { return len(r.unshelved) > 0 }

// whole returns row i, priced or not, indexed by variable.
func (r *rowMatrix) whole(i int) sparse.Column {
	start, end := r.span[i].Start, int32(len(r.variable))
	if i+1 < len(r.span) {
		end = r.span[i+1].Start
	}
	return sparse.Column{Index: r.variable[start:end], Value: r.value[start:end]}
}

// setPriced moves the entries of variable j to the right side of each row.
func (r *rowMatrix) setPriced(j int, priced bool) {
	if r.priced[j] != priced {
		r.toggle(j)
	}
}

func (r *rowMatrix) toggle(j int) {
	f, priced := r.form, !r.priced[j]
	r.priced[j] = priced
	for k := f.Start[j]; k < f.Start[j+1]; k++ {
		s := &r.span[f.Index[k]]
		from, to := r.slot[k], s.End
		if priced {
			s.End++
		} else {
			s.End--
			to--
		}
		other := r.entry[to]
		r.variable[from], r.value[from], r.entry[from], r.slot[other] = r.variable[to], r.value[to], other, from
		r.variable[to], r.value[to], r.entry[to], r.slot[k] = int32(j), f.Value[k], k, to
	}
}

// negligible is the size of an entry of ρ that is taken for rounding error.
const negligible = 1e-14

// multiply forms ρᵀN in the cheapest of three ways: by rows with a list of the
// pattern, by rows without, or by columns. The last also leaves values at
// variables that are not priced.
func (r *rowMatrix) multiply(rho *sparse.Vector) {
	pattern, values := rho.Pattern(), rho.Values()
	byColumns := len(r.value) + r.form.Cols
	entries := 0
	if rowOverhead*len(pattern) < byColumns || !r.hasColumns || r.hasShelved() {
		for _, i := range pattern {
			entries += int(r.span[i].End - r.span[i].Start)
		}
	}
	byRows := entries + entries/2 + rowOverhead*len(pattern)
	r.work, r.listed = min(byRows, byColumns), false
	if byRows >= byColumns && !r.hasColumns {
		if r.regret += byRows - byColumns; r.regret > layoutCost*byColumns {
			r.columns.Build(r.form.Cols, nil, func(j int) ([]int32, []float64) {
				c := r.form.Column(j)
				return c.Index, c.Value
			})
			r.hasColumns = true
		}
	}
	switch {
	case listedShare*len(r.unshelved) < len(r.product) && r.hasShelved() && entries > len(r.unshelved)/2:
		pricing.AddRows(r.product, pattern, values, r.span, r.variable, r.value)
		r.work, r.list, r.listed = r.work+listedShare*len(r.unshelved), append(r.list[:0], r.unshelved...), true
	case byRows >= byColumns && r.hasColumns && !r.hasShelved():
		r.multiplyByColumns(r.product, values)
	case entries > len(r.product)/listedShare:
		r.work += len(r.product)
		pricing.AddRows(r.product, pattern, values, r.span, r.variable, r.value)
	default:
		r.work += listedShare * entries
		r.multiplyListed(pattern, values)
	}
}

const (
	// rowOverhead is the cost of starting on a row, in entries of a product by
	// columns. Most of it is the mispredicted end of the loop.
	rowOverhead = 12
	// Following one listed entry through an iteration costs as much as
	// listedShare entries of the vector passes.
	listedShare = 8
	// layoutCost is that of laying out the columns, in products with them.
	layoutCost = 30
)

// multiplyWhole is multiply for all variables, priced or not.
func (r *rowMatrix) multiplyWhole(rho *sparse.Vector) {
	r.work, r.listed = len(r.value), false
	if r.hasColumns && 4*len(rho.Pattern()) > len(r.span) {
		r.multiplyByColumns(r.product, rho.Values())
		return
	}
	for _, i := range rho.Pattern() {
		r.whole(int(i)).AddTo(r.product, rho.Values()[i])
	}
}

// multiplyAll adds vᵀN to dst, which is zero. It may leave values at other variables.
func (r *rowMatrix) multiplyAll(dst []float64, v *sparse.Vector) {
	if r.hasColumns && 2*raw(v).Count() > len(r.span) {
		r.multiplyByColumns(dst, v.Values())
	} else {
		pricing.AddRows(dst, v.Pattern(), v.Values(), r.span, r.variable, r.value)
	}
}

func (r *rowMatrix) multiplyByColumns(dst, v []float64) {
	r.columns.Dots(dst, v)
	copy(dst[r.form.Cols:], v)
}

func (r *rowMatrix) multiplyListed(pattern []int32, values []float64) {
	r.listed = true
	product, list, count := r.product, r.list[:cap(r.list)], 0
	for _, i := range pattern {
		factor, s := values[i], r.span[i]
		if math.Abs(factor) < negligible {
			continue
		}
		value := r.value[s.Start:s.End]
		for k, j := range r.variable[s.Start:s.End] {
			old := product[j]
			list[count] = j
			if math.Float64bits(old) == 0 {
				count++
			}
			// The last term keeps a sum that cancels from being listed twice.
			product[j] = old + factor*value[k] + 1e-100
		}
	}
	r.list = list[:count]
}

// pattern returns the priced variables at which the product may be nonzero, and
// clears it at the others.
func (r *rowMatrix) pattern() []int32 {
	if !r.listed {
		list, count, priced := r.list[:cap(r.list)], 0, r.priced[:len(r.product)]
		for j, v := range r.product {
			bits := math.Float64bits(v)
			if !priced[j] {
				bits = 0
			}
			r.product[j], list[count] = math.Float64frombits(bits), int32(j)
			if bits != 0 {
				count++
			}
		}
		r.list, r.listed = list[:count], true
	}
	return r.list
}

// drain computes d −= step·product, and clears the product.
func (r *rowMatrix) drain(d []float64, step float64) {
	if !r.listed {
		pricing.Drain(d, r.product, step)
	} else {
		product := r.product
		for _, j := range r.list {
			d[j] -= step * product[j]
			product[j] = 0
		}
	}
	r.list, r.listed = r.list[:0], true
}

// discard clears the product.
func (r *rowMatrix) discard() {
	if !r.listed {
		clear(r.product)
	} else {
		for _, j := range r.list {
			r.product[j] = 0
		}
	}
	r.list, r.listed = r.list[:0], true
}
