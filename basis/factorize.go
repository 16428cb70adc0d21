package basis

import (
	"fmt"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/markowitz"
	"github.com/blocklu/blocklu/internal/sweep"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

// Factorize makes B the square matrix with the given columns, which it copies.
// Their number may differ from Size. If they are dependent, the error is a
// *SingularError; after any error B is what it was.
func (b *Basis) Factorize(cols []sparse.Column) error {
	defer b.meter.leave(b.meter.enter(Factorizing))
	sizes := work.Sized(b.columns.spareSizes, len(cols))
	b.columns.spareSizes = sizes
	for p, c := range cols {
		var err error
		if sizes[p], err = b.columns.check(c, len(cols), p); err != nil {
			return err
		}
	}
	return b.factorize(cols, sizes, func() { b.columns.setAll(cols) })
}

// factorize starts again from valid columns with the given largest magnitudes.
// It calls keep to store them once it knows that they are independent.
func (b *Basis) factorize(cols []sparse.Column, sizes []float64, keep func()) error {
	entries := int64(0)
	for p := range cols {
		entries += int64(len(cols[p].Index))
	}
	if max(int64(len(cols)), entries) > sweep.MaxLen/2 {
		return fmt.Errorf("basis: %d rows and %d entries: %w", len(cols), entries, fault.TooLarge)
	}
	next := b.policy.nextMethod(b.opts, Requested)
	r, err := b.eliminate(cols, sizes, next)
	if err != nil {
		return fmt.Errorf("basis: %w", err)
	}
	keep()
	b.m, b.columns.entries = len(cols), int(entries)
	b.restart(next, r, Requested)
	return nil
}

// Refactorize replaces the updated factors by fresh ones. It fails, keeping the
// old ones, if B has become singular to working precision.
func (b *Basis) Refactorize() error {
	if err := b.refactorize(Requested); err != nil {
		return fmt.Errorf("basis: %w", err)
	}
	return nil
}

func (b *Basis) refactorize(why Reason) error {
	defer b.meter.leave(b.meter.enter(Factorizing))
	next := b.policy.nextMethod(b.opts, why)
	r, err := b.eliminate(b.columns.at, b.columns.size, next)
	if err != nil {
		return err
	}
	b.restart(next, r, why)
	return nil
}

// eliminate factorizes the columns without disturbing the factors in use,
// unless it succeeds with a black box. The result is nil in that case.
func (b *Basis) eliminate(cols []sparse.Column, sizes []float64, next Method) (*markowitz.Result, error) {
	if b.opts.Factorize != nil {
		b.scaling.skip()
		return nil, b.base.box.factorize(cols, b.opts.Factorize)
	}
	// BGR needs a well-conditioned L and all of U in sparse form.
	frozen := next != BGR
	r := b.engine.Factorize(len(cols), b.scaling.balance(cols, sizes), markowitz.Options{
		Threshold: b.policy.threshold(b.opts), LooseSingletons: frozen, KeepCorner: frozen, Search: Search,
	})
	if r.Rank == len(cols) {
		return r, nil
	}
	b.meter.stats.work[Factorizing] += r.Work
	err := new(SingularError)
	for k := r.Rank; k < len(cols); k++ {
		err.Columns, err.Rows = append(err.Columns, int(r.Cols[k])), append(err.Rows, int(r.Rows[k]))
	}
	return nil, err
}

// Tuning.
var Search = 0

// restart hands fresh factors to a method.
func (b *Basis) restart(next Method, r *markowitz.Result, why Reason) {
	if b.methods[next] == nil {
		b.methods[next] = newMethod[next](b)
	}
	b.method = b.methods[next]
	b.scaling.accept()
	b.policy.restart(b.opts, next, b.m)
	b.policy.factorWork = blackBoxWork * int64(b.columns.entries)
	if r != nil {
		b.policy.factorWork = r.Work + 20*int64(b.m)
	}
	laidOut := b.base.factors.LayoutWork() // for the factors that now go
	b.method.restart(r)
	laidOut -= b.base.factors.LayoutWork()
	b.last.forget()
	b.meter.factorized(why, b.policy.factorWork+laidOut, b.columns.entries)
}

// blackBoxWork is the work that a caller's factorization is taken to spend on
// each entry of B.
const blackBoxWork = 200

// places returns the length of the method's vectors: the rows of B, and a place
// for each update that there is room for, in whole groups of four.
func (b *Basis) places() int { return (b.m + b.policy.room + 3) &^ 3 }

// freeze makes r, or the black box, the base of a method that leaves its factors
// untouched.
func (b *Basis) freeze(r *markowitz.Result) {
	b.base.places, b.base.boxed = b.places(), r == nil
	if r == nil {
		b.setOrders(b.base.box.identity, b.base.box.identity, nil)
		return
	}
	b.policy.factorWork += b.base.factors.Freeze(r)
	b.setOrders(r.Rows, r.Cols, b.base.factors.Reciprocal)
}

// setOrders gives the caller's row rows[k] and position cols[k] the place k.
// scale, by place, multiplies the results of solve; nil stands for ones.
func (b *Basis) setOrders(rows, cols []int32, scale []float64) {
	b.rows.Reset(rows, b.places(), nil, nil)
	b.cols.Reset(cols, b.places(), scale, b.columns.size)
}
