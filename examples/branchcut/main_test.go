package main

import (
	"strings"
	"testing"

	"github.com/blocklu/blocklu/examples/branchcut/search"
)

func TestRun(t *testing.T) {
	for _, path := range []string{"", "../bakery.mps"} {
		var out strings.Builder
		if err := run(&out, path, search.Limits{CutRounds: 3, Nodes: 1e6}); err != nil || !strings.Contains(out.String(), "optimal: ") {
			t.Errorf("%q: %s, error %v", path, out.String(), err)
		}
	}
	if run(nil, "absent.mps", search.Limits{}) == nil {
		t.Error("a missing file was read")
	}
}
