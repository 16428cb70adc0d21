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
	m, entries := len(cols), int64(0)
	sizes := work.Sized(b.scaling.sizes, m)
	b.scaling.sizes = sizes
	for p, c := range cols {
		size, err := b.columns.check(c, m, p)
		if err != nil {
			return err
		}
		sizes[p] = size
		entries += int64(len(c.Index))
	}
	if max(int64(m), entries) > sweep.MaxLen/2 {
		return fmt.Errorf("basis: %d rows and %d entries: %w", m, entries, fault.TooLarge)
	}
	next := b.policy.nextMethod(b.opts, Requested)
	r, err := b.eliminate(cols, sizes, next)
	if err != nil {
		return fmt.Errorf("basis: %w", err)
	}
	b.m = m
	b.columns.setAll(cols, 0)
	b.columns.size, b.scaling.sizes = sizes, b.columns.size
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
	for _, x := range b.workspaces {
		if x.Len() != b.places() {
			x.Resize(b.places())
		}
	}
	b.policy.factorWork = blackBoxWork * int64(b.columns.entries)
	if r != nil {
		b.policy.factorWork = r.Work + 10*int64(b.m)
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
// for each update that there is room for.
func (b *Basis) places() int { return b.m + b.policy.room }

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
	b.rows.Reset(rows, b.places())
	b.cols.Reset(cols, b.places())
	b.scaling.fill(b.rows.Scale, b.rows.Unit, b.cols.Unit, b.columns.size)
	if scale == nil {
		work.Filled(b.cols.Scale, b.m, 1)
	}
	for k, s := range scale {
		b.cols.Scale[cols[k]] = s
	}
}
