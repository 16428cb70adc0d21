package basis

import (
	"errors"
	"fmt"
	"math"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/sparse"
)

// Replace makes a copy of col column p of B. If the new matrix would be
// singular, the error is ErrSingular, and also ErrUnstable if the pivot was not
// exactly zero. After any error B is what it was.
func (b *Basis) Replace(p int, col sparse.Column) error {
	b.checkPosition(p)
	defer b.meter.leave(b.meter.enter(Updating))
	l := &b.last
	if !l.hasColumn || !sameColumn(col, l.column) {
		if err := b.takeColumn(col, p); err != nil {
			return err
		}
	}
	b.columns.reserve(len(l.column.Index))
	why := b.due()
	if why == notDue {
		switch err := b.prepare(p); {
		case err == nil:
			why = b.update(update{p, l.pivot})
		case errors.Is(err, ErrSingular), err == errOverflow: // of the factors: the new matrix may be sound
			why = unstable
		default:
			return err
		}
	}
	if why != notDue {
		return b.replaceAndFactorize(p, why)
	}
	pivot := math.Abs(l.pivot) * b.columns.size[p] / l.measures.size
	b.columns.set(p, l.column, l.measures)
	b.policy.updates++
	b.meter.stats.Updates++
	b.meter.sample(b.factors)
	if l.forget(); !b.opts.Unguarded {
		b.reviewUpdate(l.multiplier, pivot)
	}
	return nil
}

// prepare makes those solves for a replacement that the caller did not.
func (b *Basis) prepare(p int) error {
	l := &b.last
	if l.hasPivot && l.position == p {
		return nil
	}
	if !l.hasRow || l.position != p {
		if err := b.SolveRow(b.sized(&l.ownRow), p); err != nil || l.hasPivot {
			return err
		}
	}
	return b.solveKept(b.sized(&l.ownColumn), nil, nil)
}

// update tries to update the factors, and returns why not if it does not.
func (b *Basis) update(u update) reason {
	switch {
	case u.pivot == 0 || !fault.Finite(u.pivot) || !b.opts.Unguarded && (b.isSmall(u.pivot) || b.outgrows(u.pivot)):
		return unstable
	case b.last.inaccurate:
		return inaccurate
	}
	b.last.multiplier = b.last.rowSize * b.columns.size[u.position]
	return b.factors.replace(u)
}

// replaceAndFactorize changes the column and factorizes afresh, or changes it back.
func (b *Basis) replaceAndFactorize(p int, why reason) error {
	l, err := &b.last, b.factorizeWith(p, why)
	if err == nil {
		b.meter.stats.Updates++
		return nil
	}
	if errors.Is(err, ErrSingular) && b.prepare(p) == nil && l.pivot != 0 {
		return fmt.Errorf("basis: replacing column %d: %w: pivot %g: %w", p, ErrUnstable, l.pivot, err)
	}
	return fmt.Errorf("basis: replacing column %d: %w", p, err)
}

// factorizeWith factorizes B with b.last.column at position p, and keeps that
// column if it succeeds.
func (b *Basis) factorizeWith(p int, why reason) error {
	cols := &b.columns
	col, old, end, kept := b.last.column, cols.Spans[p], len(cols.Index), false
	undo := func() { cols.Spans[p], cols.Index, cols.Value = old, cols.Index[:end], cols.Value[:end] }
	defer func() { // a caller's factorization may also panic
		if !kept {
			undo()
		}
	}()
	cols.Spans[p] = cols.Push(col)
	return b.factorize(&cols.Columns, why, false, func() {
		undo()
		cols.set(p, col, measure(col, b.scaling.rows))
		kept = true
	})
}

// due returns a reason to refactorize at the next update, or notDue.
func (b *Basis) due() reason { return b.policy.due(&b.opts, b.base.factors.LayoutWork()-b.laidOut) }
