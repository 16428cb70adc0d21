// Blocklu replays pivot traces, factorizes sparse matrices, solves linear and
// quadratic programs, converts their files, and times itself against other libraries. Run
// "blocklu help" for the commands; docs/command.md is the manual.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"syscall"

	"github.com/blocklu/blocklu/internal/tool/corpus"
	"github.com/blocklu/blocklu/internal/tool/table"
)

// commands lists the commands in the order of the help text.
var commands = []command{
	replayCommand,
	factorCommand,
	solveCommand,
	convertCommand,
	benchCommand,
	dataCommand,
	cpuCommand,
	versionCommand,
}

// command is one subcommand.
type command struct {
	name       string
	operands   string // as in the usage line; empty if it takes no files
	summary    string
	writesLast bool // the last operand is an output
	takesNames bool // the operands are not files
	// setup declares the command's own flags and returns what runs once they
	// are parsed.
	setup func(flags *flag.FlagSet) func(s *session, files []string) error
}

// Exit statuses.
const (
	exitAnswer   = 0
	exitNoAnswer = 1
	exitBadInput = 2
)

// errNoAnswer marks an error that is not the fault of the usage or the input.
// Returned bare, it prints nothing: the command has said why in its output.
var errNoAnswer = errors.New("no answer")

// noAnswer gives err the exit status 1. Other errors have the status 2.
func noAnswer(err error) error { return noAnswerError{err} }

type noAnswerError struct{ error }

func (e noAnswerError) Unwrap() []error { return []error{e.error, errNoAnswer} }

func main() {
	// The first interrupt asks the command to wind up; a second one kills it.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	os.Exit(run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// run executes a command line and returns the exit status.
func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	if len(args) == 0 {
		overview(stderr)
		return exitBadInput
	}
	if slices.Contains([]string{"help", "-h", "-help", "--help"}, args[0]) {
		if len(args) == 1 || args[1] == "help" {
			overview(stdout)
			return exitAnswer
		}
		args = []string{args[1], "-help"}
	}
	if args[0] == "-version" || args[0] == "--version" {
		args = append([]string{"version"}, args[1:]...)
	}
	k := slices.IndexFunc(commands, func(c command) bool { return c.name == args[0] })
	if k < 0 {
		fmt.Fprintf(stderr, "blocklu: unknown command %q\n\n", args[0])
		overview(stderr)
		return exitBadInput
	}
	c, s := commands[k], newSession(ctx, stdin, stdout, stderr)
	flags := flag.NewFlagSet(c.name, flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	shared := declareShared(flags, s, c.operands != "" && !c.takesNames)
	action := c.setup(flags)
	files, err := parseInterleaved(flags, args[1:])
	switch {
	case errors.Is(err, flag.ErrHelp):
		fmt.Fprintf(stdout, "Usage: blocklu %s [flags] %s\n\n%s.\n\nFlags:\n", c.name, c.operands, c.summary)
		flags.SetOutput(stdout)
		flags.PrintDefaults()
	case err != nil:
		s.fail(fmt.Errorf("%w (see \"blocklu help %s\")", err, c.name))
	case c.operands == "" && len(files) > 0:
		s.fail(fmt.Errorf("%s takes no files, but got %q", c.name, files[0]))
	default:
		if !c.takesNames {
			files, err = s.prepareFiles(c, flags, files)
		}
		if err == nil {
			err = shared.around(s, func() error { return action(s, files) })
		}
		s.fail(err)
	}
	s.clearProgress()
	return s.status
}

// prepareFiles expands the names of public data, and checks the outputs.
func (s *session) prepareFiles(c command, flags *flag.FlagSet, operands []string) ([]string, error) {
	files, err := corpus.Expand(operands...)
	switch {
	case err != nil:
		return nil, err
	case c.writesLast && len(operands) > 0 && (len(files) != len(operands) || files[len(files)-1] != operands[len(files)-1]):
		return nil, fmt.Errorf("%s takes one input, and its output cannot be public data", c.name)
	}
	return files, s.claim(claims(c, flags, files)...)
}

func overview(w io.Writer) {
	fmt.Fprint(w, "Usage: blocklu COMMAND [flags] [FILE...]\n\n")
	width := 0
	for _, c := range commands {
		width = max(width, table.Width(c.name))
	}
	for _, c := range commands {
		fmt.Fprintf(w, "  %-*s  %s\n", width, c.name, c.summary)
	}
	fmt.Fprint(w, "\nFlags go before or after the files, and \"-\" is standard input.\n\"blocklu help COMMAND\" lists the flags of a command.\n")
}
