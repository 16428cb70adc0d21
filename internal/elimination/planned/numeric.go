package planned

import (
	"context"
	"math"

	"github.com/blocklu/blocklu/internal/elimination/frontal"
	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/internal/work/memory"
)

// eliminate carries out the plan. With again set, the lists of entries are there from
// an earlier matrix, and only their values are computed.
func (f *Factor) eliminate(ctx context.Context, a *work.Compressed, again bool) error {
	if err := f.start(a, again); err != nil {
		return err
	}
	for k := range f.stages {
		s := &f.stages[k]
		err := f.takeSingles(a, s)
		switch {
		case err != nil || s.first == s.end:
		case s.front != nil:
			err = f.eliminateFronts(ctx, a, s)
		case again:
			err = f.replay(ctx, a, s)
		default:
			err = f.eliminateColumns(ctx, a, s)
		}
		if err != nil {
			return err
		}
	}
	if f.rowFactor = f.rowFactor[:0]; len(f.RowScale) > 0 {
		f.rowFactor = work.Sized(f.rowFactor, len(f.Rows))
		for k, i := range f.Rows {
			f.rowFactor[k] = f.RowScale[i]
			f.columnFactor[k] *= f.ColumnScale[f.Columns[k]]
		}
	}
	return nil
}

// numericBytes is about what the vectors of the numeric phase take for each column.
const numericBytes = 80

func (f *Factor) start(a *work.Compressed, again bool) error {
	n, l := a.Columns(), &f.left
	lower, upper := len(f.lower), len(f.upper)
	if !again {
		share := 0.5
		if f.Matched {
			share = 0.625 // such pivots stray from the plan, and a list that grows is copied
		}
		lower = int(min(share*f.expected.entries, math.MaxInt32))
		upper = lower + f.above
	}
	f.budget.Reset(f.opts.MemoryLimit)
	if err := f.budget.Take(f.analysed + numericBytes*int64(n) + memory.For[work.Entry](lower) + memory.For[work.Entry](upper)); err != nil {
		return err
	}
	f.lower, f.upper = memory.Sized(f.lower, lower), memory.Sized(f.upper, upper)
	l.work, l.polled, l.dirty = 0, 0, l.dirty || len(l.x) != n
	if again {
		return nil
	}
	f.Rows, f.Columns = append(f.Rows[:0], f.rowAt...), append(f.Columns[:0], f.columnAt...)
	f.RowPlace, f.Diagonal, f.columnFactor = work.Sized(f.RowPlace, n), work.Sized(f.Diagonal, n), work.Sized(f.columnFactor, n)
	for p, i := range f.rowAt {
		f.RowPlace[i] = int32(p)
	}
	f.lower, f.upper = f.lower[:0], f.upper[:0]
	f.lowerEnd, f.upperEnd = work.Zeroed(f.lowerEnd, n+1), work.Zeroed(f.upperEnd, n+1)
	return nil
}

// value returns entry k of R·A·C, which stands in row i and column j.
func (f *Factor) value(a *work.Compressed, k, i, j int32) float64 {
	if len(f.RowScale) == 0 {
		return a.Value[k]
	}
	return a.Value[k] * f.RowScale[i] * f.ColumnScale[j]
}

// magnitude returns bits that compare as |v| does, with NaN above all, and whose
// maximum needs no branch.
func magnitude(v float64) uint64 { return math.Float64bits(v) &^ (1 << 63) }

// acceptable reports whether d can be the pivot of a column of the given magnitude.
func (f *Factor) acceptable(d float64, column uint64) bool {
	const leastNormal = 0x1p-1022 // from here the reciprocal is finite
	d = math.Abs(d)
	return d > f.opts.Tolerance*math.Float64frombits(column) && d >= leastNormal && fault.Finite(d)
}

// putUpper sets entry at of upper, which is at most one past the end.
func (f *Factor) putUpper(at int32, e work.Entry) {
	if int(at) == len(f.upper) {
		f.upper = append(f.upper, e)
	} else {
		f.upper[at] = e
	}
}

// takeSingles takes the blocks of order 1 of a stage.
func (f *Factor) takeSingles(a *work.Compressed, s *stage) error {
	for p := s.singles; p < s.first; p++ {
		j, at := f.Columns[p], f.upperEnd[p]
		d, largest := 0.0, uint64(0)
		for k := a.Start[j]; k < a.Start[j+1]; k++ {
			i := a.Index[k]
			v := f.value(a, k, i, j)
			if largest = max(largest, magnitude(v)); f.RowPlace[i] == p {
				d = v
				continue
			}
			f.putUpper(at, work.Entry{Row: f.RowPlace[i], Col: p, Value: v})
			at++
		}
		f.lowerEnd[p+1], f.upperEnd[p+1] = f.lowerEnd[p], at
		if !f.acceptable(d, largest) || !f.setPivot(p, d) {
			return ErrSingular
		}
	}
	return nil
}

// setPivot records the pivot at place p and divides its column of upper by it. It
// reports whether the results are finite.
func (f *Factor) setPivot(p int32, d float64) bool {
	reciprocal, poison := 1/d, 0.0
	f.Diagonal[p], f.columnFactor[p] = d, reciprocal
	column := f.upper[f.upperEnd[p]:f.upperEnd[p+1]]
	for k := range column {
		v := column[k].Value * reciprocal
		column[k].Value, poison = v, poison+0*v // not v−v, which a fused product would leave nonzero
	}
	return poison == 0
}

// eliminateFronts factorizes a multifrontal block.
func (f *Factor) eliminateFronts(ctx context.Context, a *work.Compressed, s *stage) error {
	values := a.Value
	if len(f.RowScale) > 0 {
		f.scaled = memory.Sized(f.scaled, len(values))
		values = f.scaled
		for _, j := range f.columnAt[s.first:s.end] {
			for k := a.Start[j]; k < a.Start[j+1]; k++ {
				values[k] = f.value(a, k, a.Index[k], j)
			}
		}
	}
	opts := frontal.Options{Threshold: f.opts.Threshold, Threads: f.opts.Threads, Budget: &f.budget}
	if f.opts.Progress != nil {
		if f.progress == nil {
			f.progress = func(pivots int) { f.opts.Progress(f.done+pivots, len(f.Rows)) }
		}
		f.done, opts.Progress = int(s.first), f.progress
	}
	switch err := s.front.Factorize(ctx, values, opts); err {
	case nil:
		return f.placeFronts(a, values, s)
	case frontal.ErrDelays:
		return ErrUnsuitable
	case frontal.ErrNoPivot:
		return ErrSingular
	default:
		return err
	}
}

// placeFronts records the pivots of a multifrontal block, and the entries above it.
// An overflow anywhere in the block spreads to a later pivot.
func (f *Factor) placeFronts(a *work.Compressed, values []float64, s *stage) error {
	s.front.Pivots(f.Diagonal[s.first:s.end])
	for t, q := range s.front.RowAt {
		p, i := s.first+int32(t), f.rowAt[s.first+q]
		f.Rows[p], f.RowPlace[i] = i, p
	}
	for t, q := range s.front.ColumnAt {
		p, j := s.first+int32(t), f.columnAt[s.first+q]
		at, largest := f.upperEnd[p], uint64(0)
		for _, v := range values[a.Start[j]:a.Start[j+1]] {
			largest = max(largest, magnitude(v))
		}
		for k := a.Start[j]; s.first > 0 && k < a.Start[j+1]; k++ {
			if place := f.RowPlace[a.Index[k]]; place < s.first {
				f.putUpper(at, work.Entry{Row: place, Col: p, Value: values[k]})
				at++
			}
		}
		f.Columns[p], f.columnFactor[p], f.lowerEnd[p+1], f.upperEnd[p+1] = j, 1, f.lowerEnd[p], at
		if !f.acceptable(f.Diagonal[p], largest) {
			return ErrSingular
		}
	}
	return nil
}
