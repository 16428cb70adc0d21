package basis

import (
	"fmt"
	"math"

	"github.com/blocklu/blocklu/internal/elimination/markowitz"
	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

// Factorize makes B the square matrix with the given columns, which it copies.
// Their number may differ from Size. If they are dependent, the error is a
// *SingularError; after any error B is what it was.
func (b *Basis) Factorize(cols []sparse.Column) error {
	b.checkMade()
	entries := int64(0)
	for p, c := range cols {
		if err := b.columns.check(c, len(cols), p); err != nil {
			return err
		}
		entries += int64(len(c.Index))
	}
	if err := checkSize(len(cols), entries); err != nil {
		return err
	}
	b.columns.next.Set(cols)
	return b.start()
}

// start begins again from b.columns.next, if its columns are independent.
func (b *Basis) start() error {
	next := &b.columns.next
	if err := checkSize(len(next.Spans), int64(len(next.Index))); err != nil {
		return err
	}
	err := b.factorize(next, requested, true, func() {
		b.m = len(next.Spans)
		b.columns.takeNext()
	})
	if err != nil {
		return fmt.Errorf("basis: %w", err)
	}
	return nil
}

func checkSize(rows int, entries int64) error {
	if max(int64(rows), entries) > work.MaxLen/2 {
		return fmt.Errorf("basis: %d rows and %d entries: %w", rows, entries, fault.ErrTooLarge)
	}
	return nil
}

// Refactorize replaces the updated factors by fresh ones. It fails, keeping the
// old ones, if B has become singular to working precision.
func (b *Basis) Refactorize() error {
	b.checkMade()
	if err := b.refactorize(requested); err != nil {
		return fmt.Errorf("basis: %w", err)
	}
	return nil
}

func (b *Basis) refactorize(why reason) error {
	return b.factorize(&b.columns.Columns, why, false, func() {})
}

// refactorizeForColumn is refactorize while b.last.column waits to enter. The
// scales of the rows may change, and its measures with them.
func (b *Basis) refactorizeForColumn(why reason) error {
	err := b.refactorize(why)
	b.last.measures = measure(b.last.column, b.scaling.rows)
	return err
}

// factorize factorizes cols without disturbing the factors in use. Only if that
// succeeds does it call keep, to make them b.columns, and switch to the new
// factors. keep empties b.columns.size if the measures are out of date. fresh
// says that cols are a new matrix, and not B with at most one column changed.
func (b *Basis) factorize(cols *markowitz.Columns, why reason, fresh bool, keep func()) error {
	defer b.meter.leave(b.meter.enter(Factorizing))
	defer b.memory.passing.Reset()
	next, s := b.policy.nextMethod(b.opts, why), &b.scaling
	var r *markowitz.Result // stays nil with a black box
	var rescaled bool
	if b.opts.Factorize != nil {
		if err := b.base.box.factorize(cols, b.opts.Factorize, &b.trial); err != nil {
			return err
		}
	} else {
		rescaled = s.propose(cols, fresh, why == inaccurate || why == unstable)
		r = b.eliminate(cols, next)
		if r.Rank < len(cols.Spans) && (!rescaled || len(s.next) == 0) && s.propose(cols, fresh, true) {
			r, rescaled = b.eliminate(cols, next), true
		}
		if r.Rank < len(cols.Spans) {
			return singularError(r)
		}
		if err := checkPivots(r); err != nil {
			return err
		}
	}
	keep()
	if rescaled {
		s.rows, s.next = s.next, s.rows
	}
	if rescaled || len(b.columns.size) == 0 {
		b.columns.measure(s.rows)
		s.setSpread(meanSpread(&b.columns.Columns, s.rows))
	}
	b.restart(next, r, why)
	return nil
}

func (b *Basis) eliminate(cols *markowitz.Columns, next Method) *markowitz.Result {
	opts := markowitz.Options{Threshold: b.policy.threshold(b.opts), LooseSingletons: true, KeepCorner: true}
	if next == BGR { // which needs a well-conditioned L, and all of U sparse
		opts.LooseSingletons, opts.KeepCorner, opts.DenseFrom = false, false, 0.8
	}
	engine, arena := b.memory.engine(len(cols.Spans))
	opts.Arena = arena
	return engine.FactorizePacked(len(cols.Spans), b.scaling.apply(cols), opts)
}

// checkPivots refuses a pivot that has overflowed, or whose reciprocal could.
func checkPivots(r *markowitz.Result) error {
	const leastNormal, infinity = 1 << 53, 0x7ff << 53 // without the sign
	for k, d := range r.Diagonal {
		if math.Float64bits(d)<<1-leastNormal >= infinity-leastNormal {
			return fmt.Errorf("column %d has the pivot %g, whose reciprocal is out of range: %w", r.Cols[k], d, sparse.ErrNotFinite)
		}
	}
	return nil
}

func singularError(r *markowitz.Result) *SingularError {
	err := new(SingularError)
	for k := r.Rank; k < len(r.Cols); k++ {
		err.Columns, err.Rows = append(err.Columns, int(r.Cols[k])), append(err.Rows, int(r.Rows[k]))
	}
	return err
}

// restart hands fresh factors to a method.
func (b *Basis) restart(next Method, r *markowitz.Result, why reason) {
	if b.policy.layout.choose(b.policy.mayLink(b.opts, next, why, b.m), next, r) {
		b.factors = &b.linked
	} else {
		if b.methods[next] == nil {
			b.methods[next] = newMethod[next](b)
		}
		b.factors, b.ordered.method = &b.ordered, b.methods[next]
	}
	b.policy.restart(b.opts, next, b.m)
	b.policy.factorWork = blackBoxWork * int64(b.columns.entries)
	if r != nil {
		b.policy.factorWork = r.Work + restartRowWork*int64(b.m)
	}
	laidOut := b.base.factors.LayoutWork() - b.laidOut // for the factors that now go
	b.memory.lasting.Reset()
	b.factors.restart(r)
	b.laidOut = b.base.factors.LayoutWork()
	b.last.forget()
	b.recovery = recovery{gain: 1}
	b.meter.factorized(why, b.policy.factorWork+laidOut, b.columns.entries)
}

// places returns the greatest length of the method's vectors: the rows that were
// factorized, and a place for each update that there is room for.
func (b *Basis) places() int { return wholeGroups(b.policy.rows + b.policy.room) }

// wholeGroups rounds n up to the groups of four rows in which yblock stores columns.
func wholeGroups(n int) int { return (n + 3) &^ 3 }

// freeze makes r, or the black box, the base of a method that leaves its factors
// untouched.
func (b *Basis) freeze(r *markowitz.Result) {
	b.base.places, b.base.boxed = b.places(), r == nil
	if r == nil {
		b.setOrders(b.base.box.identity, b.base.box.identity, nil)
		return
	}
	b.policy.factorWork += b.base.factors.Freeze(r, &b.memory.lasting)
	b.setOrders(r.Rows, r.Cols, b.base.factors.Reciprocal)
}

// setOrders gives the caller's row rows[k] and position cols[k] the place k.
// scale, by place, multiplies the results of solve; nil stands for ones.
func (b *Basis) setOrders(rows, cols []int32, scale []float64) {
	rowScales, rowSizes := b.scaling.forOrder(rows)
	b.rows.Reset(rows, b.places(), rowScales, rowSizes)
	b.cols.Reset(cols, b.places(), scale, b.columns.size)
}
