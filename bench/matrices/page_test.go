package main

import (
	"strings"
	"testing"
)

func TestPageComparesWithTheBestPeerAtEachTask(t *testing.T) {
	var all []comparison
	for _, order := range []int{10_000, 100_000} {
		n := float64(order)
		c := comparison{name: "grid", family: "grid", ours: trial{Order: order, Factor: n, Refactor: 1, Solve: 1, Bytes: n}}
		c.addPeer(trial{Method: "KLU", Factor: 2 * n, Refactor: 5, Solve: 4, Bytes: 1})
		c.addPeer(trial{Method: "UMFPACK", Factor: 7 * n, Refactor: 3, Bytes: n * n / 50_000})
		all = append(all, c)
	}
	text := writePage(all)
	for _, want := range []string{"| All for lu | 2.00 | 3.00 | 4.00 | - | 0.50 |", "| grid | 10000 | 100000 | 10.0 | 10.0 | 10.0 | 100.0 |"} {
		if !strings.Contains(text, want) {
			t.Errorf("no line %q in\n%s", want, text)
		}
	}
}
