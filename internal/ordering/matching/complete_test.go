package matching

import (
	"math/rand/v2"
	"testing"

	"github.com/blocklu/blocklu/internal/work"
)

func complete(m *Matcher, a [][]float64) bool {
	var holes []int32
	for j, column := range a {
		if column[j] == 0 {
			holes = append(holes, int32(j))
		}
	}
	start, index, value := compress(a)
	return m.Complete(&work.Compressed{Start: start, Index: index, Value: value}, holes)
}

func TestCompleteFillsHolesWithLargeEntries(t *testing.T) {
	rng, completed := rand.New(rand.NewPCG(5, 5)), 0
	var m Matcher
	for range 300 {
		n := 4 + rng.IntN(40)
		a := randomPowers(rng, n, 0, 0.3)
		for j := range a {
			a[j][j] = float64(min(rng.IntN(12), 1))
		}
		if !complete(&m, a) {
			continue
		}
		completed++
		for j, i := range m.RowOf {
			if i == None || m.ColumnOf[i] != int32(j) || a[j][i] == 0 {
				t.Fatalf("column %d has row %d", j, i)
			}
			for _, v := range a[j] {
				if int(i) != j && a[j][i] < v/10 {
					t.Fatalf("column %d takes %g beside %g", j, a[j][i], v)
				}
			}
		}
	}
	if completed < 100 {
		t.Errorf("only %d were completed", completed)
	}
	if complete(&m, [][]float64{{0, 1, 0}, {0, 1, 0}, {1, 1, 1}}) {
		t.Error("two columns share their only row")
	}
}
