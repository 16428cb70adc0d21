package main

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/blocklu/blocklu/bench/internal/page"
	"github.com/blocklu/blocklu/bench/lp/internal/peer"
	"github.com/blocklu/blocklu/internal/tool/corpus"
)

const loopsMethod = `The loops are those of the programs in examples/, cuts through ten basic columns, and first solves of dense random problems. Each loop
is recorded once, and then every solver replays the same edits through its own interface, without a cutoff or saved bases. Clp and GLPK go on
from their last basis: by the primal method after a new column, and otherwise by the dual. Every answer is compared with the recorded one,
and a peer that differs gets no time. The solvers take turns, and the best of %d rounds counts.

Times are microseconds for an edit and a solve, and for a cold solve they include loading the problem. The ratios are blocklu's time over
that of the faster peer, so less is better.`

// compareLoops times the workloads whose loop or name contains only.
func compareLoops(out *page.Page, only string, repeat int) error {
	peers := slices.Sorted(maps.Keys(peer.Openers))
	var rows [][]string
	var loops []string
	ratios := map[string][2][]float64{}
	for _, load := range workloads() {
		if !strings.Contains(load.loop+" "+load.name, only) {
			continue
		}
		scripts, err := load.record()
		if errors.Is(err, corpus.ErrMissing) {
			continue
		} else if err != nil {
			return fmt.Errorf("%s: %w", load.name, err)
		}
		micros, solves, err := timeScripts(scripts, peers, repeat)
		if err != nil {
			return fmt.Errorf("%s: %w", load.name, err)
		}
		row, r := []string{load.loop, load.name, fmt.Sprint(solves)}, ratios[load.loop]
		for _, t := range micros {
			row = append(row, number(t, 1))
		}
		for k, t := range micros[len(peers):] {
			r[k] = append(r[k], t/fastest(micros[:len(peers)]))
			row = append(row, number(r[k][len(r[k])-1], 2))
		}
		rows, ratios[load.loop], loops = append(rows, row), r, append(loops, load.loop)
	}
	out.Text(loopsMethod, repeat)
	out.Table(1, "Geometric mean of the ratios", "Solve", "SolveInto")
	for _, loop := range slices.Compact(loops) {
		out.Row(loop, number(stat.GeometricMean(ratios[loop][0], nil), 2), number(stat.GeometricMean(ratios[loop][1], nil), 2))
	}
	out.Table(2, slices.Concat([]string{"Loop", "Problem", "Solves"}, peers, []string{"Solve", "SolveInto", "Ratio of Solve", "Ratio of SolveInto"})...)
	for _, row := range rows {
		out.Row(row...)
	}
	return nil
}

// number formats a figure, for which NaN means that there is none.
func number(v float64, decimals int) string {
	if math.IsNaN(v) {
		return "-"
	}
	return strconv.FormatFloat(v, 'f', decimals, 64)
}

// fastest returns the least of the times that are not NaN, or else NaN.
func fastest(times []float64) float64 {
	least := math.NaN()
	for _, t := range times {
		if t < least || math.IsNaN(least) {
			least = t
		}
	}
	return least
}

// timeScripts returns the best microseconds for a solve of each peer, and then of Solve
// and SolveInto. A peer that gives a wrong answer gets NaN.
func timeScripts(scripts []*script, peers []string, repeat int) (micros []float64, solves int, err error) {
	var openers []peer.Opener
	for _, name := range peers {
		openers = append(openers, peer.Openers[name])
	}
	if solves = len(scripts); scripts[0].cold {
		openers = append(openers, openOneShot)
	} else {
		openers, solves = append(openers, openOwn(false), openOwn(true)), len(scripts[0].rounds)-1
	}
	micros = slices.Repeat([]float64{math.NaN()}, len(peers)+2)
	for range repeat {
		for k, opener := range openers {
			runtime.GC()
			switch total, err := playAll(scripts, opener); {
			case err == nil:
				micros[k] = fastest([]float64{micros[k], 1e6 * total.Seconds() / float64(solves)})
			case k >= len(peers):
				return nil, 0, err
			}
		}
	}
	return micros, solves, nil
}

func playAll(scripts []*script, opener peer.Opener) (total time.Duration, err error) {
	for _, s := range scripts {
		elapsed, err := s.play(opener(s.problem))
		if total += elapsed; err != nil {
			return 0, err
		}
	}
	return total, nil
}
