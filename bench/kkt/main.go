// Command kkt measures the packages ldl and kkt on MPS and QPS files.
// docs/benchmarks/kkt.md gives the command lines.
//
//	kkt factor [flags] FILE...   ldl beside MUMPS (build tag mumps) on each KKT matrix
//	kkt growth [flags] FILE      the entries of Y and Z, with and without separate solves
//	kkt bases [flags] FILE...    QPBLU on ldl and on lu, and their performance profile
//	kkt thresholds [flags] FILE...  the same for six pivot thresholds of ldl
//	kkt stochastic [flags] N...  QPBLU and the reduced-gradient method on programs with N scenarios
package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
)

func main() {
	runtime.GOMAXPROCS(1)
	if err := run(os.Args[1:], os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "kkt:", err)
		os.Exit(2)
	}
}

func run(args []string, out io.Writer) error {
	commands := map[string]func([]string, io.Writer) error{"factor": runFactor, "growth": runGrowth, "bases": runBases, "thresholds": runThresholds, "stochastic": runStochastic}
	if len(args) == 0 || commands[args[0]] == nil {
		return errors.New("usage: kkt factor|growth|bases|thresholds|stochastic [flags] FILE")
	}
	return commands[args[0]](args[1:], out)
}
