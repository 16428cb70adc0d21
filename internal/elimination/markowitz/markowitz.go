// Package markowitz is the elimination engine behind every sparse LU of this
// module. It factorizes a matrix of any shape and rank in three stages:
// singleton rows and columns, which need no arithmetic; a Markowitz search of
// the remaining nucleus; and a dense finish once that has filled in.
package markowitz

import (
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/sparse"
)

// Options control a factorization. The zero value is a good default.
type Options struct {
	// Rule is the stability test that a pivot must pass.
	Rule Rule
	// Threshold is the least size of a pivot relative to the entries that the
	// rule compares it with. The default is 0.1.
	Threshold float64
	// Tolerance declares a column dependent once its remaining entries are all
	// at most this fraction of its largest original one. The default is 1e-13.
	Tolerance float64
	// Search is the number of rows and columns examined for a pivot after which
	// the best so far is taken. The default is 4.
	Search int
	// DenseFrom is the density of the active matrix at which it is finished as a
	// dense one: sooner is faster, later fills less. The default is 0.45.
	DenseFrom float64
	// Threads is the number of goroutines for a large dense finish.
	Threads int
	// LooseSingletons exempts row singletons from Threshold. They cause no
	// growth, but their multipliers in L are then unbounded.
	LooseSingletons bool
	// KeepCorner leaves a square dense finish of full rank in Result.Corner.
	KeepCorner bool
	// OrderOnly drops L and U as they are made; the Result has neither.
	OrderOnly bool
	// Arena, if set, provides the workspace and the Result, which then last until
	// it is reset. A Factorizer must be given one always or never.
	Arena *work.Arena
	// Poll, if set, is called now and then with the number of pivots so far.
	// Returning false abandons the factorization.
	Poll func(pivots int) bool
}

func (o Options) withDefaults() Options {
	if o.Threshold == 0 {
		o.Threshold = 0.1
	}
	if o.Tolerance == 0 {
		o.Tolerance = 1e-13
	}
	if o.DenseFrom == 0 {
		o.DenseFrom = 0.45
	}
	if o.Search == 0 {
		o.Search = 4
	}
	return o
}

// Result is P·A·Q = L·U, with L unit lower triangular and U upper trapezoidal.
// All indices of L, U and Corner are in pivot order.
type Result struct {
	Rank int
	// Rows and Cols give the caller's index at each place of the pivot order.
	// Those past Rank were never pivoted on.
	Rows, Cols []int32
	// RowPlace and ColPlace are their inverses.
	RowPlace, ColPlace []int32
	// Diagonal holds the Rank pivots.
	Diagonal []float64
	// L and U hold the off-diagonal entries, each in an order in which a forward
	// substitution with L or Uᵀ may apply them.
	L, U []work.Entry
	// Corner holds both factors of the trailing block, diagonal included, whose
	// entries are then not in L and U. It is 0×0 without Options.KeepCorner.
	Corner kernels.Matrix
	// Overflow reports that a column was given up because it was no longer finite.
	Overflow bool
	// Work counts entries visited, in units of about one processor cycle.
	Work int64

	arena        *work.Arena
	cornerPlaces []int32
}

// Factorizer holds storage that is reused from one matrix to the next. The
// zero value is ready to use.
type Factorizer struct {
	opts Options
	// The places of rows and columns not yet pivoted on are unplaced. Until finish,
	// out.L and out.U have the caller's indices, except as early says.
	out        Result
	early      early
	matrix     *Columns
	rows, cols int
	packed     Columns
	singles    singletons
	active     active
	rules      rules
	dense      denseFinish
}

// early counts the leading entries of L and U that were given places at once.
type early struct {
	lowerCols int // those of L whose column was
	upperRows int // those of U whose row was
	upperBoth int // those of U whose column also was
}

const unplaced = -1

// Factorize factorizes the matrix with the given columns. Their indices must be
// in range and distinct, and their values finite. The result is the caller's to
// modify until the next call; it is nil if Options.Poll stopped the work.
func (f *Factorizer) Factorize(rows int, cols []sparse.Column, opts Options) *Result {
	f.packed.Set(cols)
	return f.FactorizePacked(rows, &f.packed, opts)
}

// FactorizePacked is Factorize without its copy of the columns.
func (f *Factorizer) FactorizePacked(rows int, cols *Columns, opts Options) *Result {
	f.start(rows, cols, opts)
	rule := f.rules.pick(f.opts)
	f.singles.load(f, rule == nil)
	f.singles.eliminate(f, rule == nil)
	f.early.lowerCols, f.early.upperBoth = len(f.out.L), len(f.out.U)
	f.active.load(f)
	f.early.upperRows = len(f.out.U)
	if !f.eliminateNucleus(rule) {
		return nil
	}
	f.finish()
	return &f.out
}

func (f *Factorizer) start(rows int, matrix *Columns, opts Options) {
	r, cols, arena := &f.out, len(matrix.Spans), opts.Arena
	f.opts, f.matrix, f.rows, f.cols = opts.withDefaults(), matrix, rows, cols
	*r = Result{
		Rows:     work.SizedIn(arena, r.Rows, rows),
		Cols:     work.SizedIn(arena, r.Cols, cols),
		RowPlace: work.Filled(work.SizedIn(arena, r.RowPlace, rows), rows, unplaced),
		ColPlace: work.Filled(work.SizedIn(arena, r.ColPlace, cols), cols, unplaced),
		Diagonal: work.SizedIn(arena, r.Diagonal, min(rows, cols)),
		L:        r.L[:0],
		U:        r.U[:0],

		arena:        arena,
		cornerPlaces: r.cornerPlaces,
	}
}

// record appends a pivot, in the caller's indices, to the pivot order.
func (r *Result) record(row, col int32, pivot float64) {
	k := r.Rank
	r.Diagonal[k] = pivot
	*work.Unchecked(r.Rows).At(k), *work.Unchecked(r.Cols).At(k) = row, col
	*work.Unchecked(r.RowPlace).At(int(row)), *work.Unchecked(r.ColPlace).At(int(col)) = int32(k), int32(k)
	r.Rank++
}

// pollInterval is the counted work between calls of Options.Poll.
const pollInterval = 1 << 22

// eliminateNucleus pivots until nothing acceptable is left, and reports false
// if it was told to stop. A nil rule is threshold partial pivoting.
func (f *Factorizer) eliminateNucleus(rule rule) bool {
	a := &f.active
	if rule != nil {
		rule.start(a)
	}
	nextPoll := int64(0)
	for a.liveRows > 0 && a.liveCols > 0 {
		if f.opts.Poll != nil && f.out.Work >= nextPoll {
			if !f.opts.Poll(f.out.Rank) {
				return false
			}
			nextPoll = f.out.Work + pollInterval
		}
		if f.opts.Rule < Symmetric && a.crowded() {
			return f.dense.finish(f)
		}
		var row, col int32
		if rule != nil {
			row, col = rule.choose(a)
		} else {
			row, col = a.search(nil)
		}
		if col == none {
			break
		}
		a.eliminate(row, col)
		if rule != nil {
			rule.changed(a)
		} else if !a.cancelledAny {
			a.eliminateFront()
		}
		a.release(row, col)
		f.dropFactors()
	}
	return true
}

func (f *Factorizer) dropFactors() {
	if f.opts.OrderOnly {
		f.out.L, f.out.U, f.early = f.out.L[:0], f.out.U[:0], early{}
	}
}

// finish completes the permutations and moves L and U to pivot order.
func (f *Factorizer) finish() {
	r := &f.out
	r.Diagonal = r.Diagonal[:r.Rank]
	f.dropFactors()
	placeRest(r.Rows, r.RowPlace, r.Rank)
	placeRest(r.Cols, r.ColPlace, r.Rank)
	e := f.early
	renumberRows(r.L, r.RowPlace)
	renumberCols(r.L[e.lowerCols:], r.ColPlace)
	renumberRows(r.U[e.upperRows:], r.RowPlace)
	renumberCols(r.U[e.upperBoth:], r.ColPlace)
	r.Work += int64(renumberWork * (len(r.L) + len(r.U) - e.upperBoth))
}

func placeRest(order, place []int32, next int) {
	for i := 0; next < len(order); i++ {
		if place[i] == unplaced {
			order[next], place[i] = int32(i), int32(next)
			next++
		}
	}
}

func renumberRows(entries []work.Entry, rowPlace []int32) {
	for k := range entries {
		entries[k].Row = *work.Unchecked(rowPlace).At(int(entries[k].Row))
	}
}

func renumberCols(entries []work.Entry, colPlace []int32) {
	for k := range entries {
		entries[k].Col = *work.Unchecked(colPlace).At(int(entries[k].Col))
	}
}
