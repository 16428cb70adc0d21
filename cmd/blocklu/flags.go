package main

import (
	"bytes"
	"compress/gzip"
	"flag"
	"fmt"
	"io"
	"path/filepath"
	"runtime"
	"runtime/pprof"
	"slices"
	"strings"

	"github.com/blocklu/blocklu/internal/cpu"
	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/kernels"
)

// parseInterleaved parses flags wherever they stand, and returns the other
// arguments. Everything after "--" is a file.
func parseInterleaved(flags *flag.FlagSet, args []string) (files []string, err error) {
	var literal []string
	if k := slices.Index(args, "--"); k >= 0 {
		args, literal = args[:k], args[k+1:]
	}
	for {
		if err := flags.Parse(args); err != nil {
			return nil, err
		}
		if flags.NArg() == 0 {
			return append(files, literal...), nil
		}
		files, args = append(files, flags.Arg(0)), flags.Args()[1:]
	}
}

// listFlag declares a flag that takes values separated by commas, and may be
// repeated.
func listFlag[T any](flags *flag.FlagSet, list *[]T, name, usage string, parse func(*T, []byte) error) {
	flags.Func(name, usage, func(text string) error {
		for item := range strings.SplitSeq(text, ",") {
			var v T
			if err := parse(&v, []byte(strings.TrimSpace(item))); err != nil {
				return err
			}
			*list = append(*list, v)
		}
		return nil
	})
}

// sharedFlags holds the flags that wrap any command.
type sharedFlags struct {
	isa                    kernels.ISA
	cpuProfile, memProfile string
}

func declareShared(flags *flag.FlagSet, s *session, readsFiles bool) *sharedFlags {
	f := new(sharedFlags)
	flags.BoolVar(&s.json, "json", false, "print one JSON object for each input, one a line")
	flags.TextVar(&f.isa, "isa", kernels.Active(), "instruction `set`: avx512, avx2 or generic")
	if readsFiles {
		flags.BoolVar(&s.strict, "strict", false, "refuse input whose meaning is in doubt or would change, in place of warning")
		outputFlag(flags, &f.cpuProfile, "cpuprofile", "write a CPU profile to `file`")
		outputFlag(flags, &f.memProfile, "memprofile", "write a profile of allocations to `file`")
		defaults := textio.NewScanner(nil, s.limits).Limits()
		flags.IntVar(&s.limits.Dimension, "max-dimension", defaults.Dimension, "refuse input with more rows or columns than `n`")
		flags.IntVar(&s.limits.Entries, "max-entries", defaults.Entries, "refuse input with more than `n` entries")
		flags.IntVar(&s.limits.LineLength, "max-line", defaults.LineLength, "refuse input with a line of more than `n` bytes")
		flags.Int64Var(&s.limits.Bytes, "max-bytes", defaults.Bytes, "refuse input of more than `n` bytes, once decompressed")
	}
	return f
}

// around runs a command on the chosen instruction set, under the profilers.
func (f *sharedFlags) around(s *session, action func() error) error {
	_, choice := cpu.Host()
	for _, w := range choice.Warnings {
		s.warn(w)
	}
	defer kernels.Use(kernels.Active())
	if err := kernels.Use(f.isa); err != nil {
		return fmt.Errorf("-isa %w", err)
	}
	if f.memProfile != "" {
		defer func() {
			runtime.GC() // brings the profile up to date
			var profile bytes.Buffer
			s.fail(pprof.Lookup("allocs").WriteTo(&profile, 0))
			s.fail(s.writeProfile(f.memProfile, &profile))
		}()
	}
	if f.cpuProfile != "" {
		var profile bytes.Buffer
		if err := pprof.StartCPUProfile(&profile); err != nil {
			return err
		}
		s.profiling = true
		defer func() {
			pprof.StopCPUProfile()
			s.fail(s.writeProfile(f.cpuProfile, &profile))
		}()
	}
	return action()
}

// writeProfile stores a profile, which comes gzipped. A name such as cpu.pb.gz must
// not add a second layer, since pprof removes only one.
func (s *session) writeProfile(path string, profile io.Reader) (err error) {
	if filepath.Ext(path) == ".gz" {
		if profile, err = gzip.NewReader(profile); err != nil {
			return err
		}
	}
	return s.writeFile(path, func(w io.Writer) error {
		_, err := io.Copy(w, profile)
		return err
	})
}
