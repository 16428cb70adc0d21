package main

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/blocklu/blocklu/format"
	"github.com/blocklu/blocklu/internal/textio"
)

// input is the unpacked content of a file or of standard input. The readers of
// package format put its Name in their errors.
type input struct {
	*bufio.Reader
	path string
}

// Name returns the path.
func (in input) Name() string { return in.path }

// firstLines returns up to n lines from the start that are not blank, without
// consuming them.
func (in input) firstLines(n int) (lines [][]byte) {
	head, _ := in.Peek(headSize) // an error comes again when the input is read
	for probe := textio.NewScanner(bytes.NewReader(head), format.Limits{}); len(lines) < n && probe.Scan(); {
		if line := bytes.TrimSpace(probe.Line()); len(line) > 0 {
			lines = append(lines, bytes.Clone(line))
		}
	}
	return lines
}

// interruptible is a reader that fails after an interrupt.
type interruptible struct {
	ctx     context.Context
	r       io.Reader
	mayWait bool // it is a terminal or a pipe
}

func (in interruptible) Read(p []byte) (int, error) {
	if err := in.ctx.Err(); err != nil {
		return 0, err
	}
	if !in.mayWait {
		return in.r.Read(p)
	}
	own := make([]byte, len(p)) // an abandoned call must not write to p
	n, err := await(in.ctx, func() (int, error) { return in.r.Read(own) })
	return copy(p, own[:n]), err
}

// await returns the result of call, or abandons it at an interrupt.
func await[T any](ctx context.Context, call func() (T, error)) (T, error) {
	type result struct {
		value T
		err   error
	}
	done := make(chan result, 1)
	go func() {
		value, err := call()
		done <- result{value, err}
	}()
	select {
	case r := <-done:
		return r.value, r.err
	case <-ctx.Done():
		var none T
		return none, ctx.Err()
	}
}

// inputName returns the name under which a file's results are reported.
func inputName(path string) string {
	if path == "-" {
		return "stdin"
	}
	return textio.Stem(path)
}

// inputLabels returns what a table calls each file: its name, or its path if
// another file has the same name.
func inputLabels(files []string) []string {
	count := make(map[string]int)
	for _, path := range files {
		count[inputName(path)]++
	}
	labels := slices.Clone(files)
	for k, path := range files {
		if name := inputName(path); count[name] == 1 {
			labels[k] = name
		}
	}
	return labels
}

// withInput calls use with the file at path, or standard input for "-". An
// error that does not name a file gets the path in front.
func (s *session) withInput(path string, use func(r io.Reader) error) error {
	return s.withMember(path, mainMember, use)
}

// withMember is withInput with a choice of the file to take from an archive.
func (s *session) withMember(path string, want member, use func(r io.Reader) error) error {
	source, shown := s.stdin, inputName(path)
	if path != "-" {
		f, err := await(s.ctx, func() (*os.File, error) { return os.Open(path) }) // a named pipe waits for its writer
		if err != nil {
			return err
		}
		defer f.Close()
		source, shown = f, path
	} else if s.stdinUsed {
		return errors.New("standard input can be read only once")
	}
	s.stdinUsed = s.stdinUsed || path == "-"
	info := fileInfo(source)
	if info != nil && info.IsDir() {
		return fmt.Errorf("%s is a folder: name the files in it", shown)
	}
	limits := textio.NewScanner(nil, s.limits).Limits()
	content, err := unpack(interruptible{s.ctx, source, info != nil && !info.Mode().IsRegular()}, want, limits.Bytes)
	if err == nil {
		err = use(input{content, shown})
	}
	if err == nil || err == errNoAnswer || errors.As(err, new(*format.Error)) || errors.As(err, new(*fs.PathError)) {
		return err
	}
	return fmt.Errorf("%s: %w", shown, err)
}

// eachInput calls use for each file in turn. One that fails is reported and
// sets the exit status, and the rest still run, unless there was an interrupt.
func (s *session) eachInput(files []string, use func(name string, r io.Reader) error) error {
	if len(files) == 0 {
		return errors.New(`no input: name a file, or "-" for standard input`)
	}
	shared := slices.Clip(s.current.Warnings) // from files that flags name
	for k, label := range inputLabels(files) {
		if err := s.ctx.Err(); err != nil {
			return err
		}
		s.current = reportHead{File: files[k], Warnings: shared, label: label}
		err := s.withInput(files[k], func(r io.Reader) error { return use(inputName(files[k]), r) })
		if errors.Is(err, context.Canceled) {
			return err
		}
		s.fail(err)
	}
	return nil
}
