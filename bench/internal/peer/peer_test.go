package peer

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/blocklu/blocklu/bench/internal/script"
	"github.com/blocklu/blocklu/bench/internal/workload"
)

func TestAdapters(t *testing.T) {
	for _, p := range All() {
		t.Run(p.Name, func(t *testing.T) {
			if !p.Linked() {
				t.Skipf("build with -tags %s", p.Tag)
			}
			trace, err := workload.Generate(workload.Config{Rows: 203, Pivots: 450})
			if err != nil {
				t.Fatal(err)
			}
			s, err := script.New(trace)
			if err != nil {
				t.Fatal(err)
			}
			in := newInput(s)
			for _, setting := range p.Settings {
				r, err := p.replay(in, setting)
				if err != nil || r.MaxPivotError > 1e-7 || setting.Interval == 100 && r.Factorizations != 5 {
					t.Errorf("%v: %+v, error %v", setting, r, err)
				}
			}
			if ranked, failure, err := p.race([]*input{in.part(37)}, proceed); len(ranked) != len(p.Settings) {
				t.Errorf("race ranks %v: %v, %v", ranked, failure, err)
			}
			in.alpha[300] *= 1.01
			if _, err := p.replay(in, Setting{}); !errors.Is(err, ErrWrong) {
				t.Errorf("on a changed pivot: %v", err)
			}
		})
	}
}

func proceed(*Peer, Setting) error { return nil }

// standIn is a run with a fixed time for each pivot, until it goes wrong.
type standIn struct {
	pace    time.Duration
	wrongAt int
	done    int
	tally   *tally
}

type tally struct{ pivots, open int }

func (s *standIn) advance(until int) (Result, error) {
	if s.wrongAt > 0 && until >= s.wrongAt {
		return Result{}, ErrWrong
	}
	s.tally.pivots, s.done = s.tally.pivots+until-s.done, until
	return Result{Time: time.Duration(until) * s.pace}, nil
}

func (s *standIn) release() { s.tally.open-- }

func standInPeer(tally *tally, byInterval map[int]standIn) *Peer {
	return &Peer{Settings: intervals, start: func(_ *input, setting Setting) run {
		s := byInterval[setting.Interval]
		s.tally = tally
		tally.open++
		return &s
	}}
}

func TestTrialFindsEachBestWithoutRunningEverything(t *testing.T) {
	var tallies [3]tally
	in := &input{start: []int32{0}, basis: []int32{0}, enter: make([]int32, 2000), leave: make([]int32, 2000), alpha: make([]float64, 2000)}
	wrong := standIn{pace: 1, wrongAt: 1}
	trial := newTrial(in, []*Peer{
		standInPeer(&tallies[0], map[int]standIn{0: {pace: 110}, 50: wrong, 100: {pace: 100}, 200: {pace: 150}}),
		standInPeer(&tallies[1], map[int]standIn{0: {pace: 900}, 50: {pace: 2000}, 100: {pace: 400, wrongAt: 1900}, 200: {pace: 800}}),
		standInPeer(&tallies[2], map[int]standIn{0: wrong, 50: wrong, 100: wrong, 200: wrong}),
	})
	if err := errors.Join(trial.Choose(proceed), trial.Round(proceed), trial.Round(proceed), trial.Round(proceed)); err != nil {
		t.Fatal(err)
	}
	o := trial.Outcomes()
	if o[0].Setting.Interval != 100 || o[0].Time != 200_000 || o[0].Err != nil || o[1].Setting.Interval != 200 || !errors.Is(o[2].Err, ErrWrong) {
		t.Errorf("outcomes %+v", o)
	}
	// After the race, the first peer is timed three times at its best setting and
	// twice at its second; the next peer only once.
	if want := []tally{{pivots: 3*800 + 5*2000}, {pivots: 4*800 + 2000}, {}}; !slices.Equal(tallies[:], want) {
		t.Errorf("got %+v, want %+v", tallies, want)
	}
}
