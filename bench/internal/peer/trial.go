package peer

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/blocklu/blocklu/bench/internal/script"
)

// Trying every setting to the end in every round would spend most of
// the time on settings that cannot win.
const (
	// A setting is abandoned once it has taken behindOwn times as long as the
	// peer's best did to the same pivot; or as long as that, and behindAll times
	// as long as the best of all peers. A peer's first setting runs to the end.
	behindOwn, behindAll = 1.25, 2
	// graceLaps are run whatever their time, since short times are noisy.
	graceLaps = 1
	// Later rounds repeat a peer's best setting if it is within behindAll of the
	// best of all peers, and its second best if that is within runnerUp.
	runnerUp = 1.15
)

// Trial looks for the best setting of some peers on one script.
type Trial struct {
	script  *script.Script
	entries []*entry
	rounds  int
}

// Outcome is a peer's best run, or the error of its first setting if no
// setting gave the right pivots.
type Outcome struct {
	Peer    *Peer
	Setting Setting
	Result
	Err error
}

type entry struct {
	peer     *Peer
	finished []Outcome // one for each setting that has, the fastest first
	err      error
}

// NewTrial returns a trial of linked peers.
func NewTrial(s *script.Script, peers []*Peer) *Trial {
	t := &Trial{script: s}
	for _, p := range peers {
		t.entries = append(t.entries, &entry{peer: p})
	}
	return t
}

// Round runs every setting the first time, and afterwards those that may still
// win. It calls before ahead of each run, and stops at its error.
func (t *Trial) Round(before func(*Peer, Setting) error) error {
	queues, longest := make([][]Setting, len(t.entries)), 0
	for k, e := range t.entries {
		queues[k] = t.candidates(e)
		longest = max(longest, len(queues[k]))
	}
	for turn := range longest {
		for k, e := range t.entries {
			if turn >= len(queues[k]) {
				continue
			}
			if err := before(e.peer, queues[k][turn]); err != nil {
				return err
			}
			t.run(e, queues[k][turn])
		}
	}
	t.rounds++
	return nil
}

func (t *Trial) candidates(e *entry) (settings []Setting) {
	if t.rounds == 0 {
		return e.peer.Settings
	}
	for rank, o := range e.finished[:min(2, len(e.finished))] {
		if float64(o.Time()) <= [...]float64{behindAll, runnerUp}[rank]*float64(t.leader().Time()) {
			settings = append(settings, o.Setting)
		}
	}
	return settings
}

// leader returns the fastest run of all. There must be one.
func (t *Trial) leader() Outcome {
	var best []Outcome
	for _, e := range t.entries {
		best = append(best, e.finished[:min(1, len(e.finished))]...)
	}
	return slices.MinFunc(best, byTime)
}

func byTime(a, b Outcome) int { return cmp.Compare(a.Time(), b.Time()) }

func (t *Trial) limits(e *entry) []time.Duration {
	if len(e.finished) == 0 || t.rounds > 0 {
		return nil
	}
	own, all := e.finished[0].Laps, t.leader().Laps
	limits := make([]time.Duration, len(own))
	for lap := range limits {
		if limits[lap] = math.MaxInt64; lap >= graceLaps {
			limits[lap] = min(time.Duration(behindOwn*float64(own[lap])), max(own[lap], behindAll*all[lap]))
		}
	}
	return limits
}

func (t *Trial) run(e *entry, setting Setting) {
	result, err := e.peer.Replay(t.script, setting, t.limits(e))
	if err != nil {
		if !errors.Is(err, ErrSlow) {
			e.err = cmp.Or(e.err, err)
		}
		return
	}
	o := Outcome{Peer: e.peer, Setting: setting, Result: result}
	if k := slices.IndexFunc(e.finished, func(o Outcome) bool { return o.Setting == setting }); k < 0 {
		e.finished = append(e.finished, o)
	} else if o.Time() < e.finished[k].Time() {
		e.finished[k] = o
	}
	slices.SortFunc(e.finished, byTime)
}

// Outcomes returns the best of each peer, after at least one Round.
func (t *Trial) Outcomes() []Outcome {
	outcomes := make([]Outcome, len(t.entries))
	for k, e := range t.entries {
		if outcomes[k] = (Outcome{Peer: e.peer, Err: e.err}); len(e.finished) > 0 {
			outcomes[k] = e.finished[0]
		}
	}
	return outcomes
}
