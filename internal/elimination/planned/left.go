package planned

import (
	"context"
	"math"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/internal/work/memory"
)

// leftLooking is the workspace for the elimination of Gilbert and Peierls (1988), which
// finds each column of L and U by a sparse solve with the columns of L before it.
// While a block is at work, its rows in L are positions.
//
// All indices come from the plan, and so the inner loops go unchecked.
type leftLooking struct {
	x            []float64 // the column at work, and otherwise zero
	dirty        bool      // x is not
	rows         []leftRow // by position
	reach, below []int32   // the column's rows in U, the last to be used first, and in L; both have room for all
	path         []visit
	work, polled int64
}

type leftRow struct {
	place int32 // none until it has been a pivot row
	seen  int32 // the last column that reached it
	// For a pivot row: its column of L, of which the search needs only start:pruned.
	start, pruned, end int32
	isPruned           bool
	// diagonal is the row that the column at this position prefers, and preferredBy the reverse.
	diagonal, preferredBy int32
}

// visit is a pivot row on the path of the search, and the next of its entries.
type visit struct{ row, next int32 }

const (
	// A block gives up when it has done fillFactor times the expected work plus fillAllowance.
	fillFactor, fillAllowance = 4, 1 << 16
	// pollWork is the work between looks at the context: about a millisecond.
	pollWork = 1 << 19
)

// clean makes x a zero vector of length n, which is about to be used.
func (l *leftLooking) clean(n int) {
	if l.dirty {
		l.x = work.Zeroed(l.x, n)
	}
	l.dirty = true
}

// eliminateColumns factorizes a left-looking block.
func (f *Factor) eliminateColumns(ctx context.Context, a *work.Compressed, s *stage) error {
	l, n := &f.left, int(s.end-s.first)
	l.clean(len(f.Rows))
	l.rows = memory.Sized(l.rows, len(f.Rows))
	l.reach, l.below, l.path = work.Sized(l.reach, n), work.Sized(l.below, n), work.Sized(l.path, n)
	for p := s.first; p < s.end; p++ {
		l.rows[p] = leftRow{place: none, seen: none, diagonal: p, preferredBy: p}
	}
	exchanged, limit := false, int64(min(fillFactor*(f.expected.work+f.expected.entries), 1<<62))+fillAllowance
	for p := s.first; p < s.end; p++ {
		largest, err := f.solveColumn(a, p, s.first)
		if err != nil {
			return err
		}
		row := l.choosePivot(p, f.opts.Threshold)
		if row == none || !f.acceptable(l.x[row], largest) || !f.storeColumn(p, row) {
			return ErrSingular
		}
		if exchanged = exchanged || row != p; l.work > limit {
			return ErrUnsuitable
		}
		if err := f.poll(ctx, p); err != nil {
			return err
		}
	}
	if l.dirty = false; exchanged {
		f.renumber(s)
	}
	return nil
}

func (f *Factor) poll(ctx context.Context, pivots int32) error {
	if f.left.work-f.left.polled < pollWork {
		return nil
	}
	return f.report(ctx, pivots)
}

func (f *Factor) report(ctx context.Context, pivots int32) error {
	if f.left.polled = f.left.work; f.opts.Progress != nil {
		f.opts.Progress(int(pivots), len(f.Rows))
	}
	return ctx.Err()
}

// solveColumn appends column p of U to upper, and leaves the rest of the solution in x
// at the rows below. It returns the magnitude of the column of A.
func (f *Factor) solveColumn(a *work.Compressed, p, first int32) (largest uint64, err error) {
	l := &f.left
	if largest, err = f.loadColumn(a, p, first); err != nil {
		return 0, err
	}
	if len(l.reach) > cap(f.upper)-len(f.upper) || len(l.below)-1 > cap(f.lower)-len(f.lower) {
		if err := f.grow(len(l.reach), len(l.below)-1); err != nil {
			return 0, err
		}
	}
	x, rows, lower := work.Unchecked(l.x), work.Unchecked(l.rows), work.Unchecked(f.lower)
	reach, operations := l.reach, len(l.reach)+len(l.below)
	f.upper = f.upper[:len(f.upper)+len(reach)]
	column := f.upper[len(f.upper)-len(reach):]
	for t := range column {
		q := int(reach[len(reach)-1-t])
		r, u := rows.At(q), *x.At(q)
		*x.At(q), column[t] = 0, work.Entry{Row: r.place, Col: p, Value: u}
		k, end := int(r.start), int(r.end)
		for operations += end - k; k < end; k++ {
			e := lower.At(k)
			*x.At(int(e.Row)) -= e.Value * u
		}
	}
	l.work += int64(operations)
	return largest, nil
}

// loadColumn puts column p into x, and its part above the block into upper, and finds
// the rows that its solution reaches.
func (f *Factor) loadColumn(a *work.Compressed, p, first int32) (largest uint64, err error) {
	l, j := &f.left, f.Columns[p]
	index, value := a.Index[a.Start[j]:a.Start[j+1]], work.Unchecked(a.Value[a.Start[j]:])
	x, rows, rowPlace := work.Unchecked(l.x), work.Unchecked(l.rows), work.Unchecked(f.RowPlace)
	scaled := len(f.RowScale) > 0
	l.reach, l.below = l.reach[:0], l.below[:0]
	for k, i := range index {
		v, q := *value.At(k), *rowPlace.At(int(i))
		if scaled {
			v = v * f.RowScale[i] * f.ColumnScale[j]
		}
		if largest = max(largest, magnitude(v)); q < first {
			if len(f.upper) == cap(f.upper) {
				if err := f.grow(len(index), 0); err != nil {
					return 0, err
				}
			}
			push(&f.upper, work.Entry{Row: q, Col: p, Value: v})
			continue
		}
		*x.At(int(q)) = v
		if r := rows.At(int(q)); r.seen == p {
		} else if r.seen = p; r.place == none {
			push(&l.below, q)
		} else {
			l.search(q, p, f.lower)
		}
	}
	return largest, nil
}

// push appends to a list that has room. Unlike append it needs no call in a loop, around
// which the compiler would save every register.
func push[T any](list *[]T, v T) {
	n := len(*list)
	*list = (*list)[:n+1]
	(*list)[n] = v
}

// grow makes room for more entries in U and L, and for half as much again as there is.
func (f *Factor) grow(inUpper, inLower int) error {
	for _, list := range [2]struct {
		entries *[]work.Entry
		more    int
	}{{&f.upper, inUpper}, {&f.lower, inLower}} {
		old := *list.entries
		if list.more <= cap(old)-len(old) {
			continue
		}
		room := len(old) + len(old)/2 + list.more
		if room > math.MaxInt32/2 {
			return fault.ErrTooLarge
		}
		if err := f.budget.Take(memory.For[work.Entry](room)); err != nil {
			return err
		}
		*list.entries = append(memory.Sized([]work.Entry(nil), room)[:0], old...)
		memory.Release(old)
	}
	return nil
}

// search adds to reach and below, depth first, the rows that the pivot row root leads to.
func (l *leftLooking) search(root, column int32, entries []work.Entry) {
	rows, lower, path := work.Unchecked(l.rows), work.Unchecked(entries), work.Unchecked(l.path)
	at, depth := root, 0
	k, end := rows.At(int(at)).start, rows.At(int(at)).pruned
	for {
		for k < end {
			q := lower.At(int(k)).Row
			k++
			r := rows.At(int(q))
			if r.seen == column {
				continue
			}
			if r.seen = column; r.place == none {
				push(&l.below, q)
				continue
			}
			*path.At(depth) = visit{at, k}
			at, k, end, depth = q, r.start, r.pruned, depth+1
		}
		if push(&l.reach, at); depth == 0 {
			return
		}
		depth--
		at, k = path.At(depth).row, path.At(depth).next
		end = rows.At(int(at)).pruned
	}
}

// choosePivot returns the preferred row if it passes the threshold. Otherwise it takes,
// of those that pass, the one that was planned soonest, which disturbs the plan least
// and avoids dense rows. The column that loses its row gets the rejected one.
func (l *leftLooking) choosePivot(p int32, threshold float64) (row int32) {
	x, largest := work.Unchecked(l.x), uint64(0)
	for _, q := range l.below {
		largest = max(largest, magnitude(*x.At(int(q))))
	}
	least, preferred := threshold*math.Float64frombits(largest), l.rows[p].diagonal
	if size := math.Abs(l.x[preferred]); size >= least && size > 0 {
		return preferred
	}
	row = none
	for _, q := range l.below {
		if size := math.Abs(l.x[q]); size >= least && size > 0 && (row == none || l.rows[q].preferredBy < l.rows[row].preferredBy) {
			row = q
		}
	}
	if row != none {
		loser := l.rows[row].preferredBy
		l.rows[loser].diagonal, l.rows[preferred].preferredBy = preferred, loser
	}
	return row
}

// storeColumn appends column p of L, and reports whether its column of U is finite.
func (f *Factor) storeColumn(p, row int32) bool {
	l := &f.left
	x, d := work.Unchecked(l.x), l.x[row]
	reciprocal, start := 1/d, len(f.lower)
	for _, q := range l.below {
		if q != row {
			push(&f.lower, work.Entry{Row: q, Col: p, Value: *x.At(int(q)) * reciprocal})
		}
		*x.At(int(q)) = 0
	}
	r, end := &l.rows[row], int32(len(f.lower))
	r.place, r.start, r.pruned, r.end = p, int32(start), end, end
	f.lowerEnd[p+1], f.upperEnd[p+1] = end, int32(len(f.upper))
	for _, q := range l.reach {
		// A column of one entry is as short as pruning could make it.
		if r := &l.rows[q]; !r.isPruned && r.end-r.start > 1 {
			l.prune(r, f.lower[r.start:r.end], row)
		}
	}
	return f.setPivot(p, d)
}

// prune shortens the search of a column of L that the new column used, if it holds the
// new pivot row: through that, the search finds all its rows that are not yet pivot
// rows (Eisenstat and Liu, 1993).
func (l *leftLooking) prune(r *leftRow, column []work.Entry, pivotRow int32) {
	k := 0
	for k < len(column) && column[k].Row != pivotRow {
		k++
	}
	if k == len(column) {
		return
	}
	kept := 0
	for k := range column {
		if l.rows[column[k].Row].place != none {
			column[kept], column[k] = column[k], column[kept]
			kept++
		}
	}
	r.pruned, r.isPruned = r.start+int32(kept), true
}

// renumber takes the rows of a block from positions to places.
func (f *Factor) renumber(s *stage) {
	rows, lower := f.left.rows, f.lower[f.lowerEnd[s.first]:]
	for k := range lower {
		lower[k].Row = rows[lower[k].Row].place
	}
	for q := s.first; q < s.end; q++ {
		i, place := f.rowAt[q], rows[q].place
		f.Rows[place], f.RowPlace[i] = i, place
	}
}
