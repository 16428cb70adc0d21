package trisolve

import (
	"fmt"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
)

// Entry is an off-diagonal entry of a triangle, with the fields Row and Col, both
// int32, and Value, a float64.
type Entry = work.Entry

// Unit is a triangle with ones on its diagonal, in the form in which an
// elimination leaves it.
type Unit struct {
	// Size is the number of rows, and Upper tells an upper triangle from a lower one.
	Size  int
	Upper bool
	// Entries lie off the diagonal and outside the corner. They must be in an
	// order in which a forward substitution with the matrix (if it is lower) or its
	// transpose (if upper) may apply them: column by column, or row by row, will do.
	Entries []Entry
	// Corner is square and may be empty. Its strict lower or upper triangle is the
	// dense trailing block.
	Corner kernels.Matrix
}

// maxEntries is the number of entries up to which, with padding, the counts of a
// schedule fit their fields.
const maxEntries = 1<<28 - 64

// Adopt makes t the triangle u without copying it, and reuses the storage of its
// layouts. From then on the entries and the corner belong to t, until it is given
// others. Adopt panics if an entry is out of range or out of order.
func (t *Triangle) Adopt(u Unit) {
	if u.Size < 0 || u.Size > work.MaxLen || len(u.Entries) > maxEntries || u.Corner.Rows != u.Corner.Cols || u.Corner.Rows > u.Size {
		panic(fmt.Sprintf("trisolve: invalid triangle of order %d with %d entries and a %d×%d corner", u.Size, len(u.Entries), u.Corner.Rows, u.Corner.Cols))
	}
	t.isSource = work.Zeroed(t.isSource, u.Size)
	if k := misplaced(u.Entries, u.Upper, t.isSource); k >= 0 {
		panic(fmt.Sprintf("trisolve: entry (%d, %d) is outside the triangle or out of order", u.Entries[k].Row, u.Entries[k].Col))
	}
	t.opts, t.reciprocal, t.fromMatrix = Options{Unit: true}, t.reciprocal[:0], false
	t.start(u)
}

// misplaced returns the first entry that is outside the triangle, or that changes
// an unknown which an earlier one has used, or −1.
func misplaced(entries []Entry, upper bool, isSource []bool) int {
	for k := range entries {
		i, j := work.Ends(&entries[k], upper)
		if uint(i) >= uint(len(isSource)) || uint(j) >= uint(i) || isSource[i] {
			return k
		}
		isSource[j] = true
	}
	return -1
}

// Unit returns t as it is stored: T·D⁻¹, where D is the diagonal, and with the
// entries of deleted rows and columns still in it. It shares t's storage, which
// the caller may take back once t has adopted another triangle.
func (t *Triangle) Unit() Unit { return Unit{t.n, t.upper, t.entries, t.corner} }
