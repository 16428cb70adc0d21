package bench_test

import (
	"context"
	"fmt"
	"log"

	"github.com/blocklu/blocklu/bench"
)

func ExampleReplay() {
	t, err := bench.Workload()
	if err != nil {
		log.Fatal(err)
	}
	run, err := bench.Replay(context.Background(), t, bench.ReplayOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(t.Pivots), "pivots by", run.Method, "agree to 1e-9:", run.MaxPivotError < 1e-9)
	// Output: 3000 pivots by auto agree to 1e-9: true
}
