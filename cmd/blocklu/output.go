package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"

	"github.com/blocklu/blocklu/internal/textio"
)

// pathFlag is a flag that names a file. Declaring every such flag with inputFlag
// or outputFlag lets session.claim see all the files of a command line at once.
type pathFlag struct {
	path     *string
	isOutput bool
	toStdout bool   // the output may be "-"
	renews   string // the flag of an input that the output may replace
}

func (f *pathFlag) String() string { return "" }

func (f *pathFlag) Set(path string) error {
	*f.path = path
	return nil
}

func inputFlag(flags *flag.FlagSet, path *string, name, usage string) {
	flags.Var(&pathFlag{path: path}, name, usage)
}

func outputFlag(flags *flag.FlagSet, path *string, name, usage string) *pathFlag {
	f := &pathFlag{path: path, isOutput: true}
	flags.Var(f, name, usage)
	return f
}

// claim is a file that a command line reads or writes.
type claim struct {
	pathFlag
	by string // the flag, or the role of the operand
}

// claims lists the files that the operands and the flags name.
func claims(c command, flags *flag.FlagSet, files []string) (all []claim) {
	for k := range files {
		if c.writesLast && k > 0 && k == len(files)-1 {
			all = append(all, claim{pathFlag{path: &files[k], isOutput: true, toStdout: true}, "the output"})
		} else {
			all = append(all, claim{pathFlag{path: &files[k]}, "the input"})
		}
	}
	flags.Visit(func(f *flag.Flag) {
		if p, ok := f.Value.(*pathFlag); ok && *p.path != "" {
			all = append(all, claim{*p, "-" + f.Name})
		}
	})
	return all
}

// claim adds files to those of the command line. It refuses, before any work is
// done, an output that cannot be written or would replace an input or another output.
func (s *session) claim(more ...claim) error {
	s.claims = append(s.claims, more...)
	for k, out := range s.claims {
		if !out.isOutput {
			continue
		}
		if err := s.checkOutput(out); err != nil {
			return err
		}
		for l, other := range s.claims {
			if l == k || other.by == out.renews || !s.collide(*out.path, other) {
				continue
			}
			if other.isOutput {
				return fmt.Errorf("%s %s would overwrite another output, that of %s", out.by, *out.path, other.by)
			}
			return fmt.Errorf("%s %s would overwrite an input (%s %s)", out.by, *out.path, other.by, *other.path)
		}
	}
	return nil
}

// claimPlots makes the folder for the plots of bench, and claims their files.
func (s *session) claimPlots(folder, extension string) error {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	var plots []claim
	for _, name := range []string{"phases", "profile", "speedup"} {
		path := filepath.Join(folder, name+"."+extension)
		plots = append(plots, claim{pathFlag{path: &path, isOutput: true}, "-plots"})
	}
	return s.claim(plots...)
}

func (s *session) checkOutput(out claim) error {
	switch path := *out.path; {
	case path == "-" && !out.toStdout:
		return fmt.Errorf(`%s cannot be "-": name a file`, out.by)
	case path == "-":
		return nil
	case filepath.Ext(path) == ".bz2":
		return fmt.Errorf("cannot write %s: bzip2 is only read, so use .gz, .xz or .zst", path)
	case s.stream(path) == nil:
		return textio.CheckWritable(path)
	default:
		if info, err := os.Lstat(path); err == nil && info.Mode().IsRegular() {
			return fmt.Errorf("%s %s would overwrite the file that the command's own output goes to", out.by, path)
		}
		return nil
	}
}

// collide reports whether writing to path would touch the file of another claim.
// Devices and pipes lose nothing by being shared.
func (s *session) collide(path string, other claim) bool {
	if path == "-" || *other.path == "-" && other.isOutput {
		return false
	}
	info, err := os.Stat(path)
	if err != nil {
		return textio.Target(path) == textio.Target(*other.path)
	}
	otherInfo, _ := os.Stat(*other.path)
	if *other.path == "-" {
		otherInfo = fileInfo(s.stdin)
	}
	return info.Mode().IsRegular() && otherInfo != nil && os.SameFile(info, otherInfo)
}

// fileInfo describes a standard stream, or is nil if that is no file.
func fileInfo(stream any) os.FileInfo {
	if f, ok := stream.(*os.File); ok {
		if info, err := f.Stat(); err == nil {
			return info
		}
	}
	return nil
}

// stream returns standard output or error if path leads to it, as "-" and
// /dev/stdout do, and otherwise nil.
func (s *session) stream(path string) io.Writer {
	if path == "-" {
		return s.stdout
	}
	if info, err := os.Stat(path); err == nil {
		for _, w := range []io.Writer{s.stdout, s.stderr} {
			if open := fileInfo(w); open != nil && os.SameFile(info, open) {
				return w
			}
		}
	}
	return nil
}

// writeFile writes an output whole or not at all, compressed as its name says. A
// standard stream is written to, and the file behind it is never replaced.
func (s *session) writeFile(path string, write func(io.Writer) error) error {
	switch filepath.Ext(path) {
	case ".xz":
		write = compressed(write, xz.NewWriter)
	case ".zst":
		write = compressed(write, func(w io.Writer) (*zstd.Encoder, error) { return zstd.NewWriter(w) })
	}
	if w := s.stream(path); w != nil {
		s.clearProgress()
		return textio.WriteBuffered(w, filepath.Ext(path) == ".gz", write)
	}
	return textio.WriteFile(path, write)
}

func compressed[W io.WriteCloser](write func(io.Writer) error, open func(io.Writer) (W, error)) func(io.Writer) error {
	return func(w io.Writer) error {
		z, err := open(w)
		if err != nil {
			return err
		}
		return errors.Join(write(z), z.Close())
	}
}
