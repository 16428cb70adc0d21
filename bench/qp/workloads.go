package main

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/blocklu/blocklu/bench/internal/family"
	"github.com/blocklu/blocklu/bench/internal/section"
	"github.com/blocklu/blocklu/bench/qp/internal/rival"
)

const (
	// peerTolerance is asked of the peers, and an answer that is timed must be
	// within countedError by rival.Judge: for a first solve, relative to the
	// objective if that exceeds 1.
	peerTolerance = 1e-9
	countedError  = 1e-6
)

var timingSettings = rival.Settings{Absolute: peerTolerance, Relative: peerTolerance}

// workload is a generated sequence, with the peers that suit it.
type workload struct {
	name string
	make func() family.Sequence
	// DAQP is left out where H is singular or the problem is large and sparse, and
	// the steps of PIQP, which starts each one cold, where they would take long.
	noDAQP, noPIQPSteps bool
}

var workloads = []workload{
	{name: "control-sparse-50", make: func() family.Sequence { return family.SparseControl(4, 1, 10) }},
	{name: "control-sparse-300", make: func() family.Sequence { return family.SparseControl(12, 3, 20) }},
	{name: "control-condensed-10", make: func() family.Sequence { return family.CondensedControl(4, 1, 10) }},
	{name: "control-condensed-60", make: func() family.Sequence { return family.CondensedControl(12, 3, 20) }, noPIQPSteps: true},
	{name: "portfolio-dense-100", make: func() family.Sequence { return family.DensePortfolio(100) }},
	{name: "portfolio-dense-500", make: func() family.Sequence { return family.DensePortfolio(500) }, noPIQPSteps: true},
	{name: "portfolio-dense-2000", make: func() family.Sequence { return family.DensePortfolio(2000) }, noPIQPSteps: true},
	{name: "portfolio-spread-300", make: func() family.Sequence { return family.SpreadPortfolio(300) }, noPIQPSteps: true},
	{name: "portfolio-spread-1000", make: func() family.Sequence { return family.SpreadPortfolio(1000) }, noPIQPSteps: true},
	{name: "dense-rows-500", make: func() family.Sequence { return family.DenseRows(500) }, noPIQPSteps: true},
	{name: "support-vectors-1000", make: func() family.Sequence { return family.SupportVectors(1000) }},
	{name: "nonnegative-500", make: func() family.Sequence { return family.NonnegativeLeastSquares(500) }},
	{name: "portfolio-factor-500", make: func() family.Sequence { return family.FactorPortfolio(500) }, noDAQP: true},
	{name: "portfolio-factor-2000", make: func() family.Sequence { return family.FactorPortfolio(2000) }, noDAQP: true},
	{name: "lasso-1000", make: func() family.Sequence { return family.Lasso(500, 1000) }, noDAQP: true},
}

// entry is one solver's best times on a sequence, in seconds. They are +Inf if it
// is absent or gave a wrong answer.
type entry struct {
	run         rival.Run
	steps       int
	first, step float64
	iterations  int // of the first problem
}

// enter runs a solver once through the sequence, with every answer judged.
func enter(open rival.Opener, s family.Sequence, settings rival.Settings) *entry {
	e := &entry{first: math.Inf(1), step: math.Inf(1), steps: len(s.Steps)}
	if open == nil {
		return e
	}
	run, p := open(s, settings), s.Problem.Clone()
	seconds := clocked(run.First)
	answer := run.Answer()
	if e.iterations = answer.Iterations; answer.X == nil || !(rival.Judge(p, answer).Worst() <= countedError*max(1, math.Abs(p.Objective(answer.X)))) {
		run.Close()
		return e
	}
	e.run, e.first = run, seconds
	sum := 0.0
	for k, step := range s.Steps {
		step.Apply(p)
		if sum += clocked(func() { run.Step(k) }); !(rival.Judge(p, run.Answer()).Worst() <= countedError) {
			e.steps = 0
		}
	}
	if e.steps > 0 {
		e.step = sum / float64(e.steps)
	}
	return e
}

// clocked returns the processor time of f, in seconds.
func clocked(f func()) float64 {
	start := processorTime()
	f()
	return (processorTime() - start).Seconds()
}

// race times the entries in turns, and closes them. A run of over a second is
// not repeated.
func race(rounds int, entries ...*entry) {
	for range rounds {
		for _, e := range entries {
			if e.run == nil || e.first > 1 {
				continue
			}
			start := time.Now()
			e.run.First()
			e.first, start = min(e.first, time.Since(start).Seconds()), time.Now()
			for k := range e.steps {
				e.run.Step(k)
			}
			e.step = min(e.step, time.Since(start).Seconds()/float64(e.steps)) // +Inf without steps
		}
	}
	for _, e := range entries {
		if e.run != nil {
			e.run.Close()
		}
	}
}

// stepAllocations returns the mean allocations of a step, once the first two
// have built what hot starts need.
func stepAllocations(e *entry) string {
	const warmUp = 2
	if e.steps <= warmUp || e.run == nil {
		return "–"
	}
	var before, after runtime.MemStats
	e.run.First()
	for k := range e.steps {
		if k == warmUp {
			runtime.ReadMemStats(&before)
		}
		e.run.Step(k)
	}
	runtime.ReadMemStats(&after)
	return fmt.Sprint((after.Mallocs - before.Mallocs) / uint64(e.steps-warmUp))
}

// generated times the workloads whose names start with one of the prefixes, or all.
func (c *config) generated(prefixes []string) error {
	t := section.NewTable(c.out, "Workload", "First solve, ms", "over PIQP", "over DAQP", "Hot solve, µs", "over PIQP", "over DAQP", "Allocations")
	for _, w := range workloads {
		if len(prefixes) > 0 && !slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(w.name, prefix) }) {
			continue
		}
		s, openDAQP := w.make(), rival.DAQP
		forPIQP := s
		if w.noPIQPSteps {
			forPIQP.Steps = nil
		}
		if w.noDAQP {
			openDAQP = nil
		}
		ours, piqp, daqp := enter(rival.Ours, s, timingSettings), enter(rival.PIQP, forPIQP, timingSettings), enter(openDAQP, s, timingSettings)
		if ours.run == nil || ours.steps < len(s.Steps) {
			return fmt.Errorf("%s: an answer is off by more than %g", w.name, countedError)
		}
		allocations := stepAllocations(ours)
		race(c.repeat, ours, piqp, daqp)
		t.Row(w.name, section.Figure(1e3*ours.first), section.Figure(ours.first/piqp.first), section.Figure(ours.first/daqp.first),
			section.Figure(1e6*ours.step), section.Figure(ours.step/piqp.step), section.Figure(ours.step/daqp.step), allocations)
	}
	return t.Err
}
