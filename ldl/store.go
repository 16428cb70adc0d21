package ldl

import (
	"fmt"
	"slices"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/internal/work/memory"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/trisolve"
)

// A front's columns of L stay dense from this many entries on.
const panelEntries = 256

// panelWidth is the most columns in a panel, whose unused upper triangle takes storage too.
const panelWidth = 96

func staysDense(pivots, order int, abovePanel bool) bool {
	return pivots > 0 && (abovePanel || pivots >= 4 && pivots*order >= panelEntries)
}

// reserve counts and allocates the storage that is needed if no pivot is delayed, by a
// walk through the tree that keeps only the sizes of the blocks.
func (m *numeric) reserve() error {
	plan, out := m.plan, m.out
	var entries, dense, rows, panels, stacked, peak int
	for _, nd := range plan.tree.Nodes {
		k, b := int(nd.End-nd.Pivots), int(nd.Border)
		abovePanel := false
		for _, child := range m.blocks[len(m.blocks)-int(nd.Children):] {
			abovePanel, stacked = abovePanel || child.abovePanel, stacked-child.order*(child.order+1)/2
		}
		if abovePanel = staysDense(k, k+b, abovePanel); abovePanel {
			for first := 0; first < k; first += panelWidth {
				dense, panels = dense+min(panelWidth, k-first)*(k+b-first), panels+1
			}
			rows += b + max(k-panelWidth, 0)
		} else {
			entries += k * (k - 1 + 2*b) / 2
		}
		entries, stacked = entries+int(m.lower.start[nd.Pivots]-m.lower.start[nd.Leaves]), stacked+b*(b+1)/2
		m.blocks, peak = append(m.blocks[:len(m.blocks)-int(nd.Children)], block{order: b, abovePanel: abovePanel}), max(peak, stacked)
	}
	entries += int(m.lower.start[plan.peeled])
	m.blocks = m.blocks[:0]
	m.memory.Reset(m.opts.MemoryLimit)
	err := m.memory.Take(entryBytes*int64(plan.a.Nonzeros()) + rowBytes*int64(len(m.diagonal)) +
		memory.For[work.Entry](entries) + memory.For[float64](peak) + 8*int64(plan.tree.Largest)*int64(plan.tree.Largest))
	if err != nil {
		return err
	}
	if plan.tree.Largest > maxFront {
		return fmt.Errorf("%w: the ordering plans one of order %d", ErrFrontTooLarge, plan.tree.Largest)
	}
	if err := out.arena.Reset(dense, &m.memory); err != nil {
		return err
	}
	out.entries, m.blockValue = memory.Sized(out.entries, entries)[:0], memory.Sized(m.blockValue, peak)[:0]
	out.panelRows, out.panels = slices.Grow(out.panelRows, rows), slices.Grow(out.panels, panels)
	return nil
}

// store moves the front's columns of L to the factors, and pushes the rest.
func (m *numeric) store(abovePanel bool) error {
	f, room := &m.front, cap(m.out.entries)
	n, k := f.a.Rows, f.done
	if staysDense(k, n, abovePanel) {
		abovePanel = true
		if err := m.storePanel(); err != nil {
			return err
		}
	} else {
		m.storeSparse()
	}
	m.out.stats.Delays += f.candidates - k
	// A root pushes an empty block, which stays under those of later trees.
	m.blocks = append(m.blocks, block{len(m.blockIndex), len(m.blockValue), n - k, f.candidates - k, abovePanel})
	m.blockIndex = append(m.blockIndex, f.index[k:]...)
	if need := len(m.blockValue) + (n-k)*(n-k+1)/2; need > cap(m.blockValue) {
		if err := m.memory.Take(memory.For[float64](need + need/2)); err != nil {
			return err
		}
		m.blockValue = append(memory.Sized([]float64(nil), need+need/2)[:0], m.blockValue...)
	}
	for j := k; j < n; j++ {
		m.blockValue = append(m.blockValue, f.column(j)[j:]...)
	}
	if cap(m.out.entries) > room {
		return m.memory.Take(memory.Of(m.out.entries))
	}
	return nil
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

func (m *numeric) storePanel() error {
	f, out := &m.front, m.out
	n, k := f.a.Rows, f.done
	shared := min(k, panelWidth) // the front's panels share one list of the rows from here on
	for first := 0; first < k; first += panelWidth {
		rows, cols := n-first, min(panelWidth, k-first)
		data, err := out.arena.Take(rows*cols, &m.memory)
		if err != nil {
			return err
		}
		l := kernels.Matrix{Rows: rows, Cols: cols, Stride: rows, Data: data}
		for j := range cols {
			copy(l.Data[j*rows+j+1:], f.column(first + j)[first+j+1:])
		}
		out.panels = append(out.panels, panel{
			first: len(m.panelOrder) + first, rows: len(out.panelRows) + first + cols - shared,
			triangle: l.View(0, 0, cols, cols), below: l.View(cols, 0, rows-cols, cols),
		})
	}
	out.panelRows = append(out.panelRows, f.index[shared:]...)
	m.panelOrder = append(m.panelOrder, f.index[:k]...)
	entries := k*n - k*(k+1)/2
	out.stats.Nonzeros += entries
	out.stats.SolveWork += int64(entries/2 + 2*n + 100)
	return nil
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
		poison += 0 * e.Value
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
