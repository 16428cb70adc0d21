package reid

import (
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

// run is a group of eliminations that share one slot, the hub, and commute.
// In a gathering run they all change the hub, x[hub] −= Σ μᵢ·x[i]: a stretch of
// a forward sweep. In a scattering run they all use it, x[i] −= μᵢ·x[hub]: a
// stretch of a backward sweep.
type run struct {
	hub        int32
	start, end int32 // of index and mu
	gathers    bool
}

// etas is M⁻¹, the product of all eliminations since the factorization.
type etas struct {
	runs  []run
	index []int32 // slots
	slots int     // above every index
	mu    []float64
	open  bool // the last run may be extended
}

func (e *etas) reset() {
	*e = etas{runs: e.runs[:0], index: e.index[:0], mu: e.mu[:0]}
}

// record appends the elimination x[other] −= mu·x[hub] or, if gathers is set,
// x[hub] −= mu·x[other].
func (e *etas) record(hub, other int32, mu float64, gathers bool) {
	if !e.open || e.runs[len(e.runs)-1].hub != hub {
		at := int32(len(e.index))
		e.runs, e.open = append(e.runs, run{hub, at, at, gathers}), true
	}
	e.index, e.mu = append(e.index, other), append(e.mu, mu)
	e.runs[len(e.runs)-1].end++
	e.slots = max(e.slots, int(other)+1)
}

func (e *etas) entries(r run) sparse.Column {
	return sparse.Column{Index: e.index[r.start:r.end], Value: e.mu[r.start:r.end]}
}

// apply performs the runs from first on, forwards or backwards, each as it is
// or transposed, with its multipliers times sign.
func (e *etas) apply(x *work.Vector, first int, backwards, trans bool, sign float64) {
	runs := e.runs[first:]
	if len(runs) == 0 {
		return
	}
	checkLength(x, e.slots)
	marked := x.Count()*sparseShare <= x.Len()
	if marked {
		x.Marks()
	} else {
		x.Forget()
	}
	values, ops := x.Values(), 2*len(runs)
	for k := range runs {
		if backwards {
			k = len(runs) - 1 - k
		}
		r := runs[k]
		c := e.entries(r)
		if r.gathers != trans {
			ops += len(c.Index)
			if sum := dot(c, values); sum != 0 {
				values[r.hub] += sign * sum
				if marked {
					x.Mark(int(r.hub))
				}
			}
		} else if hub := values[r.hub]; hub != 0 {
			axpy(sign*hub, c, values)
			ops += len(c.Index)
			if marked {
				markAll(x, c.Index)
			}
		}
	}
	x.State().Work += cyclesPerOp * int64(ops)
}

func markAll(x *work.Vector, indices []int32) {
	for _, i := range indices {
		x.Mark(int(i))
	}
}

// SolveM overwrites x, indexed by slot, with M⁻¹·x.
func (f *Form) SolveM(x *work.Vector) {
	f.etas.apply(x, 0, false, false, -1)
	f.clearDead(x)
}

// SolveMTrans overwrites x, indexed by slot, with M⁻ᵀ·x.
func (f *Form) SolveMTrans(x *work.Vector) { f.etas.apply(x, 0, true, true, -1) }

// MulM overwrites x, indexed by slot, with M·x.
func (f *Form) MulM(x *work.Vector) { f.etas.apply(x, 0, true, false, 1) }

// MulMTrans overwrites x, indexed by slot, with Mᵀ·x.
func (f *Form) MulMTrans(x *work.Vector) {
	f.etas.apply(x, 0, false, true, 1)
	f.clearDead(x)
}

// clearDead zeroes the entries of x in the slots of deleted rows.
func (f *Form) clearDead(x *work.Vector) {
	for _, s := range f.dead {
		if x.Values()[s] != 0 {
			x.Touch(int(s))
			x.Values()[s] = 0
		}
	}
}
