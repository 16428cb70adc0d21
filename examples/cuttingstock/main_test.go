package main

import (
	"strings"
	"testing"
)

func TestRun(t *testing.T) {
	var out strings.Builder
	if err := run(&out, 12); err != nil || !strings.Contains(out.String(), "rolls cut into [") {
		t.Errorf("%s, error %v", out.String(), err)
	}
	if run(&out, 0) == nil {
		t.Error("no orders were accepted")
	}
}
