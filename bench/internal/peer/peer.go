// Package peer replays traces through other libraries' basis factorizations.
//
// Each adapter is behind a build tag of its own, and all are behind the tag
// "peers". An adapter's whole loop runs in C++ (replay.h), so the cost of calling
// from Go is not charged to it.
package peer

import (
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"time"

	"github.com/blocklu/blocklu/bench/internal/script"
)

// Peer is one library.
type Peer struct {
	Name string
	Tag  string // the build tag that links it
	// Settings are the ways to run it; it is judged by the best.
	Settings []Setting

	start func(*input, Setting) run
}

// Setting is one way to run a peer.
type Setting struct {
	Interval int  // pivots between factorizations; 0 for the peer's own rule
	Sparse   bool // CoinFactorization only: call goSparse
}

// String returns a short label such as "own" or "100+sparse".
func (s Setting) String() string {
	label := "own"
	if s.Interval > 0 {
		label = strconv.Itoa(s.Interval)
	}
	if s.Sparse {
		label += "+sparse"
	}
	return label
}

// Tolerance is the relative error beyond which a peer's pivot is wrong. It is
// wider than the one that blocklu is held to, so that no peer loses its best
// setting to a little drift.
const Tolerance = 1e-3

// Result describes a replay so far.
type Result struct {
	// Time runs from creating the peer's object to the last update.
	Time           time.Duration
	Factorizations int
	MaxPivotError  float64
}

// run is a replay that can pause.
type run interface {
	// advance goes on until that many pivots are made. An error is final.
	advance(until int) (Result, error)
	release()
}

var (
	// ErrWrong reports a pivot that differs from the trace's.
	ErrWrong = errors.New("wrong pivot")
	// ErrFailed reports a basis that the peer could not factorize.
	ErrFailed = errors.New("factorization failed")
)

var intervals = []Setting{{Interval: 0}, {Interval: 50}, {Interval: 100}, {Interval: 200}}

var (
	hfactor = &Peer{Name: "hfactor", Tag: "highs", Settings: intervals}
	basiclu = &Peer{Name: "basiclu", Tag: "basiclu", Settings: intervals}
	coin    = &Peer{Name: "coin", Tag: "coin", Settings: withAndWithoutSparse(intervals)}
	lusol   = &Peer{Name: "lusol", Tag: "lusol", Settings: intervals}
)

func withAndWithoutSparse(settings []Setting) (both []Setting) {
	for _, s := range settings {
		both = append(both, s, Setting{s.Interval, true})
	}
	return both
}

// All returns every peer, linked or not.
func All() []*Peer { return []*Peer{hfactor, basiclu, coin, lusol} }

// Linked reports whether this build can run the peer.
func (p *Peer) Linked() bool { return p.start != nil }

// input is a script in the arrays that job.h describes.
type input struct {
	start, index, basis, enter, leave []int32
	value, alpha                      []float64
	cold                              bool // leave the allocator at its defaults
}

func newInput(s *script.Script) *input {
	in := &input{start: []int32{0}}
	for v := range s.Cols + s.Rows {
		c := s.Column(v)
		in.index, in.value = append(in.index, c.Index...), append(in.value, c.Value...)
		in.start = append(in.start, int32(len(in.index)))
	}
	for _, v := range s.Basis {
		in.basis = append(in.basis, int32(v))
	}
	for _, p := range s.Pivots {
		in.enter, in.leave, in.alpha = append(in.enter, int32(p.Enter)), append(in.leave, int32(p.Leave)), append(in.alpha, p.Alpha)
	}
	return in
}

// replay makes all the pivots without a pause.
func (p *Peer) replay(in *input, setting Setting) (Result, error) {
	runtime.GC() // so that no collection runs beside the peer
	r := p.start(in, setting)
	defer r.release()
	return r.advance(len(in.enter))
}

// Cold times the named peer in a process that has run nothing else.
func Cold(name string, setting Setting, s *script.Script) (time.Duration, error) {
	k := slices.IndexFunc(All(), func(p *Peer) bool { return p.Name == name && p.Linked() })
	if k < 0 {
		return 0, fmt.Errorf("peer %q is not in this build", name)
	}
	in := newInput(s)
	in.cold = true
	debug.FreeOSMemory() // now, and not beside the run
	result, err := All()[k].replay(in, setting)
	return result.Time, err
}
