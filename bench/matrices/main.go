// Matrices times package lu beside LUSOL, KLU and UMFPACK, and the Matrix Market
// reader beside CHOLMOD's, on one thread. The peers need the build tag peers:
//
//	go run -tags peers ./bench/matrices $BLOCKLU_DATA/matrices/*.mtx.gz
//
// docs/matrix-files.md has the method and the figures.
package main

import (
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"runtime"
	"runtime/pprof"
	"time"

	"github.com/blocklu/blocklu/bench/internal/chart"
)

var (
	rounds   = flag.Int("rounds", 5, "take the best of `n` interleaved rounds")
	smallest = flag.Int("smallest", 50, "skip matrices with fewer than `n` rows")
	reading  = flag.Bool("read", false, "time reading instead of factorizing")
	profile  = flag.String("cpuprofile", "", "write a CPU profile to `file`")
)

func main() {
	log.SetFlags(0)
	if flag.Parse(); flag.NArg() == 0 || *rounds < 1 {
		log.Fatal("usage: matrices [-read] [-rounds n] [-smallest n] [-cpuprofile file] FILE.mtx...")
	}
	runtime.GOMAXPROCS(1) // the garbage collector gets no thread of its own
	if *profile != "" {
		f, err := os.Create(*profile)
		if err == nil {
			err = pprof.StartCPUProfile(f)
		}
		if err != nil {
			log.Fatal(err)
		}
		defer f.Close()
		defer pprof.StopCPUProfile()
	}
	compare := compareFactors
	if *reading {
		compare = compareReaders
	}
	if err := compare(flag.Args()); err != nil {
		log.Fatal(err)
	}
}

// batch is how long a timed batch of repetitions should last.
const batch = 5 * time.Millisecond

// race returns the least seconds for one repetition of each task.
func race(tasks []func(times int)) []float64 {
	best, times := make([]float64, len(tasks)), make([]int, len(tasks))
	for k := range tasks {
		best[k], times[k] = math.Inf(1), 1
	}
	for range *rounds + 1 { // the first finds the size of a batch
		for k, task := range tasks {
			start := time.Now()
			task(times[k])
			best[k] = min(best[k], time.Since(start).Seconds()/float64(times[k]))
			times[k] = 1 + int(batch.Seconds()/max(best[k], 1e-7))
		}
	}
	return best
}

// summary collects ratios by what they compare.
type summary struct {
	titles []string
	ratios map[string][]float64
}

// add leaves out a ratio to a peer that failed.
func (s *summary) add(title string, ratio float64) {
	if math.IsNaN(ratio) || math.IsInf(ratio, 0) {
		return
	}
	if s.ratios == nil {
		s.ratios = make(map[string][]float64)
	}
	if s.ratios[title] == nil {
		s.titles = append(s.titles, title)
	}
	s.ratios[title] = append(s.ratios[title], ratio)
}

func (s *summary) print() {
	fmt.Println("\nGeometric means")
	for _, title := range s.titles {
		fmt.Printf("%6.2f  %s (%d matrices)\n", chart.GeoMean(s.ratios[title]), title, len(s.ratios[title]))
	}
}
