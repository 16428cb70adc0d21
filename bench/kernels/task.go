package main

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blocklu/blocklu/sparse"
)

// operation is what a task does. The file task.h has the same list.
type operation int

const (
	mul         operation = iota // y = A·x
	mulTrans                     // y = Aᵀ·x
	mulMany                      // Y = A·X, with rows of X and Y side by side
	mulSparse                    // y = Σ A·b, over the columns b of B
	solve                        // y = A⁻¹·x, for a lower triangular A
	solveTrans                   // y = A⁻ᵀ·x
	solveMany                    // Y = A⁻¹·X
	solveSparse                  // y = Σ A⁻¹·b
)

const (
	manyWidth   = 8  // the columns of X
	sparseCount = 32 // the columns of B
)

// task is an operation and its operands.
type task struct {
	op   operation
	a, b *sparse.Matrix
	x, y []float64
}

// newTask gives A random operands. A column of B has one nonzero for a solve, and
// one in a hundred for a product.
func newTask(op operation, a *sparse.Matrix) (*task, error) {
	rows, cols := a.Dims()
	rng, count := rand.New(rand.NewPCG(1, 1)), 1
	var entries []sparse.Triplet
	if op == mulSparse {
		count += cols / 100
	}
	for k := range sparseCount * count {
		entries = append(entries, sparse.Triplet{Row: rng.IntN(cols), Col: k / count, Value: 1 + rng.Float64()})
	}
	b, err := sparse.FromTriplets(cols, sparseCount, entries)
	switch op {
	case mulTrans:
		rows, cols = cols, rows
	case mulMany, solveMany:
		rows, cols = manyWidth*rows, manyWidth*cols
	}
	t := &task{op, a, b, make([]float64, cols), make([]float64, rows)}
	for i := range t.x {
		t.x[i] = 1 + rng.Float64()
	}
	return t, err
}

// rival is a library of sparse operations. It has one or more ways to do a task.
type rival struct {
	name    string
	prepare func(*task) (ways []func(times int), release func())
}

// rivals holds those that are linked.
var rivals []rival

// compare returns the time of each rival, at its best, over that of our loop. It
// fails if a result differs from ours.
func (r *report) compare(t *task, ours func(int), others []rival) ([]float64, error) {
	const warmUp = 16 // enough for every layout to be built
	ours(warmUp)
	want, loops, owners := slices.Clone(t.y), []func(int){ours}, []int(nil)
	for k, other := range others {
		ways, release := other.prepare(t)
		defer release()
		for _, way := range ways {
			floats.AddConst(math.NaN(), t.y)
			way(1)
			if d := floats.Distance(t.y, want, 1); !(d <= 1e-9*floats.Norm(want, 1)) {
				return nil, fmt.Errorf("the result of %s for operation %d differs from ours by %g", other.name, t.op, d)
			}
			loops, owners = append(loops, way), append(owners, k)
		}
	}
	seconds, ratios := r.race(loops...), slices.Repeat([]float64{math.Inf(1)}, len(others))
	for k, owner := range owners {
		ratios[owner] = min(ratios[owner], seconds[1+k]/seconds[0])
	}
	return ratios, nil
}

// column is a task that each matrix gets, our way to do it, and whom that is compared with.
type column struct {
	title  string
	op     operation
	ours   func(t *task, failure *error) func(times int)
	others []rival
}

// compareAll writes a table of the columns, for each matrix.
func (r *report) compareAll(matrices []named, columns ...column) error {
	out := &table{titles: []string{"Matrix", "Rows", "Nonzeros"}}
	for _, c := range columns {
		for _, other := range c.others {
			out.titles = append(out.titles, c.title+": "+other.name)
		}
	}
	for _, m := range matrices {
		var row []float64
		for _, c := range columns {
			t, err := newTask(c.op, m.a)
			if err != nil {
				return err
			}
			var failure error
			ratios, err := r.compare(t, c.ours(t, &failure), c.others)
			if err := cmp.Or(failure, err); err != nil {
				return fmt.Errorf("%s: %w", m.name, err)
			}
			row = append(row, ratios...)
		}
		out.add(m.labels(), row...)
	}
	r.withMeans(out)
	return nil
}

// sumSparse returns a loop that sets t.y to the sum of the results for the columns of B.
func sumSparse(t *task, result func(j int) *sparse.Vector) func(int) {
	return func(times int) {
		for range times {
			y := t.y
			clear(y)
			for j := range sparseCount {
				r := result(j)
				values := r.Values()
				for _, i := range r.Pattern() {
					y[i] += values[i]
				}
			}
		}
	}
}
