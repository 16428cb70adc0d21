package lu

import (
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

// Mul overwrites x with L·U·x, which is A·x but for rounding. If A is not square,
// the length of x changes from its number of columns to its number of rows.
func (f *Factor) Mul(x *sparse.Vector) {
	checkLength(x.Len(), f.a.cols)
	f.mulLower(raw(x), f.mulUpper(raw(x)))
}

// MulTrans overwrites x with Uᵀ·Lᵀ·x, whose length is the number of columns.
func (f *Factor) MulTrans(x *sparse.Vector) {
	checkLength(x.Len(), f.a.rows)
	f.mulUpperTrans(raw(x), f.mulLowerTrans(raw(x)))
}

// MulL overwrites x with L·x.
func (f *Factor) MulL(x *sparse.Vector) {
	checkLength(x.Len(), f.a.rows)
	f.mulLower(raw(x), f.fromPositions(raw(x), multiply))
}

// MulLTrans overwrites x with Lᵀ·x.
func (f *Factor) MulLTrans(x *sparse.Vector) {
	checkLength(x.Len(), f.a.rows)
	f.toPositions(raw(x), f.mulLowerTrans(raw(x)), multiply)
}

// MulU overwrites x with U·x, whose length is the number of rows.
func (f *Factor) MulU(x *sparse.Vector) {
	checkLength(x.Len(), f.a.cols)
	f.toPositions(raw(x), f.mulUpper(raw(x)), divide)
}

// MulUTrans overwrites x with Uᵀ·x, whose length is the number of columns.
func (f *Factor) MulUTrans(x *sparse.Vector) {
	checkLength(x.Len(), f.a.rows)
	f.mulUpperTrans(raw(x), f.fromPositions(raw(x), divide))
}

func (f *Factor) mulUpper(x *work.Vector) *work.Vector {
	t := x.Spare(f.slots())
	rescale(x, f.scales.col, divide)
	f.updatable().MulU(t, x)
	return t
}

func (f *Factor) mulUpperTrans(x, t *work.Vector) {
	x.Resize(f.a.cols)
	f.updatable().MulUTrans(x, t)
	rescale(x, f.scales.col, divide)
}

func (f *Factor) mulLower(x, t *work.Vector) {
	if f.updates > 0 {
		f.form.MulM(t)
	}
	f.toRows(x, f.mulBase(t, false), divide)
}

func (f *Factor) mulLowerTrans(x *work.Vector) *work.Vector {
	t := f.mulBase(f.fromRows(x, divide), true)
	if f.updates > 0 {
		f.form.MulMTrans(t)
	}
	return t
}

// mulBase returns L0·t or L0ᵀ·t in t's spare vector. L0 is the identity in the
// slots of new rows.
func (f *Factor) mulBase(t *work.Vector, trans bool) *work.Vector {
	l, values, out := f.base.assembled(trans), t.Values(), t.Spare(t.Len())
	m, _ := l.Dims()
	if t.Form() == work.Dense {
		product := out.Forget()
		l.MulVecTo(product[:m], false, values[:m])
		copy(product[m:], values[m:])
		return out
	}
	for _, s := range t.List() {
		if int(s) < m {
			(*sparse.Vector)(out).AddColumn(values[s], l.Column(int(s)))
		} else {
			(*sparse.Vector)(out).Set(int(s), values[s])
		}
	}
	return out
}
