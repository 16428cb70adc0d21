package ldl

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/internal/work/memory"
)

// leastBudget is work too small to be worth a less accurate factorization.
const leastBudget = 1 << 20

var errOverBudget = errors.New("too many delayed pivots")

var errOverflow = fmt.Errorf("ldl: the elimination overflowed: %w", fault.ErrNotFinite)

// numeric carries out a plan. Its indices are positions.
type numeric struct {
	plan *analysis
	opts Options
	out  *frozen
	ctx  context.Context

	lower    columns // the scaled matrix below its diagonal
	diagonal []float64

	front   front
	local   []int32 // position → index in the current front
	inFront []int32 // position → number, from 1, of the last front that held it
	mapped  []int32
	// The stack of contribution blocks.
	blocks     []block
	blockIndex []int32
	blockValue []float64

	sparseOrder []int32 // the columns of L outside panels
	panelOrder  []int32
	pivots      []pivot
	final       []int32 // position → pivot order
	polled      int64
	memory      memory.Budget
	budget      int64 // the counted work at which to give up
}

func (m *numeric) run(ctx context.Context, out *frozen, plan *analysis, opts Options) error {
	m.plan, m.opts = plan, opts
	m.permute()
	return m.factorize(ctx, out)
}

// factorize eliminates the matrix in lower and diagonal.
func (m *numeric) factorize(ctx context.Context, out *frozen) error {
	plan, n := m.plan, len(m.diagonal)
	m.out, m.ctx, m.polled = out, ctx, 0
	defer func() { m.ctx = nil }()
	out.reset()
	out.stats.Work = plan.work + int64(2*plan.a.Nonzeros()+20*n)
	m.budget = math.MaxInt64
	if plan.onTrial() {
		m.budget = out.stats.Work + 4*(plan.tree.Undissected+int64(4*plan.a.Nonzeros())) + leastBudget
	}
	m.local, m.inFront, m.pivots = work.Sized(m.local, n), work.Zeroed(m.inFront, n), work.Sized(m.pivots, n)
	m.blocks, m.blockIndex, m.blockValue = m.blocks[:0], m.blockIndex[:0], m.blockValue[:0]
	m.sparseOrder, m.panelOrder = work.Sized(m.sparseOrder, n)[:0], m.panelOrder[:0]
	if err := m.reserve(); err != nil {
		return fmt.Errorf("ldl: %w", err)
	}
	m.eliminatePeeled()
	for k, nd := range plan.tree.Nodes {
		abovePanel, err := m.assemble(nd, int32(k+1))
		if err != nil {
			return err
		}
		if err := m.eliminate(); err != nil {
			return err
		}
		if err := m.store(abovePanel); err != nil {
			return fmt.Errorf("ldl: %w", err)
		}
		if max(len(out.entries), n) > math.MaxInt32/4 {
			return fmt.Errorf("ldl: the factors are %w", fault.ErrTooLarge)
		}
	}
	return m.freeze()
}

// poll looks at the budget and the context about once in a hundred microseconds of work.
func (m *numeric) poll() error {
	if m.out.stats.Work-m.polled < 1<<17 {
		return nil
	}
	previous := m.polled
	if m.polled = m.out.stats.Work; m.polled > m.budget {
		return errOverBudget
	}
	if m.opts.Progress != nil && m.polled>>22 != previous>>22 {
		in := m.out.inertia
		m.opts.Progress(in.Positive+in.Negative+in.Zero, len(m.diagonal))
	}
	return m.ctx.Err()
}

// permute copies the lower triangle of the scaled matrix in positions.
func (m *numeric) permute() {
	plan := m.plan
	start, index, value := m.lower.resize(len(plan.rowAt), plan.a.Nonzeros()/2+1)
	m.diagonal = work.Zeroed(m.diagonal, len(plan.rowAt))
	position, count := plan.position, 0
	for p, row := range plan.rowAt {
		c, scale, first := plan.a.Column(int(row)), plan.scale[p], count
		for k, i := range c.Index {
			q := position[i]
			index[count], value[count] = q, c.Value[k]
			count += work.Bit(int(q) > p)
			if i == row {
				m.diagonal[p] = c.Value[k] * scale * scale
			}
		}
		for k := first; k < count; k++ {
			value[k] = value[k] * scale * plan.scale[index[k]]
		}
		start[p+1] = int32(count)
	}
}

// setSingle records a 1×1 pivot.
func (m *numeric) setSingle(p int32, d float64) {
	m.pivots[p] = pivot{mate: p}
	switch {
	case d == 0:
		m.out.inertia.Zero++
		m.out.dependent = append(m.out.dependent, int(m.plan.rowAt[p]))
		return
	case d > 0:
		m.out.inertia.Positive++
	default:
		m.out.inertia.Negative++
	}
	m.pivots[p].diagonal = 1 / d
}

// setBlock records the 2×2 pivot [a b; b c].
func (m *numeric) setBlock(p, q int32, a, b, c float64) {
	ab, cb := a/b, c/b
	det := (ab*cb - 1) * b // the determinant over b, which cannot underflow
	m.pivots[p], m.pivots[q] = pivot{cb / det, -1 / det, q}, pivot{ab / det, -1 / det, p}
	m.out.stats.TwoByTwo++
	switch in := &m.out.inertia; {
	case ab*cb < 1:
		in.Positive++
		in.Negative++
	case a > 0:
		in.Positive += 2
	default:
		in.Negative += 2
	}
}

// addEntry adds to the sparse column of L that is being stored.
func (m *numeric) addEntry(row int32, v float64) {
	m.out.entries = append(m.out.entries, work.Entry{Row: row, Col: int32(len(m.sparseOrder)), Value: v})
}

func (m *numeric) endSparseColumn(p int32) {
	m.sparseOrder = append(m.sparseOrder, p)
}
