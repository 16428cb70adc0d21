package planned

import (
	"context"
	"math"

	"github.com/blocklu/blocklu/internal/work"
)

// staleness is how far a kept pivot may fall below the threshold. Without some slack, a
// pivot that only just passed would go stale at the slightest change.
const staleness = 10

// replay repeats the elimination of a left-looking block on new values. The lists say
// which operations there are, so nothing is searched for.
func (f *Factor) replay(ctx context.Context, a *work.Compressed, s *stage) error {
	l := &f.left
	l.clean(len(f.Rows))
	x, bound := work.Unchecked(l.x), magnitude(staleness/f.opts.Threshold)
	for p := s.first; p < s.end; p++ {
		at, largest := f.scatter(a, p, s.first)
		l.work += subtractColumns(x, f.upper[at:f.upperEnd[p+1]], work.Unchecked(f.lower), work.Unchecked(f.lowerEnd))
		d := *x.At(int(p))
		*x.At(int(p)) = 0
		reciprocal, multiplier := 1/d, uint64(0)
		column := f.lower[f.lowerEnd[p]:f.lowerEnd[p+1]]
		for k := range column {
			e := &column[k]
			v := x.At(int(e.Row))
			e.Value, *v = *v*reciprocal, 0
			multiplier = max(multiplier, magnitude(e.Value))
		}
		if multiplier > bound || !f.acceptable(d, largest) || !f.setPivot(p, d) {
			return ErrUnsuitable
		}
		if err := f.poll(ctx, p); err != nil {
			return err
		}
	}
	l.dirty = false
	return nil
}

// scatter puts the column at place p into x, and its part above the block into upper.
// It returns where the rest of that column of upper starts, and the column's magnitude.
func (f *Factor) scatter(a *work.Compressed, p, first int32) (at int32, largest uint64) {
	j, x, rowPlace := f.Columns[p], work.Unchecked(f.left.x), work.Unchecked(f.RowPlace)
	index, value := a.Index[a.Start[j]:a.Start[j+1]], work.Unchecked(a.Value[a.Start[j]:])
	scaled, rowScale, columnScale := len(f.RowScale) > 0, work.Unchecked(f.RowScale), math.NaN()
	if at = f.upperEnd[p]; scaled {
		columnScale = f.ColumnScale[j]
	}
	for k, i := range index {
		v, place := *value.At(k), *rowPlace.At(int(i))
		if scaled {
			v = v * *rowScale.At(int(i)) * columnScale
		}
		if largest = max(largest, magnitude(v)); place >= first {
			*x.At(int(place)) = v
		} else {
			f.upper[at].Row, f.upper[at].Value = place, v // a multifrontal block may have moved the row
			at++
		}
	}
	return at, largest
}

// subtractColumns moves a column of U out of x, and subtracts the columns of L that go
// with its entries. It returns the work.
func subtractColumns(x work.Raw[float64], column []work.Entry, lower work.Raw[work.Entry], lowerEnd work.Raw[int32]) int64 {
	operations := len(column) + 1
	for t := range column {
		row := int(column[t].Row)
		u := *x.At(row)
		column[t].Value, *x.At(row) = u, 0
		k, end := int(*lowerEnd.At(row)), int(*lowerEnd.At(row + 1))
		for operations += end - k; k < end; k++ {
			e := lower.At(k)
			*x.At(int(e.Row)) -= e.Value * u
		}
	}
	return int64(operations)
}
