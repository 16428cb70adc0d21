package main

import (
	"regexp"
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
	var perRow []int
	for _, match := range regexp.MustCompile(`(?m)(\d+) \|$`).FindAllStringSubmatch(out.String(), -1) {
		bytes, _ := strconv.Atoi(match[1])
		perRow = append(perRow, bytes)
	}
	if len(perRow) != 3 || perRow[2] < 50 || perRow[2] > 2*perRow[1] {
		t.Error(out.String())
	}
}
