// Matrices times package lu beside KLU and UMFPACK, package ldl beside CHOLMOD, and the
// Matrix Market reader beside CHOLMOD's, on one thread. The peers need the build tag peers:
//
//	go run -tags peers ./bench/matrices data:matrices all:1e4 circuit:1e6
//
// A problem is a Matrix Market file, public data, or a generated family with its order.
// docs/benchmarks/factorizations.md has the method and the figures.
package main

import (
	"flag"
	"log"
	"math"
	"os"
	"runtime"
	"runtime/pprof"
	"time"

	"github.com/blocklu/blocklu/internal/tool/corpus"
	"github.com/blocklu/blocklu/lu"
)

var (
	rounds   = flag.Int("rounds", 5, "take the best of `n` interleaved rounds")
	smallest = flag.Int("smallest", 50, "skip matrices with fewer than `n` rows")
	reading  = flag.Bool("read", false, "time reading instead of factorizing")
	coldOnly = flag.Bool("cold", false, "time the first factorization alone")
	peers    = flag.String("peers", "KLU,UMFPACK,CHOLMOD", "compare with these `libraries`; LUSOL is another")
	only     = flag.String("trial", "", "be the new process that measures this `library`")
	record   = flag.String("record", "", "keep the trials in `file`, and repeat none that it holds")
	method   lu.Method
	profile  = flag.String("cpuprofile", "", "write a CPU profile to `file`")
)

func main() {
	log.SetFlags(0)
	flag.TextVar(&method, "method", lu.Auto, "force this `method` of package lu")
	if flag.Parse(); flag.NArg() == 0 || *rounds < 1 {
		log.Fatal("usage: matrices [flags] PROBLEM...")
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
	switch {
	case *reading:
		compare = compareReaders
	case *only != "":
		compare = func(problems []string) error { return runTrial(*only, problems[0]) }
	}
	problems, err := corpus.Expand(flag.Args()...)
	if err == nil {
		err = compare(problems)
	}
	check(err)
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
