package format_test

import (
	"errors"
	"fmt"
	"strings"

	"github.com/blocklu/blocklu/format"
	"github.com/blocklu/blocklu/format/trace"
)

func ExampleLimits() {
	input := strings.NewReader("trace 1\nrows 5000\n")
	_, err := trace.Read(input, trace.ReadOptions{Limits: format.Limits{Dimension: 1000}})

	fmt.Println(err)
	fmt.Println(errors.Is(err, format.ErrLimit))
	// Output:
	// line 2: 5000 rows, more than the limit of 1000 (Limits.Dimension)
	// true
}
