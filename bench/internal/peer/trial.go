package peer

import (
	"cmp"
	"slices"

	"github.com/blocklu/blocklu/bench/internal/script"
)

// hopeless is the multiple of the fastest peer's time beyond which a peer is not
// timed again.
const hopeless = 2

// Trial times some peers on one script, each at its best setting.
type Trial struct {
	input   *input
	entries []*entry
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
	ranked []Setting // those not known to fail, the fastest first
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
	for _, e := range t.entries {
		if e.ranked, e.Err, err = e.Peer.race(t.input, before); err != nil {
			return err
		}
	}
	return nil
}

// Round times each peer once, after Choose. A setting that fails gives way to
// the next best.
func (t *Trial) Round(before func(*Peer, Setting) error) error {
	for _, e := range t.entries {
		if e.timed && slices.ContainsFunc(t.entries, func(other *entry) bool { return other.timed && e.Time > hopeless*other.Time }) {
			continue
		}
		for ; len(e.ranked) > 0; e.ranked = e.ranked[1:] {
			if err := before(e.Peer, e.ranked[0]); err != nil {
				return err
			}
			result, err := e.Peer.replay(t.input, e.ranked[0])
			if err != nil {
				e.Err = cmp.Or(e.Err, err)
				continue
			}
			if !e.timed || result.Time < e.Time {
				e.Setting, e.Result, e.timed = e.ranked[0], result, true
			}
			break
		}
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
