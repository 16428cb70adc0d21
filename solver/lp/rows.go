package lp

import (
	"math"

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
	priced      []bool          // by variable
	columns     *pricing.Slices // built when ρ is first dense

	// The product, by variable. It is zero between iterations.
	product []float64
	list    []int32 // its pattern, if listed
	listed  bool
	work    int // what it cost, in entries of A
}

func (r *rowMatrix) build(f *simplex.Form) {
	all, entries := f.Rows+f.Cols, len(f.Index)
	*r = rowMatrix{
		form: f, span: make([]pricing.Span, f.Rows),
		variable: make([]int32, entries), value: make([]float64, entries),
		slot: make([]int32, entries), entry: make([]int32, entries),
		priced: make([]bool, all), product: make([]float64, all), list: make([]int32, 0, all+1),
	}
	for _, i := range f.Index {
		r.span[i].End++
	}
	next := int32(0)
	for i, s := range r.span {
		r.span[i] = pricing.Span{Start: next, End: next}
		next += s.End
	}
	for j := range all {
		r.priced[j] = true
		for k := f.Start[j]; k < f.Start[j+1]; k++ {
			s := &r.span[f.Index[k]]
			r.variable[s.End], r.value[s.End], r.entry[s.End], r.slot[k] = int32(j), f.Value[k], k, s.End
			s.End++
		}
	}
}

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
	if rowOverhead*len(pattern) < byColumns {
		for _, i := range pattern {
			entries += int(r.span[i].End - r.span[i].Start)
		}
	}
	byRows := entries + entries/2 + rowOverhead*len(pattern)
	r.work, r.listed = min(byRows, byColumns), false
	switch {
	case byRows >= byColumns:
		r.multiplyByColumns(values)
	case entries > len(r.product)/listedShare:
		r.work += len(r.product)
		pricing.AddRows(r.product, pattern, values, r.span, r.variable, r.value)
	default:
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
)

func (r *rowMatrix) multiplyByColumns(rho []float64) {
	f := r.form
	if r.columns == nil {
		var filled []int32
		for j := range f.Cols {
			if f.Start[j] < f.Start[j+1] {
				filled = append(filled, int32(j))
			}
		}
		r.columns = pricing.NewSlices(filled, f.Column)
	}
	r.columns.Dots(r.product, rho)
	copy(r.product[f.Cols:], rho)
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
	for _, j := range r.pattern() {
		r.product[j] = 0
	}
	r.list = r.list[:0]
}
