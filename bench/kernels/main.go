// Kernels times the packages of the kernel layer beside other libraries, and writes
// the page docs/benchmarks/kernels.md:
//
//	go run -tags eigen,csparse,openblas ./bench/kernels [-rounds N] [SECTION...]
//
// Each build tag links one peer. The sections are products, triangles, dense and
// schur. Matrices of the public data take part if they have been fetched.
//
// The Go benchmarks in this folder time the dense and packed kernels at each size
// and on each instruction set, for benchstat.
package main

import (
	"flag"
	"fmt"
	"log"
	"runtime"
	"time"

	"github.com/blocklu/blocklu/internal/cpu"
)

var sections = map[string]func(*page) error{
	"products": (*page).products, "triangles": (*page).triangles, "dense": (*page).dense, "schur": (*page).schur,
}

const introduction = `# Speed of the kernel layer

[kernels.md](../kernels.md) describes these packages. This page is written by

    go run -tags eigen,csparse,openblas ./bench/kernels > docs/benchmarks/kernels.md

with Debian's libeigen3-dev, libsuitesparse-dev and libopenblas-dev. The processor is %s, with %v in use, and the compiler %s.

All libraries run on one thread of one process and take turns, each looping in its own language. A time is the best of %d
rounds, so the data is in cache if it fits. The results of the sparse operations are compared before they are timed. Eigen is
compiled with -O3 -march=native, and counts with the faster of its storage by columns and by rows. Above 1, we are faster.
`

func main() {
	log.SetFlags(0)
	rounds := flag.Int("rounds", 9, "report the best of `n` rounds")
	flag.Parse()
	names := flag.Args()
	if len(names) == 0 {
		names = []string{"products", "triangles", "dense", "schur"}
	}
	p := &page{rounds: max(*rounds, 1), round: time.Millisecond}
	machine, _ := cpu.Host()
	fmt.Fprintf(&p.text, introduction, machine.Brand, cpu.Active(), runtime.Version(), p.rounds)
	for _, name := range names {
		if sections[name] == nil {
			log.Fatalf("unknown section %q: want products, triangles, dense or schur", name)
		}
		if err := sections[name](p); err != nil {
			log.Fatalf("%s: %v", name, err)
		}
	}
	fmt.Print(&p.text)
}
