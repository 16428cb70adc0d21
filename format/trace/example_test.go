package trace_test

import (
	"fmt"
	"log"

	"github.com/blocklu/blocklu/format/trace"
)

func ExampleReadFile() {
	t, err := trace.ReadFile("testdata/small.trace", trace.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	positions, err := t.Positions()
	if err != nil {
		log.Fatal(err)
	}
	for k, p := range t.Pivots {
		fmt.Printf("variable %d enters at position %d on the pivot %g\n", p.Enter, positions[k], p.Alpha)
	}
	// Output:
	// variable 0 enters at position 0 on the pivot 4
	// variable 1 enters at position 1 on the pivot 0.5
	// variable 2 enters at position 2 on the pivot -1
	// variable 3 enters at position 0 on the pivot 0.75
}
