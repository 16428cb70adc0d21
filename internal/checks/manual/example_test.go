package manual

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/border"
	"github.com/blocklu/blocklu/format/matrixmarket"
	"github.com/blocklu/blocklu/format/mps"
	"github.com/blocklu/blocklu/format/rb"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/kkt"
	"github.com/blocklu/blocklu/ldl"
	"github.com/blocklu/blocklu/lu"
	"github.com/blocklu/blocklu/schur"
	"github.com/blocklu/blocklu/sparse"
	"github.com/blocklu/blocklu/trisolve"
	"github.com/blocklu/blocklu/yblock"
)

var ctx = context.Background()

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func must[T any](v T, err error) T {
	check(err)
	return v
}

func diagonal(values ...float64) (entries []sparse.Triplet) {
	for i, v := range values {
		entries = append(entries, sparse.Triplet{Row: i, Col: i, Value: v})
	}
	return entries
}

func Example_pivot() {
	m, p, a := 2, 1, sparse.Column{Index: []int32{0, 1}, Value: []float64{3, 4}}
	rho, alpha, tau := sparse.NewVector(m), sparse.NewVector(m), sparse.NewVector(m)

	b := basis.Identity(m, basis.Options{})
	err := b.SolveRow(rho, p)
	check(err)
	err = b.SolveColumnAnd(alpha, a, tau, rho)
	check(err)
	err = b.Replace(p, a)
	fmt.Println(rho.Values(), alpha.Values(), tau.Values(), err)
	// Output: [0 1] [3 4] [0 1] <nil>
}

func Example_kernels() {
	rows, cols, x, y, z := 2, 1, []float64{1, 2}, []float64{10, 10}, []float64{3}

	kernels.Axpy(2, x, y)
	a := kernels.NewMatrix(rows, cols)
	copy(a.Col(0), x)
	kernels.SubMulVec(y, a, z)
	fmt.Println(y)
	// Output: [9 8]
}

func Example_sparse() {
	n, entries, x, y := 2, diagonal(2, 3), []float64{1, 1}, make([]float64, 2)

	a, err := sparse.FromTriplets(n, n, entries)
	check(err)
	a.MulVecTo(y, false, x)
	rho, row := sparse.NewVector(n), sparse.NewVector(n)
	rho.SetUnit(1)
	a.MulSparseTo(row, true, rho)
	for _, j := range row.Pattern() {
		fmt.Println(j, row.AtVec(int(j)))
	}
	fmt.Println(y)
	// Output:
	// 1 3
	// [2 3]
}

func Example_pattern() {
	n, entries, values := 2, diagonal(2, 0), []float64{4, 5}

	p, err := sparse.NewPattern(n, n, entries)
	check(err)
	a := p.Matrix()
	err = p.SetValues(values)
	check(err)
	err = p.Add(0, 0, 1.5)
	fmt.Println(a.Diagonal(), err)
	// Output: [5.5 5] <nil>
}

func Example_trisolve() {
	factors := must(sparse.FromRows(2, 2, []int32{0, 2, 4}, []int32{0, 1, 0, 1}, []float64{2, 1, 3, 4}))
	rows, cols, x, b := []int{1, 0}, []int{0, 1}, make([]float64, 2), []float64{20, 4}

	l, err := trisolve.New(factors, trisolve.Options{Part: trisolve.Lower, Unit: true})
	check(err)
	u, err := trisolve.New(factors, trisolve.Options{Part: trisolve.Upper})
	check(err)
	err = u.SolveTo(x, false, b)
	fmt.Println(x, err)
	m, err := trisolve.NewProduct(trisolve.Transform{Rows: rows, Columns: cols}, l, u)
	check(err)
	err = m.SolveTo(x, false, b)
	fmt.Println(x, err)
	// Output:
	// [9.5 1] <nil>
	// [1 2] <nil>
}

func Example_yblock() {
	n, column, x, z := 2, sparse.NewVector(2), sparse.NewVector(2), make([]float64, 1)
	column.SetDense([]float64{1, 2})
	x.SetUnit(1)

	y := yblock.New(n)
	err := y.Append(column)
	y.MulTransVec(z, x)
	y.SubMulVec(x, z)
	fmt.Println(z, x.Values(), err)
	// Output: [2] [-2 -3] <nil>
}

func Example_schur() {
	row, column, corner, x := []float64{}, []float64{}, 4.0, []float64{2}

	c := schur.New(schur.LU)
	err := c.Append(row, column, corner)
	check(err)
	err = c.Solve(x)
	fmt.Println(x, err)
	// Output: [0.5] <nil>
}

func Example_border() {
	a0, x, tail := must(sparse.FromTriplets(1, 1, diagonal(2))), sparse.NewVector(1), []float64{7}
	v := sparse.Column{Index: []int32{0}, Value: []float64{1}}
	w, corner := v, 3.0
	x.Set(0, 4)

	base, err := lu.New(ctx, a0, lu.Options{})
	check(err)
	m := border.New(base, border.Options{})
	err = m.Append(v, w, nil, nil, corner)
	check(err)
	err = m.Solve(x, tail)
	fmt.Printf("%.1f %.1f %v\n", x.Values(), tail, err)
	// Output: [1.0] [2.0] <nil>
}

func Example_kkt() {
	h := must(sparse.FromTriplets(3, 3, diagonal(1, 1, 1)))
	a := must(sparse.FromRows(1, 3, []int32{0, 3}, []int32{0, 1, 2}, []float64{1, 1, 1}))
	free, x, y := []bool{true, true, false}, []float64{0, 0, 0}, []float64{6}

	s, err := kkt.New(h, a, kkt.Options{})
	check(err)
	err = s.Factorize(ctx, free)
	check(err)
	err = s.Change(ctx, []int{2}, []int{0})
	check(err)
	err = s.Solve(x, y)
	fmt.Printf("%.1f %v\n", x, err)
	// Output: [0.0 3.0 3.0] <nil>
}

func Example_ldl() {
	a, x := must(sparse.FromTriplets(2, 2, diagonal(4, -1))), sparse.NewVector(2)
	x.SetDense([]float64{4, 3})

	f, err := ldl.New(ctx, a, ldl.Options{})
	check(err)
	f.Solve(x)
	inertia := f.Inertia()
	fmt.Println(x.Values(), inertia)
	// Output: [1 -3] {1 1 0}
}

func Example_lu() {
	a, x, b := must(sparse.FromTriplets(2, 2, diagonal(4, 2))), make([]float64, 2), []float64{4, 4}
	row := sparse.Column{Index: []int32{0, 1}, Value: []float64{1, 1}}

	f, err := lu.New(ctx, a, lu.Options{})
	check(err)
	err = f.SolveTo(x, false, b)
	check(err)
	err = f.AddRow(row)
	fmt.Println(x, f.Rank(), err)
	// Output: [1 2] 2 <nil>
}

func Example_files() {
	dir := must(os.MkdirTemp("", "manual"))
	defer os.RemoveAll(dir)
	{
		from, to := "../../../examples/bakery.mps", filepath.Join(dir, "copy.mps.gz")

		f, err := mps.ReadFile(from, mps.ReadOptions{})
		check(err)
		err = mps.WriteFile(to, f.Problem, mps.WriteOptions{})
		check(err)
		fmt.Println(slices.Equal(must(mps.ReadFile(to, mps.ReadOptions{})).Problem.Cost, f.Problem.Cost))
	}
	from, to := "../../../format/matrixmarket/testdata/small.mtx", filepath.Join(dir, "a.rb")

	f, err := matrixmarket.ReadFile(from, matrixmarket.ReadOptions{})
	check(err)
	err = rb.WriteFile(to, &rb.File{Matrix: f.Matrix, Symmetry: f.Symmetry, Title: "A"})
	check(err)
	fmt.Println(must(rb.ReadFile(to, rb.ReadOptions{})).Matrix.Nonzeros() == f.Matrix.Nonzeros())
	// Output:
	// true
	// true
}
