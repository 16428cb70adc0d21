package main

import (
	"fmt"
	"runtime"
	"strings"
	"testing"
)

// tridiagonal returns a symmetric Matrix Market file of order n.
func tridiagonal(n int) string {
	var b strings.Builder
	fmt.Fprintf(&b, "%%%%MatrixMarket matrix coordinate real symmetric\n%d %d %d\n1 1 4\n", n, n, 2*n-1)
	for i := 2; i <= n; i++ {
		fmt.Fprintf(&b, "%d %d -1\n%d %d 4\n", i, i-1, i, i)
	}
	return b.String()
}

// inventory returns an MPS file that meets a varying demand in n periods, by
// making or from stock.
func inventory(n int) string {
	var rows, columns, rhs strings.Builder
	for i := range n {
		fmt.Fprintf(&rows, " E d%d\n", i)
		fmt.Fprintf(&columns, " make%d cost %d d%d 1\n keep%d cost 1 d%d -1\n", i, 1+i*7%5, i, i, i)
		if i+1 < n {
			fmt.Fprintf(&columns, " keep%d d%d 1\n", i, i+1)
		}
		fmt.Fprintf(&rhs, " rhs d%d %d\n", i, 1+i%3)
	}
	return fmt.Sprintf("ROWS\n N cost\n%sCOLUMNS\n%sRHS\n%sENDATA\n", &rows, &columns, &rhs)
}

// diagonalTrace returns a trace in which each of n slacks leaves once.
func diagonalTrace(n int) string {
	var columns, first, pivots strings.Builder
	for i := range n {
		fmt.Fprintf(&columns, "c 1 %d 2\n", i)
		fmt.Fprintf(&first, "b %d\n", n+i)
		fmt.Fprintf(&pivots, "p %d %d 2\n", i, n+i)
	}
	return fmt.Sprintf("trace 1\nrows %[1]d\ncolumns %[1]d\nnonzeros %[1]d\npivots %[1]d\n%s%s%s", n, &columns, &first, &pivots)
}

func TestMemoryGrowsAsTheJobDoes(t *testing.T) {
	for line, input := range map[string]func(n int) string{
		"factor": tridiagonal, "factor -pivot rook": tridiagonal, "factor -ldl": tridiagonal,
		"solve": inventory, "solve -hessian-shift 1": inventory, "replay": diagonalTrace,
	} {
		allocated := func(n int) float64 {
			var before, after runtime.MemStats
			text := input(n)
			runtime.ReadMemStats(&before)
			if o := execute(t.Context(), text, append(strings.Fields(line), "-")...); o.status != 0 {
				t.Fatalf("%s at %d: status %d, %s", line, n, o.status, o.stderr)
			}
			runtime.ReadMemStats(&after)
			return float64(after.TotalAlloc - before.TotalAlloc)
		}
		small, large := allocated(3000), allocated(30_000)
		if t.Logf("%s: %.1f MB, then %.1f MB", line, small/1e6, large/1e6); large > 14*small {
			t.Errorf("%s allocates %.1f times as much for ten times the input", line, large/small)
		}
	}
}
