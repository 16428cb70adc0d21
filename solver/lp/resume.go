package lp

import (
	"math"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/model"
)

// edits records what has changed since the engine last saw the problem.
type edits struct {
	// bounds lists the variables whose bounds have changed, unless manyBounds.
	bounds     []int32
	manyBounds bool
	costs      bool
	// moved says that the caller has chosen another basis. weights, if not empty,
	// holds its steepest-edge weights, in the order of its basic variables.
	moved   bool
	weights []float64

	// If reshaped, rows and columns hold the engine's index of each present row and
	// column, or added, and touched lists the engine's columns with new entries.
	reshaped      bool
	rows, columns []int32
	touched       []int32
	anyEntry      bool    // entries may have changed anywhere
	spread        float64 // the ratio of the largest entry to the smallest
	renumber      []int32 // scratch
}

const added = -1

func (c *edits) reset() {
	c.bounds, c.touched, c.weights = c.bounds[:0], c.touched[:0], c.weights[:0]
	c.manyBounds, c.costs, c.moved, c.reshaped, c.anyEntry = false, false, false, false, false
}

func (c *edits) noteBounds(variable, variables int) {
	if c.manyBounds = c.manyBounds || c.reshaped || len(c.bounds) >= variables; !c.manyBounds {
		c.bounds = append(c.bounds, int32(variable))
	}
}

func (c *edits) noteColumn(j int32) {
	const maxTouched = 16 // beyond this, one factorization is cheaper than the updates
	if c.anyEntry = c.anyEntry || len(c.touched) >= maxTouched; !c.anyEntry && j != added {
		c.touched = append(c.touched, j)
	}
}

func (c *edits) noteShape(rows, cols int) {
	if !c.reshaped {
		c.reshaped, c.rows, c.columns = true, identity(c.rows, rows), identity(c.columns, cols)
	}
}

func identity(list []int32, n int) []int32 {
	list = work.Sized(list, n)
	for k := range list {
		list[k] = int32(k)
	}
	return list
}

// resume takes in the edits, at the old basis or else at last. It reports false if
// the engine must start afresh instead.
func (e *engine) resume(c *edits, last *model.Basis) bool {
	if e.broken || e.Method != e.method || e.Interval != e.interval || !e.factorsSuit() || c.anyEntry && !c.reshaped {
		return false
	}
	e.repairs = 0
	switch {
	case c.reshaped:
		if !e.reshape(c) {
			return false
		}
	case !e.tidy || c.costs || c.manyBounds || !e.takeBounds(c.bounds):
		e.reload()
	}
	if (c.costs || c.reshaped) && !e.costsAreScaled() {
		return false
	}
	if c.moved {
		e.moveTo(last, c.weights)
	}
	return !e.broken
}

// reload takes all costs and bounds from the problem.
func (e *engine) reload() {
	e.LoadView(e.problem)
	e.useForm()
}

// useForm makes the costs and bounds of the form, but for the far bounds, the
// working ones.
func (e *engine) useForm() {
	e.relaxed, e.altered, e.tidy = false, false, false
	for j := range e.Lower {
		e.dropFarBounds(j)
	}
	copy(e.cost, e.Cost)
	e.restoreBounds()
}

// farMove is the change of a nonbasic value beyond which xB is not updated, since
// a move back would leave its rounding error behind.
const farMove = 1e4

// takeBounds takes in new bounds of a few variables, and keeps the engine tidy. It
// reports false if the caller must reload instead.
func (e *engine) takeBounds(changed []int32) bool {
	e.scratch.Reset()
	moved := false
	for _, v := range changed {
		j := int(v)
		wasFree := e.isFree(j)
		e.LoadBounds(e.problem, j)
		e.dropFarBounds(j)
		e.lower[j], e.upper[j] = e.Lower[j], e.Upper[j]
		if wasFree || e.isFree(j) {
			return false
		}
		if p := e.position[j]; p >= 0 {
			e.lowerB[p], e.upperB[p] = e.lower[j], e.upper[j]
			continue
		}
		before := e.x[j]
		e.place(j, e.d[j] < -e.dualTol || e.move[j] < 0 && e.d[j] <= e.dualTol)
		e.rows.setPriced(j, e.move[j] != 0)
		if e.move[j] != 0 {
			e.dualError = max(e.dualError, e.dualViolation(j))
		}
		if change := e.x[j] - before; math.Abs(change) > farMove {
			return false
		} else if change != 0 {
			e.scratch.AddColumn(change, e.Column(j))
			moved = true
		}
	}
	if moved {
		e.note(e.factors.Solve(e.scratch, e.scratch))
		change := e.scratch.Values()
		for _, p := range e.scratch.Pattern() {
			e.xB[p] -= change[p]
		}
		e.age++
	}
	return true
}
