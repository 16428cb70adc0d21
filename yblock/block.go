package yblock

import (
	"fmt"
	"math"
	"slices"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

// Block is a matrix Y whose columns come and go. It does not allocate once it
// has been at its largest, and is not safe for concurrent use. The zero value
// has no rows.
type Block struct {
	rows    int
	store   Store
	ids     []int32   // by column: its number in store
	sizes   []float64 // by column: its largest magnitude
	factors []float64 // by number in store
	sorted  []int32
}

// New returns a block with the given number of rows and no columns.
func New(rows int) *Block {
	b := new(Block)
	b.Reset(rows)
	return b
}

// Reset removes every column and sets the number of rows.
func (b *Block) Reset(rows int) {
	b.store.Reset(rows, 0)
	b.rows, b.ids, b.sizes = rows, b.ids[:0], b.sizes[:0]
}

// Dims returns the numbers of rows and columns.
func (b *Block) Dims() (rows, cols int) { return b.rows, len(b.ids) }

// Nonzeros returns the number of nonzeros.
func (b *Block) Nonzeros() int { return b.store.Nonzeros() }

// Append adds a copy of x as the last column. If x is not finite it returns
// sparse.ErrNotFinite and changes nothing.
func (b *Block) Append(x *sparse.Vector) error {
	b.checked(x)
	b.store.Stage(x)
	size := b.store.Largest()
	if !fault.Finite(size) {
		return fmt.Errorf("yblock: new column: %w", fault.ErrNotFinite)
	}
	b.ids, b.sizes = append(b.ids, int32(b.store.Commit(1))), append(b.sizes, size)
	return nil
}

// Replace makes column j a copy of x, or fails as Append does.
func (b *Block) Replace(j int, x *sparse.Vector) error {
	_ = b.ids[j]
	if err := b.Append(x); err != nil {
		return err
	}
	b.Delete(j)
	return nil
}

// Delete removes column j. The last column takes its place.
func (b *Block) Delete(j int) {
	last := len(b.ids) - 1
	b.store.Kill(int(b.ids[j]))
	b.ids[j], b.sizes[j] = b.ids[last], b.sizes[last]
	b.ids, b.sizes = b.ids[:last], b.sizes[:last]
	if b.store.Len() > 2*last+16 {
		b.compact()
	}
}

// compact reclaims the space of deleted columns.
func (b *Block) compact() {
	b.sorted = append(b.sorted[:0], b.ids...)
	slices.Sort(b.sorted)
	b.store.compact(b.sorted)
	for j, id := range b.ids {
		k, _ := slices.BinarySearch(b.sorted, id)
		b.ids[j] = int32(k)
	}
}

// Row copies row i into dst, which has one element for each column.
func (b *Block) Row(dst []float64, i int) {
	b.checkColumns(len(dst), 1)
	if uint(i) >= uint(b.rows) {
		panic(fmt.Sprintf("yblock: row %d of %d", i, b.rows))
	}
	for j, id := range b.ids {
		dst[j] = b.store.at(i, int(id))
	}
}

// Dot returns the product of column j with x, which must be finite.
func (b *Block) Dot(j int, x *sparse.Vector) float64 {
	b.checked(x)
	return b.store.Dot(int(b.ids[j]), x)
}

// SubMulVec computes x −= Y·z. A NaN or infinity in z also reaches the rows of
// x where its column stores zeros.
func (b *Block) SubMulVec(x *sparse.Vector, z []float64) {
	v := b.checked(x)
	width := v.Width()
	b.checkColumns(len(z), width)
	b.factors = work.Zeroed(b.factors, b.store.Len()*width)
	for side, drop := range v.State().Drop[:width] {
		for j, id := range b.ids {
			// Which columns are negligible cannot be predicted, so this has no branch.
			factor := z[j*width+side]
			keep := work.Bit(work.Size(factor*b.sizes[j]) > work.Size(drop))
			b.factors[int(id)*width+side] = math.Float64frombits(math.Float64bits(factor) & -uint64(keep))
		}
	}
	b.store.subProduct(v, b.factors)
}

// MulTransVec computes z = Yᵀ·x. A NaN or infinity in x also reaches the
// columns that store a zero in its row.
func (b *Block) MulTransVec(z []float64, x *sparse.Vector) {
	v := b.checked(x)
	width := v.Width()
	b.checkColumns(len(z), width)
	b.factors = work.Zeroed(b.factors, b.store.Len()*width)
	b.store.subTransProduct(b.factors, v)
	for j, id := range b.ids {
		z[j*width], z[j*width+width-1] = 0-b.factors[int(id)*width], 0-b.factors[int(id)*width+width-1]
	}
}

func (b *Block) checked(x *sparse.Vector) *work.Vector {
	if x.Len() != b.rows {
		panic(fmt.Sprintf("yblock: vector of length %d, want %d", x.Len(), b.rows))
	}
	if b.rows == 0 {
		x.Resize(0) // the zero Vector has no margins
		b.store.reserve(0, 0)
	}
	return (*work.Vector)(x)
}

func (b *Block) checkColumns(have, width int) {
	if have != len(b.ids)*width {
		panic(fmt.Sprintf("yblock: %d coefficients for %d columns", have, len(b.ids)))
	}
}
