package lu

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/blocklu/blocklu/internal/elimination/reid"
	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

// ReplaceColumn replaces column j of A by c.
//
// Like every update, it changes the rank if need be, and factorizes afresh when
// the factors have grown too large or the rank is in doubt. It panics if j is
// out of range. Entries that are out of range, repeated or not finite give a
// *sparse.EntryError, and a matrix with entries beyond 1e280, whose update could
// overflow, gives sparse.ErrNotFinite. After an error nothing has changed.
func (f *Factor) ReplaceColumn(j int, c sparse.Column) error {
	checkIndex("column", j, f.a.cols)
	if err := f.begin(f.checkColumn(c, j)); err != nil {
		return err
	}
	f.withdraw(j)
	f.a.lines.Set(int32(j), c)
	if f.admitNew(j) {
		f.resolveColumn(int32(j))
	}
	f.finish()
	return nil
}

// AddColumn appends the column c to A.
func (f *Factor) AddColumn(c sparse.Column) error {
	if err := f.begin(f.checkColumn(c, f.a.cols)); err != nil {
		return err
	}
	f.a.lines.Add()
	f.a.lines.Set(int32(f.a.cols), c)
	f.a.cols++
	if j := f.a.cols - 1; f.admitNew(j) {
		f.form.AddColumn(f.spikeOf(j), f.largestIn(j))
	}
	f.finish()
	return nil
}

// DeleteColumn removes column j of A. The later columns move down by one.
func (f *Factor) DeleteColumn(j int) error {
	checkIndex("column", j, f.a.cols)
	if err := f.begin(0, nil); err != nil {
		return err
	}
	f.withdraw(j)
	f.scales.deleteColumn(j)
	f.a.lines.Delete(int32(j))
	f.a.cols--
	f.form.DeleteColumn(int32(j))
	f.finish()
	return nil
}

// ReplaceRow replaces row i of A by r, whose indices are columns.
func (f *Factor) ReplaceRow(i int, r sparse.Column) error {
	checkIndex("row", i, f.a.rows)
	if err := f.begin(f.checkRow(r, i)); err != nil {
		return err
	}
	f.removeRow(i)
	f.insertRow(i, r)
	f.finish()
	return nil
}

// AddRow appends to A the row r, whose indices are columns.
func (f *Factor) AddRow(r sparse.Column) error {
	if err := f.begin(f.checkRow(r, f.a.rows)); err != nil {
		return err
	}
	f.slotOf = append(f.slotOf, none)
	f.a.rows++
	f.insertRow(f.a.rows-1, r)
	f.finish()
	return nil
}

// DeleteRow removes row i of A. The later rows move down by one.
func (f *Factor) DeleteRow(i int) error {
	checkIndex("row", i, f.a.rows)
	if err := f.begin(0, nil); err != nil {
		return err
	}
	f.removeRow(i)
	f.a.lines.CloseGap(int32(i))
	f.a.rows--
	f.slotOf = slices.Delete(f.slotOf, i, i+1)
	for row, s := range f.slotOf[i:] {
		f.rowOf[s] = int32(i + row)
	}
	f.finish()
	return nil
}

// AddRankOne adds sigma·v·wᵀ to A. The indices of v are rows, and those of w are
// columns.
func (f *Factor) AddRankOne(sigma float64, v, w sparse.Column) error {
	if err := f.begin(f.checkRankOne(sigma, v, w)); err != nil {
		return err
	}
	// Only v·wᵀ times sigma is known to be of safe size, so v is brought near 1.
	size := reid.Largest(v.Value)
	if size == 0 || sigma == 0 {
		return nil
	}
	_, exponent := math.Frexp(size)
	v, w = scaled(&f.edit.v, v, 1, -exponent), scaled(&f.edit.w, w, sigma, exponent)
	f.edit.zeros = work.Zeroed(f.edit.zeros, f.a.rows)
	for k, j := range w.Index {
		f.withdraw(int(j))
		f.a.lines.AddScaled(j, w.Value[k], v, f.edit.zeros)
		f.admit(int(j))
		f.form.Widen(j, f.largestIn(int(j)))
	}
	if !f.scales.outgrown {
		f.form.AddRankOne(f.spike(v, 1), f.scaledRow(w, 1))
	}
	f.edit.reduced = append(f.edit.reduced, w.Index...)
	f.finish()
	return nil
}

// scaled returns c times alpha·2^exponent, with its values in *buffer. It
// overflows only if the result does.
func scaled(buffer *[]float64, c sparse.Column, alpha float64, exponent int) sparse.Column {
	fraction, more := math.Frexp(alpha)
	*buffer = work.Sized(*buffer, len(c.Value))
	for k, v := range c.Value {
		(*buffer)[k] = math.Ldexp(fraction*v, exponent+more)
	}
	return sparse.Column{Index: c.Index, Value: *buffer}
}

// editor is the workspace of updates.
type editor struct {
	x        sparse.Vector
	v, w     []float64
	zeros    []float64
	seen     []bool
	scaled   []float64
	incoming matrix  // the one that Factorize is at work on
	reduced  []int32 // columns whose largest entries the update may have removed
}

// spikeOf returns the spike of column j of the scaled matrix.
func (f *Factor) spikeOf(j int) *work.Vector { return f.spike(f.a.Column(j), f.scales.ofColumn(j)) }

// spike returns L⁻¹·R·c·scale by slot, valid until the next call.
func (f *Factor) spike(c sparse.Column, scale float64) *work.Vector {
	if scale != 1 {
		c = scaled(&f.edit.scaled, c, scale, 0)
	}
	x := &f.edit.x
	x.Resize(f.a.rows)
	x.SetColumn(c)
	return f.solveLower(raw(x))
}

// resolveColumn replaces column j of U by the spike of that of A.
func (f *Factor) resolveColumn(j int32) {
	f.form.ReplaceColumn(j, f.spikeOf(int(j)), f.largestIn(int(j)))
}

// removeRow takes row i out of the factors and leaves it zero in A.
func (f *Factor) removeRow(i int) {
	x := &f.edit.x
	x.Resize(f.a.rows)
	x.Set(i, 1/f.scales.ofSlot(f.slotOf[i]))
	f.form.DeleteRow(f.solveLower(raw(x)))
	f.rowOf[f.slotOf[i]] = none
	f.edit.reduced = f.a.clearRow(f.edit.reduced, i)
}

// insertRow gives row i, which is zero in A and has no slot, the entries r.
func (f *Factor) insertRow(i int, r sparse.Column) {
	f.a.fillRow(i, r)
	if r = f.admitRow(r); f.scales.outgrown {
		return
	}
	for k, j := range r.Index {
		f.form.Widen(j, math.Abs(r.Value[k]))
	}
	f.slotOf[i] = f.form.AddRow(r)
	f.rowOf = append(f.rowOf, int32(i))
}

// safeMagnitude leaves room for the growth of any elimination that is accepted.
const safeMagnitude = 1e280

// begin prepares for an update whose check gave the size of its entries, or
// refuses it.
func (f *Factor) begin(size float64, err error) error {
	if err != nil {
		return fmt.Errorf("lu: update refused: %w", err)
	}
	f.a.own()
	if size = max(size, f.a.largest); !(size <= safeMagnitude) {
		return fmt.Errorf("lu: update refused: entries of size %g could overflow: %w", size, sparse.ErrNotFinite)
	}
	f.a.largest = size
	if f.updatable(); f.updates == 0 {
		f.startCensus()
	}
	f.updates++
	return nil
}

// shrinkage is the fall in the scale of a column beyond which the rounding
// errors that it has from before are too large for it.
const shrinkage = 64

// finish ends an update, and factorizes afresh if that is due.
func (f *Factor) finish() {
	f.takeCensus()
	for _, j := range f.edit.reduced {
		if f.form.Doubtful() || f.scales.outgrown {
			break
		}
		size := f.largestIn(int(j))
		if f.checkColumnScale(size); size*shrinkage < f.form.Scale(j) {
			f.resolveColumn(j)
		}
	}
	f.edit.reduced = f.edit.reduced[:0]
	m, u := f.form.Nonzeros()
	if f.form.Doubtful() || f.scales.outgrown || m+u+len(f.rowOf) > 2*(f.base.l+f.base.u+len(f.base.result.Rows))+64 {
		f.refresh()
	}
}

// refresh factorizes the updated matrix. If the usual pivoting overflows it uses
// complete pivoting, whose growth cannot take safe magnitudes that far.
func (f *Factor) refresh() {
	opts := f.opts
	if opts.MemoryLimit = 0; !f.base.isPlanned && f.base.rank == f.a.rows || f.Rank() < f.a.rows {
		opts.Method = Markowitz // a plan would be made in vain
	}
	if f.factorize(context.Background(), &f.a, opts) == nil {
		return
	}
	opts.Method, opts.Pivoting, opts.Threshold = Markowitz, Complete, 1
	if err := f.factorize(context.Background(), &f.a, opts); err != nil {
		panic(err)
	}
}

func (f *Factor) checkColumn(c sparse.Column, j int) (size float64, err error) {
	if bad := f.edit.check(c, f.a.rows); bad != nil {
		bad.Col = j
		return 0, bad
	}
	return reid.Largest(c.Value), nil
}

func (f *Factor) checkRow(r sparse.Column, i int) (size float64, err error) {
	if bad := f.edit.check(r, f.a.cols); bad != nil {
		bad.Row, bad.Col = i, bad.Row
		return 0, bad
	}
	return reid.Largest(r.Value), nil
}

func (f *Factor) checkRankOne(sigma float64, v, w sparse.Column) (size float64, err error) {
	if !fault.Finite(sigma) {
		return 0, fmt.Errorf("sigma is %g: %w", sigma, sparse.ErrNotFinite)
	}
	sizeV, err := f.checkColumn(v, 0)
	if err != nil {
		return 0, fmt.Errorf("v: %w", err)
	}
	sizeW, err := f.checkRow(w, 0)
	if err != nil {
		return 0, fmt.Errorf("wᵀ: %w", err)
	}
	sizes := [...]float64{math.Abs(sigma), sizeV, sizeW}
	slices.Sort(sizes[:])
	return f.a.largest + sizes[0]*sizes[2]*sizes[1], nil
}

// check returns the first fault of c as a column of length n.
func (e *editor) check(c sparse.Column, n int) *sparse.EntryError {
	checkLength(len(c.Value), len(c.Index))
	e.seen = work.Zeroed(e.seen, n)
	for k, i := range c.Index {
		var err error
		switch {
		case uint(i) >= uint(n):
			err = fmt.Errorf("%w: index outside 0 to %d", sparse.ErrStructure, n-1)
		case e.seen[i]:
			err = fmt.Errorf("%w: repeated index", sparse.ErrStructure)
		case !fault.Finite(c.Value[k]):
			err = sparse.ErrNotFinite
		default:
			e.seen[i] = true
			continue
		}
		return &sparse.EntryError{Row: int(i), Value: c.Value[k], Err: err}
	}
	return nil
}
