package markowitz

import (
	"math"
	"slices"

	"github.com/blocklu/blocklu/internal/elimination/denselu"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
)

// denseFinish factorizes the active matrix as a dense one.
type denseFinish struct {
	data       []float64
	rows, cols []int32   // the caller's index of each dense row and column
	order      []int64   // count and number of each live column
	scale      []float64 // by caller's column: what it was divided by
}

// smallestDense is the order below which a dense finish costs more than it saves.
const smallestDense = 24

// crowded reports whether the active matrix is best finished as a dense one.
func (a *active) crowded() bool {
	return float64(a.entries) >= a.opts.DenseFrom*float64(a.liveRows)*float64(a.liveCols) &&
		min(a.liveRows, a.liveCols) >= smallestDense && a.colsByCount.first(1) >= a.colsByCount.n
}

// finish reports false if it was told to stop.
func (d *denseFinish) finish(f *Factorizer) bool {
	block, r := d.load(f), &f.out
	proceed := func(pivots int) bool { return f.opts.Poll == nil || f.opts.Poll(r.Rank+pivots) }
	var rank int
	var finished bool
	if f.opts.Rule == Partial {
		rank, finished = denselu.FactorWhile(block, d.rows, d.cols, f.opts.Tolerance, f.opts.Threads, proceed)
	} else {
		rank = factorCompletely(block, d.rows, d.cols, f.opts.Tolerance, func(k int) bool { return k%16 != 0 || proceed(k) })
		finished = rank != none
	}
	if !finished {
		return false
	}
	d.store(f, block, rank)
	return true
}

// store adds the factors of the block to the result.
func (d *denseFinish) store(f *Factorizer, block kernels.Matrix, rank int) {
	r := &f.out
	for j, name := range d.cols {
		upper := block.Data[j*block.Stride:][:min(j+1, rank)]
		kernels.Scale(d.scale[name], upper)
	}
	for k := range rank {
		r.record(d.rows[k], d.cols[k], block.Data[k*block.Stride+k])
	}
	r.Work += int64(block.Rows) * int64(block.Cols) * int64(denseEntryWork+rank/densePivotsPerWork)
	if f.opts.OrderOnly {
		return
	}
	if f.opts.KeepCorner && r.Rank == f.rows && r.Rank == f.cols {
		r.Corner = block
		return
	}
	r.spread(block, rank, d.rows, d.cols)
}

// spread appends the nonzeros of a factorized block, whose rows and columns have
// the given names, to L and U.
func (r *Result) spread(block kernels.Matrix, rank int, rows, cols []int32) {
	for j, name := range cols {
		for i, v := range block.Data[j*block.Stride:][:block.Rows] {
			e := work.Entry{Row: rows[i], Col: name, Value: v}
			switch {
			case v == 0:
			case i < min(j, rank):
				r.U = r.appendEntry(r.U, e)
			case i > j && j < rank:
				r.L = r.appendEntry(r.L, e)
			}
		}
	}
}

func (r *Result) appendEntry(to []work.Entry, e work.Entry) []work.Entry {
	to = work.ExtendedIn(r.arena, to, 1)
	to[len(to)-1] = e
	return to
}

// SpreadCorner moves the entries of the Corner to L and U.
func (r *Result) SpreadCorner() {
	r.cornerPlaces = work.Sized(r.cornerPlaces, r.Corner.Rows)
	for k := range r.cornerPlaces {
		r.cornerPlaces[k] = int32(r.Rank - r.Corner.Rows + k)
	}
	r.spread(r.Corner, r.Corner.Rows, r.cornerPlaces, r.cornerPlaces)
	r.Corner = kernels.Matrix{}
}

// load copies the live rows and columns. Each column is divided by a power of
// two near its largest original entry, so that one tolerance serves them all.
func (d *denseFinish) load(f *Factorizer) kernels.Matrix {
	a := &f.active
	d.rows, d.cols, d.scale = d.rows[:0], d.cols[:0], work.SizedIn(f.opts.Arena, d.scale, f.cols)
	for i := range a.rows {
		if a.rows[i].count != none {
			a.slot[i] = int32(len(d.rows))
			d.rows = append(d.rows, a.rowName[i])
		}
	}
	stride := (a.liveRows + 7) &^ 7
	d.data = work.ZeroedIn(f.opts.Arena, d.data, stride*a.liveCols)
	d.order = d.order[:0]
	for j := range a.cols {
		if count := a.cols[j].count; count != none {
			d.order = append(d.order, int64(count)<<32|int64(j))
		}
	}
	slices.Sort(d.order) // short columns first keep more of the zeros
	for _, key := range d.order {
		j := int32(key)
		scale := powerOfTwo(a.cols[j].tiny / f.opts.Tolerance)
		to, inverse := d.data[len(d.cols)*stride:], 1/scale
		index, value := a.column(j)
		for k, i := range index {
			to[a.slot[i]] = value[k] * inverse
		}
		d.cols = append(d.cols, a.colName[j])
		d.scale[a.colName[j]] = scale
	}
	return kernels.Matrix{Rows: a.liveRows, Cols: a.liveCols, Stride: stride, Data: d.data}
}

// powerOfTwo rounds v down to a power of two whose reciprocal is finite.
func powerOfTwo(v float64) float64 {
	return math.Float64frombits(min(max(math.Float64bits(v)>>52, 1), 2045) << 52)
}
