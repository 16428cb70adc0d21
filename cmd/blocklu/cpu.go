package main

import (
	"flag"
	"fmt"
	"runtime"
	"strings"

	"github.com/blocklu/blocklu/internal/cpu"
	"github.com/blocklu/blocklu/internal/tool/table"
)

var cpuCommand = command{
	name:    "cpu",
	summary: "Show the processor and the instruction set in use",
	setup:   func(*flag.FlagSet) func(*session, []string) error { return runCPU },
}

type cpuRecord struct {
	Processor string    `json:"processor"`
	Platform  string    `json:"platform"`
	Go        string    `json:"go"`
	ISA       cpu.ISA   `json:"isa"`
	Available []cpu.ISA `json:"available"`
	Limit     string    `json:"limit,omitempty"`
	Gathers   bool      `json:"gathers"`
}

func runCPU(s *session, _ []string) error {
	machine, choice := cpu.Host()
	r := cpuRecord{machine.Brand, runtime.GOOS + "/" + runtime.GOARCH, runtime.Version(), cpu.Active(), cpu.Available(), choice.Limit, cpu.Gathers()}
	if s.json {
		return s.report(r, nil)
	}
	available := strings.Trim(fmt.Sprint(r.Available), "[]")
	if r.Limit != "" {
		available += " (" + r.Limit + ")"
	}
	gathers := "off"
	if r.Gathers {
		gathers = "on"
	}
	_, err := fmt.Fprintf(s.stdout, "processor  %s\nplatform   %s, %s\nin use     %v\navailable  %s\ngathers    %s\n",
		table.Escape(r.Processor), r.Platform, r.Go, r.ISA, available, gathers)
	return err
}
