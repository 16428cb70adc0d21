package draft

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestNamesAgreeWithAMap(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var names Names
	want := map[string]int32{}
	for k := range 1000 { // in order, so without the table
		want[fmt.Sprint(k)], _ = names.Add(fmt.Append(nil, k))
	}
	if k, isNew := names.Add([]byte("999")); k != 999 || isNew {
		t.Fatalf("the last name is added again as %d, %t", k, isNew)
	}
	for range 20000 {
		name := fmt.Sprint(rng.Int64N(1 << rng.IntN(40)))
		old, seen := want[name]
		if k, found := names.FindAfter([]byte(name), int32(rng.IntN(9))-1); found != seen || found && k != old {
			t.Fatalf("%s is found as %d, %t; want %d, %t", name, k, found, old, seen)
		}
		if !seen {
			want[name] = int32(len(want))
		}
		if k, isNew := names.Add([]byte(name)); isNew == seen || k != want[name] {
			t.Fatalf("%s is added as %d, %t", name, k, isNew)
		}
	}
	for k, name := range names.Strings() {
		if want[name] != int32(k) {
			t.Fatalf("name %d is %s", k, name)
		}
	}
}

func TestEntriesAgreeWithADenseMatrix(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, late := range []bool{false, true} {
		const rows, cols = 300, 20
		var e Entries
		want := mat.NewDense(rows, cols, nil)
		for last := range cols {
			e.StartColumn()
			for range rng.IntN(200) {
				i, j, v := rng.IntN(rows), last, float64(rng.IntN(9)-4)
				if late && rng.IntN(9) == 0 {
					j = rng.IntN(last + 1)
				}
				e.Add(int32(i), int32(j), v)
				want.Set(i, j, want.At(i, j)+v)
			}
			e.SortLast(func(_, _ int32) {})
		}
		if got, err := e.Matrix(rows); err != nil || !mat.Equal(got, want) {
			t.Errorf("late entries %t: the matrices differ (error %v)", late, err)
		}
	}
}
