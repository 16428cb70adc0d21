package main

import (
	"strings"
	"testing"

	"github.com/blocklu/blocklu/bench/internal/page"
)

// The tables compare the results of all libraries that are linked.
func TestSparseTables(t *testing.T) {
	m, err := grid(9, 2)
	if err != nil {
		t.Fatal(err)
	}
	r := &report{Page: new(page.Page), rounds: 1}
	wide := named{"wide", m.a.Submatrix([]int{3, 1, 40, 41, 80}, nil)}
	for _, err := range []error{r.productsOf([]named{m, wide}), r.trianglesOf([]factored{{m.name, m.a.Lower(0), m.a.Upper(0)}}), r.schur()} {
		if err != nil {
			t.Error(err)
		}
	}
	if text := r.String(); !strings.Contains(text, "| 2-D grid of side 9 | 81 | 369 | ") {
		t.Error(text)
	}
}

func TestAWrongResultIsNotTimed(t *testing.T) {
	m, err := grid(4, 2)
	if err != nil {
		t.Fatal(err)
	}
	idle := rival{"idle", func(*task) ([]func(int), func()) { return []func(int){func(int) {}}, func() {} }}
	if err := new(report).compareAll([]named{m}, column{"A·x", mul, repeated, []rival{idle}}); err == nil {
		t.Error("a rival that does nothing has passed")
	}
}
