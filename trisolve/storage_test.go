package trisolve_test

import (
	"slices"
	"testing"

	"github.com/blocklu/blocklu/sparse"
	"github.com/blocklu/blocklu/trisolve"
)

// bidiagonal returns the unit lower triangle with v below its diagonal.
func bidiagonal(n int, v float64) trisolve.Unit {
	u := trisolve.Unit{Size: n}
	for j := range int32(n - 1) {
		u.Entries = append(u.Entries, trisolve.Entry{Row: j + 1, Col: j, Value: v})
	}
	return u
}

func TestATriangleOutlivesAResetOfItsStorage(t *testing.T) {
	const n, deleted = 300, 200
	var storage trisolve.Storage
	var kept, other trisolve.Triangle
	kept.Share(&storage)
	other.Share(&storage)
	kept.Adopt(bidiagonal(n, -1))
	kept.Delete(deleted)
	want := append(slices.Repeat([]float64{1}, deleted), make([]float64, n-deleted)...)
	solve := func(l *trisolve.Triangle) (listed, dense []float64) {
		x, b := sparse.NewVector(n), make([]float64, n)
		x.Set(0, 1)
		l.Solve(x)
		b[0] = 1
		if err := l.SolveTo(b, false, b); err != nil {
			t.Fatal(err)
		}
		return x.Values(), b
	}
	for round := range 3 {
		if listed, dense := solve(&kept); !slices.Equal(listed, want) || !slices.Equal(dense, want) {
			t.Fatalf("round %d: wrong solution", round)
		}
		storage.Reset()
		other.Adopt(bidiagonal(n, 0.5))
		solve(&other)
	}
	defer func() {
		if recover() == nil {
			t.Error("a second Storage was accepted")
		}
	}()
	kept.Share(new(trisolve.Storage))
}
