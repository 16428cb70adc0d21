package ldl

import (
	"math"

	"github.com/blocklu/blocklu/internal/ordering/assembly"
	"github.com/blocklu/blocklu/kernels"
)

// updateWidth is the number of columns in one call of the block update. Each
// call also computes a triangle of this order that nothing needs.
const updateWidth = 48

// survivingShare is the part of its entry in A below which a pivot may be
// rounding error, and so is not taken on its sign alone.
const survivingShare = 1e-13

// acceptable reports whether d may be the 1×1 pivot at position p, given the
// largest other entry of its column.
func (m *numeric) acceptable(p int32, d, largest float64) bool {
	if m.opts.Strategy == QuasiDefinite && m.diagonal[p] != 0 && d/m.diagonal[p] > survivingShare {
		return true
	}
	d = math.Abs(d)
	return d >= m.opts.Threshold*largest && max(d, largest) > m.opts.Tolerance
}

// eliminate takes every stable pivot among the front's candidates. It tries
// them in a circle, and stops after a whole turn without success.
func (m *numeric) eliminate() error {
	f := &m.front
	for c, failures := 0, 0; failures < f.candidates-f.done; {
		if m.try(c) {
			failures = 0
		} else {
			failures++
		}
		m.out.stats.Work += int64(f.a.Rows-f.done)*int64(f.done-f.panel+8)/6 + 40
		if c = max(c+1, f.done); c >= f.candidates {
			c = f.done
		}
		if f.done-f.panel >= f.width {
			if err := m.finishPanel(); err != nil {
				return err
			}
		}
	}
	if f.done < f.candidates && f.candidates == f.a.Rows {
		return errOverflow // among finite numbers, the largest entry always yields a pivot
	}
	return m.finishPanel()
}

// try looks for a pivot in column c: a zero column, its diagonal, the diagonal
// of its largest fully summed entry, or the 2×2 block of both.
func (m *numeric) try(c int) bool {
	f := &m.front
	s, n := f.done-f.panel, f.a.Rows
	a := f.fetch(c, s)
	r, largest := f.largest(s, n)
	if m.acceptable(f.index[c], a, largest) {
		m.takeSingle(c, a)
		return true
	}
	if max(math.Abs(a), largest) <= m.opts.Tolerance {
		clear(f.slot(s))
		m.takeSingle(c, 0)
		return true
	}
	if r >= f.candidates {
		r, _ = f.largest(s, f.candidates)
	}
	first, second := f.slot(s), f.slot(s+1)
	b := first[r]
	if !(math.Abs(b) > m.opts.Tolerance) {
		return false
	}
	d := f.fetch(r, s+1)
	mirror := second[c]
	first[r], second[c] = 0, 0
	_, other1 := f.largest(s, n)
	_, other2 := f.largest(s+1, n)
	switch {
	case m.acceptable(f.index[r], d, max(other2, math.Abs(b))):
		second[c] = mirror
		copy(first[f.done:], second[f.done:])
		m.takeSingle(r, d)
	case stableBlock(a, b, d, other1, other2, m.opts.Threshold):
		m.takeBlock(c, r, a, b, d)
	default:
		return false
	}
	return true
}

// takeSingle eliminates row c, whose column is in the next slot of w.
func (m *numeric) takeSingle(c int, d float64) {
	f := &m.front
	k, s := f.done, f.done-f.panel
	f.swap(k, c, s+1)
	m.setSingle(f.index[k], d)
	l, w, inverse := f.column(k)[k+1:], f.slot(s)[k+1:], m.pivots[f.index[k]].diagonal
	if len(l) >= 32 {
		copy(l, w)
		kernels.Scale(inverse, l)
	} else {
		for i, v := range w[:len(l)] {
			l[i] = v * inverse
		}
	}
	f.done++
}

// takeBlock eliminates rows c and r, whose columns are in the next two slots.
func (m *numeric) takeBlock(c, r int, a, b, d float64) {
	f := &m.front
	k, s := f.done, f.done-f.panel
	f.swap(k, c, s+2)
	if r == k {
		r = c
	}
	f.swap(k+1, r, s+2)
	m.setBlock(f.index[k], f.index[k+1], a, b, d)
	p, q := m.pivots[f.index[k]], m.pivots[f.index[k+1]]
	f.column(k)[k+1] = 0
	l1 := f.column(k)[k+2:]
	l2, w1, w2 := f.column(k + 1)[k+2:][:len(l1)], f.slot(s)[k+2:][:len(l1)], f.slot(s + 1)[k+2:][:len(l1)]
	for i := range l1 {
		l1[i], l2[i] = w1[i]*p.diagonal+w2[i]*p.off, w1[i]*q.off+w2[i]*q.diagonal
	}
	f.done += 2
}

// finishPanel applies the panel's pivots to the rest of the front.
func (m *numeric) finishPanel() error {
	f := &m.front
	n, first, taken := f.a.Rows, f.panel, f.done-f.panel
	f.panel = f.done
	if taken == 0 || f.done == n {
		return nil
	}
	return m.update(f.done, f.a.View(0, first, n, taken), f.w.View(0, 0, n, taken))
}

// update subtracts l·wᵀ from the lower triangle of the front from row and
// column from on.
func (m *numeric) update(from int, l, w kernels.Matrix) error {
	a := m.front.a
	for j := from; j < a.Rows; {
		rows := a.Rows - j
		cols := min(rows, updateWidth)
		if rows < 4*updateWidth {
			cols = min(rows, updateWidth/4)
		}
		kernels.SubMulTrans(a.View(j, j, rows, cols), l.View(j, 0, rows, l.Cols), w.View(j, 0, cols, w.Cols))
		m.out.stats.Work += int64(rows) * int64(cols) * int64(l.Cols+2) / assembly.DenseDiscount
		if err := m.poll(); err != nil {
			return err
		}
		j += cols
	}
	return nil
}
