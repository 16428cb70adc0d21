package basis

import (
	"math"

	"github.com/blocklu/blocklu/border"
	"github.com/blocklu/blocklu/internal/elimination/markowitz"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/sparse"
)

// blockLU represents B by the bordered matrix [B0 V; Eᵀ 0]. V holds the columns
// that have entered, and the unit vectors in E force to zero the unknowns of the
// columns of B0 that have left. Column j of V has the place m+j.
//
// A row that B gains is a further row of the border, and its slack a column of V.
type blockLU struct {
	b      *Basis
	form   border.Form
	matrix *border.Matrix
	split  bool // the form that matrix was made for

	entered []int      // by column of V: its position, or gone
	left    []departed // by row of the border
	grown   bool       // one of those has been a row of B
	pool    sparse.Column
	tail    []float64
	costs   []float64 // by place in B0: its entry in the last dense transposed solve
}

// gone stands for the position or row of a border that B has lost.
const gone = -1

// departed is a column of B0 that has left B, and may come back. A row of the border
// that stands for a new row of B has only the field row.
type departed struct {
	place      int
	scale      float64 // in b.cols
	start, end int     // in pool; equal if it cannot come back
	row        int     // of B, or gone
}

func (f *blockLU) restart(r *markowitz.Result) {
	b := f.b
	b.freeze(r)
	if f.matrix == nil || f.split != b.base.splits() {
		form := f.form
		if f.split = b.base.splits(); form == border.Auto && !f.split {
			form = border.Whole
		}
		f.matrix = border.New(&b.base, border.Options{Form: form, Schur: b.opts.Schur})
	}
	f.matrix.Reset(&b.base)
	f.entered, f.left, f.costs, f.grown = f.entered[:0], f.left[:0], f.costs[:0], false
	f.pool.Index, f.pool.Value = f.pool.Index[:0], f.pool.Value[:0]
}

func (f *blockLU) length() int { return f.b.places() }

func (f *blockLU) solve(x *work.Vector, keep bool) error {
	solve := f.matrix.Solve
	if keep {
		solve = f.matrix.SolveColumn
	}
	err := solve(public(x), f.takeTail(x))
	f.putTail(x)
	return err
}

func (f *blockLU) solveTrans(x *work.Vector, keep bool) error {
	solve, tail := f.matrix.SolveTrans, f.takeTail(x)
	if keep {
		solve = f.matrix.SolveRow
	} else if f.form == border.Whole && !f.b.base.boxed && x.Form() == work.Dense {
		f.holdCosts(x.Values()[:f.first()])
	}
	err := solve(public(x), tail)
	if f.grown {
		f.putTail(x)
	}
	return err
}

// first returns the place of the first border.
func (f *blockLU) first() int { return f.b.policy.rows }

// takeTail moves the entries of the borders out of x.
func (f *blockLU) takeTail(x *work.Vector) []float64 {
	own := x.Values()[f.first()*x.Width():][:len(f.entered)*x.Width()]
	f.tail = append(f.tail[:0], own...)
	clear(own)
	return f.tail
}

// putTail moves them back.
func (f *blockLU) putTail(x *work.Vector) {
	copy(x.Values()[f.first()*x.Width():], f.tail)
	if x.Form() != work.Dense {
		for k, v := range f.tail {
			if v != 0 {
				x.Touch(f.first() + k>>(x.Width()-1))
			}
		}
	}
}

// holdCosts gives the departed columns the entries that they had before, which
// E absorbs, so that the border sees the same c0 again and can reuse Yᵀ·c0.
// An entry much larger than the present ones would drown them, and is let go.
func (f *blockLU) holdCosts(c0 []float64) {
	if len(f.costs) > 0 {
		_, largest := kernels.MaxAbs(c0)
		for _, d := range f.left {
			if old := f.costs[d.place]; d.end > d.start && math.Abs(old) <= 16*largest {
				c0[d.place] = old
			}
		}
	}
	f.costs = append(f.costs[:0], c0...)
}

// replace makes the four cases of Eldersveld and Saunders (1992), section 4.
func (f *blockLU) replace(u update) reason {
	b, p := f.b, u.position
	place := b.cols.Place(p)
	i, j := f.returning(b.last.column), place-f.first()
	f.matrix.WeighKeptRow(b.cols.Size(p)) // row p of B⁻¹ scales inversely with column p
	switch k := len(f.entered); {
	case i < 0 && j < 0: // a new column for one of B0
		if f.matrix.AppendKept(0) != nil {
			return unstable
		}
		f.left, f.entered = append(f.left, f.depart(p)), append(f.entered, p)
		b.cols.Move(p, f.first()+k, 1)
	case i < 0: // a new column for one of V
		f.matrix.ReplaceColumnKept(j)
	case j < 0: // a column of B0 comes back for another
		f.matrix.ReplaceRowKept(i)
		back := f.left[i]
		f.left[i] = f.depart(p)
		b.cols.Move(p, back.place, back.scale)
	default: // a column of B0 comes back for one of V
		f.matrix.Delete(i, j)
		b.cols.Move(p, f.left[i].place, f.left[i].scale)
		if j != k-1 && f.entered[k-1] != gone {
			b.cols.Move(f.entered[k-1], place, 1)
		}
		if row := f.left[k-1].row; row != gone {
			b.rows.Move(row, f.first()+i, 1)
		}
		f.left[i], f.entered[j] = f.left[k-1], f.entered[k-1]
		f.left, f.entered = f.left[:k-1], f.entered[:k-1]
	}
	f.countUpdate()
	return notDue
}

func (f *blockLU) countUpdate() {
	k := int64(len(f.entered))
	spent := k * (complementRowWork + k/2)
	f.b.policy.count(spent, spent)
	f.b.meter.count(spent, 0)
}

// returning returns the index in f.left of a column, or −1.
func (f *blockLU) returning(c sparse.Column) int {
	for i, d := range f.left {
		if d.end > d.start && d.end-d.start == len(c.Index) && sameColumn(c, sparse.Column{Index: f.pool.Index[d.start:d.end], Value: f.pool.Value[d.start:d.end]}) {
			return i
		}
	}
	return -1
}

func (f *blockLU) depart(p int) departed {
	b, start := f.b, len(f.pool.Index)
	appendColumn(&f.pool, b.columns.At(p))
	return departed{b.cols.Place(p), b.cols.Scale(p), start, len(f.pool.Index), gone}
}

func (f *blockLU) describe(s *Stats) {
	f.b.base.describe(s)
	y, z := f.matrix.Nonzeros()
	s.Order, s.UpdateNonzeros = len(f.entered), y+z
	s.Density = density(y, f.b.m, s.Order)
}

// stageRow has no multipliers to report, since those in C are bounded.
func (f *blockLU) stageRow(row sparse.Column, scale float64) float64 {
	x := f.b.ordered.workspace(forTrans)
	defer x.Wipe()
	x.State().Drop[0] = 0
	f.b.cols.LoadColumn(public(x), row)
	if f.matrix.SolveRow(public(x), f.takeTail(x)) != nil {
		return math.Inf(1)
	}
	f.matrix.WeighKeptRow(scale)
	if x.Wipe(); f.matrix.SolveColumn(public(x), f.takeTail(x)) != nil || f.matrix.AppendKept(1) != nil {
		return math.Inf(1)
	}
	return 0
}

func (f *blockLU) appendRow(row sparse.Column, scale float64) {
	f.b.growOrders(row, f.first()+len(f.entered), 1, scale)
	f.left, f.entered, f.grown = append(f.left, departed{row: f.b.m}), append(f.entered, f.b.m), true
	f.countUpdate()
}

func (f *blockLU) renumber(rows, positions []int32) {
	f.b.shrinkOrders(rows, positions)
	for k, p := range f.entered {
		if p != gone {
			f.entered[k] = int(positions[p])
		}
		d := &f.left[k]
		if d.end = d.start; d.row != gone { // the rows in the pool are out of date
			d.row = int(rows[d.row])
		}
	}
}
