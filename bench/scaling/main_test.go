package main

import (
	"strconv"
	"strings"
	"testing"

	"github.com/blocklu/blocklu/bench/internal/workload"
)

func TestMemoryFollowsTheFactors(t *testing.T) {
	block, err := workload.Generate(workload.Config{Rows: 400, Pivots: 100, Hypersparse: true})
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if err := run(&out, block, config{maxRows: 40_000, repeat: 1}); err != nil {
		t.Fatal(err)
	}
	var perEntry []int
	for _, line := range strings.Split(strings.TrimSpace(out.String()), "\n")[1:] {
		bytes, _ := strconv.Atoi(line[strings.LastIndexByte(line, ' ')+1:])
		perEntry = append(perEntry, bytes)
	}
	if len(perEntry) != 3 || perEntry[2] < 12 || perEntry[2] > 2*perEntry[1] {
		t.Error(out.String())
	}
}
