package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"runtime"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/blocklu/blocklu/bench/internal/qpfile"
	"github.com/blocklu/blocklu/ldl"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/sparse"
)

// errRepeat asks for a step to be run and timed again.
var errRepeat = errors.New("repeat")

// solver is a symmetric indefinite solver that holds one matrix.
type solver interface {
	factorize() error   // with ordering and scaling
	refactorize() error // on the old ordering
	solve(x []float64) error
	summary() summary
	close()
}

type summary struct{ nonzeros, delays, negative int }

type ours struct {
	k *sparse.Matrix
	f ldl.Factor
	x *sparse.Vector
}

func (o *ours) factorize() error { return o.f.Factorize(context.Background(), o.k, ldl.Options{}) }

func (o *ours) refactorize() error {
	return o.f.ReplaceValues(context.Background(), o.k, ldl.Options{})
}

func (o *ours) solve(x []float64) error {
	o.x.SetDense(x)
	o.f.Solve(o.x)
	copy(x, o.x.Values())
	return nil
}

func (o *ours) summary() summary {
	return summary{o.f.Stats().Nonzeros + o.f.Size(), o.f.Stats().Delays, o.f.Inertia().Negative}
}

func (o *ours) close() {}

// kktMatrix returns [H+δI Aᵀ; A −δI].
func kktMatrix(p *model.Problem, delta float64) (*sparse.Matrix, error) {
	m, n := p.Dims()
	var entries []sparse.Triplet
	add := func(i, j int, v float64) { entries = append(entries, sparse.Triplet{Row: i, Col: j, Value: v}) }
	if p.H != nil {
		p.H.DoNonZero(add)
	}
	if p.A != nil {
		p.A.DoNonZero(func(i, j int, v float64) { add(n+i, j, v); add(j, n+i, v) })
	}
	for j := range n + m {
		add(j, j, math.Copysign(delta, float64(n-j)-0.5))
	}
	return sparse.FromTriplets(n+m, n+m, entries)
}

// measurement holds one solver's best times, in seconds.
type measurement struct {
	solver
	total, numeric, solveTime, backwardError float64
	err                                      error
}

// keepBest times step and lowers best to its time.
func (m *measurement) keepBest(best *float64, step func() error) {
	for m.err == nil {
		start := time.Now()
		if err := step(); !errors.Is(err, errRepeat) {
			m.err = err
			if seconds := time.Since(start).Seconds(); *best == 0 || seconds < *best {
				*best = seconds
			}
			return
		}
	}
}

// andSolve follows a factorization by a first solve, in which ldl lays out its factors.
func (m *measurement) andSolve(err error, x, b []float64) error {
	if err != nil {
		return err
	}
	copy(x, b)
	return m.solve(x)
}

func (m *measurement) round(k *sparse.Matrix, b []float64) {
	runtime.GC()
	x, r := make([]float64, len(b)), make([]float64, len(b))
	m.keepBest(&m.total, func() error { return m.andSolve(m.factorize(), x, b) })
	for range 3 {
		copy(x, b)
		m.keepBest(&m.solveTime, func() error { return m.solve(x) })
	}
	m.keepBest(&m.numeric, func() error { return m.andSolve(m.refactorize(), x, b) })
	k.MulVecTo(r, false, x)
	largest, inf := 0.0, math.Inf(1)
	k.DoNonZero(func(_, _ int, v float64) { largest = max(largest, math.Abs(v)) })
	m.backwardError = floats.Distance(r, b, inf) / (largest*floats.Norm(x, inf) + floats.Norm(b, inf))
}

// compare measures ldl and, if wanted, the peer, in alternating rounds.
func compare(k *sparse.Matrix, rounds int, withPeer bool) (own, peer measurement) {
	n, _ := k.Dims()
	rng := rand.New(rand.NewPCG(1, 1))
	x, b := make([]float64, n), make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	k.MulVecTo(b, false, x)
	own.solver, peer.err = &ours{k: k, x: sparse.NewVector(n)}, errors.New("not run")
	if withPeer {
		peer.solver, peer.err = newPeer(k)
	}
	for range rounds {
		own.round(k, b)
		if peer.err == nil {
			peer.round(k, b)
		}
	}
	return own, peer
}

// less takes the time of a warm solve out of a time that includes a first solve.
func (m *measurement) less(seconds float64) float64 { return seconds - m.solveTime }

func (m *measurement) String() string {
	if m.err != nil {
		return fmt.Sprintf("%v\t\t\t\t\t\t", m.err)
	}
	s := m.summary()
	return fmt.Sprintf("%.2f\t%.2f\t%.3f\t%d\t%d\t%d\t%.0e", 1e3*m.less(m.total), 1e3*m.less(m.numeric), 1e3*m.solveTime, s.nonzeros, s.delays, s.negative, m.backwardError)
}

// runFactor prints one line for each QPS file.
func runFactor(args []string, out io.Writer) error {
	flags := flag.NewFlagSet("factor", flag.ContinueOnError)
	delta := flags.Float64("delta", 0, "the regularization δ of [H+δI Aᵀ; A −δI]")
	rounds := flags.Int("repeat", 3, "keep the best of this many rounds")
	withPeer := flags.Bool("peer", true, "run MUMPS too")
	if err := flags.Parse(args); err != nil {
		return err
	}
	fmt.Fprintf(out, "# %s; times in ms\nname\torder", peerName())
	for _, who := range []string{"", "peer_"} {
		for _, column := range []string{"total", "numeric", "solve", "nonzeros", "delays", "negative", "error"} {
			fmt.Fprintf(out, "\t%s%s", who, column)
		}
	}
	fmt.Fprintln(out, "\ttotal_ratio\tnumeric_ratio\tsolve_ratio")
	for _, path := range flags.Args() {
		p, err := qpfile.Read(path, 0)
		if err != nil {
			return err
		}
		k, err := kktMatrix(p, *delta)
		if err != nil {
			return err
		}
		own, peer := compare(k, max(*rounds, 1), *withPeer)
		n, _ := k.Dims()
		fmt.Fprintf(out, "%s\t%d\t%v\t%v", cell(path), n, &own, &peer)
		if own.err == nil && peer.err == nil {
			fmt.Fprintf(out, "\t%.2f\t%.2f\t%.2f", own.less(own.total)/peer.less(peer.total), own.less(own.numeric)/peer.less(peer.numeric), own.solveTime/peer.solveTime)
		}
		fmt.Fprintln(out)
		if peer.solver != nil {
			peer.close()
		}
	}
	return nil
}
