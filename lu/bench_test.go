package lu_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/blocklu/blocklu/lu"
)

// A random matrix fills in, and most of its time goes to the dense finish.
func BenchmarkThreads(b *testing.B) {
	a := toSparse(b, regular(rand.New(rand.NewPCG(1, 1)), 3000, 40))
	for _, threads := range []int{1, 2} {
		b.Run(fmt.Sprint("threads=", threads), func(b *testing.B) {
			f, err := lu.New(context.Background(), a, lu.Options{Threads: threads})
			must(b, err)
			for b.Loop() {
				must(b, f.Factorize(context.Background(), a, lu.Options{Threads: threads}))
			}
		})
	}
}
