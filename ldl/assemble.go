package ldl

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/blocklu/blocklu/internal/ordering/assembly"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/internal/work/memory"
	"github.com/blocklu/blocklu/kernels"
)

// Limits on the order of a front. Go cannot recover from running out of memory,
// and delayed pivots can make a front as large as the matrix.
const (
	maxFront        = 10_000 + 35_000*(strconv.IntSize/64)
	maxDelayedFront = 12_000
)

// block is a contribution block on the stack: what is left of a front. Its
// lower triangle is packed by columns. Its delayed pivots come first, and the
// other positions rise, so it keeps its order in the parent's front.
type block struct {
	index, value   int // where it starts in blockIndex and blockValue
	order, delayed int
	abovePanel     bool // its front, or one below, was stored as a panel
}

// assemble builds the front of nd from A, its leaves and its children, and
// reports whether any of them lies above a panel.
func (m *numeric) assemble(nd assembly.Node, number int32) (abovePanel bool, err error) {
	kept := len(m.blocks) - int(nd.Children)
	children := m.blocks[kept:]
	m.listRows(nd, children, number)
	f := &m.front
	n := len(f.index)
	if n > maxFront || n > max(maxDelayedFront, 2*m.plan.tree.Largest) {
		return false, fmt.Errorf("ldl: %w: order %d, where the ordering planned %d", ErrFrontTooLarge, n, m.plan.tree.Largest)
	}
	if assembly.FrontWork(int64(f.candidates), int64(n-f.candidates)) > m.budget-m.out.stats.Work {
		return false, errOverBudget
	}
	if n > max(m.plan.tree.Largest, m.out.stats.LargestFront) && n*n > cap(f.a.Data) {
		if err := m.memory.Take(memory.For[float64](n * n)); err != nil {
			return false, fmt.Errorf("ldl: %w", err)
		}
	}
	f.reset(m.plan.tree.Largest)
	m.out.stats.LargestFront = max(m.out.stats.LargestFront, n)
	m.out.stats.Work += int64(n*n/4 + 100)

	for _, p := range f.index[:f.candidates] {
		if p < nd.Leaves {
			continue // delayed by a child, whose block holds its entries
		}
		j := m.local[p]
		column := f.column(int(j))
		column[j] = m.diagonal[p]
		index, value := m.lower.column(p)
		for k, q := range index {
			column[m.local[q]] = value[k]
		}
	}
	if err := m.eliminateLeaves(); err != nil {
		return false, err
	}
	for _, b := range children {
		m.extendAdd(b)
		abovePanel = abovePanel || b.abovePanel
	}
	if len(children) > 0 {
		m.blockIndex, m.blockValue = m.blockIndex[:children[0].index], m.blockValue[:children[0].value]
	}
	m.blocks = m.blocks[:kept]
	return abovePanel, nil
}

// listRows lists the front's rows: delayed pivots, its own, and then the border.
func (m *numeric) listRows(nd assembly.Node, children []block, number int32) {
	f := &m.front
	rows := f.index[:0]
	for _, b := range children {
		rows = append(rows, m.blockIndex[b.index:b.index+b.delayed]...)
	}
	f.leaves = f.leaves[:0]
	for p := nd.Leaves; p < nd.Pivots; p++ {
		_, value := m.lower.column(p)
		if _, largest := kernels.MaxAbs(value); m.acceptable(p, m.diagonal[p], largest) {
			f.leaves = append(f.leaves, p)
		} else {
			rows = append(rows, p)
			m.out.stats.Delays++
		}
	}
	for p := nd.Pivots; p < nd.End; p++ {
		rows = append(rows, p)
	}
	f.candidates = len(rows)
	extend := func(positions []int32) {
		for _, q := range positions {
			if q >= nd.End && m.inFront[q] != number {
				m.inFront[q] = number
				rows = append(rows, q)
			}
		}
	}
	for _, b := range children {
		extend(m.blockIndex[b.index : b.index+b.order])
	}
	extend(m.lower.index[m.lower.start[nd.Leaves]:m.lower.start[nd.End]])
	slices.Sort(rows[f.candidates:])
	for k, p := range rows {
		m.local[p] = int32(k)
	}
	f.index = rows
}

func (m *numeric) localize(positions []int32) []int32 {
	m.mapped = work.Sized(m.mapped, len(positions))
	for k, p := range positions {
		m.mapped[k] = m.local[p]
	}
	return m.mapped
}

// extendAdd adds a child's contribution block to the front.
func (m *numeric) extendAdd(b block) {
	const longRun = 24 // from here a vector call beats an indexed loop
	local, value := m.localize(m.blockIndex[b.index:b.index+b.order]), m.blockValue[b.value:]
	// The rows from run on are consecutive in the front.
	run := b.order
	for run > 0 && local[run-1] == local[b.order-1]-int32(b.order-run) {
		run--
	}
	for j, to := range local {
		column, rows := m.front.column(int(to)), local[j:]
		source := value[:len(rows)]
		value = value[len(rows):]
		if from := max(run-j, 0); len(rows)-from >= longRun {
			kernels.Axpy(1, source[from:], column[rows[from]:][:len(rows)-from])
			rows = rows[:from]
		}
		source = source[:len(rows)]
		for k, i := range rows {
			column[i] += source[k]
		}
	}
	m.out.stats.Work += int64(b.order) * int64(b.order) / 2
}

// eliminateLeaves subtracts v·vᵀ/d from the front for each acceptable leaf.
// Leaves that fill much of the front are gathered for a block update.
func (m *numeric) eliminateLeaves() error {
	f := &m.front
	n, gathered := len(f.index), 0
	for _, p := range f.leaves {
		m.setSingle(p, m.diagonal[p])
		inverse := m.pivots[p].diagonal
		index, value := m.lower.column(p)
		for k, q := range index {
			m.addEntry(q, value[k]*inverse)
		}
		m.endSparseColumn(p)
		local := m.localize(index)
		if len(index) < 8 || 4*len(index) < n || len(f.leaves) < 4 {
			f.subtractSparse(local, value, inverse)
			m.out.stats.Work += int64(len(index)) * int64(len(index))
		} else {
			f.gather(gathered, local, value, inverse)
			gathered++
		}
		if gathered == f.width || gathered > 0 && p == f.leaves[len(f.leaves)-1] {
			if err := m.update(0, f.gathered(gathered), f.w.View(0, 0, n, gathered)); err != nil {
				return err
			}
			gathered = 0
		}
	}
	return m.poll()
}
