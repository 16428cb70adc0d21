// Paper repeats the measurements behind Tables 2 and 3 of Eldersveld and
// Saunders (1992) on pivot traces: block-LU against Bartels-Golub-Reid, with a
// factorization every 100 updates. It writes the page docs/benchmarks/paper-1992.md.
//
//	go run ./bench/paper [-repeat N] [FOLDER-OF-TRACES]
//
// By default it takes the traces that "blocklu data recorded" makes.
package main

import (
	"flag"
	"fmt"
	"log"
	"path/filepath"
	"strings"

	"github.com/blocklu/blocklu/bench/internal/script"
	"github.com/blocklu/blocklu/format/trace"
	"github.com/blocklu/blocklu/internal/tool/corpus"
)

// problems are those of the paper's 30 that are public, by their Netlib names.
var problems = strings.Fields(`80bau3b 25fv47 cycle czprob etamacro fffff800 ganges greenbea grow22 nesm
	perold pilot-ja pilot-we pilot4 pilotnov pilot scfxm2 scfxm3 scrs8 scsd6 scsd8 sctap3 ship08l ship12l ship12s
	stair stocfor2 woodw`)

func main() {
	log.SetFlags(0)
	repeat := flag.Int("repeat", 3, "report the best of `n` rounds")
	flag.Parse()
	if flag.NArg() > 1 || *repeat < 1 {
		log.Fatal("usage: paper [-repeat N] [FOLDER], where the folder holds NAME.trace.gz for each problem")
	}
	var results []result
	for _, name := range problems {
		r, err := measureFile(flag.Arg(0), name, *repeat)
		if err != nil {
			log.Fatalf("%s: %v", name, err)
		}
		results = append(results, r)
	}
	fmt.Print(report(problems, results, *repeat))
}

func measureFile(folder, name string, repeat int) (r result, err error) {
	paths := []string{filepath.Join(folder, name+".trace.gz")}
	if folder == "" {
		if paths, err = corpus.Files(corpus.RecordedSet, name); err != nil {
			return r, err
		}
	}
	t, err := trace.ReadFile(paths[0], trace.ReadOptions{})
	if err != nil {
		return result{}, err
	}
	s, err := script.New(t)
	if err != nil {
		return result{}, err
	}
	return measure(s, repeat)
}
