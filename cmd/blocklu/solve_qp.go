package main

import (
	"flag"

	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/lp"
)

// quadraticAlgorithms returns the values of -algorithm for quadratic programs.
func quadraticAlgorithms() []string { return nil }

// quadraticFlags holds the flags of the solve command for quadratic programs.
type quadraticFlags struct{}

func (q *quadraticFlags) declare(*flag.FlagSet) {}

// load checks the flags and reads the files that they name, before any input.
func (q *quadraticFlags) load(*session) error { return nil }

// adjust changes a problem that has just been read.
func (q *quadraticFlags) adjust(*model.Problem) error { return nil }

// solveQuadratic solves a problem that is quadratic, or for which a quadratic
// algorithm was chosen.
func (f *solveFlags) solveQuadratic(*session, solveTask) (*model.Result, error) {
	return nil, lp.ErrQuadratic
}
