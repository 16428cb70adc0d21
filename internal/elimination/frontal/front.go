package frontal

import (
	"sync"

	"github.com/blocklu/blocklu/internal/elimination/denselu"
	"github.com/blocklu/blocklu/internal/ordering/assembly"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
)

// dense is a front at work, with k fully summed rows and a border of b. It lies in
// three pieces, each where it will stay unless pivots are delayed:
//
//	lower, (k+b)×k: the fully summed columns
//	upper, b×k:     the rest of the fully summed rows, transposed
//	block, b×b:     the contribution block
type dense struct {
	k, b    int
	delayed int // the leading rows, which come from the children
	*panel
}

func matrix(data []float64, rows, cols, stride int) kernels.Matrix {
	return kernels.Matrix{Rows: rows, Cols: cols, Stride: stride, Data: data}
}

// eliminate assembles and factorizes front s.
func (f *Factor) eliminate(s int, p *part, how *denselu.Front) error {
	fr := &f.fronts[s]
	d := dense{b: int(fr.size), panel: &f.panels[s]}
	for c := fr.child; c != none; c = f.fronts[c].sibling {
		d.delayed += f.panels[c].delayed()
	}
	d.k = d.delayed + int(fr.pivots)
	if p.unreported += assembly.FrontWork(int64(d.k), int64(d.b)); d.delayed > 0 && p.unreported >= pollWork {
		if err := f.report(p, how.Poll); err != nil { // before a swollen front gets its storage
			return err
		}
	}
	if err := f.allocate(&d, p, fr.high); err != nil {
		return err
	}
	f.assemble(&d, s, p)

	k, b := d.k, d.b
	p.swaps = work.Sized(p.swaps, k)
	lower := matrix(d.lower, k+b, k, k+b)
	e, err := how.Factor(lower, p.swaps, d.columns())
	if err != nil {
		return err
	}
	d.pivots, d.rest, p.pivots = int32(e), int32(k+b-e), p.pivots+e
	d.swapRows(p.swaps[:e])
	if b == 0 {
		if e < k {
			return ErrNoPivot
		}
		return nil
	}
	upper := matrix(d.upper, b, e, b)
	if err := update(matrix(d.block, b, b, b), upper, lower.View(0, 0, e, e), lower.View(k, 0, b, e), how); err != nil || e == k {
		return err
	}
	kernels.SubMulTrans(matrix(d.upper[e*b:], b, k-e, b), upper, lower.View(e, 0, k-e, e))
	return f.delay(&d, p, fr.high)
}

func (f *Factor) allocate(d *dense, p *part, high bool) (err error) {
	budget := f.run.Budget
	if d.lower, err = p.lower.Take((d.k+d.b)*d.k, budget); err != nil {
		return err
	}
	if d.upper, err = p.upper.Take(d.b*d.k, budget); err != nil {
		return err
	}
	if d.summed, err = p.lists.Take(2*d.k, budget); err != nil {
		return err
	}
	d.block, err = p.stack.push(d.b*d.b, high, budget)
	return err
}

// swapRows applies the exchanges of rows in lower to the rest of the front.
func (d *dense) swapRows(swaps []int32) {
	rows := d.rows()
	for t, other := range swaps {
		if int(other) == t {
			continue
		}
		rows[t], rows[other] = rows[other], rows[t]
		x, y := d.upper[t*d.b:][:d.b], d.upper[int(other)*d.b:][:d.b]
		for j := range x {
			x[j], y[j] = y[j], x[j]
		}
	}
}

// updateWidth is the number of columns of a contribution block that are updated
// between polls. Their rows of U stay in the cache from the solve to the product.
const updateWidth = 256

// update computes U₁₂ = L₁₁⁻¹·A₁₂ in upper, and subtracts L₂₁·U₁₂ from block.
func update(block, upper, pivots, below kernels.Matrix, how *denselu.Front) error {
	b := block.Rows
	if b <= updateWidth {
		updateColumns(block, upper, pivots, below)
		return nil
	}
	threads := min(max(how.Threads, 1), 4*b/updateWidth)
	for j := 0; j < b; j += threads * updateWidth {
		cols := min(threads*updateWidth, b-j)
		if block, upper := block.View(0, j, b, cols), upper.View(j, 0, cols, upper.Cols); threads == 1 {
			updateColumns(block, upper, pivots, below)
		} else {
			updateInParallel(block, upper, pivots, below, threads)
		}
		if err := how.Poll(); err != nil {
			return err
		}
	}
	return nil
}

func updateColumns(block, upper, pivots, below kernels.Matrix) {
	denselu.SolveRows(upper, pivots, denselu.Triangle{})
	kernels.SubMulTrans(block, below, upper)
}

func updateInParallel(block, upper, pivots, below kernels.Matrix, threads int) {
	var group sync.WaitGroup
	for t := range threads {
		first, end := t*block.Cols/threads, (t+1)*block.Cols/threads
		group.Go(func() {
			updateColumns(block.View(0, first, block.Rows, end-first), upper.View(first, 0, end-first, upper.Cols), pivots, below)
		})
	}
	group.Wait()
}

// delay moves the rows and columns that found no pivot to the head of the
// contribution block, and their part of U to upper.
func (f *Factor) delay(d *dense, p *part, high bool) error {
	k, b, e, rest := d.k, d.b, int(d.pivots), int(d.rest)
	m, r := k+b, k-e
	p.stack.pop(b*b, high)
	block, err := p.stack.push(rest*rest, high, f.run.Budget)
	if err != nil {
		return err
	}
	// The block grows in place, so its columns move in the order that overwrites none.
	for j, end, step := work.Direction(b, !high); j != end; j += step {
		copy(block[(r+j)*rest+r:][:b], d.block[j*b:][:b])
	}
	for t := range r {
		copy(block[t*rest:][:rest], d.lower[(e+t)*m+e:])
		for j, v := range d.upper[(e+t)*b:][:b] {
			block[(r+j)*rest+t] = v
		}
	}
	d.block = block

	// U gets r more rows. Both pieces are the latest of their arenas, and so can change size.
	p.spare = work.Sized(p.spare, rest*e)
	for q := range e {
		for t := range r {
			p.spare[q*rest+t] = d.lower[(e+t)*m+q]
		}
		copy(p.spare[q*rest+r:][:b], d.upper[q*b:])
	}
	p.lower.GiveBack(r * m)
	p.upper.GiveBack(b * k)
	d.lower = d.lower[:e*m]
	d.upper, err = p.upper.Take(rest*e, f.run.Budget)
	copy(d.upper, p.spare)
	return err
}
