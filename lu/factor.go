package lu

import (
	"context"
	"slices"
	"sync"

	"github.com/blocklu/blocklu/internal/elimination/markowitz"
	"github.com/blocklu/blocklu/internal/elimination/refine"
	"github.com/blocklu/blocklu/internal/elimination/reid"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

// Factor holds A = L·U. Make one with New.
//
// Factorize, Refactorize, Trim, Export, LogDet, Triangles and the updates need it to
// themselves. All other methods may run concurrently, each goroutine with its own vectors.
type Factor struct {
	opts      Options
	a         matrix
	snapshots refine.Snapshots

	base *frozen // A as it was last factorized: L0 and U0
	next *frozen // storage for the next factorization, which may fail

	// form holds M and U, with L = L0·M. It is loaded when first needed, and
	// defines the slots: the places of L0's pivot order, and one for each new row.
	form     reid.Form
	loading  sync.Once
	slotting sync.Once
	slotOf   []int32 // by caller's row
	rowOf    []int32 // by slot; none if its row was deleted
	scales   scales
	updates  int
	edit     editor
}

const none = -1

// New factorizes a. Any shape and rank will do: see Rank, DependentRows and
// DependentColumns. The errors are ErrOptions, ErrMemoryLimit, that of ctx, and
// sparse.ErrNotFinite if the elimination overflows.
func New(ctx context.Context, a *sparse.Matrix, opts Options) (*Factor, error) {
	f := &Factor{next: &frozen{once: true}}
	if err := f.Factorize(ctx, a, opts); err != nil {
		return nil, err
	}
	f.base.once = false
	f.Trim()
	return f, nil
}

// Factorize makes f the factors of another matrix, of any shape, reusing its
// storage. Unlike New it keeps its workspace, until Trim. After an error f is as it was.
func (f *Factor) Factorize(ctx context.Context, a *sparse.Matrix, opts Options) error {
	if err := opts.admits(a.Dims()); err != nil {
		return err
	}
	return f.factorizeKept(ctx, f.snapshots.Of(a, f.a.source), opts)
}

// factorizeKept is Factorize for a matrix that will not change.
func (f *Factor) factorizeKept(ctx context.Context, a *sparse.Matrix, opts Options) error {
	f.edit.incoming.set(a)
	err := f.factorize(ctx, &f.edit.incoming, opts)
	if f.edit.incoming.source = nil; err != nil {
		return err
	}
	f.opts = opts
	f.a.set(a)
	return nil
}

func (f *Factor) factorize(ctx context.Context, a *matrix, opts Options) error {
	if err := f.spareFactors().factorize(ctx, a, opts); err != nil {
		return err
	}
	f.base, f.next = f.next, f.base
	f.restart()
	return nil
}

func (f *Factor) checkMade() {
	if f.base == nil {
		panic("lu: the Factor has no matrix yet: call New or Factorize first")
	}
}

func (f *Factor) spareFactors() *frozen {
	if f.next == nil {
		f.next = new(frozen)
	}
	return f.next
}

// restart drops the updates, and all else that belonged to the factors before.
func (f *Factor) restart() { f.loading, f.slotting, f.updates = sync.Once{}, sync.Once{}, 0 }

// slots returns the number of slots. Its first call sets them up, with their scales.
func (f *Factor) slots() int {
	f.checkMade()
	f.slotting.Do(func() {
		r := f.base.explicit()
		f.slotOf, f.rowOf = append(f.slotOf[:0], r.RowPlace...), append(f.rowOf[:0], r.Rows...)
		f.scales.reset(f.base.rowScale, f.base.colScale, r.Rows)
	})
	return len(f.rowOf)
}

// updatable returns the form, loaded.
func (f *Factor) updatable() *reid.Form {
	f.loading.Do(func() {
		f.slots()
		f.form.Load(f.base.result, f.opts.updates(), f.largestIn)
	})
	return &f.form
}

// Dims returns the numbers of rows and columns of A.
func (f *Factor) Dims() (rows, cols int) { return f.a.rows, f.a.cols }

// Size returns the order of a square A. It panics if A is not square.
func (f *Factor) Size() int {
	if f.a.rows != f.a.cols {
		panic("lu: Size of a matrix that is not square")
	}
	return f.a.rows
}

// Rank returns the number of pivots above Options.Tolerance. With Rook or
// Complete pivoting it is the numerical rank, but for contrived matrices; with
// Partial pivoting a nearly singular matrix can pass for regular.
func (f *Factor) Rank() int {
	f.checkMade()
	if f.updates > 0 {
		return f.form.Rank()
	}
	return f.base.rank
}

// Updates returns the number of updates since A was last factorized, whether
// that was asked for or not.
func (f *Factor) Updates() int { return f.updates }

// Nonzeros returns the number of multipliers in L, and of entries in U with its
// diagonal. The blocks above the diagonal of a block triangular form count as they are
// in A, though Export must fill them in.
func (f *Factor) Nonzeros() (l, u int) {
	f.checkMade()
	if f.updates == 0 && f.base.isPlanned {
		return f.base.plan().Nonzeros()
	}
	l, u = f.base.l, f.base.u
	if f.updates > 0 {
		var m int
		m, u = f.form.Nonzeros()
		l += m
	}
	return l, u
}

// columnOrder returns the column at each place of the pivot order.
func (f *Factor) columnOrder() []int32 {
	f.checkMade()
	if f.updates > 0 {
		return f.form.ColumnAt()
	}
	_, cols, _ := f.base.pivots()
	return cols
}

// DependentColumns returns, in increasing order, the columns without a pivot.
// Each is a combination of the others.
func (f *Factor) DependentColumns() []int { return sorted(f.columnOrder()[f.Rank():]) }

// DependentRows returns, in increasing order, rows that are combinations of the
// others. Without them and the dependent columns, A is square and nonsingular.
// Updates mix the rows, so after one a result that is not empty costs a
// factorization.
func (f *Factor) DependentRows() []int {
	rank := f.Rank()
	if rank == f.a.rows {
		return nil
	}
	r := f.base.explicit()
	if f.updates > 0 {
		cols := make([]sparse.Column, rank)
		for k, j := range f.columnOrder()[:rank] {
			cols[k] = f.scaledColumn(nil, int(j))
		}
		r = new(markowitz.Factorizer).Factorize(f.a.rows, cols, markowitz.Options{Threshold: 0.5, Tolerance: epsilon, OrderOnly: true})
	}
	return sorted(r.Rows[rank:])
}

func ints(indices []int32) []int {
	out := slices.Grow([]int(nil), len(indices))
	for _, i := range indices {
		out = append(out, int(i))
	}
	return out
}

func sorted(indices []int32) []int {
	out := ints(indices)
	slices.Sort(out)
	return out
}

func raw(v *sparse.Vector) *work.Vector { return (*work.Vector)(v) }
