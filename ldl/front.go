package ldl

import (
	"math"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/internal/work/memory"
	"github.com/blocklu/blocklu/kernels"
)

const maxWidth = 64

// front is a dense frontal matrix. Only its lower triangle means anything.
//
// Pivots are taken in panels. The rest of the front is updated once for each
// panel; until then a column is brought up to date when it is tried as a pivot,
// with w = L·D of the panel so far.
type front struct {
	a          kernels.Matrix
	w          kernels.Matrix
	index      []int32 // the position of each row
	leaves     []int32
	candidates int // the leading rows that are fully summed
	done       int // the leading rows that are eliminated
	panel      int // the first column of the current panel
	width      int // the most columns in a panel
	batch      []float64
	row        [maxWidth + 1]float64
}

// reset makes a zero front for the listed rows. Storage that must grow makes
// room for the expected order at once.
func (f *front) reset(expected int) {
	n := len(f.index)
	stride := (n + 3) &^ 3
	if stride%128 == 0 {
		stride += 8 // or the columns would share cache sets
	}
	f.width = maxWidth / 2
	if n > 512 {
		f.width = maxWidth
	}
	if n*stride > cap(f.a.Data) {
		room := max(n, expected)
		room += room/16 + 12
		f.a.Data = memory.Sized(f.a.Data, room*room)
	}
	f.a = kernels.Matrix{Rows: n, Cols: n, Stride: stride, Data: f.a.Data[:n*stride]}
	f.w = kernels.Matrix{Rows: n, Cols: f.width + 1, Stride: stride, Data: work.Sized(f.w.Data, (f.width+1)*stride)}
	f.done, f.panel = 0, 0
	if n <= 2*updateWidth {
		clear(f.a.Data)
		return
	}
	for j := range n {
		clear(f.column(j)[max(j-updateWidth, 0):]) // all that a block update touches
	}
}

func (f *front) column(j int) []float64 { return f.a.Data[j*f.a.Stride:][:f.a.Rows] }

func (f *front) slot(s int) []float64 { return f.w.Data[s*f.w.Stride:][:f.w.Rows] }

// subtractSparse subtracts inverse·v·vᵀ for a packed v.
func (f *front) subtractSparse(rows []int32, value []float64, inverse float64) {
	data, stride := f.a.Data, f.a.Stride
	value = value[:len(rows)]
	for k, j := range rows {
		t := value[k] * inverse
		for r, i := range rows[:k+1] {
			data[int(min(i, j))*stride+int(max(i, j))] -= t * value[r]
		}
	}
}

// gather unpacks a leaf v as column s of w, and inverse·v as column s of the batch.
func (f *front) gather(s int, rows []int32, value []float64, inverse float64) {
	f.batch = work.Sized(f.batch, len(f.w.Data))
	w, l := f.slot(s), f.batch[s*f.w.Stride:][:f.w.Rows]
	clear(w)
	clear(l)
	for k, i := range rows {
		w[i], l[i] = value[k], value[k]*inverse
	}
}

func (f *front) gathered(count int) kernels.Matrix {
	return kernels.Matrix{Rows: f.w.Rows, Cols: count, Stride: f.w.Stride, Data: f.batch}
}

// fetch brings column c up to date in slot s of w. It returns the diagonal
// entry, which it leaves as zero there.
func (f *front) fetch(c, s int) (diagonal float64) {
	w, n, k := f.slot(s), f.a.Rows, f.done
	for i := k; i < c; i++ {
		w[i] = f.a.Data[c+i*f.a.Stride]
	}
	copy(w[c:], f.column(c)[c:])
	if taken := k - f.panel; taken > 0 {
		for t := range taken {
			f.row[t] = f.w.Data[c+t*f.w.Stride]
		}
		l := kernels.Matrix{Rows: n - k, Cols: taken, Stride: f.a.Stride, Data: f.a.Data[k+f.panel*f.a.Stride:]}
		kernels.SubMulVec(w[k:], l, f.row[:taken])
	}
	diagonal, w[c] = w[c], 0
	return diagonal
}

// largest returns the row and size of the largest entry of slot s that is not
// yet eliminated and lies before row end.
func (f *front) largest(s, end int) (row int, magnitude float64) {
	row, magnitude = kernels.MaxAbs(f.slot(s)[f.done:end])
	return f.done + row, magnitude
}

// swap exchanges rows and columns k ≤ c, in the first slots of w too.
func (f *front) swap(k, c, slots int) {
	if k == c {
		return
	}
	data, stride := f.a.Data, f.a.Stride
	f.index[k], f.index[c] = f.index[c], f.index[k]
	for s := range slots {
		w := f.slot(s)
		w[k], w[c] = w[c], w[k]
	}
	for j := range k {
		data[k+j*stride], data[c+j*stride] = data[c+j*stride], data[k+j*stride]
	}
	// Column k is about to become a column of L, so nothing moves into it.
	from, to := f.column(k), f.column(c)
	to[c] = from[k]
	for i := k + 1; i < c; i++ {
		data[c+i*stride] = from[i]
	}
	copy(to[c+1:], from[c+1:])
}

// stableBlock reports whether the pivot [a b; b c] keeps L within 1/threshold,
// given the largest other entries of its two columns, and is safe to invert.
func stableBlock(a, b, c, other1, other2, threshold float64) bool {
	det := math.Abs(a*c - b*b)
	a, b, c = math.Abs(a), math.Abs(b), math.Abs(c)
	return det >= 0.5*b*b && threshold*(c*other1+b*other2) <= det && threshold*(b*other1+a*other2) <= det
}
