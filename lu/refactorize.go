package lu

import (
	"context"

	"github.com/blocklu/blocklu/internal/elimination/planned"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

// Refactorize is Factorize, with the same options, for new values in the pattern of the
// last matrix, as in a Newton or time-stepping loop. Entries may be missing, and
// sparse.Pattern changes values in place. It keeps the scales, the order and the storage,
// and on one thread allocates nothing once warm.
//
// Every pivot is tested. One that has fallen below a tenth of the threshold is stale,
// and the matrix is then factorized from the start. So it is if it has new entries, if
// the last one was singular or has been updated, or if the pivoting is meant to find the
// rank. Stats tells which happened. After an error f is as it was.
func (f *Factor) Refactorize(ctx context.Context, a *sparse.Matrix) error {
	if err := f.opts.admits(a.Dims()); err != nil {
		return err
	}
	if err := ctx.Err(); err != nil {
		return stopped(err)
	}
	a = f.snapshots.Of(a, f.a.source)
	rows, cols := a.Dims()
	if f.a.source != nil && f.base.regular && rows > 0 && rows == f.a.rows && cols == rows && !rules[f.opts.Pivoting].reveals {
		if err := f.reuseOrder(ctx, a); !recoverable(err) {
			return err
		}
	}
	return f.factorizeKept(ctx, a, f.opts)
}

func (f *Factor) reuseOrder(ctx context.Context, a *sparse.Matrix) error {
	b, err := f.base, error(nil)
	if b.isPlanned {
		if !b.fit(a) {
			return planned.ErrUnsuitable
		}
		b.forget()
		f.restart()
		b.owed.Store(f.a.source)
		err = b.planned.Refactorize(ctx, &b.pattern)
	} else {
		searched := b
		b = f.spareFactors()
		if b.pattern = f.a.compressed(); !b.fit(a) {
			return planned.ErrUnsuitable
		}
		r := searched.result
		err = b.planned.Follow(ctx, &b.pattern, f.opts.planned(), r.Rows, r.Cols, searched.rowScale, searched.colScale, searched.l+searched.u)
	}
	if b.pattern.Value = nil; b.adoptPlanned(err, true) != nil {
		return stopped(err)
	}
	if b != f.base {
		f.base, f.next = b, f.base
	}
	f.restart()
	f.a.set(a)
	return nil
}

// fit gives b.pattern the values of a, and reports whether it has a place for each.
func (b *frozen) fit(a *sparse.Matrix) bool {
	given, p := (&matrix{source: a}).compressed(), &b.pattern
	if p.SamePattern(&given) {
		p.Value = given.Value
		return true
	}
	b.padded = work.Zeroed(b.padded, len(p.Index))
	p.Value = b.padded
	return p.Spread(&given)
}

// plan returns the planned factors. If a failed Refactorize has overwritten them, they
// are first computed again; waiting until now lets a cancelled call return at once.
func (b *frozen) plan() *planned.Factor {
	if b.owed.Load() != nil {
		b.mend()
	}
	return &b.planned
}

func (b *frozen) mend() {
	b.mending.Lock()
	defer b.mending.Unlock()
	if a := b.owed.Load(); a != nil {
		b.fit(a)
		b.planned.Restore(&b.pattern)
		b.pattern.Value = nil
		b.owed.Store(nil)
	}
}
