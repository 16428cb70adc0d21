package basis

import (
	"math"

	"github.com/blocklu/blocklu/basis/internal/linked"
	"github.com/blocklu/blocklu/internal/elimination/markowitz"
	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

// linkedFactors is the layout for hypersparse results, with Forrest-Tomlin or
// block-LU updates: see package linked. There C is nearly a permuted triangle, so
// block-LU keeps sparse factors of it, which each update borders by a row and a column.
type linkedFactors struct {
	b      *Basis
	lu     linked.Factors
	staged stagedUpdate
}

func (f *linkedFactors) restart(r *markowitz.Result) {
	b := f.b
	f.lu.Reset(r, b.scaling.rows, b.policy.room, &b.memory.lasting)
	f.staged = stagedUpdate{}
	b.policy.factorWork += int64(linkRowWork*b.m + linkEntryWork*(f.lu.Nonzeros-b.m))
}

func (f *linkedFactors) solve(dst, rhs *work.Vector) error { return f.solveVector(dst, rhs, true) }

// solveVector solves with B. The least entry of rhs counts as data if it is exact.
func (f *linkedFactors) solveVector(dst, rhs *work.Vector, exact bool) error {
	largest, least := f.lu.Load(rhs.List(), rhs.Values())
	if !fault.Finite(largest) {
		f.lu.Discard()
		return notFinite(rhs)
	}
	drop := f.b.scaling.negligible * largest
	if exact {
		drop = sparing(drop, least)
	}
	f.lu.Begin(false, drop)
	_, err := f.finish(false, dst)
	return err
}

func (f *linkedFactors) solveTrans(dst, rhs *work.Vector) error {
	values, sizes, largest, least := rhs.Values(), f.b.columns.size, 0.0, math.Inf(1)
	for _, p := range rhs.List() {
		f.lu.LoadTrans(int(p), values[p])
		size := math.Abs(values[p]) / sizes[p]
		largest, least = max(largest, size), min(least, size)
	}
	if !fault.Finite(largest) {
		f.lu.Discard()
		return notFinite(rhs)
	}
	f.lu.Begin(true, sparing(f.b.scaling.negligible*largest, least))
	_, err := f.finish(true, dst)
	return err
}

func (f *linkedFactors) solveRow(dst *work.Vector, p int) (largest float64, err error) {
	s := &f.staged
	f.lu.LoadTrans(p, 1)
	f.lu.Begin(true, f.b.scaling.negligible/f.b.columns.size[p])
	if s.hasEta, s.largest = true, f.lu.Stage(true); s.hasSpike {
		s.product = f.lu.Product(true)
	}
	return f.finish(true, dst)
}

// solveColumn makes two solves: their nonzeros have too little in common for one
// pass to serve both. The second comes first, since dst may be rhs2.
func (f *linkedFactors) solveColumn(dst, dst2, rhs2 *work.Vector) error {
	if rhs2 != nil {
		if err := f.solveVector(dst2, rhs2, false); err != nil {
			return err
		}
	}
	s, l := &f.staged, &f.b.last
	f.lu.LoadColumn(l.column.Index, l.column.Value)
	f.lu.Begin(false, f.b.columnDrop())
	f.lu.Stage(false)
	if s.hasSpike = true; s.hasEta {
		s.product = f.lu.Product(false)
	}
	_, err := f.finish(false, dst)
	return err
}

func (f *linkedFactors) finish(trans bool, dst *work.Vector) (largest float64, err error) {
	o := f.lu.Finish(trans, dst)
	total := linkedCall + linkedArc*int64(o.Steps) + linkedNonzero*int64(dst.Count())
	f.b.count(total, min(linkedCarried*int64(o.Carried), total))
	f.b.policy.layout.sampleLinked(dst.Count(), total)
	if !fault.Finite(o.Largest) {
		return 0, overflowed(dst, nil)
	}
	return o.Largest, nil
}

func (f *linkedFactors) replace(u update) reason {
	reciprocal, why := f.staged.judge(u, f.lu.Scale(u.position), f.b)
	if why == notDue {
		if f.b.policy.method == BlockLU {
			f.b.last.multiplier *= deletionCredit // which is not earned
			f.lu.Border(u.position, reciprocal)
		} else {
			f.lu.Replace(u.position, reciprocal)
		}
		f.staged = stagedUpdate{}
		f.b.meter.count(updateWork, 0)
	}
	return why
}

func (f *linkedFactors) describe(s *Stats) {
	s.FactorNonzeros, s.Order, s.UpdateNonzeros = f.lu.Nonzeros, f.b.policy.updates, f.lu.EtaNonzeros+f.lu.SpikeNonzeros
	s.Density = density(f.lu.SpikeNonzeros, f.b.m, s.Order)
}

func (f *linkedFactors) stageRow(row sparse.Column, scale float64) float64 {
	size := 0.0
	for k, p := range row.Index {
		f.lu.LoadTrans(int(p), row.Value[k]*scale)
		size = max(size, math.Abs(row.Value[k]*scale)/f.b.columns.size[p])
	}
	f.lu.Begin(true, f.b.scaling.negligible*size/rowSparing)
	f.staged = stagedUpdate{}
	defer f.lu.Discard()
	return f.lu.Stage(true)
}

func (f *linkedFactors) appendRow(_ sparse.Column, scale float64) {
	f.lu.AppendRow(f.b.scaling.rows, scale)
	f.b.meter.count(updateWork, 0)
}

func (f *linkedFactors) renumber(rows, positions []int32) {
	f.lu.Renumber(f.b.scaling.rows, rows, positions)
	f.staged = stagedUpdate{}
}
