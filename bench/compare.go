package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/bench/internal/peer"
	"github.com/blocklu/blocklu/bench/internal/replay"
	"github.com/blocklu/blocklu/bench/internal/script"
	"github.com/blocklu/blocklu/format/trace"
	"github.com/blocklu/blocklu/kernels"
)

// SuiteOptions says who takes part in a Suite.
type SuiteOptions struct {
	Methods []basis.Method // default: Auto
	ISAs    []kernels.ISA  // default: the active one
	// Peers lists hfactor, basiclu, coin and lusol, or is just "none". The
	// default is all four.
	Peers  []string
	Rounds int // default: 3
	// ColdCommand, if set, is a program with its arguments that calls ServeCold on
	// its standard input and output. Every run is then also timed cold: in a new
	// process, which pays for its own memory.
	ColdCommand []string
	// Progress, if set, is told what is about to run.
	Progress func(step string)
}

// Suite times traces beside the peers, and keeps the results for Means and Plot.
type Suite struct {
	// Peers names the peers that run, and Missing gives the build tag of each
	// one that was wanted but is not in this build.
	Peers   []string
	Missing map[string]string

	opts    SuiteOptions
	peers   []*peer.Peer
	entries []Entry // with only Method and ISA set
	results []Comparison
}

// Comparison is the result on one trace.
type Comparison struct {
	Name   string `json:"name"`
	Rows   int    `json:"rows"`
	Pivots int    `json:"pivots"`
	// Class is "dense" if Density, the mean density of τ, is 0.15 or more, and
	// otherwise "hypersparse".
	Class   string    `json:"class"`
	Density float64   `json:"density"`
	Entries []Entry   `json:"blocklu"`
	Peers   []PeerRun `json:"peers"`
	Fastest string    `json:"fastest_peer,omitempty"`
	Missing []string  `json:"missing_peers,omitempty"`
}

// Entry is the result of one method on one instruction set.
type Entry struct {
	Run
	// Speedup is the fastest peer's time over this one; 0 without both.
	Speedup float64 `json:"speedup,omitempty"`
	// ColdMicroseconds and ColdSpeedup are the same figures for cold runs, if any.
	ColdMicroseconds float64 `json:"cold_us_per_pivot,omitempty"`
	ColdSpeedup      float64 `json:"cold_speedup,omitempty"`
	// Phases has the share of the time in each basis.Phase.
	Phases map[string]float64 `json:"phases,omitempty"`
	// Error says why the entry does not count. Its time is then 0.
	Error string `json:"error,omitempty"`
}

// PeerRun is the result of a peer at its best setting.
type PeerRun struct {
	Name             string  `json:"name"`
	Setting          string  `json:"setting,omitempty"`
	Refactorizations int     `json:"refactorizations"`
	Microseconds     float64 `json:"us_per_pivot"`
	MaxPivotError    float64 `json:"max_pivot_error"`
	// Error says why the peer does not count. Its time is then 0.
	Error string `json:"error,omitempty"`
	// ColdMicroseconds is the time in a new process, at the same setting. A peer
	// that took twice as long as another is not timed so.
	ColdMicroseconds float64 `json:"cold_us_per_pivot,omitempty"`
}

// NewSuite returns a Suite, or an error for an unknown peer or an instruction
// set that cannot run here.
func NewSuite(opts SuiteOptions) (*Suite, error) {
	if opts.Rounds <= 0 {
		opts.Rounds = 3
	}
	s := &Suite{opts: opts, Missing: make(map[string]string)}
	defer kernels.Use(kernels.Active())
	for _, isa := range orDefault(opts.ISAs, kernels.Active()) {
		if err := kernels.Use(isa); err != nil {
			return nil, err
		}
		for _, method := range orDefault(opts.Methods, basis.Auto) {
			s.entries = append(s.entries, Entry{Run: Run{Method: method, ISA: isa}})
		}
	}
	var known []string
	for _, p := range peer.All() {
		switch known = append(known, p.Name); {
		case len(opts.Peers) > 0 && !slices.Contains(opts.Peers, p.Name):
		case p.Linked():
			s.peers, s.Peers = append(s.peers, p), append(s.Peers, p.Name)
		default:
			s.Missing[p.Name] = p.Tag
		}
	}
	for _, name := range opts.Peers {
		if name != "none" && !slices.Contains(known, name) {
			return nil, fmt.Errorf("unknown peer %q: want %s or none", name, strings.Join(known, ", "))
		}
	}
	return s, nil
}

func orDefault[T any](list []T, fallback T) []T {
	if len(list) == 0 {
		return []T{fallback}
	}
	return list
}

// Labels names the entries of every Comparison.
func (s *Suite) Labels() []string {
	labels := make([]string, len(s.entries))
	for k, e := range s.entries {
		if labels[k] = e.Method.String(); len(s.opts.ISAs) > 1 {
			labels[k] += "/" + e.ISA.String()
		}
	}
	return labels
}

// Compare times one trace. Blocklu and the peers take turns, and the best time
// of each counts. It switches the instruction set of the whole process while it
// runs.
func (s *Suite) Compare(ctx context.Context, name string, t *trace.Trace) (Comparison, error) {
	sc, err := script.New(t)
	if err != nil {
		return Comparison{}, err
	}
	if len(t.Pivots) == 0 {
		return Comparison{}, errors.New("the trace has no pivots to time")
	}
	debug.FreeOSMemory() // now, and not beside a timed run
	c := Comparison{Name: name, Rows: sc.Rows, Pivots: len(t.Pivots), Entries: slices.Clone(s.entries), Missing: slices.Sorted(maps.Keys(s.Missing))}
	s.eachEntry(&c, "checking", 0, func(e *Entry) error { return c.inspect(ctx, e, sc) })
	trial := peer.NewTrial(sc, s.peers)
	step := "choosing settings"
	announce := func(p *peer.Peer, setting peer.Setting) error {
		tell(s.opts.Progress, "%s: %s, %s %v", name, step, p.Name, setting)
		return ctx.Err()
	}
	if err := trial.Choose(announce); err != nil {
		return Comparison{}, err
	}
	for round := range s.opts.Rounds {
		step = fmt.Sprintf("round %d of %d", round+1, s.opts.Rounds)
		s.eachEntry(&c, step, round, func(e *Entry) error { return e.time(ctx, sc, basis.Options{Method: e.Method}) })
		if err := cmp.Or(trial.Round(announce), ctx.Err()); err != nil {
			return Comparison{}, err
		}
	}
	c.addPeers(trial.Outcomes())
	if len(s.opts.ColdCommand) > 0 {
		if err := s.compareCold(ctx, &c, t, trial.Outcomes()); err != nil {
			return Comparison{}, err
		}
	}
	s.results = append(s.results, c)
	return c, nil
}

// eachEntry calls run for the entries that have not failed, each on its
// instruction set. The first finds the caches cold, so rounds take turns at that.
func (s *Suite) eachEntry(c *Comparison, step string, round int, run func(*Entry) error) {
	defer kernels.Use(kernels.Active())
	labels := s.Labels()
	for turn := range labels {
		k := (turn + round) % len(labels)
		if e := &c.Entries[k]; e.Error == "" {
			tell(s.opts.Progress, "%s: %s, %s", c.Name, step, labels[k])
			if err := cmp.Or(kernels.Use(e.ISA), run(e), e.verdict()); err != nil {
				e.Error, e.Microseconds = err.Error(), 0
			}
		}
	}
}

var phases = []basis.Phase{basis.Factorizing, basis.SolvingTrans, basis.Solving, basis.Updating}

// inspect samples the residuals, and finds the class and the time by phase.
func (c *Comparison) inspect(ctx context.Context, e *Entry, s *script.Script) error {
	const stride, denseFrom = 97, 0.15
	result, err := e.check(ctx, s, basis.Options{Method: e.Method, Timing: true}, min(stride, len(s.Pivots)))
	if err != nil {
		return err
	}
	if c.Class == "" {
		if c.Density, c.Class = result.Density, "hypersparse"; c.Density >= denseFrom {
			c.Class = "dense"
		}
	}
	var total time.Duration
	for _, p := range phases {
		total += result.Stats.Time(p)
	}
	e.Phases = make(map[string]float64)
	for _, p := range phases {
		e.Phases[p.String()] = float64(result.Stats.Time(p)) / float64(max(total, 1))
	}
	return nil
}

func (c *Comparison) addPeers(outcomes []peer.Outcome) {
	c.Peers = make([]PeerRun, len(outcomes))
	best := 0.0
	for k, o := range outcomes {
		if o.Err != nil {
			c.Peers[k] = PeerRun{Name: o.Peer.Name, Error: o.Err.Error()}
			continue
		}
		us := replay.PerPivot(o.Time, c.Pivots)
		c.Peers[k] = PeerRun{o.Peer.Name, o.Setting.String(), o.Factorizations - 1, us, o.MaxPivotError, "", 0}
		if best == 0 || us < best {
			best, c.Fastest = us, o.Peer.Name
		}
	}
	for k, e := range c.Entries {
		if e.Microseconds > 0 {
			c.Entries[k].Speedup = best / e.Microseconds
		}
	}
}
