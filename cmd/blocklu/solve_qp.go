package main

import (
	"cmp"
	"flag"
	"fmt"
	"io"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/tool/shift"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/schur"
	"github.com/blocklu/blocklu/solver/qp"
)

// quadraticAlgorithms returns the values of -algorithm for quadratic programs.
func quadraticAlgorithms() (names []string) {
	for _, a := range []qp.Algorithm{qp.QPBLU, qp.QPBLUR, qp.BCL, qp.BlockLU, qp.ReducedGradient, qp.SQIC} {
		names = append(names, a.String())
	}
	return names
}

// quadraticFlags holds the flags of the solve command for quadratic programs.
type quadraticFlags struct {
	flags       *flag.FlagSet
	shift       float64
	schur       schur.Kind
	optionsFile string
	options     qp.Options // from that file
}

func (q *quadraticFlags) declare(flags *flag.FlagSet) {
	q.flags = flags
	flags.Float64Var(&q.shift, "hessian-shift", 0, "add `d` times the identity to the Hessian")
	flags.TextVar(&q.schur, "schur", schur.LU, "`factors` of the Schur complement in a quadratic program: lu or qr")
	inputFlag(flags, &q.optionsFile, "options", "read options from `file`; flags take precedence")
}

// load checks the flags and reads the files that they name, before any input.
// The options file sets each flag that the command line does not.
func (q *quadraticFlags) load(s *session) error {
	if !fault.Finite(q.shift) {
		return fmt.Errorf("-hessian-shift is %g, but must be finite", q.shift)
	}
	if q.optionsFile == "" {
		return nil
	}
	err := s.withInput(q.optionsFile, func(r io.Reader) (err error) {
		q.options, err = qp.ReadOptions(r)
		return err
	})
	o := &q.options
	values := map[string]string{
		"algorithm": o.Algorithm.String(), "method": o.Method.String(), "tolerance": fmt.Sprint(o.Tolerance),
		"time-limit": o.TimeLimit.String(), "max-iterations": fmt.Sprint(o.MaxIterations), "schur": o.KKT.Schur.String(),
	}
	q.flags.Visit(func(f *flag.Flag) { delete(values, f.Name) })
	for name, value := range values {
		err = cmp.Or(err, q.flags.Set(name, value))
	}
	return err
}

// adjust changes a problem that has just been read.
func (q *quadraticFlags) adjust(p *model.Problem) error {
	if q.shift == 0 {
		return nil
	}
	if err := shift.Hessian(p, q.shift); err != nil {
		return fmt.Errorf("-hessian-shift: %w", err)
	}
	return nil
}

// solveQuadratic solves a problem that is quadratic, or for which a quadratic
// algorithm was chosen.
func (f *solveFlags) solveQuadratic(s *session, task solveTask) (*model.Result, error) {
	opts := qp.Options{
		Method: f.method, KKT: f.quadratic.options.KKT, Tolerance: f.tolerance,
		TimeLimit: f.timeLimit, MaxIterations: f.maxIterations, Progress: task.progress,
	}
	opts.KKT.Schur = f.quadratic.schur
	if err := opts.Algorithm.UnmarshalText([]byte(f.algorithm)); err != nil {
		return nil, err
	}
	if task.start != nil {
		opts.Start = &qp.Start{Basis: *task.start}
	}
	return qp.Solve(s.ctx, task.problem, opts)
}
