// Package inverse keeps the explicit inverse of a small simplex basis. Up to a few
// dozen rows, a product with it takes less time than a sparse solve takes to start.
// Its methods are those of basis.Basis, but trust their arguments.
package inverse

import (
	"math"
	"slices"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/sparse"
)

const (
	// interval is the number of updates after which the inverse is formed afresh.
	interval = 100
	// A pivot below singular, relative to the largest entry of its column, is zero.
	singular = 1e-11
)

// Inverse is a matrix B with B⁻¹. The zero value is 0×0.
type Inverse struct {
	m int
	// All are m×m, by columns.
	matrix, inverse, spare, candidate []float64

	column sparse.Column // the one last solved for, if solved
	solved bool
	alpha  []float64 // by position: B⁻¹·column

	row, scratch []float64
	order, kept  []int
	updates      int
	stats        basis.Stats
}

// Identity starts afresh from the m×m identity matrix.
func (v *Inverse) Identity(m int) {
	v.resize(m)
	v.matrix, v.inverse = identity(v.matrix, m), identity(v.inverse, m)
	v.updates, v.stats = 0, basis.Stats{Factorizations: 1, Reasons: basis.Reasons{Requested: 1}}
}

func identity(a []float64, m int) []float64 {
	a = work.Zeroed(a, m*m)
	for i := range m {
		a[i*m+i] = 1
	}
	return a
}

func (v *Inverse) resize(m int) {
	v.m, v.solved = m, false
	v.alpha, v.row, v.scratch = work.Sized(v.alpha, m), work.Sized(v.row, m), work.Sized(v.scratch, m)
}

func (v *Inverse) view(a []float64) kernels.Matrix {
	return kernels.Matrix{Rows: v.m, Cols: v.m, Stride: v.m, Data: a}
}

// Stats counts the updates and inversions.
func (v *Inverse) Stats() basis.Stats { return v.stats }

// Solve sets dst to B⁻¹·rhs. The two may be the same.
func (v *Inverse) Solve(dst, rhs *sparse.Vector) error {
	for i, x := range rhs.Values() {
		v.scratch[i] = -x
	}
	to := (*work.Vector)(dst).Forget()
	clear(to)
	kernels.SubMulVec(to, v.view(v.inverse), v.scratch)
	return nil
}

// SolveTrans sets dst to B⁻ᵀ·rhs. The two may be the same.
func (v *Inverse) SolveTrans(dst, rhs *sparse.Vector) error {
	copy(v.scratch, rhs.Values())
	kernels.MulTransVec((*work.Vector)(dst).Forget(), v.view(v.inverse), v.scratch)
	return nil
}

// SolveRow sets dst to row p of B⁻¹.
func (v *Inverse) SolveRow(dst *sparse.Vector, p int) error {
	to := (*work.Vector)(dst).Forget()
	for i := range to {
		to[i] = v.inverse[i*v.m+p]
	}
	return nil
}

// SolveColumn sets dst to B⁻¹·col.
func (v *Inverse) SolveColumn(dst *sparse.Vector, col sparse.Column) error {
	v.solveColumn(col)
	dst.SetDense(v.alpha)
	return nil
}

// SolveColumnAnd is SolveColumn together with Solve(dst2, rhs2).
func (v *Inverse) SolveColumnAnd(dst *sparse.Vector, col sparse.Column, dst2, rhs2 *sparse.Vector) error {
	v.solveColumn(col)
	dst.SetDense(v.alpha)
	return v.Solve(dst2, rhs2)
}

func (v *Inverse) solveColumn(col sparse.Column) {
	v.column.Index, v.column.Value = append(v.column.Index[:0], col.Index...), append(v.column.Value[:0], col.Value...)
	v.solved = true
	clear(v.scratch)
	col.AddTo(v.scratch, -1)
	clear(v.alpha)
	kernels.SubMulVec(v.alpha, v.view(v.inverse), v.scratch)
}

// Replace makes col column p of B, unless that would be singular.
func (v *Inverse) Replace(p int, col sparse.Column) error {
	if !v.solved || !slices.Equal(col.Index, v.column.Index) || !slices.Equal(col.Value, v.column.Value) {
		v.solveColumn(col)
	}
	if _, largest := kernels.MaxAbs(v.alpha); !(math.Abs(v.alpha[p]) > singular*largest) {
		return basis.ErrSingular
	}
	v.pivot(v.inverse, p)
	clear(v.matrix[p*v.m:][:v.m])
	col.AddTo(v.matrix[p*v.m:], 1)
	v.stats.Updates++
	if v.updates++; v.updates%interval == 0 && v.invert(v.matrix) == nil {
		v.stats.Reasons.Scheduled++
	}
	return nil
}

// pivot premultiplies a by the matrix that turns alpha into eₚ.
func (v *Inverse) pivot(a []float64, p int) {
	m, reciprocal := v.m, 1/v.alpha[p]
	for i := range v.row {
		v.row[i], a[i*m+p] = a[i*m+p]*reciprocal, 0
	}
	v.alpha[p], v.solved = -1, false
	kernels.RankOne(v.view(a), -1, v.alpha, v.row)
}

// Factorize makes B the matrix with the given columns, of which there are as many
// as before. After an error B is what it was.
func (v *Inverse) Factorize(cols []sparse.Column) error {
	v.candidate = work.Zeroed(v.candidate, v.m*v.m)
	for p, c := range cols {
		c.AddTo(v.candidate[p*v.m:], 1)
	}
	if err := v.invert(v.candidate); err != nil {
		return err
	}
	v.matrix, v.candidate = v.candidate, v.matrix
	v.stats.Reasons.Requested++
	return nil
}

// Refactorize forms the inverse afresh.
func (v *Inverse) Refactorize() error {
	err := v.invert(v.matrix)
	if err == nil {
		v.stats.Reasons.Requested++
	}
	return err
}

// invert makes inverse that of b, by Gauss-Jordan elimination with partial
// pivoting. Unit columns go first, and cost nothing.
func (v *Inverse) invert(b []float64) error {
	m := v.m
	v.spare, v.order, v.solved = identity(v.spare, m), work.Filled(v.order, m, -1), false
	rest := v.kept[:0] // order[i] is the column that has its pivot in row i
	for p := range m {
		column := b[p*m:][:m]
		if i, _ := kernels.MaxAbs(column); column[i] == 1 && v.order[i] < 0 && isSingle(column) {
			v.order[i] = p
		} else {
			rest = append(rest, p)
		}
	}
	v.kept = rest
	for _, p := range rest {
		clear(v.alpha)
		kernels.SubMulVec(v.alpha, v.view(v.spare), b[p*m:][:m])
		_, largest := kernels.MaxAbs(b[p*m:][:m])
		best, size := -1, singular*largest
		for i, a := range v.alpha {
			if v.alpha[i] = -a; v.order[i] < 0 && math.Abs(a) > size {
				best, size = i, math.Abs(a)
			}
		}
		if best < 0 {
			return basis.ErrSingular
		}
		v.order[best] = p
		v.pivot(v.spare, best)
	}
	for j := range m {
		for i, p := range v.order {
			v.inverse[j*m+p] = v.spare[j*m+i]
		}
	}
	v.updates = 0
	v.stats.Factorizations++
	return nil
}

func isSingle(x []float64) bool {
	count := 0
	for _, v := range x {
		count += work.Bit(v != 0)
	}
	return count == 1
}

// Grow appends rows, indexed by position, and their slacks. With R for the rows,
// the inverse of [B 0; R I] is [B⁻¹ 0; −R·B⁻¹ I].
func (v *Inverse) Grow(rows, _ []sparse.Column) error {
	old, m := v.m, v.m+len(rows)
	for _, a := range [...]*[]float64{&v.matrix, &v.inverse} {
		v.spare = identity(v.spare, m)
		for j := range old {
			copy(v.spare[j*m:], (*a)[j*old:][:old])
		}
		*a, v.spare = v.spare, *a
	}
	for k, row := range rows {
		for n, p := range row.Index {
			v.matrix[int(p)*m+old+k] = row.Value[n]
		}
		for j := range old {
			v.inverse[j*m+old+k] = -row.Dot(v.inverse[j*m:])
		}
	}
	v.resize(m)
	return nil
}

// Shrink removes rows together with their slacks, which stand at the positions.
func (v *Inverse) Shrink(rows, positions []int) error {
	v.matrix, v.inverse = v.without(v.matrix, rows, positions), v.without(v.inverse, positions, rows)
	v.resize(v.m - len(rows))
	return nil
}

// without compacts a in place.
func (v *Inverse) without(a []float64, rows, cols []int) []float64 {
	v.kept = v.kept[:0]
	for i := range v.m {
		if !slices.Contains(rows, i) {
			v.kept = append(v.kept, i)
		}
	}
	next := a[:0]
	for j := range v.m {
		if !slices.Contains(cols, j) {
			for _, i := range v.kept {
				next = append(next, a[j*v.m+i])
			}
		}
	}
	return next
}
