package sparse

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/work"
)

// Vector is a dense array of values that also knows where its nonzeros are, so
// that clearing it, or solving with it, costs in proportion to the nonzeros and
// not to the length. It is also the workspace of a solve: a Vector is not safe
// for concurrent use, and each goroutine brings its own. The zero value has
// length 0. Never copy a Vector by assignment, which would share its storage
// but not its record of the nonzeros: use CopyFrom.
type Vector work.Vector

// NewVector returns a zero vector of length n.
func NewVector(n int) *Vector {
	v := new(Vector)
	v.Resize(n)
	return v
}

func (v *Vector) raw() *work.Vector { return (*work.Vector)(v) }

// Len returns the length.
func (v *Vector) Len() int { return v.raw().Len() }

// Values returns all Len values, for reading. The slice is valid until the vector
// next changes. Do not write to it: the vector would not learn of the new nonzeros,
// and a solve would pass over them. To write, use Edit or SetDense.
func (v *Vector) Values() []float64 { return v.raw().Values() }

// Edit returns all Len values, for reading and writing, as in copy(v.Edit(), b).
// The vector then counts as dense. The slice is valid until v is next used.
func (v *Vector) Edit() []float64 { return v.raw().Forget() }

// SetDropTolerance lets the operations of packages trisolve and yblock take
// entries of v for zero whose magnitude is at most tol. Without that, rounding
// errors soon make a sparse result dense. The tolerance starts as 0, and stays
// with the vector until it is set again.
func (v *Vector) SetDropTolerance(tol float64) { v.raw().State().Drop[0] = checkTolerance(tol) }

func checkTolerance(tol float64) float64 {
	if !(tol >= 0 && fault.Finite(tol)) {
		panic(fmt.Sprintf("sparse: invalid drop tolerance %g", tol))
	}
	return tol
}

// Pattern returns the indices of the nonzeros, each once, in no promised
// order. The slice must not be modified, and is valid until the vector is next
// changed or passed to an operation.
func (v *Vector) Pattern() []int32 {
	if x := v.raw(); x.Form() == work.Dense {
		list, count := x.ListSpace(), 0
		for i, value := range x.Values() { // without a branch, which could not be predicted
			list[count] = int32(i)
			count += work.Bit(math.Float64bits(value)<<1 != 0)
		}
		x.SetList(list[:count])
	}
	return v.raw().List()
}

// AtVec returns entry i.
func (v *Vector) AtVec(i int) float64 { return v.Values()[i] }

// At returns entry i of the vector seen as a matrix of one column; j must be 0.
func (v *Vector) At(i, j int) float64 {
	if j != 0 {
		panic(mat.ErrColAccess)
	}
	return v.AtVec(i)
}

// Dims returns Len and 1.
func (v *Vector) Dims() (rows, cols int) { return v.Len(), 1 }

// T returns gonum's implicit transpose.
func (v *Vector) T() mat.Matrix { return mat.TransposeVec{Vector: v} }

// Reset sets every entry to zero.
func (v *Vector) Reset() { v.raw().Clear() }

// Resize makes v a zero vector of length n, reusing its storage.
func (v *Vector) Resize(n int) {
	if n < 0 || n > maxCount {
		panic(fmt.Sprintf("sparse: invalid vector length %d", n))
	}
	v.raw().Resize(n)
}

// Set sets entry i to x.
func (v *Vector) Set(i int, x float64) {
	v.Values()[i] = x
	v.raw().Touch(i)
}

// SetUnit makes v the unit vector eᵢ.
func (v *Vector) SetUnit(i int) {
	_ = v.Values()[i]
	v.Reset()
	v.Set(i, 1)
}

// SetColumn makes v the column c. It panics if the values of c are those of v.
func (v *Vector) SetColumn(c Column) {
	if work.Overlap(c.Value, v.Values()) {
		panic("sparse: a vector is set to a column in its own storage")
	}
	v.Reset()
	v.AddColumn(1, c)
}

// AddColumn computes v += alpha·c.
func (v *Vector) AddColumn(alpha float64, c Column) {
	checkLength(len(c.Value), len(c.Index))
	values := v.Values()
	for k, i := range c.Index {
		values[i] += alpha * c.Value[k]
		v.raw().Touch(int(i))
	}
}

// SetDense copies x, of length Len, into v.
func (v *Vector) SetDense(x []float64) {
	checkLength(len(x), v.Len())
	copy(v.raw().Forget(), x)
}

// CopyFrom copies src, of the same length, into v.
func (v *Vector) CopyFrom(src *Vector) {
	checkLength(src.Len(), v.Len())
	if src == v {
		return
	}
	if src.raw().Form() == work.Dense {
		v.SetDense(src.Values())
		return
	}
	v.Reset()
	list := src.raw().AppendNonzeros(v.raw().ListSpace()[:0], 0)
	to, from := v.Values(), src.Values()
	for _, i := range list {
		to[i] = from[i]
	}
	v.raw().SetList(list)
}
