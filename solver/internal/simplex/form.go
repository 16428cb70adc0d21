// Package simplex holds what the LP and QP solvers share: the scaled working
// form of a problem, the EXPAND ratio test, and limits and progress.
package simplex

import (
	"fmt"
	"math"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/internal/work/certify"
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
	view, f := View(p), new(Form)
	view.A = certify.Borrow(p.A, len(p.Cost))
	if err := f.Reset(&view, s, costScale); err != nil {
		return nil, err
	}
	return f, nil
}

// View returns the checker's view of p, without the matrix A.
func View(p *model.Problem) certify.Problem {
	return certify.Problem{
		Sign: p.Sense.Sign(), Offset: p.Offset, Cost: p.Cost, H: p.H,
		Lower: p.Lower, Upper: p.Upper, RowLower: p.RowLower, RowUpper: p.RowUpper,
	}
}

// Reset is NewForm in the storage of f.
func (f *Form) Reset(p *certify.Problem, s model.Scaling, costScale float64) error {
	m, n := p.Dims()
	entries := len(p.A.Index)
	if int64(m)+int64(max(entries, n)) > math.MaxInt32-64 {
		return fmt.Errorf("%d rows, %d columns and %d entries: %w", m, n, entries, fault.ErrTooLarge)
	}
	f.Rows, f.Cols, f.Scaling, f.CostScale = m, n, s, costScale*p.Sign
	f.Start, f.Index, f.Value = work.Sized(f.Start, n+m+1), work.Sized(f.Index, entries+m), work.Sized(f.Value, entries+m)
	f.Cost, f.Lower, f.Upper = work.Sized(f.Cost, n+m), work.Sized(f.Lower, n+m), work.Sized(f.Upper, n+m)
	copy(f.Start, p.A.Start)
	copy(f.Index, p.A.Index)
	index, from, to, k := p.A.Index, p.A.Value[:entries], f.Value[:entries], 0
	for j, scale := range s.Column {
		for end := int(f.Start[j+1]); k < end; k++ {
			to[k] = from[k] * s.Row[index[k]] * scale
		}
	}
	for i := range m {
		f.Index[entries+i], f.Value[entries+i], f.Start[n+i+1] = int32(i), 1, int32(entries+i+1)
	}
	clear(f.Cost[n:])
	f.LoadView(p)
	return nil
}

// Load takes the costs and bounds from p, whose matrix has not changed.
func (f *Form) Load(p *model.Problem) {
	view := View(p)
	f.LoadView(&view)
}

// LoadView is Load for a view.
func (f *Form) LoadView(p *certify.Problem) {
	for j, scale := range f.Scaling.Column {
		inverse := 1 / scale
		lower, upper := p.Bounds(j)
		f.Cost[j], f.Lower[j], f.Upper[j] = p.Cost[j]*scale*f.CostScale, lower*inverse, upper*inverse
	}
	for j := f.Cols; j < f.Cols+f.Rows; j++ {
		f.LoadBounds(p, j)
	}
}

// LoadBounds takes the bounds of variable j from p.
func (f *Form) LoadBounds(p *certify.Problem, j int) {
	if i := j - f.Cols; i >= 0 {
		lower, upper := p.RowBounds(i)
		f.Lower[j], f.Upper[j] = -upper*f.Scaling.Row[i], -lower*f.Scaling.Row[i]
		return
	}
	lower, upper := p.Bounds(j)
	f.Lower[j], f.Upper[j] = lower/f.Scaling.Column[j], upper/f.Scaling.Column[j]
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
		b.Rows[i] = Mirror(status[f.Cols+i])
	}
	return b
}

// Statuses is the inverse of Basis.
func (f *Form) Statuses(b model.Basis) []model.BasisStatus {
	status := make([]model.BasisStatus, f.Cols+f.Rows)
	copy(status, b.Columns)
	for i, s := range b.Rows {
		status[f.Cols+i] = Mirror(s)
	}
	return status
}

// Mirror converts between the status of a row and that of its logical.
func Mirror(s model.BasisStatus) model.BasisStatus {
	switch s {
	case model.AtLower:
		return model.AtUpper
	case model.AtUpper:
		return model.AtLower
	}
	return s
}
