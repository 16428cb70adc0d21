package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/format/mps"
	"github.com/blocklu/blocklu/format/trace"
	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/internal/tool/table"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/lp"
)

var solveCommand = command{
	name:     "solve",
	operands: "FILE...",
	summary:  "Solve linear and quadratic programs from MPS or QPS files",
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

	basisIn, basisOut, solution, trace string

	quadratic quadraticFlags
}

// solveTask is one problem on its way to a solver.
type solveTask struct {
	problem  *model.Problem
	start    *model.Basis // nil for a cold start
	progress func(model.Progress)
}

type solveRecord struct {
	Name           string       `json:"name"`
	Rows           int          `json:"rows"`
	Columns        int          `json:"columns"`
	Status         model.Status `json:"status"`
	Detail         string       `json:"detail,omitempty"`
	Objective      number       `json:"objective"`
	Iterations     int          `json:"iterations"`
	Seconds        float64      `json:"seconds"`
	PrimalResidual number       `json:"primal_residual"`
	DualResidual   number       `json:"dual_residual"`
}

func setupSolve(flags *flag.FlagSet) func(*session, []string) error {
	f := new(solveFlags)
	flags.StringVar(&f.algorithm, "algorithm", "auto", "`name` of the algorithm: "+strings.Join(allAlgorithms(), ", "))
	flags.TextVar(&f.pricing, "pricing", lp.SteepestEdge, "pricing `rule` of the primal simplex method: steepest, devex or partial")
	flags.TextVar(&f.method, "method", basis.Auto, "basis update `method`: auto, blu, blu-tableau, sc, pf, bgr or ft")
	flags.Float64Var(&f.tolerance, "tolerance", 0, "largest relative `residual` of an optimum (0: the solver's default)")
	flags.Func("time-limit", "stop each solve after this `time`, such as 60s or 5m (0: never)", f.setTimeLimit)
	flags.IntVar(&f.maxIterations, "max-iterations", 0, "stop each solve after `n` iterations (0: never)")
	flags.StringVar(&f.basisIn, "basis", "", "start from the MPS basis in `file`")
	flags.StringVar(&f.basisOut, "write-basis", "", "write the final basis to `file`")
	flags.StringVar(&f.solution, "solution", "", "write values and duals by name to `file`, as JSON")
	flags.StringVar(&f.trace, "trace", "", "write the simplex pivots to `file`, for replay")
	f.quadratic.declare(flags)
	return f.run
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
	t := s.newTable(files,
		table.Column{Title: "status", Width: 15, Left: true}, table.Column{Title: "objective", Width: 19},
		table.Column{Title: "iterations"}, table.Column{Title: "seconds", Width: 8},
		table.Column{Title: "primal res"}, table.Column{Title: "dual res"})
	return s.eachInput(files, func(name string, r io.Reader) error {
		task, err := f.readTask(s, name, r)
		if err != nil {
			return err
		}
		result, pivots, err := f.solve(s, task)
		if err != nil {
			return err
		}
		s.fail(reportSolve(s, t, name, task.problem, result))
		f.writeOutputs(s, task.problem, result, pivots)
		if !result.Status.IsAnswer() {
			return cmp.Or(s.ctx.Err(), errNoAnswer)
		}
		return nil
	})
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
	}
	taken := slices.Clone(files)
	for _, path := range []string{f.solution, f.trace, f.basisOut} {
		if path == "" {
			continue
		}
		if len(files) > 1 {
			return fmt.Errorf("-solution, -trace and -write-basis take one input, not %d", len(files))
		}
		if err := checkOutput(path, taken); err != nil {
			return err
		}
		taken = append(taken, path)
	}
	return nil
}

// checkOutput refuses a path that cannot be written, or would overwrite one of
// the files in taken.
func checkOutput(path string, taken []string) error {
	if path == "-" {
		return errors.New(`an output cannot be "-": name a file`)
	}
	if info, err := os.Stat(filepath.Dir(path)); err != nil || !info.IsDir() {
		return fmt.Errorf("cannot write %s: there is no folder %s", path, filepath.Dir(path))
	}
	info, err := os.Stat(path)
	if err == nil && info.IsDir() {
		return fmt.Errorf("cannot write %s: it is a folder", path)
	}
	for _, other := range taken {
		otherInfo, otherErr := os.Stat(other)
		if filepath.Clean(other) == filepath.Clean(path) || err == nil && otherErr == nil && os.SameFile(info, otherInfo) {
			return fmt.Errorf("writing %s would overwrite the input or another output", path)
		}
	}
	return nil
}

func (f *solveFlags) readTask(s *session, name string, r io.Reader) (solveTask, error) {
	opts := mps.ReadOptions{Limits: s.limits}
	file, err := mps.Read(r, opts)
	if err != nil {
		return solveTask{}, err
	}
	for _, w := range file.Warnings {
		s.warn(w.String())
	}
	task := solveTask{problem: file.Problem, progress: func(p model.Progress) {
		s.progress("%s: %s, iteration %d, objective %.8g, infeasibility %.2g primal, %.2g dual",
			name, p.Phase, p.Iterations, p.Objective, p.PrimalInfeasibility, p.DualInfeasibility)
	}}
	if s.columns == 0 {
		task.progress = nil
	}
	if f.basisIn != "" {
		err = s.withInput(f.basisIn, func(r io.Reader) error {
			start, err := mps.ReadBasis(r, task.problem, opts)
			task.start = &start
			return err
		})
	}
	return task, cmp.Or(err, f.quadratic.adjust(task.problem))
}

// solve hands the task to the solver that the flags and the problem call for.
func (f *solveFlags) solve(s *session, task solveTask) (*model.Result, *trace.Trace, error) {
	opts := lp.Options{
		Pricing: f.pricing, Method: f.method, Tolerance: f.tolerance,
		TimeLimit: f.timeLimit, MaxIterations: f.maxIterations, Start: task.start, Progress: task.progress,
	}
	isSimplex := opts.Algorithm.UnmarshalText([]byte(f.algorithm)) == nil
	if !isSimplex || task.problem.IsQuadratic() {
		if isSimplex && opts.Algorithm != lp.Auto {
			return nil, nil, fmt.Errorf("-algorithm %s is for linear programs, and this one is quadratic", f.algorithm)
		}
		if f.trace != "" {
			return nil, nil, errors.New("-trace records only the simplex method on a linear program")
		}
		result, err := f.solveQuadratic(s, task)
		return result, nil, err
	}
	if f.trace != "" {
		opts.Trace = new(trace.Trace)
	}
	result, err := lp.Solve(s.ctx, task.problem, opts)
	return result, opts.Trace, err
}

// objectiveOf returns the objective, or NaN if the problem has no optimum.
func objectiveOf(r *model.Result) number {
	if r.Status == model.Infeasible || r.Status == model.Unbounded {
		return number(math.NaN())
	}
	return number(r.Objective)
}

func reportSolve(s *session, t *table.Table, name string, p *model.Problem, r *model.Result) error {
	rows, cols := p.Dims()
	record := solveRecord{name, rows, cols, r.Status, r.Detail, objectiveOf(r), r.Iterations, r.Elapsed.Seconds(),
		number(r.Residuals.Primal), number(r.Residuals.Dual)}
	objective := strconv.FormatFloat(r.Objective, 'g', 12, 64)
	if math.IsNaN(float64(record.Objective)) {
		objective = "-"
	}
	err := s.report(record, t, name, r.Status.String(), objective, strconv.Itoa(r.Iterations),
		fmt.Sprintf("%.3f", record.Seconds), fmt.Sprintf("%.1e", r.Residuals.Primal), fmt.Sprintf("%.1e", r.Residuals.Dual))
	if r.Detail != "" && !s.json {
		s.say(name + ": " + r.Detail)
	}
	return err
}

// writeOutputs writes each file that was asked for, even if another fails.
func (f *solveFlags) writeOutputs(s *session, p *model.Problem, r *model.Result, pivots *trace.Trace) {
	for _, out := range []struct {
		path  string
		write func(io.Writer) error
	}{
		{f.solution, func(w io.Writer) error { return writeSolution(w, p, r) }},
		{f.basisOut, func(w io.Writer) error { return mps.WriteBasis(w, p, r.Basis, mps.WriteOptions{}) }},
		{f.trace, func(w io.Writer) error { return trace.Write(w, pivots) }},
	} {
		if out.path != "" {
			s.fail(textio.WriteFile(out.path, out.write))
		}
	}
}
