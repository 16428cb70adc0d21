package peer

import (
	"cmp"
	"slices"
	"time"
)

const (
	// lap is the number of pivots in one turn of a race. Every fixed interval
	// divides it, so that those settings are compared just after a factorization.
	lap = 200
	// A setting leaves the race when it could not catch up even by taking this
	// much less time than the leader over the rest, at the leader's pace so far.
	catchUp = 0.08
)

type runner struct {
	run
	setting Setting
	time    time.Duration
}

// race ranks the settings of a peer, the fastest first, and leaves out those
// that fail. They take turns of one lap, so that a machine whose speed drifts
// slows them alike. The race only chooses: its times are not reported.
func (p *Peer) race(in *input, before func(*Peer, Setting) error) (ranked []Setting, failure, err error) {
	var field []runner
	defer func() {
		for _, r := range field {
			r.release()
		}
	}()
	for _, s := range p.Settings {
		field = append(field, runner{run: p.start(in, s), setting: s})
	}
	for done, total := 0, len(in.enter); len(field) > 0; {
		done = min(done+lap, total)
		for k := 0; k < len(field); {
			r := &field[k]
			if err := before(p, r.setting); err != nil {
				return nil, nil, err
			}
			if result, err := r.advance(done); err == nil {
				r.time = result.Time
				k++
			} else {
				r.release()
				field, failure = slices.Delete(field, k, k+1), cmp.Or(failure, err)
			}
		}
		slices.SortStableFunc(field, func(a, b runner) int { return cmp.Compare(a.time, b.time) })
		limit := 1 + catchUp*float64(total-done)/float64(max(done, 1))
		for n := len(field); n > 0; n-- {
			last := field[n-1]
			if n > 1 && done < total && float64(last.time) <= limit*float64(field[0].time) {
				break
			}
			last.release()
			field, ranked = field[:n-1], slices.Insert(ranked, 0, last.setting)
		}
	}
	return ranked, failure, nil
}
