package main

import (
	"cmp"
	"flag"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/blocklu/blocklu/internal/cpu"
)

var versionCommand = command{
	name:    "version",
	summary: "Show the version, and how it was built",
	setup:   func(*flag.FlagSet) func(*session, []string) error { return runVersion },
}

type versionRecord struct {
	Version  string `json:"version"`
	Revision string `json:"revision,omitempty"`
	Go       string `json:"go"`
	Platform string `json:"platform"`
	Assembly bool   `json:"assembly"`
}

func runVersion(s *session, _ []string) error {
	machine, _ := cpu.Host()
	r := versionRecord{Version: "(devel)", Go: runtime.Version(), Platform: runtime.GOOS + "/" + runtime.GOARCH, Assembly: machine.Assembly}
	if build, ok := debug.ReadBuildInfo(); ok {
		r.Version = cmp.Or(build.Main.Version, r.Version)
		for _, setting := range build.Settings {
			if setting.Key == "vcs.revision" {
				r.Revision = setting.Value
			}
		}
	}
	if s.json {
		return s.report(r, nil)
	}
	kernels := "with assembly"
	if !r.Assembly {
		kernels = "without assembly"
	}
	_, err := fmt.Fprintf(s.stdout, "blocklu %s, built by %s for %s, %s\n", r.Version, r.Go, r.Platform, kernels)
	return err
}
