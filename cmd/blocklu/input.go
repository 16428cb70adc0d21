package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/blocklu/blocklu/format"
	"github.com/blocklu/blocklu/internal/textio"
)

// input is an open file or standard input. Reading fails after an interrupt,
// and the readers of package format put its Name in their errors.
type input struct {
	ctx  context.Context
	r    io.Reader
	path string
}

// Name returns the path.
func (in input) Name() string { return in.path }

// Read implements io.Reader.
func (in input) Read(p []byte) (int, error) {
	if err := in.ctx.Err(); err != nil {
		return 0, err
	}
	return in.r.Read(p)
}

// inputName returns the name under which a file's results are reported.
func inputName(path string) string {
	if path == "-" {
		return "stdin"
	}
	return textio.Stem(path)
}

// withInput calls use with the file at path, or standard input for "-". An
// error that does not name a file gets the path in front.
func (s *session) withInput(path string, use func(r io.Reader) error) error {
	in := input{s.ctx, s.stdin, inputName(path)}
	if path != "-" {
		f, err := os.Open(path)
		if err != nil {
			return err
		}
		defer f.Close()
		if info, err := f.Stat(); err == nil && info.IsDir() {
			return fmt.Errorf("%s is a folder: name the files in it", path)
		}
		in.r, in.path = f, path
	} else if s.stdinUsed {
		return errors.New("standard input can be read only once")
	}
	s.stdinUsed = s.stdinUsed || path == "-"
	err := use(in)
	if err == nil || err == errNoAnswer || errors.As(err, new(*format.Error)) || errors.As(err, new(*fs.PathError)) {
		return err
	}
	return fmt.Errorf("%s: %w", in.path, err)
}

// eachInput calls use for each file in turn. One that fails is reported and
// sets the exit status, and the rest still run, unless there was an interrupt.
func (s *session) eachInput(files []string, use func(name string, r io.Reader) error) error {
	if len(files) == 0 {
		return errors.New(`no input: name a file, or "-" for standard input`)
	}
	for _, path := range files {
		if err := s.ctx.Err(); err != nil {
			return err
		}
		err := s.withInput(path, func(r io.Reader) error { return use(inputName(path), r) })
		if errors.Is(err, context.Canceled) {
			return err
		}
		s.fail(err)
	}
	return nil
}
