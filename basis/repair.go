package basis

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/blocklu/blocklu/lu"
	"github.com/blocklu/blocklu/sparse"
)

// Repairs says how Basis.Repair made a basis of the columns it was given.
type Repairs struct {
	// Source gives, for each position, the index of the column now there, or −1
	// for a slack.
	Source []int
	// Slacks are the unit columns put in, by increasing position.
	Slacks []Slack
	// Dropped are the indices of the columns left out, in increasing order.
	Dropped []int
}

// Slack is the unit column of Row, standing at Position.
type Slack struct{ Position, Row int }

// repairStages are the ever stricter rook pivotings that Repair tries.
var repairStages = [...]lu.Options{
	{Pivoting: lu.Rook, Threshold: 1 / 2.5, Tolerance: 1e-11},
	{Pivoting: lu.Rook, Threshold: 1 / 1.5, Tolerance: 1e-9},
	{Pivoting: lu.Rook, Threshold: 1 / 1.1, Tolerance: 1e-7},
}

// Repair makes B a nonsingular matrix of the same size from any number of
// columns: too few, too many, repeated or nearly dependent. It keeps an
// independent set of them, found by rook pivoting, and completes that with unit
// columns. A kept column whose index is a position stands there.
//
// This is the BR factorization of LUSOL. It costs several times as much as
// Factorize, and also finds dependence that Factorize misses. The errors are
// those of invalid entries and of Options.Factorize; B is then what it was.
func (b *Basis) Repair(cols []sparse.Column) (Repairs, error) {
	b.checkMade()
	defer b.meter.leave(b.meter.enter(Factorizing))
	entries, err := triplets(b.m, cols)
	if err != nil {
		return Repairs{}, err
	}
	// Dependence does not change with scaling, and so neither should the test.
	equilibrate(entries, len(cols), func(e *sparse.Triplet) int { return e.Col })
	equilibrate(entries, b.m, func(e *sparse.Triplet) int { return e.Row })
	for stage := 0; ; stage++ {
		order, err := findOrder(b.m, len(cols), entries, repairStages[min(stage, len(repairStages)-1)])
		if err != nil {
			return Repairs{}, err
		}
		repair := arrange(order)
		var singular *SingularError
		switch err := b.Factorize(repair.columns(cols)); {
		case err == nil:
			return repair, nil
		case !errors.Is(err, ErrSingular) || order.Rank == 0:
			return Repairs{}, err
		case stage >= len(repairStages)-1:
			errors.As(err, &singular)
			entries = withoutCulprits(entries, repair, singular)
		}
	}
}

// withoutCulprits removes the columns that a factorization found dependent
// although the strictest stage did not, or all if it names none of them.
func withoutCulprits(entries []sparse.Triplet, repair Repairs, singular *SingularError) []sparse.Triplet {
	culprits := make(map[int]bool)
	if singular != nil {
		for _, p := range singular.Columns {
			culprits[repair.Source[p]] = true
		}
	}
	kept := entries[:0]
	for _, e := range entries {
		if !culprits[e.Col] {
			kept = append(kept, e)
		}
	}
	if len(kept) == len(entries) {
		return nil
	}
	return kept
}

// arrange gives positions to the pivot columns of an order, and to the slacks of
// its other rows.
func arrange(order lu.Order) Repairs {
	m := len(order.Rows)
	r := Repairs{Source: make([]int, m)}
	kept := make([]bool, max(m, len(order.Columns)))
	for _, j := range order.Columns[:order.Rank] {
		kept[j] = true
	}
	var homeless []int
	for j := range order.Columns {
		if !kept[j] {
			r.Dropped = append(r.Dropped, j)
		} else if j >= m {
			homeless = append(homeless, j)
		}
	}
	for p := range m {
		switch {
		case kept[p]:
			r.Source[p] = p
		case len(homeless) > 0:
			r.Source[p], homeless = homeless[0], homeless[1:]
		default:
			r.Source[p] = -1
			r.Slacks = append(r.Slacks, Slack{p, order.Rows[order.Rank+len(r.Slacks)]})
		}
	}
	return r
}

// columns returns the repaired basis.
func (r Repairs) columns(given []sparse.Column) []sparse.Column {
	cols := make([]sparse.Column, len(r.Source))
	for p, j := range r.Source {
		if j >= 0 {
			cols[p] = given[j]
		}
	}
	for _, s := range r.Slacks {
		cols[s.Position] = slackColumn(s.Row)
	}
	return cols
}

func slackColumn(row int) sparse.Column {
	return sparse.Column{Index: []int32{int32(row)}, Value: []float64{1}}
}

// triplets validates columns of length m and lists their entries.
func triplets(m int, cols []sparse.Column) ([]sparse.Triplet, error) {
	var checker columnSet
	var entries []sparse.Triplet
	for j, c := range cols {
		if err := checker.check(c, m, j); err != nil {
			return nil, err
		}
		for k, i := range c.Index {
			entries = append(entries, sparse.Triplet{Row: int(i), Col: j, Value: c.Value[k]})
		}
	}
	return entries, nil
}

// equilibrate scales each of n rows or columns, exactly, to a size near one.
func equilibrate(entries []sparse.Triplet, n int, line func(*sparse.Triplet) int) {
	sizes := make([]float64, n)
	for k := range entries {
		size := &sizes[line(&entries[k])]
		*size = max(*size, math.Abs(entries[k].Value))
	}
	for k := range entries {
		_, exponent := math.Frexp(sizes[line(&entries[k])])
		entries[k].Value = math.Ldexp(entries[k].Value, -exponent)
	}
}

func findOrder(rows, cols int, entries []sparse.Triplet, opts lu.Options) (order lu.Order, err error) {
	a, err := sparse.FromTriplets(rows, cols, entries)
	if err == nil {
		opts.Method, opts.NoScaling = lu.Markowitz, true
		order, err = lu.FindOrder(context.Background(), a, opts)
	}
	if err != nil {
		return order, fmt.Errorf("basis: %w", err)
	}
	return order, nil
}
