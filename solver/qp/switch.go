package qp

import (
	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/solver/qp/internal/dense"
)

const (
	// firstBlockRatio is the guess, until both modes have run, at the work of a
	// block-LU iteration over the sparse work of a reduced-gradient one.
	firstBlockRatio = 2
	// sweepsPerIteration is the typical number of passes over R.
	sweepsPerIteration = 5
	// memory is the number of iterations over which work is averaged.
	memory = 200
	// loadIterations is the work of a load, apart from building R, in iterations.
	loadIterations = 50
	// minRegret is the least work worth a switch.
	minRegret = 1e6
)

// modeSwitch is the mode in use. Unless one is forced, it measures the counted
// work of an iteration and estimates that of the other mode, and switches when
// the work lost by staying would have paid for the switch.
type modeSwitch struct {
	mode
	s         *state
	basisOpts basis.Options
	forced    Algorithm // BlockLU or ReducedGradient; anything else forces neither
	block     *blockLU
	reduced   *reducedGradient // made when first needed
	wanted    Algorithm        // for the next load; Auto to choose by freedom

	freedom int // moving variables less rows
	changes int // since the last load

	// Running means by iteration: all work but pricing, and its part outside R.
	iterationWork, sparseWork float64
	observed                  int     // iterations in this mode
	left                      float64 // sparseWork of the other mode when it was left
	blockRatio                float64
	regret                    float64
	total, dense              int64 // the counts at the last iteration
}

func newModeSwitch(s *state, method basis.Method) *modeSwitch {
	return &modeSwitch{s: s, basisOpts: basis.Options{Method: method}, block: newBlockLU(s), blockRatio: firstBlockRatio}
}

func (m *modeSwitch) inBlockLU() bool { return m.mode == mode(m.block) }

func (m *modeSwitch) name() string {
	if m.inBlockLU() {
		return BlockLU.String()
	}
	return ReducedGradient.String()
}

// load factorizes for count moving variables, in the mode that is due.
func (m *modeSwitch) load(set []bool, count int) (fixed, freed []int, err error) {
	next := m.choose(max(count-m.s.Rows, 0))
	if next != m.mode {
		m.mode, m.observed, m.regret = next, 0, 0
	}
	fixed, freed, err = m.mode.load(set)
	m.freedom, m.changes = count-len(fixed)+len(freed)-m.s.Rows, 0
	m.total, m.dense = m.s.work(), m.s.stats.denseWork
	return fixed, freed, err
}

func (m *modeSwitch) choose(freedom int) mode {
	want := m.wanted
	if m.mode == nil || want == ReducedGradient && freedom > 2*m.freedom+loadIterations {
		want = Auto // the measurements were of another working set
	}
	if m.forced == BlockLU || m.forced == ReducedGradient {
		want = m.forced
	}
	if m.s.hess.full != nil && want == Auto && 2*freedom <= m.s.Cols {
		want = ReducedGradient // the KKT matrix would be dense
	}
	// With nothing measured, building R must cost no more than a few hundred
	// passes over A.
	if want == BlockLU || want == Auto && buildWork(freedom, float64(m.s.Rows)) > minRegret+200*float64(m.s.passWork()) {
		m.wanted = BlockLU
		return m.block
	}
	if m.reduced == nil {
		m.reduced = newReducedGradient(m.s, m.basisOpts)
	}
	if m.s.kkt != nil {
		m.s.kkt.Reset()
	}
	m.wanted = ReducedGradient
	return m.reduced
}

// buildWork estimates the work of building R of order n, given the sparse work
// of an iteration.
func buildWork(n int, sparseWork float64) float64 {
	return float64(n) * (sparseWork/4 + float64(dense.SweepWork(n))/3)
}

func (m *modeSwitch) change(free, fix int) error {
	if err := m.mode.change(free, fix); err != nil {
		return err
	}
	if free != none {
		m.freedom++
	}
	if fix != none {
		m.freedom--
	}
	m.changes++
	return nil
}

// exclude leaves out of the means some work that no mode saves.
func (m *modeSwitch) exclude(work int64) { m.total += work }

// observe takes in the work since the last iteration.
func (m *modeSwitch) observe() {
	total, inR := m.s.work(), m.s.stats.denseWork
	m.observed++
	share := 1 / float64(min(m.observed, memory))
	last := float64(total - m.total)
	m.iterationWork += share * (last - m.iterationWork)
	m.sparseWork += share * (last - float64(inR-m.dense) - m.sparseWork)
	m.total, m.dense = total, inR

	other := m.sparseWork * m.blockRatio
	if m.inBlockLU() {
		m.s.stats.BlockLUIterations++
		other = m.sparseWork/m.blockRatio + sweepsPerIteration*float64(dense.SweepWork(m.freedom))
	} else {
		m.s.stats.ReducedGradientIterations++
	}
	if m.observed == memory && m.left > 0 {
		m.blockRatio = m.left / m.sparseWork
		if m.inBlockLU() {
			m.blockRatio = 1 / m.blockRatio
		}
	}
	m.regret = max(m.regret+last-other, 0)
}

// switchDue reports whether the next load will be in the other mode.
func (m *modeSwitch) switchDue() bool {
	if m.forced == BlockLU || m.forced == ReducedGradient || m.observed < memory || m.s.hess.full != nil && !m.inBlockLU() {
		return false
	}
	next, cost := BlockLU, loadIterations*m.sparseWork
	if m.inBlockLU() {
		next, cost = ReducedGradient, cost+buildWork(m.freedom, m.sparseWork/m.blockRatio)
	}
	if m.regret < cost+minRegret {
		return false
	}
	m.wanted, m.left = next, m.sparseWork
	m.s.stats.Switches++
	return true
}

// force allows only the modes of algorithm a, and reports whether the mode in
// use is one of them.
func (m *modeSwitch) force(a Algorithm) bool {
	m.forced = a
	m.total, m.dense = m.s.work(), m.s.stats.denseWork
	return a != BlockLU && a != ReducedGradient || m.inBlockLU() == (a == BlockLU)
}
