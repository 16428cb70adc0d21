package presolve

import (
	"math"
	"slices"
)

// removeDependentRows takes out equations that are combinations of others, in their
// right-hand sides too. There is nothing to undo. Such a row costs the simplex method
// little, so the search ends after a few passes' worth of work.
func (p *presolver) removeDependentRows() {
	if !p.uses(DependentRows) {
		return
	}
	core, count := p.entangledEquations()
	if len(core) == 0 {
		return
	}
	g := echelon{pivotOf: make([]int32, len(p.cols)), work: make([]float64, len(p.cols)), budget: p.liveEntries + 10000}
	for _, i := range core {
		if g.budget < 0 {
			return
		}
		for _, k := range p.row(i) {
			count[p.entries[k].col]--
			g.add(p.entries[k].col, p.entries[k].value)
		}
		if g.reduce(p.rows[i].lower, count) {
			p.dropRow(i)
		}
	}
}

// entangledEquations returns the equations that are left after taking away, again and
// again, one that has a column to itself. count has their entries in each column.
func (p *presolver) entangledEquations() (core, count []int32) {
	count = make([]int32, len(p.cols))
	rowSum := make([]int32, len(p.cols)) // of the indices: the row itself if there is one
	left := make([]bool, len(p.rows))
	var singles []int32
	enter := func(i, times int32) {
		left[i] = times > 0
		for _, k := range p.row(i) {
			j := p.entries[k].col
			if count[j], rowSum[j] = count[j]+times, rowSum[j]+times*i; count[j] == 1 {
				singles = append(singles, j)
			}
		}
	}
	for i := range p.rows {
		if r := &p.rows[i]; !r.gone && r.isEquation() && r.count > 0 {
			core = append(core, int32(i))
			enter(int32(i), 1)
		}
	}
	for k := 0; k < len(singles); k++ {
		if j := singles[k]; count[j] == 1 {
			enter(rowSum[j], -1)
		}
	}
	return slices.DeleteFunc(core, func(i int32) bool { return !left[i] }), count
}

// echelon is Gaussian elimination, a row at a time.
type echelon struct {
	rows    []echelonRow
	pivotOf []int32 // by column: its row plus one, or zero

	work    []float64 // the present row, by column
	pattern []int32   // may repeat
	pending []int32   // the rows that have yet to be subtracted from it
	budget  int
}

// echelonRow has been divided by its pivot, which is not among its terms.
type echelonRow struct {
	pivot      int32
	terms      []term
	side, size float64 // the right-hand side, and the magnitude of its terms
}

func (g *echelon) add(j int32, v float64) {
	if g.work[j] == 0 {
		if g.pattern = append(g.pattern, j); g.pivotOf[j] > 0 {
			g.pending = append(g.pending, g.pivotOf[j]-1)
		}
	}
	g.work[j] = sum(g.work[j], v)
}

// reduce reports whether the present row is a combination of the earlier ones, and
// otherwise keeps it. It prefers a pivot in a column with a low count of later rows.
func (g *echelon) reduce(side float64, count []int32) (dependent bool) {
	size := math.Abs(side)
	for len(g.pending) > 0 {
		first := slices.Index(g.pending, slices.Min(g.pending))
		r := &g.rows[g.pending[first]]
		g.pending[first] = g.pending[len(g.pending)-1]
		g.pending, g.budget = g.pending[:len(g.pending)-1], g.budget-len(g.pending)-len(r.terms)
		if factor := g.work[r.pivot]; factor != 0 {
			g.work[r.pivot], side, size = 0, side-factor*r.side, size+math.Abs(factor)*r.size
			for _, t := range r.terms {
				g.add(t.index, -factor*t.value)
			}
		}
	}
	terms, largest := make([]term, 0, len(g.pattern)), 0.0
	for _, j := range g.pattern {
		if v := g.work[j]; v != 0 {
			terms, largest, g.work[j] = append(terms, term{j, v}), max(largest, math.Abs(v)), 0
		}
	}
	g.pattern, g.budget = g.pattern[:0], g.budget-len(g.pattern)
	best := -1
	for k, t := range terms {
		if math.Abs(t.value) >= 0.1*largest && (best < 0 || count[t.index] < count[terms[best].index]) {
			best = k
		}
	}
	if best < 0 {
		return len(terms) == 0 && math.Abs(side) <= slop*size
	}
	pivot := terms[best]
	terms = slices.Delete(terms, best, best+1)
	for k := range terms {
		terms[k].value /= pivot.value
	}
	g.rows = append(g.rows, echelonRow{pivot.index, terms, side / pivot.value, size / math.Abs(pivot.value)})
	g.pivotOf[pivot.index] = int32(len(g.rows))
	return false
}
