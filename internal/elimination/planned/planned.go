// Package planned factorizes a square nonsingular matrix in an order that is planned
// from its pattern, where package markowitz searches for each pivot in turn.
//
// The matrix is permuted to block upper triangular form. Each diagonal block gets an
// order that causes little fill, and one of two eliminations: multifrontal if it
// fills in enough for dense kernels to pay, and otherwise left-looking. The blocks
// above the diagonal are used as they are.
//
// Rows and columns are the caller's. A position is a place in the planned order,
// and a place is one in the final pivot order. Pivoting stays within a block.
package planned

import (
	"context"
	"errors"
	"fmt"

	"github.com/blocklu/blocklu/internal/elimination/frontal"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/internal/work/memory"
)

const none = -1

var (
	// ErrSingular reports a matrix that is singular, or nearly so, or whose elimination
	// overflows. Only a search for pivots can say more.
	ErrSingular  = errors.New("a pivot is missing")
	errStructure = fmt.Errorf("%w: no permutation fills the diagonal", ErrSingular)
	// ErrUnsuitable reports that the plan is, or has turned out, a poor one.
	ErrUnsuitable = errors.New("the planned order does not suit the matrix")
)

// Engine names the elimination of a block.
type Engine uint8

// The engines. ByFill chooses for each block.
const (
	ByFill Engine = iota
	LeftLooking
	Multifrontal
)

// Options control the analysis and the factorization.
type Options struct {
	Engine Engine
	// Threshold is the least size of a pivot relative to the rest of its column, and
	// Tolerance that relative to its column of the scaled matrix.
	Threshold, Tolerance float64
	// NoScaling leaves the matrix unscaled.
	NoScaling bool
	Threads   int
	// Once says that no workspace is to be kept, so that each part goes as soon as it has served.
	Once bool
	// MemoryLimit is in bytes; 0 is none.
	MemoryLimit int64
	// Progress, if set, is called now and then with the pivots so far and their total.
	Progress func(pivots, total int)
}

// Factor holds the factors of R·A·C. The zero value is ready for Factorize.
type Factor struct {
	// RowScale and ColumnScale are the diagonals R and C, or empty for none.
	RowScale, ColumnScale []float64
	// Rows and Columns give the caller's index at each place, and RowPlace the reverse.
	Rows, Columns, RowPlace []int32
	// Diagonal holds the pivots.
	Diagonal []float64
	// Matched reports that the rows were matched to the columns by magnitude.
	Matched bool
	// Blocks is the number of diagonal blocks.
	Blocks int

	rowAt, columnAt []int32 // by position
	stages          []stage
	fronts          []*frontal.Factor // storage for the stages
	inUse           int               // of those

	// The left-looking blocks are L·Û·D with unit triangles. upper also holds the blocks
	// above the diagonal, ahead of Û in each column. Both lists go by columns.
	lower, upper       []work.Entry
	lowerEnd, upperEnd []int32 // of the entries before each place
	// What a solve multiplies by on the side of the rows and of the columns, by place.
	rowFactor, columnFactor []float64

	opts     Options
	budget   memory.Budget
	analysed int64 // bytes counted for the analysis
	expected estimate
	above    int // bounds the entries above the diagonal blocks
	done     int // pivots before the present stage
	progress func(pivots int)
	scaled   []float64 // the values of R·A·C, for the multifrontal blocks
	left     leftLooking
	analysis *analysis
}

// stage is a run of blocks of order 1, which are their own pivots, followed by a
// larger block, which may be empty.
type stage struct {
	singles, first, end int32
	front               *frontal.Factor // nil for a left-looking block
}

// smallForSearch is the number of entries below which a search for pivots is cheaper than
// a last try at a plan.
const smallForSearch = 50_000

// Factorize analyses and factorizes a, with more effort if less has failed. After an
// error f holds no factors.
func (f *Factor) Factorize(ctx context.Context, a *work.Compressed, opts Options) error {
	if f.opts = opts; f.analysis == nil {
		f.analysis = new(analysis)
	}
	e := asGiven
	if !f.analysis.findHoles(a) {
		e = matched
	}
	for ; ; e++ {
		if err := f.analyze(ctx, a, e); err != nil {
			return err
		}
		if opts.Once {
			f.analysis.release()
		}
		err := f.eliminate(ctx, a, false)
		if e == dominant && err == nil && !f.solvesWell(a) {
			return ErrUnsuitable
		}
		if e == dominant || e == matched && (opts.NoScaling || opts.Engine == ByFill && len(a.Index) < smallForSearch) {
			return err
		}
		if err == ErrSingular && !opts.NoScaling && f.analysis.scales.Bad((*square)(a)) {
			e = matched // only other scales can help
		} else if err != ErrUnsuitable {
			return err
		}
	}
}

// Follow factorizes a in the pivot order of another factorization, with its scales,
// as one left-looking block. Rows are exchanged only where a pivot fails.
func (f *Factor) Follow(ctx context.Context, a *work.Compressed, opts Options, rows, columns []int32, rowScale, columnScale []float64, nonzeros int) error {
	f.opts, f.Matched, f.Blocks, f.analysed, f.inUse, f.above = opts, false, 1, 0, 0, 0
	f.rowAt, f.columnAt = append(f.rowAt[:0], rows...), append(f.columnAt[:0], columns...)
	f.RowScale, f.ColumnScale = append(f.RowScale[:0], rowScale...), append(f.ColumnScale[:0], columnScale...)
	f.stages = append(f.stages[:0], stage{end: int32(len(rows))})
	f.expected = estimate{entries: float64(nonzeros), work: float64(nonzeros) * float64(len(rows))}
	return f.eliminate(ctx, a, false)
}

// Refactorize factorizes new values in the pattern of the last matrix, with the same
// scales and order. The left-looking blocks keep their pivots too, and the error is
// ErrUnsuitable if those have gone stale. It allocates nothing once warm.
func (f *Factor) Refactorize(ctx context.Context, a *work.Compressed) error {
	return f.eliminate(ctx, a, true)
}

// Restore brings back the factors of a, the last matrix to be factorized without error.
func (f *Factor) Restore(a *work.Compressed) {
	opts := f.opts
	f.opts.Progress, f.opts.MemoryLimit = nil, 0
	err := f.eliminate(context.Background(), a, true)
	if f.opts = opts; err != nil {
		panic(err) // the same operations have succeeded on the same values
	}
}

// Delays returns the number of times that a pivot was passed on to a later front.
func (f *Factor) Delays() (n int) {
	for _, front := range f.fronts[:f.inUse] {
		n += front.Delays
	}
	return n
}

// HasFronts reports whether any block is multifrontal.
func (f *Factor) HasFronts() bool { return f.inUse > 0 }

// Trim releases the storage that solves do not need. The analysis is kept.
func (f *Factor) Trim() {
	f.analysis, f.left, f.scaled = nil, leftLooking{}, nil
	clear(f.fronts[f.inUse:])
	f.fronts = f.fronts[:f.inUse]
	for _, front := range f.fronts {
		front.Trim()
	}
}

// Bytes returns the storage that the factors and the plan hold.
func (f *Factor) Bytes() int64 {
	bytes := memory.Of(f.RowScale, f.ColumnScale, f.Diagonal, f.rowFactor, f.columnFactor, f.scaled) + memory.Of(f.lower, f.upper) +
		memory.Of(f.Rows, f.Columns, f.RowPlace, f.rowAt, f.columnAt, f.lowerEnd, f.upperEnd) + memory.Of(f.stages)
	for _, front := range f.fronts {
		bytes += front.Bytes()
	}
	return bytes
}
