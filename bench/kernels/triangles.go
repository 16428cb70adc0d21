package main

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	sparselu "github.com/blocklu/blocklu/lu"
	"github.com/blocklu/blocklu/sparse"
	"github.com/blocklu/blocklu/trisolve"
)

// factored is a matrix with its complete or incomplete factors.
type factored struct {
	name string
	l, u *sparse.Matrix
}

// factorizations returns the two triangles of each grid, which have the pattern of
// ILU(0), and the LU factors of public matrices.
func factorizations() (all []factored, err error) {
	made, err := grids()
	read, readErr := public("matrices/orsirr_1", "matrices/sherman5", "matrices/gemat11", "matrices/bayer10", "matrices/adder_dcop_05")
	if err := cmp.Or(err, readErr); err != nil {
		return nil, err
	}
	for _, m := range made {
		all = append(all, factored{m.name, m.a.Lower(0), m.a.Upper(0)})
	}
	for _, m := range read {
		f, err := sparselu.New(context.Background(), m.a, sparselu.Options{})
		if err != nil {
			return nil, err
		}
		l, u, _ := f.Export()
		all = append(all, factored{m.name, l, u})
	}
	return all, nil
}

// withTriangle makes a way to do a task from one that needs the frozen triangle.
func withTriangle(way func(*task, *trisolve.Triangle, *error) func(int)) func(*task, *error) func(int) {
	return func(t *task, failure *error) func(int) {
		triangle, err := trisolve.New(t.a, trisolve.Options{})
		if err != nil {
			return checked(failure, func() error { return err })
		}
		return way(t, triangle, failure)
	}
}

var (
	solvesDense = withTriangle(func(t *task, l *trisolve.Triangle, failure *error) func(int) {
		return checked(failure, func() error { return l.SolveTo(t.y, t.op == solveTrans, t.x) })
	})
	solvesMany = withTriangle(func(t *task, l *trisolve.Triangle, failure *error) func(int) {
		x, y := t.dense()
		return checked(failure, func() error { return l.SolveMany(context.Background(), y, false, x) })
	})
	solvesSparse = withTriangle(func(t *task, l *trisolve.Triangle, _ *error) func(int) {
		x := sparse.NewVector(l.Size())
		return sumSparse(t, func(j int) *sparse.Vector {
			x.SetColumn(t.b.Column(j))
			l.Solve(x)
			return x
		})
	})
)

func (r *report) triangles() error {
	all, err := factorizations()
	if err != nil {
		return err
	}
	return r.trianglesOf(all)
}

func (r *report) trianglesOf(all []factored) error {
	if len(rivals) > 0 {
		var lower []named
		for _, f := range all {
			lower = append(lower, named{f.name, f.l})
		}
		r.section("Triangular solves", "Another's time over that of a `trisolve.Triangle`. For a grid L is the lower triangle, as in ILU(0), and for a named matrix\n"+
			"its LU factor. A sparse right-hand side is a random unit vector, and the time includes reading the nonzeros of the result.")
		err := r.compareAll(lower, column{"L", solve, solvesDense, rivals}, column{"Lᵀ", solveTrans, solvesDense, rivals},
			column{"8 vectors", solveMany, solvesMany, rivals}, column{"Sparse", solveSparse, solvesSparse, rivals})
		if err != nil {
			return err
		}
	}
	r.section("Permutations and set-up", "Times as multiples of one solve with L·U by a `trisolve.Product` that has no transform, so here less is better. The\n"+
		"transform scales rows and columns, and permutes both at random, which is the worst case for the cache. \"Outside\" does the same in\n"+
		"Go loops around the solve. The last two columns are for both triangles, and include the first solve.")
	t := &table{titles: []string{"Matrix", "With a transform", "Outside", "Reset", "ReplaceValues"}}
	for _, f := range all {
		seconds, err := r.timeProduct(f)
		if err != nil {
			return err
		}
		t.add([]string{f.name}, seconds[1]/seconds[0], seconds[2]/seconds[0], seconds[3]/seconds[0], seconds[4]/seconds[0])
	}
	r.withMeans(t)
	return nil
}

// timeProduct returns the seconds of a bare solve, and of each column of its table.
func (r *report) timeProduct(f factored) (seconds []float64, err error) {
	var l, u trisolve.Triangle
	reset := func() error { return cmp.Or(l.Reset(f.l, trisolve.Options{}), u.Reset(f.u, trisolve.Options{})) }
	if err := reset(); err != nil {
		return nil, err
	}
	n, rng := l.Size(), rand.New(rand.NewPCG(1, 1))
	b, x, inner := slices.Repeat([]float64{1}, n), make([]float64, n), make([]float64, n)
	t := trisolve.Transform{Rows: rng.Perm(n), Columns: rng.Perm(n), RowScale: b, ColumnScale: b}
	bare, bareErr := trisolve.NewProduct(trisolve.Transform{}, &l, &u)
	folded, err := trisolve.NewProduct(t, &l, &u)
	if err := cmp.Or(bareErr, err); err != nil {
		return nil, err
	}
	solve := func() error { return bare.SolveTo(x, false, b) }
	seconds = r.race(
		checked(&err, solve),
		checked(&err, func() error { return folded.SolveTo(x, false, b) }),
		checked(&err, func() error {
			for k, i := range t.Rows {
				inner[k] = b[i] * t.RowScale[i]
			}
			err := bare.SolveTo(inner, false, inner)
			for k, j := range t.Columns {
				x[j] = inner[k] * t.ColumnScale[j]
			}
			return err
		}),
		checked(&err, func() error { return cmp.Or(reset(), solve()) }),
		checked(&err, func() error { return cmp.Or(l.ReplaceValues(f.l), u.ReplaceValues(f.u), solve()) }))
	return seconds, err
}
