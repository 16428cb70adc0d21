package peer

import (
	"cmp"
	"slices"

	"github.com/blocklu/blocklu/bench/internal/script"
)

const (
	// A peer that takes hopeless times as long as another is timed only once, and
	// one that takes outrun times as long only twice.
	hopeless, outrun = 3, 1.3
	// A peer within near of the fastest is also timed at its second setting, if
	// that was within near of its first in the race.
	near = 1.15
)

// Trial times some peers on one script, each at its best setting.
type Trial struct {
	input   *input
	entries []*entry
	rounds  int
}

// Outcome is a peer's best run, or if no setting gave the right pivots, the
// first error.
type Outcome struct {
	Peer    *Peer
	Setting Setting
	Result
	Err error
}

type entry struct {
	Outcome
	timed  bool
	ranked []runner // those not known to fail, the fastest first
}

// NewTrial returns a trial of linked peers.
func NewTrial(s *script.Script, peers []*Peer) *Trial { return newTrial(newInput(s), peers) }

func newTrial(in *input, peers []*Peer) *Trial {
	t := &Trial{input: in}
	for _, p := range peers {
		t.entries = append(t.entries, &entry{Outcome: Outcome{Peer: p}})
	}
	return t
}

// Choose finds each peer's best setting. It calls before ahead of each step, and
// stops at its error.
func (t *Trial) Choose(before func(*Peer, Setting) error) (err error) {
	samples := t.input.samples()
	for _, e := range t.entries {
		if e.ranked, e.Err, err = e.Peer.race(samples, before); err != nil {
			return err
		}
	}
	return nil
}

// Round times the peers once more, after Choose.
func (t *Trial) Round(before func(*Peer, Setting) error) error {
	t.rounds++
	for _, e := range t.entries {
		if t.behind(e, hopeless) || t.rounds > 2 && t.behind(e, outrun) {
			continue
		}
		second := e.timed && !t.behind(e, near) && len(e.ranked) > 1 && float64(e.ranked[1].time) <= near*float64(e.ranked[0].time)
		if err := t.time(e, 0, before); err != nil {
			return err
		}
		if second {
			if err := t.time(e, 1, before); err != nil {
				return err
			}
		}
	}
	return nil
}

// behind reports whether e has taken more than factor times another's time.
func (t *Trial) behind(e *entry, factor float64) bool {
	return slices.ContainsFunc(t.entries, func(other *entry) bool {
		return e.timed && other.timed && float64(e.Time) > factor*float64(other.Time)
	})
}

// time replays the setting of some rank. One that fails gives way to the next.
func (t *Trial) time(e *entry, rank int, before func(*Peer, Setting) error) error {
	for ; rank < len(e.ranked); e.ranked = slices.Delete(e.ranked, rank, rank+1) {
		setting := e.ranked[rank].setting
		if err := before(e.Peer, setting); err != nil {
			return err
		}
		result, err := e.Peer.replay(t.input, setting)
		if err != nil {
			e.Err = cmp.Or(e.Err, err)
			continue
		}
		if !e.timed || result.Time < e.Time {
			e.Setting, e.Result, e.timed = setting, result, true
		}
		break
	}
	return nil
}

// Outcomes returns the best of each peer, after at least one Round.
func (t *Trial) Outcomes() []Outcome {
	outcomes := make([]Outcome, len(t.entries))
	for k, e := range t.entries {
		if outcomes[k] = e.Outcome; e.timed {
			outcomes[k].Err = nil
		}
	}
	return outcomes
}
