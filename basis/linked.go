package basis

import (
	"math"

	"github.com/blocklu/blocklu/basis/internal/linked"
	"github.com/blocklu/blocklu/internal/elimination/markowitz"
	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/work"
)

// linkedFactors is the Forrest-Tomlin method in the layout for hypersparse
// results: see package linked.
type linkedFactors struct {
	b      *Basis
	lu     linked.Factors
	staged stagedUpdate
}

// The work of a solve, for the call, for an arc, and for a nonzero of the result;
// and that of carrying the updates, for each of their backward arcs.
const linkedCall, linkedArc, linkedNonzero, linkedCarried = 150, 12, 20, 28

func (f *linkedFactors) restart(r *markowitz.Result) {
	b := f.b
	f.lu.Reset(r, b.scaling.rows, b.columns.checksum, b.policy.room)
	f.staged = stagedUpdate{}
	b.policy.factorWork += int64(12*b.m + 20*(f.lu.Nonzeros-b.m))
}

func (f *linkedFactors) solve(dst, rhs *work.Vector) error { return f.solveVector(dst, rhs, true) }

// solveVector solves with B. The least entry of rhs counts as data if it is exact.
func (f *linkedFactors) solveVector(dst, rhs *work.Vector, exact bool) error {
	largest, least := f.lu.Load(rhs.List(), rhs.Values())
	if !fault.Finite(largest) {
		f.lu.Discard(false)
		return notFinite(rhs)
	}
	drop := f.b.scaling.negligible * largest
	if exact {
		drop = sparing(drop, least)
	}
	f.lu.Begin(false, drop)
	f.finish(false, dst)
	return nil
}

func (f *linkedFactors) solveTrans(dst, rhs *work.Vector) error {
	values, sizes, largest, least := rhs.Values(), f.b.columns.size, 0.0, math.Inf(1)
	for _, p := range rhs.List() {
		f.lu.LoadTrans(int(p), values[p])
		size := math.Abs(values[p]) / sizes[p]
		largest, least = max(largest, size), min(least, size)
	}
	if !fault.Finite(largest) {
		f.lu.Discard(true)
		return notFinite(rhs)
	}
	f.lu.Begin(true, sparing(f.b.scaling.negligible*largest, least))
	f.finish(true, dst)
	return nil
}

func (f *linkedFactors) solveRow(dst *work.Vector, p int) (largest float64, err error) {
	s := &f.staged
	f.lu.LoadTrans(p, 1)
	f.lu.Begin(true, f.b.scaling.negligible/f.b.columns.size[p])
	if s.hasEta, s.largest = true, f.lu.Stage(true); s.hasSpike {
		s.product = f.lu.Product(true)
	}
	return f.finish(true, dst).Largest, nil
}

// solveColumn makes two solves: their nonzeros have too little in common for one
// pass to serve both. The second comes first, since dst may be rhs2.
func (f *linkedFactors) solveColumn(dst, dst2, rhs2 *work.Vector) (checksum float64, err error) {
	if rhs2 != nil {
		if err := f.solveVector(dst2, rhs2, false); err != nil {
			return 0, err
		}
	}
	s, l := &f.staged, &f.b.last
	f.lu.LoadColumn(l.column.Index, l.column.Value)
	f.lu.Begin(false, f.b.columnDrop())
	f.lu.Stage(false)
	if s.hasSpike = true; s.hasEta {
		s.product = f.lu.Product(false)
	}
	return f.finish(false, dst).Checksum, nil
}

func (f *linkedFactors) finish(trans bool, dst *work.Vector) linked.Outcome {
	o := f.lu.Finish(trans, dst)
	total := linkedCall + linkedArc*int64(o.Steps) + linkedNonzero*int64(dst.Count())
	f.b.count(total, min(linkedCarried*int64(o.Carried), total))
	f.b.policy.layout.sampleLinked(dst.Count(), total)
	return o
}

func (f *linkedFactors) replace(u update) reason {
	reciprocal, why := f.staged.judge(u, f.lu.Scale(u.position), &f.b.opts)
	if why == notDue {
		f.lu.Replace(u.position, reciprocal, f.b.last.measures.checksum)
		f.staged = stagedUpdate{}
		f.b.meter.count(200, 0)
	}
	return why
}

func (f *linkedFactors) describe(s *Stats) {
	s.FactorNonzeros, s.Order, s.UpdateNonzeros = f.lu.Nonzeros, f.b.policy.updates, f.lu.EtaNonzeros+f.lu.SpikeNonzeros
	s.Density = density(f.lu.SpikeNonzeros, f.b.m, s.Order)
}
