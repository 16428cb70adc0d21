// Package peer replays traces through other libraries' basis factorizations.
//
// Each adapter is behind a build tag of its own, and all are behind the tag
// "peers". An adapter's whole loop runs in C++ (replay.h), so the cost of calling
// from Go is not charged to it.
package peer

import (
	"errors"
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

	run func(*script.Script, Setting, []time.Duration) (Result, error)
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

// Lap is the number of pivots between two readings of the clock. Every fixed
// interval divides it, so that all settings are compared at the same phase.
const Lap = 200

// Tolerance is the relative error beyond which a peer's pivot is wrong. It is
// wider than the one that blocklu is held to, so that no peer loses its best
// setting to a little drift.
const Tolerance = 1e-3

// Result is a finished replay.
type Result struct {
	// Laps has the time since the start at the end of each Lap, and at the end.
	Laps           []time.Duration
	Factorizations int
	MaxPivotError  float64
}

// Time returns the time of the whole replay.
func (r Result) Time() time.Duration { return r.Laps[len(r.Laps)-1] }

var (
	// ErrSlow reports a replay that was abandoned at one of its limits.
	ErrSlow = errors.New("too slow to matter")
	// ErrWrong reports a pivot that differs from the trace's.
	ErrWrong = errors.New("wrong pivot")
	// ErrFailed reports a basis that the peer could not factorize.
	ErrFailed = errors.New("factorization failed")
)

// The likeliest winner comes first, since it sets the pace for the others.
var intervals = []Setting{{Interval: 0}, {Interval: 100}, {Interval: 200}, {Interval: 50}}

var (
	hfactor = &Peer{Name: "hfactor", Tag: "highs", Settings: intervals}
	basiclu = &Peer{Name: "basiclu", Tag: "basiclu", Settings: intervals}
	coin    = &Peer{Name: "coin", Tag: "coin", Settings: withAndWithoutSparse(intervals)}
	lusol   = &Peer{Name: "lusol", Tag: "lusol", Settings: intervals}
)

func withAndWithoutSparse(settings []Setting) (both []Setting) {
	for _, s := range settings {
		both = append(both, Setting{s.Interval, true}, s)
	}
	return both
}

// All returns every peer, linked or not.
func All() []*Peer { return []*Peer{hfactor, basiclu, coin, lusol} }

// Linked reports whether this build can run the peer.
func (p *Peer) Linked() bool { return p.run != nil }

// Replay runs a script on a linked peer, from creating its object to the last
// update. Limits is nil, or has a limit on each of Result.Laps.
func (p *Peer) Replay(s *script.Script, setting Setting, limits []time.Duration) (Result, error) {
	return p.run(s, setting, limits)
}
