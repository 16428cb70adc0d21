package ldl

import (
	"slices"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/trisolve"
)

// A front's columns of L stay dense from this many entries on.
const panelEntries = 256

// store moves the front's columns of L to the factors, and pushes the rest.
func (m *numeric) store(abovePanel bool) {
	f := &m.front
	n, k := f.a.Rows, f.done
	if k > 0 && (abovePanel || k >= 4 && k*n >= panelEntries) {
		abovePanel = true
		m.storePanel()
	} else {
		m.storeSparse()
	}
	m.out.stats.Delays += f.candidates - k
	// A root pushes an empty block, which stays under those of later trees.
	m.blocks = append(m.blocks, block{len(m.blockIndex), len(m.blockValue), n - k, f.candidates - k, abovePanel})
	m.blockIndex = append(m.blockIndex, f.index[k:]...)
	if need := len(m.blockValue) + (n-k)*(n-k+1)/2; need > cap(m.blockValue) {
		m.blockValue = append(make([]float64, 0, 2*need), m.blockValue...)
	}
	for j := k; j < n; j++ {
		m.blockValue = append(m.blockValue, f.column(j)[j:]...)
	}
}

func (m *numeric) storeSparse() {
	f := &m.front
	for j, p := range f.index[:f.done] {
		rows := f.index[j+1:]
		for i, v := range f.column(j)[j+1:] {
			if v != 0 {
				m.addEntry(rows[i], v)
			}
		}
		m.endSparseColumn(p)
	}
}

func (m *numeric) storePanel() {
	f, out := &m.front, m.out
	n, k := f.a.Rows, f.done
	l := kernels.Matrix{Rows: n, Cols: k, Stride: n, Data: out.arena.take(n * k)}
	for j := range k {
		copy(l.Data[j*n+j+1:], f.column(j)[j+1:])
	}
	out.panels = append(out.panels, panel{
		first: len(m.panelOrder), rows: len(out.panelRows),
		triangle: l.View(0, 0, k, k), below: l.View(k, 0, n-k, k),
	})
	out.panelRows = append(out.panelRows, f.index[k:]...)
	m.panelOrder = append(m.panelOrder, f.index[:k]...)
	entries := k*n - k*(k+1)/2
	out.stats.Nonzeros += entries
	out.stats.SolveWork += int64(entries/2 + 2*n + 100)
}

// freeze renumbers the factors from positions to pivot order.
func (m *numeric) freeze() error {
	out, n := m.out, len(m.plan.rowAt)
	out.tail = len(m.sparseOrder)
	order := append(m.sparseOrder, m.panelOrder...)
	m.sparseOrder, m.final = order, work.Sized(m.final, n)
	for k, p := range order {
		m.final[p] = int32(k)
	}
	out.rowOf, out.pivotOf = work.Sized(out.rowOf, n), work.Sized(out.pivotOf, n)
	out.scale, out.pivots = work.Sized(out.scale, n), work.Sized(out.pivots, n)
	for k, p := range order {
		row, d := m.plan.rowAt[p], m.pivots[p]
		if !fault.Finite(d.diagonal) || !fault.Finite(d.off) {
			return errOverflow
		}
		d.mate = m.final[d.mate]
		out.rowOf[k], out.pivotOf[row], out.scale[k], out.pivots[k] = row, int32(k), m.plan.scale[p], d
	}
	for k, p := range out.panelRows {
		out.panelRows[k] = m.final[p]
	}
	for k := range out.panels {
		out.panels[k].first += out.tail
	}
	slices.Sort(out.dependent)
	poison := 0.0
	for k := range out.entries {
		e := &out.entries[k]
		e.Row = m.final[e.Row]
		poison += e.Value - e.Value
	}
	if poison != 0 {
		return errOverflow
	}
	out.triangle.Adopt(trisolve.Unit{Size: n, Entries: out.entries})
	out.stats.Nonzeros += len(out.entries)
	out.stats.SolveWork += int64(2*len(out.entries) + 4*n)
	out.stats.Work += 16 * int64(len(out.entries)) // with the layouts that the first solves make
	return nil
}
