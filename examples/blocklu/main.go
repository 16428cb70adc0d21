// Blocklu assembles a block-LU update from packages lu, trisolve, yblock and schur:
// see update.go. It replays pivot traces with that and with the library's own
// basis.BlockLU, checks every pivot of both, and compares their speeds.
//
//	go run ./examples/blocklu [-repeat N] [TRACE...]
//
// With no file it makes up a trace. Unlike package basis, the update does not scale
// its matrix, and cannot refuse a column that makes it singular.
package main

import (
	"cmp"
	"flag"
	"fmt"
	"io"
	"log"
	"math"
	"os"
	"path/filepath"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/blocklu/blocklu/format/trace"
)

func main() {
	log.SetFlags(0)
	repeat := flag.Int("repeat", 3, "report the best of `n` runs")
	flag.Parse()
	if err := run(os.Stdout, flag.Args(), max(*repeat, 1)); err != nil {
		log.Fatal(err)
	}
}

func run(w io.Writer, files []string, repeat int) error {
	load := func(file string) (*trace.Trace, error) { return trace.ReadFile(file, trace.ReadOptions{}) }
	if len(files) == 0 {
		files, load = []string{"random"}, func(string) (*trace.Trace, error) { return randomTrace(300, 2000) }
	}
	fmt.Fprintf(w, "%-12s %-11s %11s %9s %9s %6s\n", "trace", "class", "pivot error", "µs/pivot", "basis µs", "speed")
	speeds := make(map[string][]float64)
	for _, file := range files {
		t, err := load(file)
		if err != nil {
			return err
		}
		own, library := result{us: math.Inf(1)}, result{us: math.Inf(1)}
		for range repeat {
			if err := cmp.Or(own.replay(t, assembled), library.replay(t, fromLibrary)); err != nil {
				return fmt.Errorf("%s: %w", file, err)
			}
		}
		name, _, _ := strings.Cut(filepath.Base(file), ".")
		class, speed := library.class(), library.us/own.us
		speeds[class], speeds["all"] = append(speeds[class], speed), append(speeds["all"], speed)
		fmt.Fprintf(w, "%-12s %-11s %11.1e %9.2f %9.2f %6.2f\n", name, class, own.pivotError, own.us, library.us, speed)
	}
	for _, class := range []string{"dense", "hypersparse", "all"} {
		if all := speeds[class]; len(all) > 1 {
			fmt.Fprintf(w, "geometric mean of %s traces (%d): %.2f\n", class, len(all), stat.GeometricMean(all, nil))
		}
	}
	return nil
}
