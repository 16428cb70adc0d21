package quasi

import (
	"context"
	"slices"

	"github.com/blocklu/blocklu/kernels"
)

const (
	panelWidth = 24
	// blockWidth is the most columns of the head in one block update.
	blockWidth = 48
)

// findBlocked picks the columns of the head for which a block update is cheaper.
func (f *static) findBlocked() {
	t := int64(f.tail.Rows)
	blockWork := t*(t+panelWidth)/(2*blockDiscount) + 3*t
	f.sparseEnd = slices.Clone(f.l.Start[1:])
	for j := range f.head {
		index, _ := f.l.column(j)
		if all := int64(len(index)); all*all/2 <= blockWork {
			continue
		}
		inHead, _ := slices.BinarySearch(index, int32(f.head))
		if c := int64(len(index) - inHead); c*c/2 > blockWork {
			f.sparseEnd[j], f.blocked = f.l.Start[j]+int32(inHead), append(f.blocked, int32(j))
			f.factorWork -= c*c/2 - blockWork
		}
	}
	if len(f.blocked) > 0 {
		f.panel = kernels.NewMatrix(f.tail.Rows, 2*blockWidth)
	}
}

// updateTail subtracts L·D·Lᵀ over the blocked columns from the tail, apart from
// its diagonal, which has all columns already.
func (f *static) updateTail() {
	a, n := f.tail, f.tail.Rows
	diagonal := f.x[:n]
	for j := range diagonal {
		diagonal[j] = a.Data[j+j*a.Stride]
	}
	for columns := range slices.Chunk(f.blocked, blockWidth) {
		l, scaled := f.panel.View(0, 0, n, len(columns)), f.panel.View(0, blockWidth, n, len(columns))
		for k, j := range columns {
			to, from, end := l.Col(k), f.sparseEnd[j], f.l.Start[j+1]
			if value := f.l.Value[from:end]; len(value) == n {
				copy(to, value)
			} else {
				clear(to)
				for e, i := range f.l.Index[from:end] {
					to[int(i)-f.head] = value[e]
				}
			}
			copy(scaled.Col(k), to)
			kernels.Scale(1/f.inverse[j], scaled.Col(k))
		}
		for first := 0; first < n; first += panelWidth {
			width := min(panelWidth, n-first)
			kernels.SubMulTrans(a.View(first, first, n-first, width), l.View(first, 0, n-first, l.Cols), scaled.View(first, 0, width, l.Cols))
		}
	}
	for j, d := range diagonal {
		a.Data[j+j*a.Stride] = d
	}
}

// factorizeTail works on a panel of columns at a time. Those of L·D so far, in
// the rows of the panel, bring it up to date.
func (f *static) factorizeTail(ctx context.Context) error {
	a, n, inverse := f.tail, f.tail.Rows, f.inverse[f.head:]
	pivots := f.x[:n]
	for first := 0; first < n; first += panelWidth {
		if err := ctx.Err(); err != nil {
			return err
		}
		width := min(panelWidth, n-first)
		scaled := kernels.Matrix{Rows: width, Cols: first, Stride: width, Data: f.panel.Data}
		for j := range first {
			to, d := scaled.Data[j*width:][:width], pivots[j]
			for i, v := range a.Data[first+j*a.Stride:][:width] {
				to[i] = v * d
			}
		}
		kernels.SubMulTrans(a.View(first, first, n-first, width), a.View(first, 0, n-first, first), scaled)
		var row [panelWidth]float64
		for j := first; j < first+width; j++ {
			for k := first; k < j; k++ {
				row[k-first] = a.Data[j+k*a.Stride] * pivots[k]
			}
			column := a.Col(j)[j:]
			kernels.SubMulVec(column, a.View(j, first, n-j, j-first), row[:j-first])
			pivots[j] = signed(column[0], f.floor[j])
			inverse[j] = 1 / pivots[j]
			kernels.Scale(inverse[j], column)
		}
	}
	return nil
}
