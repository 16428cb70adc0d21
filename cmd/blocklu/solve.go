package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/format"
	"github.com/blocklu/blocklu/format/mps"
	"github.com/blocklu/blocklu/format/trace"
	"github.com/blocklu/blocklu/internal/tool/table"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/lp"
)

var solveCommand = command{
	name:     "solve",
	operands: "FILE...",
	summary:  "Solve linear and quadratic programs from MPS or LP files",
	setup:    setupSolve,
}

// simplexAlgorithms are the values of -algorithm that package lp knows.
var simplexAlgorithms = []string{lp.Auto.String(), lp.Dual.String(), lp.Primal.String()}

// solveFlags holds the flags of the solve command.
type solveFlags struct {
	algorithm     string
	pricing       lp.Pricing
	method        basis.Method
	tolerance     float64
	timeLimit     time.Duration
	maxIterations int
	sense         senseFlags
	show          int // lines of each list; negative for all

	noPresolve, keepTinyEntries bool
	ranging, conflict           bool

	basisIn, basisOut, solution, trace string

	quadratic quadraticFlags
}

// solveTask is one problem on its way to a solver.
type solveTask struct {
	problem  *model.Problem
	start    *model.Basis // nil for a cold start
	progress func(model.Progress)
}

// answer is all that was found out about a problem.
type answer struct {
	problem *model.Problem
	result  *model.Result
	pivots  *trace.Trace // nil unless asked for
	analysis
}

func setupSolve(flags *flag.FlagSet) func(*session, []string) error {
	f := &solveFlags{show: 20}
	flags.StringVar(&f.algorithm, "algorithm", "auto", "`name` of the algorithm: "+strings.Join(allAlgorithms(), ", "))
	flags.TextVar(&f.pricing, "pricing", lp.SteepestEdge, "pricing `rule` of the primal simplex method: steepest, devex or partial")
	flags.TextVar(&f.method, "method", basis.Auto, "basis update `method`: auto, blu, blu-tableau, sc, pf, bgr or ft")
	flags.Float64Var(&f.tolerance, "tolerance", 0, "largest relative `residual` of an optimum (0: the solver's default)")
	flags.Func("time-limit", "stop each solve after this `time`, such as 60s or 5m (0: never)", f.setTimeLimit)
	flags.IntVar(&f.maxIterations, "max-iterations", 0, "stop each solve after `n` iterations (0: never)")
	flags.BoolVar(&f.noPresolve, "no-presolve", false, "solve the problem as it stands, without reducing it first")
	flags.BoolVar(&f.keepTinyEntries, "keep-tiny-entries", false, "keep the entries of a linear program that look like round-off")
	flags.BoolVar(&f.ranging, "ranging", false, "find how far each cost and bound of a linear program can move before the optimal basis changes")
	flags.BoolVar(&f.conflict, "conflict", false, "if there is no feasible point, find an irreducible set of rows and bounds that conflict")
	inputFlag(flags, &f.basisIn, "basis", "start from the MPS basis in `file`")
	outputFlag(flags, &f.basisOut, "write-basis", "write the final basis to `file`").renews = "-basis"
	outputFlag(flags, &f.solution, "solution", "write values and duals by name to `file`: CSV if it ends in .csv, else JSON; - is standard output").toStdout = true
	outputFlag(flags, &f.trace, "trace", "write the simplex pivots to `file`, for replay")
	flags.Func("show", "for one input, list up to `n` columns and rows, or all; 0 prints only the table (default 20)", f.setShow)
	f.sense.declare(flags)
	f.quadratic.declare(flags)
	return f.run
}

func (f *solveFlags) setShow(text string) (err error) {
	if text == "all" {
		f.show = -1
	} else if f.show, err = strconv.Atoi(text); err != nil || f.show < 0 {
		return errors.New(`want a number of lines, or "all"`)
	}
	return nil
}

// setTimeLimit takes a duration, or a bare number of seconds.
func (f *solveFlags) setTimeLimit(text string) (err error) {
	if _, notNumber := strconv.ParseFloat(text, 64); notNumber == nil {
		text += "s"
	}
	if f.timeLimit, err = time.ParseDuration(text); err != nil {
		return errors.New("want a time such as 60s, 5m or 1h30m")
	}
	return nil
}

func allAlgorithms() []string { return slices.Concat(simplexAlgorithms, quadraticAlgorithms()) }

func (f *solveFlags) run(s *session, files []string) error {
	if err := f.validate(files); err != nil {
		return err
	}
	if err := f.quadratic.load(s); err != nil {
		return err
	}
	s.stdoutTaken = f.solution == "-"
	t := s.newTable(files,
		table.Column{Title: "status", Width: 15, Left: true}, table.Column{Title: "objective", Width: 19},
		table.Column{Title: "iterations"}, table.Column{Title: "seconds", Width: 8},
		table.Column{Title: "primal res"}, table.Column{Title: "dual res"})
	return s.eachInput(files, func(name string, r io.Reader) error {
		task, err := f.readTask(s, name, r)
		if err != nil {
			return err
		}
		a, err := f.solve(s, task)
		if err != nil {
			return err
		}
		if err := passOnNotes(s, a.result); err != nil {
			return err
		}
		s.fail(reportSolve(s, t, name, a))
		if (len(files) == 1 || f.ranging || f.conflict) && f.show != 0 && !s.json && !s.stdoutTaken {
			display{s.stdout, f.show, a}.show()
		}
		f.writeOutputs(s, a)
		if !a.result.Status.IsAnswer() {
			return cmp.Or(s.ctx.Err(), errNoAnswer)
		}
		return nil
	})
}

// passOnNotes warns of what the solver assumed or ignored. Its answer is then that of
// a slightly different model, which -strict refuses.
func passOnNotes(s *session, r *model.Result) error {
	switch {
	case s.strict && r.IgnoredEntries > 0:
		return fmt.Errorf("the solver ignores entries that look like round-off, %d in all (an error under -strict): -keep-tiny-entries keeps them", r.IgnoredEntries)
	case s.strict && len(r.Notes) > 0:
		return fmt.Errorf("%s (an error under -strict)", strings.TrimSuffix(strings.Join(r.Notes, " "), "."))
	}
	for _, note := range r.Notes {
		s.warn(s.current.label + ": " + note)
	}
	return nil
}

// validate refuses bad flags before any time is spent on a solve.
func (f *solveFlags) validate(files []string) error {
	switch {
	case !slices.Contains(allAlgorithms(), f.algorithm):
		return fmt.Errorf("unknown algorithm %q: want one of %s", f.algorithm, strings.Join(allAlgorithms(), ", "))
	case f.timeLimit < 0 || f.maxIterations < 0:
		return errors.New("-time-limit and -max-iterations must not be negative")
	case !(f.tolerance >= 0 && f.tolerance < 1):
		return fmt.Errorf("-tolerance is %g, but must be at least 0 and below 1", f.tolerance)
	case len(files) > 1 && f.solution+f.trace+f.basisOut != "":
		return fmt.Errorf("-solution, -trace and -write-basis take one input, not %d", len(files))
	}
	return f.sense.validate()
}

// checkBasisNames finds out before the solve whether its basis can be written.
func checkBasisNames(p *model.Problem) error {
	rows, cols := p.Dims()
	slacks := model.Basis{Columns: make([]model.BasisStatus, cols), Rows: slices.Repeat([]model.BasisStatus{model.Basic}, rows)}
	if err := mps.WriteBasis(io.Discard, p, slacks, mps.WriteOptions{}); errors.Is(err, format.ErrName) {
		return fmt.Errorf(`-write-basis: %s ("blocklu convert -rename" gives a model plain names)`, nameTrouble(err))
	}
	return nil
}

func (f *solveFlags) readTask(s *session, name string, r io.Reader) (solveTask, error) {
	problem, warnings, err := readProblem(s, r, f.sense)
	if err == nil {
		err = s.warnAll(warnings)
	}
	if err == nil && f.basisOut != "" {
		err = checkBasisNames(problem)
	}
	if err != nil {
		return solveTask{}, err
	}
	task := solveTask{problem: problem, progress: func(p model.Progress) {
		s.progress("%s: %s, iteration %d, objective %.8g, infeasibility %.2g primal, %.2g dual",
			name, p.Phase, p.Iterations, p.Objective, p.PrimalInfeasibility, p.DualInfeasibility)
	}}
	if s.columns == 0 {
		task.progress = nil
	}
	if f.basisIn != "" {
		err = s.withInput(f.basisIn, func(r io.Reader) error {
			start, err := mps.ReadBasis(r, task.problem, mps.ReadOptions{Limits: s.limits})
			task.start = &start
			return err
		})
	}
	return task, cmp.Or(err, f.quadratic.adjust(task.problem))
}

// solve hands the task to the solver that the flags and the problem call for.
func (f *solveFlags) solve(s *session, task solveTask) (*answer, error) {
	opts := lp.Options{
		Pricing: f.pricing, Method: f.method, Tolerance: f.tolerance,
		TimeLimit: f.timeLimit, MaxIterations: f.maxIterations, Start: task.start, Progress: task.progress,
		NoPresolve: f.noPresolve, KeepTinyEntries: f.keepTinyEntries,
	}
	isSimplex := opts.Algorithm.UnmarshalText([]byte(f.algorithm)) == nil
	a := &answer{problem: task.problem}
	var solver *lp.Solver
	var err error
	if f.trace != "" {
		opts.Trace = new(trace.Trace)
	}
	switch isLinear := !task.problem.IsQuadratic(); {
	case isSimplex && isLinear && (f.ranging || f.conflict):
		if solver, err = lp.New(task.problem); err == nil {
			a.result, err = solver.Solve(s.ctx, opts)
		}
	case isSimplex && isLinear:
		a.result, err = lp.Solve(s.ctx, task.problem, opts)
	case isSimplex && opts.Algorithm != lp.Auto:
		err = fmt.Errorf("-algorithm %s is for linear programs, and this one is quadratic", f.algorithm)
	case f.trace != "":
		err = errors.New("-trace records only the simplex method on a linear program")
	case f.ranging:
		err = errors.New("-ranging needs the simplex method on a linear program")
	default:
		a.result, err = f.solveQuadratic(s, task)
	}
	if err != nil {
		return nil, err
	}
	a.pivots = opts.Trace
	f.analyse(s, a, solver, opts)
	return a, nil
}
