package bench

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os/exec"
	"runtime/debug"
	"strings"
	"time"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/bench/internal/peer"
	"github.com/blocklu/blocklu/bench/internal/replay"
	"github.com/blocklu/blocklu/bench/internal/script"
	"github.com/blocklu/blocklu/format/trace"
	"github.com/blocklu/blocklu/kernels"
)

// coldRun says what a new process is to time. Its trace follows it, as text.
type coldRun struct {
	Method  basis.Method
	ISA     kernels.ISA
	Peer    string // empty for blocklu
	Setting peer.Setting
}

// ServeCold makes one timed run for a Suite in another process: see
// SuiteOptions.ColdCommand. It reads the run and its trace from r, and writes the
// time to w. The process must do nothing else.
func ServeCold(ctx context.Context, r io.Reader, w io.Writer) error {
	var run coldRun
	request := json.NewDecoder(r)
	if err := request.Decode(&run); err != nil {
		return fmt.Errorf("the request for a cold run: %w", err)
	}
	t, err := trace.Read(io.MultiReader(request.Buffered(), r), trace.ReadOptions{})
	if err != nil {
		return err
	}
	s, err := script.New(t)
	if err != nil {
		return err
	}
	elapsed, err := run.time(ctx, s)
	if err != nil {
		return err
	}
	return json.NewEncoder(w).Encode(elapsed)
}

func (r coldRun) time(ctx context.Context, s *script.Script) (time.Duration, error) {
	if r.Peer != "" {
		return peer.Cold(r.Peer, r.Setting, s)
	}
	if err := kernels.Use(r.ISA); err != nil {
		return 0, err
	}
	debug.FreeOSMemory() // or the run would inherit the pages that reading has touched
	result, err := replay.Run(ctx, s, basis.Options{Method: r.Method})
	return result.Time, err
}

// coldRivals is how far behind the fastest warm peer another may be, and still be
// timed cold.
const coldRivals = 2

// compareCold adds the cold times to a comparison that has the warm ones.
func (s *Suite) compareCold(ctx context.Context, c *Comparison, t *trace.Trace, outcomes []peer.Outcome) error {
	var text bytes.Buffer
	if err := trace.Write(&text, t); err != nil {
		return err
	}
	var runs []coldRun
	var times []*float64
	for k, e := range c.Entries {
		if e.Error == "" {
			runs, times = append(runs, coldRun{Method: e.Method, ISA: e.ISA}), append(times, &c.Entries[k].ColdMicroseconds)
		}
	}
	for k, p := range c.Peers {
		if p.Error == "" && p.Microseconds <= coldRivals*fastestTime(*c) {
			runs, times = append(runs, coldRun{Peer: p.Name, Setting: outcomes[k].Setting}), append(times, &c.Peers[k].ColdMicroseconds)
		}
	}
	for round := range s.opts.Rounds {
		tell(s.opts.Progress, "%s: cold round %d of %d", c.Name, round+1, s.opts.Rounds)
		for k, run := range runs {
			elapsed, err := s.spawn(ctx, run, text.Bytes())
			if err != nil {
				return fmt.Errorf("cold run: %w", err)
			}
			if us := replay.PerPivot(elapsed, c.Pivots); round == 0 || us < *times[k] {
				*times[k] = us
			}
		}
	}
	for k, e := range c.Entries {
		if e.ColdMicroseconds > 0 {
			c.Entries[k].ColdSpeedup = fastestColdTime(*c) / e.ColdMicroseconds
		}
	}
	return nil
}

func (s *Suite) spawn(ctx context.Context, run coldRun, text []byte) (elapsed time.Duration, err error) {
	request, err := json.Marshal(run)
	if err != nil {
		return 0, err
	}
	var complaint strings.Builder
	cmd := exec.CommandContext(ctx, s.opts.ColdCommand[0], s.opts.ColdCommand[1:]...)
	cmd.Stdin, cmd.Stderr = io.MultiReader(bytes.NewReader(request), bytes.NewReader(text)), &complaint
	reply, err := cmd.Output()
	if err != nil {
		return 0, cmp.Or(ctx.Err(), fmt.Errorf("%w: %s", err, strings.TrimSpace(complaint.String())))
	}
	err = json.Unmarshal(reply, &elapsed)
	return elapsed, err
}

func fastestColdTime(c Comparison) (best float64) {
	for _, p := range c.Peers {
		if p.ColdMicroseconds > 0 && (best == 0 || p.ColdMicroseconds < best) {
			best = p.ColdMicroseconds
		}
	}
	return best
}
