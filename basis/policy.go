package basis

import "github.com/blocklu/blocklu/schur"

// A cycle is a factorization and the updates that follow it.
//
// policy decides when to refactorize and which method to use next. It goes by
// counted work alone, so a run repeats exactly.
type policy struct {
	method  Method // in use; never Auto
	rows    int    // of the matrix that was factorized
	room    int    // for updates
	updates int    // since the last factorization

	// Work since, and including, the last factorization.
	factorWork int64
	carryWork  int64 // of the solves, on the updates alone
	solveWork  int64 // of the solves in all

	layout layoutChoice

	// tight is the number of coming factorizations that use a strict threshold.
	tight int
	// cost is, for each method, the work of a pivot in its latest cycle.
	cost   [numMethods]int64
	cycles int // cycles since the method changed
}

// due returns a reason to refactorize at this replacement, or notDue.
//
// The work of carrying k updates through a solve grows about linearly in k. The
// mean work of a pivot is then least if a cycle ends once the total carried
// equals the work of the factorization and of laying it out. The factor 3/2
// corrects the counts to measured times; the optimum is flat from 1 to 2.
func (p *policy) due(opts *Options, layoutWork int64) reason {
	switch {
	case opts.Interval > 0 && p.updates+1 >= opts.Interval:
		return scheduled
	case opts.Interval == 0 && 2*(p.carryWork+p.layout.loss()) > 3*(p.factorWork+layoutWork):
		return costly
	case p.updates >= p.room:
		return full
	}
	return notDue
}

func (p *policy) count(total, carrying int64) {
	p.solveWork += total
	p.carryWork += carrying
}

// nextMethod ends a cycle and returns the method for the next.
//
// Auto prefers Forrest-Tomlin, which does the least work for an update. When its
// stability test cuts a cycle short, block-LU, which needs no such test, gets a
// turn, and stays while its pivots cost less; a stay is bounded so that the
// comparison is renewed.
func (p *policy) nextMethod(opts Options, why reason) Method {
	const fewUpdates, strictCycles, longestStay = 4, 4, 8
	if why == inaccurate && p.updates < fewUpdates {
		p.tight = strictCycles
	}
	switch {
	case opts.Method != Auto:
		return opts.Method
	case opts.Factorize != nil:
		return BlockLU
	case why == requested || p.method == Auto:
		return ForrestTomlin
	}
	p.cost[p.method] = (p.factorWork + p.solveWork) / int64(p.updates+1)
	if p.method == ForrestTomlin && why == unstable && p.cost[ForrestTomlin] > p.cost[BlockLU] ||
		p.method == BlockLU && p.cycles < longestStay && p.cost[BlockLU] < p.cost[ForrestTomlin] {
		return BlockLU
	}
	return ForrestTomlin
}

// mayLink reports whether the next cycle may use linked factors. Their C is
// factorized without interchanges, so block-LU does without them where it was
// called in for its stability, and where C is too small to matter.
func (p *policy) mayLink(opts Options, next Method, why reason, m int) bool {
	const fewRows = 64
	return next == ForrestTomlin ||
		opts.Method == BlockLU && opts.Factorize == nil && opts.Schur == schur.LU && !opts.Unguarded && why != unstable && m > fewRows
}

func (p *policy) threshold(opts Options) float64 {
	const strict = 0.7
	if opts.Threshold == 0 && p.tight > 0 {
		return strict
	}
	return opts.Threshold
}

// restart begins a cycle on a matrix of m rows.
func (p *policy) restart(opts Options, method Method, m int) {
	if p.cycles++; method != p.method {
		p.cycles = 0
	}
	p.method, p.rows, p.updates, p.carryWork, p.solveWork = method, m, 0, 0, 0
	p.tight = max(p.tight-1, 0)
	// Room costs a little in every dense solve, and only large hypersparse bases
	// can use much of it.
	p.room = 128 + min(m/4, 1<<13+m/64)
	if opts.Interval > 0 {
		p.room = min(opts.Interval, max(p.room, 1<<14))
	}
}
