package peer

import (
	"cmp"
	"slices"
	"time"
)

const (
	// lap is the number of pivots in one turn of a race.
	lap = 100
	// stretch is the length of a sample of the trace. Every fixed interval
	// divides it, so that each setting pays for its share of factorizations.
	stretch = 400
)

// samples returns the parts of the trace that the settings race on. Its start
// would mislead: the bases there are sparser, and favour other settings.
func (in *input) samples() []*input {
	total := len(in.enter)
	if total <= 5*stretch/2 {
		return []*input{in}
	}
	return []*input{in.part(total/3 - stretch/2), in.part(4*total/5 - stretch/2)}
}

// part returns one stretch of the trace, from the basis before pivot first.
func (in *input) part(first int) *input {
	part, last := *in, first+stretch
	part.enter, part.leave, part.alpha = in.enter[first:last], in.leave[first:last], in.alpha[first:last]
	part.basis = slices.Clone(in.basis)
	position := make([]int, len(in.start))
	for p, j := range in.basis {
		position[j] = p
	}
	for k, j := range in.enter[:first] {
		position[j] = position[in.leave[k]]
		part.basis[position[j]] = j
	}
	return &part
}

// runner is a setting and its time in a race.
type runner struct {
	setting Setting
	time    time.Duration
	err     error
}

// race ranks the settings of a peer, the fastest first, and leaves out those
// that fail. It only chooses: its times are not reported.
func (p *Peer) race(samples []*input, before func(*Peer, Setting) error) (ranked []runner, failure, err error) {
	for _, s := range p.Settings {
		ranked = append(ranked, runner{setting: s})
	}
	for _, in := range samples {
		if err := p.heat(in, ranked, before); err != nil {
			return nil, nil, err
		}
		ranked = slices.DeleteFunc(ranked, func(r runner) bool {
			failure = cmp.Or(failure, r.err)
			return r.err != nil
		})
	}
	slices.SortStableFunc(ranked, func(a, b runner) int { return cmp.Compare(a.time, b.time) })
	return ranked, failure, nil
}

// heat adds each runner's time on one sample. They take turns of one lap, so
// that a machine whose speed drifts slows them alike.
func (p *Peer) heat(in *input, field []runner, before func(*Peer, Setting) error) error {
	runs := make([]run, len(field))
	for k, r := range field {
		runs[k] = p.start(in, r.setting)
		defer runs[k].release()
	}
	for done := 0; done < len(in.enter); {
		done = min(done+lap, len(in.enter))
		for k := range field {
			r := &field[k]
			if r.err != nil {
				continue
			}
			if err := before(p, r.setting); err != nil {
				return err
			}
			var result Result
			if result, r.err = runs[k].advance(done); done == len(in.enter) {
				r.time += result.Time
			}
		}
	}
	return nil
}
