package basis

import (
	"math"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/sparse"
)

// lastSolves remembers the last SolveRow and SolveColumn on the present factors,
// ρ = B⁻ᵀ·eₚ and α = B⁻¹·a, and judges their pivot αₚ.
//
// The usual test, to compare αₚ with ρᵀ·a, misses the errors that the updates
// have built into the factors, because both solves share them. To first order the
// error of αₚ is ρᵀ·(a − B·α). That costs a product with B, so it is computed only
// when a checksum of the residual suggests that it may be large: for a fixed
// probe vector u, the product uᵀ·B is kept up to date column by column.
type lastSolves struct {
	hasRow   bool
	position int
	rowSize  float64 // the largest entry of ρ, for the scaled rows

	hasColumn bool
	column    sparse.Column
	measures  measures      // of column
	largest   float64       // entry of α times its column's size, for the product form
	alpha     sparse.Vector // a copy, if α came with no row
	hasAlpha  bool

	hasPivot   bool
	pivot      float64
	inaccurate bool
	// multiplier is the largest that the update makes, for columns of size one. It
	// starts as that of the row, and a method that knows better sets it.
	multiplier float64

	// The results of the solves that the caller did not ask for.
	ownRow, ownColumn sparse.Vector
}

const (
	// inaccuratePivot is the relative error of a pivot that calls for new factors.
	inaccuratePivot = 5e-8
	// inaccurateUpdate is the relative difference between the pivot and its value
	// in the updated factors at which an update is refused.
	inaccurateUpdate = 1e-9
)

// smallPivot is the size of a pivot, with both columns scaled to size one, below
// which only a factorization can tell whether the new matrix is singular.
const smallPivot = 1e-10

// probe returns entry i of u: a hash of i, of either sign and between 1 and 2.
func probe(i int32) float64 {
	h := uint64(i+1) * 0x9e3779b97f4a7c15
	h = (h ^ h>>32) * 0xd6e8feb86659fd93
	return math.Float64frombits(h&(1<<63) | 0x3ff<<52 | h<<1>>12)
}

func (l *lastSolves) forget() { l.hasRow, l.hasColumn, l.hasPivot = false, false, false }

func (b *Basis) noteRow(p int, rho *sparse.Vector, largest float64) {
	l := &b.last
	l.hasRow, l.position, l.rowSize = true, p, largest
	if l.hasColumn && l.hasAlpha {
		b.judgePivot(rho, &l.alpha)
	}
}

func (b *Basis) noteColumn(alpha *sparse.Vector) {
	l := &b.last
	l.hasColumn = true
	if b.policy.method == ProductForm {
		l.largest = 0
		for _, p := range alpha.Pattern() {
			if size := math.Abs(alpha.AtVec(int(p))) * b.columns.size[p]; size > l.largest {
				l.largest = size
			}
		}
	}
	if l.hasAlpha = !l.hasRow; l.hasRow {
		b.judgePivot(nil, alpha)
	} else if isDense(alpha) {
		b.sized(&l.alpha).SetDense(alpha.Values())
	} else {
		b.sized(&l.alpha).CopyFrom(alpha)
	}
}

func (b *Basis) sized(v *sparse.Vector) *sparse.Vector {
	if v.Len() != b.m {
		v.Resize(b.m)
	}
	return v
}

// judgePivot notes the pivot and whether it is inaccurate. If it needs ρ, and
// that is nil, it solves for it again.
func (b *Basis) judgePivot(rho, alpha *sparse.Vector) {
	l := &b.last
	l.hasPivot, l.pivot, l.inaccurate = true, alpha.AtVec(l.position), false
	limit := inaccuratePivot * math.Abs(l.pivot)
	checksum := math.Abs(l.measures.checksum - dot(alpha, b.columns.checksum)) // |uᵀ·(a − B·α)|
	if checksum*l.rowSize <= limit || b.opts.Unguarded || b.isSmall(l.pivot) {
		return
	}
	if rho == nil {
		rho = b.sized(&l.ownRow)
		if _, err := b.factors.solveRow((*work.Vector)(rho), l.position); err != nil {
			l.hasRow, l.inaccurate = false, true
			return
		}
	}
	row := rho.Values()
	drift := l.column.Dot(row)
	for p, v := range alpha.Values() {
		if v != 0 {
			drift -= v * b.columns.At(p).Dot(row)
		}
	}
	l.inaccurate = !(math.Abs(drift) <= limit)
	b.meter.count(int64(b.m+productEntryWork*b.columns.entries), 0)
}

func (b *Basis) isSmall(pivot float64) bool {
	return math.Abs(pivot)*b.columns.size[b.last.position] <= smallPivot*b.last.measures.size
}

// outgrows reports whether the present factors are unfit for the new matrix,
// however well conditioned that is. Either the way back has a small pivot, so
// that they are nearly singular, or the scales of the rows, which suited the old
// columns, would have the new one lose its smaller entries.
func (b *Basis) outgrows(pivot float64) bool {
	const widestSpread = 40
	m := &b.last.measures
	return smallPivot*math.Abs(pivot)*b.columns.size[b.last.position] >= m.size || m.spread > widestSpread && len(b.scaling.rows) > 0
}

// isDense reports whether a vector kernel over all of x beats following its pattern.
func isDense(x *sparse.Vector) bool { return 12*(*work.Vector)(x).Count() > x.Len() }

func dot(x *sparse.Vector, y []float64) (sum float64) {
	values := x.Values()
	if isDense(x) {
		return kernels.Dot(values, y)
	}
	for _, i := range x.Pattern() {
		sum += values[i] * y[i]
	}
	return sum
}
