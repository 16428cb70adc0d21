package basis

import (
	"context"
	"runtime/pprof"
	"time"

	"github.com/blocklu/blocklu/internal/enum"
)

// Phase is a part of the work of a Basis.
type Phase uint8

const (
	// Factorizing is the elimination, and freezing its result.
	Factorizing Phase = iota
	// Solving is the solves with B.
	Solving
	// SolvingTrans is the solves with Bᵀ.
	SolvingTrans
	// Updating is Replace, without any factorization that it makes.
	Updating

	numPhases = iota
	idle      = numPhases
)

var phaseNames = enum.Names[Phase]{"factorize", "solve", "solve-trans", "update"}

// String returns factorize, solve, solve-trans or update.
func (p Phase) String() string { return phaseNames.String(p) }

// Reasons counts factorizations by their cause.
type Reasons struct {
	// Requested is for calls of New, Identity, Factorize and Refactorize.
	Requested int
	// Costly is for updates that have cost as much to carry as a factorization.
	Costly int
	// Scheduled is for Options.Interval.
	Scheduled int
	// Full is for lack of room for another update.
	Full int
	// Inaccurate is for two computations of a pivot that disagree.
	Inaccurate int
	// Unstable is for a tiny or huge pivot, or the method's own test of stability.
	Unstable int
}

// reason is one of the Reasons, in their order.
type reason uint8

const (
	requested reason = iota
	costly
	scheduled
	full
	inaccurate
	unstable
	// notDue is no reason at all.
	notDue
)

func (r *Reasons) count(why reason) {
	*[...]*int{&r.Requested, &r.Costly, &r.Scheduled, &r.Full, &r.Inaccurate, &r.Unstable}[why]++
}

// Stats describes the work of a Basis since it was made, and its present factors.
type Stats struct {
	// Updates counts replaced columns, and Factorizations all factorizations.
	Updates, Factorizations int
	Reasons                 Reasons
	// CarryWork is the part of the solves' work spent on the updates.
	CarryWork int64
	// MeanOrder and MeanDensity are the means of Order and Density over the
	// updates.
	MeanOrder, MeanDensity float64

	// Method is the one in use, never Auto.
	Method Method
	// Pending is the number of updates since the last factorization.
	Pending int
	// Nonzeros counts the entries of B, and FactorNonzeros those of L0 and U0,
	// or 0 for a black box.
	Nonzeros, FactorNonzeros int
	// Fill is FactorNonzeros over the entries of the matrix that was factorized.
	Fill float64
	// UpdateNonzeros counts the entries that the updates have added.
	UpdateNonzeros int
	// Order is the size of C, or the number of updates for methods without one.
	Order int
	// Density is that of Y, of the spikes, or of the eta vectors.
	Density float64

	work [numPhases]int64
	time [numPhases]time.Duration
}

// Work returns the operations counted in a phase, in units of roughly one
// processor cycle. These counts, never the clock, drive every decision.
func (s Stats) Work(p Phase) int64 { return s.work[p] }

// Time returns the time spent in a phase, if Options.Timing is set. A triangle is
// laid out by the first solve that needs it, which Time counts as solving and
// Work as factorizing.
func (s Stats) Time(p Phase) time.Duration { return s.time[p] }

// Stats returns the statistics.
func (b *Basis) Stats() Stats {
	b.checkMade()
	b.factors.describe(&b.meter.stats)
	s := b.meter.stats
	s.Method, s.Pending, s.Nonzeros = b.policy.method, b.policy.updates, b.columns.entries
	s.Fill = float64(s.FactorNonzeros) / float64(max(b.meter.factorizedEntries, 1))
	s.work[Factorizing] += b.base.factors.LayoutWork() - b.laidOut
	if n := float64(b.meter.samples); n > 0 {
		s.MeanOrder, s.MeanDensity = b.meter.orders/n, b.meter.densities/n
	}
	return s
}

// meter keeps the statistics, and the phase for the clock and the profiler.
type meter struct {
	stats             Stats
	factorizedEntries int
	samples           int
	orders, densities float64

	phase            Phase
	observed, timing bool
	since            time.Time
	labels           [numPhases + 1]context.Context
}

func (m *meter) init(opts Options) {
	m.phase, m.timing, m.observed = idle, opts.Timing, opts.Timing || opts.Labels != nil
	if opts.Labels != nil {
		for p := range Phase(numPhases) {
			m.labels[p] = pprof.WithLabels(opts.Labels, pprof.Labels("phase", p.String()))
		}
		m.labels[idle] = opts.Labels
	}
}

// enter switches to a phase and returns the one to give to leave.
func (m *meter) enter(p Phase) (outer Phase) {
	outer, m.phase = m.phase, p
	if m.observed {
		m.observe(outer)
	}
	return outer
}

func (m *meter) leave(outer Phase) { m.enter(outer) }

func (m *meter) observe(ended Phase) {
	if m.timing {
		now := time.Now()
		if ended != idle {
			m.stats.time[ended] += now.Sub(m.since)
		}
		m.since = now
	}
	if ctx := m.labels[m.phase]; ctx != nil {
		pprof.SetGoroutineLabels(ctx)
	}
}

// count books work to the present phase.
func (m *meter) count(total, carrying int64) {
	m.stats.work[m.phase] += total
	m.stats.CarryWork += carrying
}

func (m *meter) factorized(why reason, work int64, entries int) {
	m.stats.Factorizations++
	m.stats.Reasons.count(why)
	m.stats.work[Factorizing] += work
	m.factorizedEntries = entries
}

// sample adds the state after an update to the means.
func (m *meter) sample(f factors) {
	f.describe(&m.stats)
	m.samples++
	m.orders += float64(m.stats.Order)
	m.densities += m.stats.Density
}

// density returns that of a matrix, which may be empty.
func density(nonzeros, rows, cols int) float64 {
	return float64(nonzeros) / float64(max(int64(rows)*int64(cols), 1))
}
