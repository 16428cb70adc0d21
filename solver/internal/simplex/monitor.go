package simplex

import (
	"context"
	"errors"
	"time"

	"github.com/blocklu/blocklu/model"
)

const (
	reportEvery = 100 * time.Millisecond
	// The clock is read about this often, however short an iteration is.
	pollEvery = 200 * time.Microsecond
	maxStride = 32
)

// Monitor ends a solve at its limits and reports its progress. The clock
// decides nothing else.
type Monitor struct {
	ctx           context.Context
	timeLimit     time.Duration
	maxIterations int
	report        func(model.Progress)

	start            time.Time
	polled, reported time.Duration // since start
	stride, skip     int           // calls of Stop between polls, and until the next
	reason           string
}

// NewMonitor starts the clock. A limit of zero is no limit, and report may be nil.
func NewMonitor(ctx context.Context, timeLimit time.Duration, maxIterations int, report func(model.Progress)) *Monitor {
	m := new(Monitor)
	m.Restart(ctx, timeLimit, maxIterations, report)
	return m
}

// Restart is NewMonitor in the storage of m.
func (m *Monitor) Restart(ctx context.Context, timeLimit time.Duration, maxIterations int, report func(model.Progress)) {
	*m = Monitor{ctx: ctx, timeLimit: timeLimit, maxIterations: maxIterations, report: report, start: time.Now()}
}

// Stop reports whether the solve must end after this many iterations. It is
// cheap enough for every iteration, and once true it stays true.
func (m *Monitor) Stop(iterations int) bool {
	if m.maxIterations > 0 && iterations >= m.maxIterations {
		m.reason = "iteration limit"
	}
	if m.skip--; m.skip < 0 && m.reason == "" {
		m.poll()
	}
	return m.reason != ""
}

// Expired is Stop for work that is not iterations, and comes in large pieces.
func (m *Monitor) Expired() bool {
	if m.reason == "" {
		m.poll()
		m.skip = 0
	}
	return m.reason != ""
}

func (m *Monitor) poll() {
	now := m.Elapsed()
	if now-m.polled < pollEvery {
		m.stride = min(2*m.stride+1, maxStride)
	} else {
		m.stride /= 4
	}
	m.polled, m.skip = now, m.stride
	switch err := m.ctx.Err(); {
	case errors.Is(err, context.DeadlineExceeded), m.timeLimit > 0 && now >= m.timeLimit:
		m.reason = "time limit"
	case err != nil:
		m.reason = "cancelled"
	}
}

// Reason names the limit that was reached, or is empty.
func (m *Monitor) Reason() string { return m.reason }

// Elapsed returns the time since NewMonitor.
func (m *Monitor) Elapsed() time.Duration { return time.Since(m.start) }

// ReportDue reports whether to call Report: at first, and then about ten times
// a second, as long as Stop is being called.
func (m *Monitor) ReportDue() bool { return m.report != nil && m.polled >= m.reported }

// Report fills in the elapsed time and passes p to the callback.
func (m *Monitor) Report(p model.Progress) {
	p.Elapsed = m.Elapsed()
	m.reported = p.Elapsed + reportEvery
	m.report(p)
}
