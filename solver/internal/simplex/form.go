// Package simplex holds what the LP and QP solvers share: the scaled working
// form of a problem, the EXPAND ratio test, and limits and progress.
package simplex

import (
	"fmt"
	"math"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/sparse"
)

// Form is a problem scaled and brought to the form
//
//	minimize Costᵀv + ½xᵀHx  subject to  [A I]·v = 0,  Lower ≤ v ≤ Upper.
//
// Variable j < Cols is column j. Variable Cols+i is the logical of row i: its
// column is eᵢ and its value is minus the row's activity.
type Form struct {
	Rows, Cols int
	// Column j of [A I] is Start[j]:Start[j+1] of Index and Value.
	Start, Index []int32
	Value        []float64
	// Cost, Lower and Upper have an entry for each variable. Absent bounds are ∓Inf.
	Cost, Lower, Upper []float64

	// Scaling turns this form's values into the problem's; see model.Scaling.
	Scaling model.Scaling
	// CostScale multiplies the problem's objective. It is negative for a maximum.
	CostScale float64
}

// NewForm returns the form of a valid problem under a scaling, which it keeps.
// The objective is multiplied by costScale > 0, and negated for a maximum.
func NewForm(p *model.Problem, s model.Scaling, costScale float64) (*Form, error) {
	m, n := p.Dims()
	entries := int64(m)
	if p.A != nil {
		entries += int64(p.A.Nonzeros())
	}
	if max(entries, int64(m)+int64(n)) > math.MaxInt32-64 {
		return nil, fmt.Errorf("%d rows, %d columns and %d entries: %w", m, n, entries, fault.ErrTooLarge)
	}
	f := &Form{
		Rows: m, Cols: n, Scaling: s, CostScale: costScale * p.Sense.Sign(),
		Start: make([]int32, n+m+1), Index: make([]int32, 0, entries), Value: make([]float64, 0, entries),
		Cost: make([]float64, n+m), Lower: make([]float64, n+m), Upper: make([]float64, n+m),
	}
	for j := range n {
		c := p.Column(j)
		f.Index = append(f.Index, c.Index...)
		for k, i := range c.Index {
			f.Value = append(f.Value, c.Value[k]*s.Row[i]*s.Column[j])
		}
		f.Start[j+1] = int32(len(f.Index))
	}
	for i := range m {
		f.Index, f.Value = append(f.Index, int32(i)), append(f.Value, 1)
		f.Start[n+i+1] = int32(len(f.Index))
	}
	f.Load(p)
	return f, nil
}

// Load takes the costs and bounds from p, whose matrix has not changed.
func (f *Form) Load(p *model.Problem) {
	for j, scale := range f.Scaling.Column {
		lower, upper := p.Bounds(j)
		f.Cost[j], f.Lower[j], f.Upper[j] = p.Cost[j]*scale*f.CostScale, lower/scale, upper/scale
	}
	for i, scale := range f.Scaling.Row {
		lower, upper := p.RowBounds(i)
		f.Lower[f.Cols+i], f.Upper[f.Cols+i] = -upper*scale, -lower*scale
	}
}

// Column returns the column of variable j in [A I].
func (f *Form) Column(j int) sparse.Column {
	lo, hi := f.Start[j], f.Start[j+1]
	return sparse.Column{Index: f.Index[lo:hi:hi], Value: f.Value[lo:hi:hi]}
}

// Hessian returns the Cols×Cols matrix h in this form's scale and sense. A nil
// h gives a matrix of zeros.
func (f *Form) Hessian(h *sparse.Matrix) (*sparse.Matrix, error) {
	var entries []sparse.Triplet
	if h != nil {
		scale := f.Scaling.Column
		h.DoNonZero(func(i, j int, v float64) {
			entries = append(entries, sparse.Triplet{Row: i, Col: j, Value: v * (scale[i] * scale[j]) * f.CostScale})
		})
	}
	return sparse.FromTriplets(f.Cols, f.Cols, entries)
}

// Evaluate returns p's view of the values v and the multipliers y of
// [A I]·v = 0, where reduced costs are gradient − [A I]ᵀy.
func (f *Form) Evaluate(p *model.Problem, v, y []float64) *model.Result {
	x, dual := make([]float64, f.Cols), make([]float64, f.Rows)
	// Adding zero turns −0 into 0.
	for j, scale := range f.Scaling.Column {
		x[j] = v[j]*scale + 0
	}
	for i, scale := range f.Scaling.Row {
		dual[i] = y[i]*scale/f.CostScale + 0
	}
	return p.Evaluate(x, dual)
}

// Basis returns the problem's view of a status for each variable.
func (f *Form) Basis(status []model.BasisStatus) model.Basis {
	b := model.Basis{Columns: make([]model.BasisStatus, f.Cols), Rows: make([]model.BasisStatus, f.Rows)}
	copy(b.Columns, status)
	for i := range b.Rows {
		b.Rows[i] = mirror(status[f.Cols+i])
	}
	return b
}

// Statuses is the inverse of Basis.
func (f *Form) Statuses(b model.Basis) []model.BasisStatus {
	status := make([]model.BasisStatus, f.Cols+f.Rows)
	copy(status, b.Columns)
	for i, s := range b.Rows {
		status[f.Cols+i] = mirror(s)
	}
	return status
}

// mirror converts between the status of a row and that of its logical.
func mirror(s model.BasisStatus) model.BasisStatus {
	switch s {
	case model.AtLower:
		return model.AtUpper
	case model.AtUpper:
		return model.AtLower
	}
	return s
}
