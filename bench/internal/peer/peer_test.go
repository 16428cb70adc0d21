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
			for _, setting := range p.Settings {
				r, err := p.Replay(s, setting, nil)
				if err != nil || r.MaxPivotError > 1e-7 || len(r.Laps) != 3 || setting.Interval == 100 && r.Factorizations != 5 {
					t.Errorf("%v: %+v, error %v", setting, r, err)
				}
			}
			if _, err := p.Replay(s, Setting{}, []time.Duration{time.Hour, 0, time.Hour}); !errors.Is(err, ErrSlow) {
				t.Errorf("past a limit: %v", err)
			}
			s.Pivots[300].Alpha *= 1.01
			if _, err := p.Replay(s, Setting{}, nil); !errors.Is(err, ErrWrong) {
				t.Errorf("on a changed pivot: %v", err)
			}
		})
	}
}

// standIn is a peer whose laps take pace[Interval] each; 0 gives a wrong pivot.
// It counts the laps that it runs.
func standIn(laps *int, pace map[int]time.Duration) *Peer {
	return &Peer{Settings: intervals, run: func(_ *script.Script, s Setting, limits []time.Duration) (r Result, err error) {
		if pace[s.Interval] == 0 {
			return r, ErrWrong
		}
		for lap := range 10 {
			*laps++
			if r.Laps = append(r.Laps, time.Duration(lap+1)*pace[s.Interval]); limits != nil && r.Laps[lap] > limits[lap] {
				return Result{}, ErrSlow
			}
		}
		return r, nil
	}}
}

func TestTrialFindsEachBestWithoutRunningEverything(t *testing.T) {
	var laps [3]int
	trial := NewTrial(nil, []*Peer{
		standIn(&laps[0], map[int]time.Duration{0: 110, 100: 100, 200: 130, 50: 0}),
		standIn(&laps[1], map[int]time.Duration{0: 900, 100: 950, 200: 800, 50: 2000}),
		standIn(&laps[2], nil),
	})
	for range 3 {
		if err := trial.Round(func(*Peer, Setting) error { return nil }); err != nil {
			t.Fatal(err)
		}
	}
	o := trial.Outcomes()
	if o[0].Setting.Interval != 100 || o[0].Time() != 1000 || o[1].Setting.Interval != 200 || !errors.Is(o[2].Err, ErrWrong) {
		t.Errorf("outcomes %+v", o)
	}
	// Two close settings three times; two of the slow peer once; three given up.
	if want := []int{2*30 + 2, 2*10 + 2*2, 0}; !slices.Equal(laps[:], want) {
		t.Errorf("laps %v, want %v", laps, want)
	}
}
