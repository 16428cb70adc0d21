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
	"time"

	"github.com/blocklu/blocklu/bench/internal/page"
)

var sections = map[string]func(*report) error{
	"products": (*report).products, "triangles": (*report).triangles, "dense": (*report).dense, "schur": (*report).schur,
}

const command = "go run -tags eigen,csparse,openblas ./bench/kernels > docs/benchmarks/kernels.md"

const introduction = `It needs Debian's libeigen3-dev, libsuitesparse-dev and libopenblas-dev. [kernels.md](../kernels.md) describes the packages.

All libraries run on one thread of one process and take turns, each looping in its own language. A time is the best of %d
rounds, so the data is in cache if it fits. The results of the sparse operations are compared before they are timed. Eigen is
compiled with -O3 -march=native, and counts with the faster of its storage by columns and by rows. Above 1, we are faster.`

func main() {
	log.SetFlags(0)
	rounds := flag.Int("rounds", 9, "report the best of `n` rounds")
	flag.Parse()
	names := flag.Args()
	if len(names) == 0 {
		names = []string{"products", "triangles", "dense", "schur"}
	}
	r := &report{page.New("Speed of the kernel layer", command), max(*rounds, 1), time.Millisecond}
	r.Text(introduction, r.rounds)
	for _, name := range names {
		if sections[name] == nil {
			log.Fatalf("unknown section %q: want products, triangles, dense or schur", name)
		}
		if err := sections[name](r); err != nil {
			log.Fatalf("%s: %v", name, err)
		}
	}
	fmt.Print(r)
}
