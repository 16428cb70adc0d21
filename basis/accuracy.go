package basis

import (
	"math"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/sparse"
)

// lastSolves remembers the last SolveRow and SolveColumn on the present factors,
// ρ = B⁻ᵀ·eₚ and α = B⁻¹·a, and measures the error of their pivot αₚ in two ways.
//
// Its difference from ρᵀ·a shows the rounding errors of the solves, but not
// those that the updates have built into the factors, which both solves share.
// Those show in ρᵀ·(a − B·α). That costs a product with B, so it is computed only
// when a checksum of the residual suggests that it may be large: for a fixed
// probe vector u, the product uᵀ·B is kept up to date column by column.
type lastSolves struct {
	hasRow, hasColumn bool
	position          int
	column            sparse.Column
	measures          measures      // of column
	largest           float64       // entry of α, if the method needs it
	rho, alpha        sparse.Vector // copies; of α only if it came with no row
	hasAlpha          bool

	hasPivot bool
	pivot    float64 // αₚ
	other    float64 // ρᵀ·a
	drift    float64 // ρᵀ·(a − B·α), or 0 if the checksum was small

	result sparse.Vector // of the solves that Replace makes itself
}

// Limits on the error of a pivot, relative to itself.
const (
	// inaccurateResult makes SolveColumn refactorize and solve again.
	inaccurateResult = 2e-8
	// inaccurateUpdate makes Replace refactorize and not update, if two
	// computations of the pivot differ by as much.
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

func (b *Basis) noteRow(p int, rho *sparse.Vector) {
	l := &b.last
	l.hasRow, l.position, l.hasPivot = true, p, false
	keepCopy(&l.rho, rho)
	if l.hasColumn && l.hasAlpha {
		b.measurePivot(rho, &l.alpha)
	}
}

func (b *Basis) noteColumn(m measures, alpha *sparse.Vector) {
	l := &b.last
	l.hasColumn, l.measures = true, m
	if b.policy.method == ProductForm {
		l.largest = largest(alpha, nil)
	}
	if l.hasAlpha = !l.hasRow; l.hasAlpha {
		keepCopy(&l.alpha, alpha)
	} else {
		b.measurePivot(&l.rho, alpha)
	}
}

func keepCopy(dst, x *sparse.Vector) {
	if dst.Len() != x.Len() {
		dst.Resize(x.Len())
	}
	if isDense(x) {
		dst.SetDense(x.Values())
	} else {
		dst.CopyFrom(x)
	}
}

func (b *Basis) measurePivot(rho, alpha *sparse.Vector) {
	l := &b.last
	l.hasPivot, l.pivot, l.other, l.drift = true, alpha.AtVec(l.position), l.column.Dot(rho.Values()), 0
	if b.opts.Unguarded || b.isSmall(l.pivot) {
		return
	}
	checksum := math.Abs(l.measures.checksum - dot(alpha, b.columns.checksum))
	if checksum == 0 || checksum*largest(rho, b.scaling.rows) <= inaccurateResult/2*math.Abs(l.pivot) {
		return
	}
	l.drift = l.other
	for p, v := range alpha.Values() {
		if v != 0 {
			l.drift -= v * b.columns.at[p].Dot(rho.Values())
		}
	}
	b.meter.count(int64(b.m+4*b.columns.entries), 0)
}

// inaccurate reports whether a pivot that is not small has drifted, or whether
// its two values differ by more than limit times itself.
func (b *Basis) inaccurate(limit float64) bool {
	l := &b.last
	size := max(math.Abs(l.pivot), math.Abs(l.other))
	return l.hasPivot && !b.opts.Unguarded && !b.isSmall(size) &&
		!(math.Abs(l.pivot-l.other) <= limit*size && math.Abs(l.drift) <= inaccurateResult*size)
}

func (b *Basis) isSmall(pivot float64) bool {
	return math.Abs(pivot)*b.columns.size[b.last.position] <= smallPivot*b.last.measures.size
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

// largest returns the largest magnitude in x, with each entry divided by its
// scale if there are any.
func largest(x *sparse.Vector, scales []float64) float64 {
	values, size := x.Values(), uint64(0)
	if len(scales) == 0 && isDense(x) {
		_, size := kernels.MaxAbs(values)
		return size
	}
	for _, i := range x.Pattern() {
		v := values[i]
		if len(scales) > 0 {
			v /= scales[i]
		}
		size = max(size, math.Float64bits(v)<<1)
	}
	return math.Float64frombits(size >> 1)
}
