package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"golang.org/x/term"

	"github.com/blocklu/blocklu/format"
	"github.com/blocklu/blocklu/internal/tool/table"
)

// session is what a command has of the outside world.
type session struct {
	ctx            context.Context // cancelled by an interrupt
	stdin          io.Reader
	stdout, stderr io.Writer

	json      bool
	strict    bool
	limits    format.Limits
	profiling bool // a CPU profile is being taken

	status      int  // the worst exit status so far
	stdinUsed   bool // it can be read only once
	stdoutTaken bool // a file is written there, so reports go to standard error
	claims      []claim
	current     reportHead

	columns      int       // width of the terminal on stderr; 0 if it is none
	nextProgress time.Time // no progress is drawn before this
	drawn        int       // length of the progress line on show
}

// progressPause is the time before the first progress line, and between two.
const progressPause = 200 * time.Millisecond

func newSession(ctx context.Context, stdin io.Reader, stdout, stderr io.Writer) *session {
	s := &session{ctx: ctx, stdin: stdin, stdout: stdout, stderr: stderr, nextProgress: time.Now().Add(progressPause)}
	if f, ok := stderr.(*os.File); ok && term.IsTerminal(int(f.Fd())) {
		if s.columns, _, _ = term.GetSize(int(f.Fd())); s.columns < 2 {
			s.columns = 80
		}
	}
	return s
}

// limitFlags turns the fields that a reader's error names into their flags.
var limitFlags = strings.NewReplacer("Limits.Dimension", "-max-dimension", "Limits.Entries", "-max-entries",
	"Limits.LineLength", "-max-line", "Limits.Bytes", "-max-bytes")

// fail prints err, unless it is nil, and raises the exit status to suit it.
func (s *session) fail(err error) {
	switch {
	case err == nil:
		return
	case errors.Is(err, context.Canceled):
		s.status, err = max(s.status, exitNoAnswer), errors.New("interrupted")
	case errors.Is(err, errNoAnswer):
		s.status = max(s.status, exitNoAnswer)
	default:
		s.status = exitBadInput
	}
	if errors.Is(err, format.ErrLimit) {
		err = errors.New(limitFlags.Replace(err.Error()))
	}
	if err != errNoAnswer {
		s.say(err.Error())
	}
}

func (s *session) say(message string) {
	s.clearProgress()
	fmt.Fprintln(s.stderr, "blocklu:", table.Escape(message))
}

// progress shows a passing line on standard error, if that is a terminal. It is
// cheap to call often.
func (s *session) progress(text string, args ...any) {
	if s.columns == 0 || time.Now().Before(s.nextProgress) {
		return
	}
	line := []rune(table.Escape(fmt.Sprintf(text, args...)))
	line = line[:min(len(line), s.columns-1)]
	fmt.Fprintf(s.stderr, "\r%-*s", s.drawn, string(line))
	s.drawn, s.nextProgress = max(s.drawn, len(line)), time.Now().Add(progressPause)
}

func (s *session) clearProgress() {
	if s.drawn > 0 {
		fmt.Fprintf(s.stderr, "\r%s\r", strings.Repeat(" ", s.drawn))
		s.drawn = 0
	}
}
