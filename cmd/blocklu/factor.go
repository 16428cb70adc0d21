package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"io"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/internal/tool/residual"
	"github.com/blocklu/blocklu/internal/tool/table"
	"github.com/blocklu/blocklu/lu"
	"github.com/blocklu/blocklu/sparse"
)

var factorCommand = command{
	name:     "factor",
	operands: "FILE...",
	summary:  "Factorize matrices from Matrix Market or Rutherford-Boeing files",
	setup:    setupFactor,
}

// factorFlags holds the flags of the factor command.
type factorFlags struct {
	options            lu.Options
	ldl                bool
	rhs, solution, spy string
	maxSolution        int64
}

type factorRecord struct {
	Name           string     `json:"name"`
	Rows           int        `json:"rows"`
	Columns        int        `json:"columns"`
	Nonzeros       int        `json:"nonzeros"`
	Rank           int        `json:"rank"`
	Inertia        []int      `json:"inertia,omitempty"`
	FactorNonzeros int        `json:"factor_nonzeros"`
	Condition      number     `json:"condition"`
	BackwardError  number     `json:"backward_error"`
	Unrefined      number     `json:"unrefined_backward_error"`
	Seconds        float64    `json:"seconds"`
	Method         string     `json:"method"`
	FactorBytes    int64      `json:"factor_bytes"`
	AllocatedBytes uint64     `json:"allocated_bytes"`
	LeastSquares   bool       `json:"least_squares,omitempty"`
	Solutions      [][]number `json:"solutions,omitempty"`
}

func setupFactor(flags *flag.FlagSet) func(*session, []string) error {
	f := new(factorFlags)
	flags.TextVar(&f.options.Pivoting, "pivot", lu.Partial, "pivoting `rule`: partial, rook (finds the rank), complete, symmetric or diagonal")
	flags.TextVar(&f.options.Method, "method", lu.Auto, "`way` to eliminate: auto, markowitz, multifrontal or left-looking")
	flags.BoolVar(&f.options.NoScaling, "no-scaling", false, "choose the pivots and the rank of a badly scaled matrix without balancing it")
	flags.Int64Var(&f.options.MemoryLimit, "max-memory", 0, "give up a factorization that needs more than `n` bytes (0: no limit)")
	flags.BoolVar(&f.ldl, "ldl", false, "factorize a symmetric matrix as L·D·Lᵀ, and give its inertia")
	flags.Float64Var(&f.options.Threshold, "threshold", 0, "least relative `size` of a pivot (0: the rule's default)")
	flags.Float64Var(&f.options.Tolerance, "tolerance", 0, "relative `size` at or below which an entry counts as zero for the rank (0: the default)")
	flags.IntVar(&f.options.Threads, "threads", 1, "use `n` threads for LU")
	inputFlag(flags, &f.rhs, "rhs", "solve for the right-hand sides in `file`: a matrix file, or plain numbers")
	flags.Int64Var(&f.maxSolution, "max-solution", 25_000_000, "refuse several right-hand sides whose solutions hold more than `n` numbers")
	outputFlag(flags, &f.solution, "solution", "write the solutions to `file` as Matrix Market, and not after the table").toStdout = true
	outputFlag(flags, &f.spy, "spy", "draw the nonzeros of the matrix and its factors in `file`, as PNG")
	return f.run
}

// validate refuses bad flags before any time is spent on a factorization.
func (f *factorFlags) validate(files []string) error {
	switch {
	case f.ldl && (f.options.Pivoting != lu.Partial || f.options.Threads != 1 || f.options.Method != lu.Auto || f.options.NoScaling):
		return errors.New("-pivot, -method, -no-scaling and -threads are for LU, and cannot go with -ldl")
	case f.solution != "" && f.rhs == "":
		return errors.New("-solution needs -rhs")
	case f.spy != "" && !strings.EqualFold(filepath.Ext(f.spy), ".png"):
		return fmt.Errorf("-spy writes PNG, but %s does not end in .png", f.spy)
	case f.spy+f.solution != "" && len(files) > 1:
		return fmt.Errorf("-spy and -solution take one input, not %d", len(files))
	}
	return nil
}

func (f *factorFlags) run(s *session, files []string) (err error) {
	if err := f.validate(files); err != nil {
		return err
	}
	var rhs *sparse.Matrix
	if f.rhs != "" {
		if rhs, err = readRightHandSides(s, f.rhs); err != nil {
			return err
		}
	}
	s.stdoutTaken = f.solution == "-"
	t := f.newTable(s, files)
	return s.eachInput(files, func(name string, r io.Reader) error {
		file, err := readMatrix(s, r)
		if err != nil {
			return err
		}
		return f.factor(s, t, name, file.Matrix, rhs)
	})
}

// factor reports on a even if a solve fails, and then returns that failure.
func (f *factorFlags) factor(s *session, t *table.Table, name string, a, rhs *sparse.Matrix) error {
	r := factorRecord{Name: name, Nonzeros: a.Nonzeros()}
	r.Rows, r.Columns = a.Dims()
	sides, err := rightHandSides(a, rhs, f.maxSolution)
	if err != nil {
		return err
	}
	factorize := f.factorizeLU
	if f.ldl {
		factorize = f.factorizeLDL
	}
	factors, err := factorize(s, a, &r)
	if err != nil {
		return err
	}
	solutions, failure := r.solveAll(factors, a, sides, rhs != nil)
	if r.LeastSquares {
		s.warn(name + ": the equations contradict each other; the solution is one of least squares")
	}
	deliver := rhs != nil && failure == nil
	if deliver && s.json && f.solution == "" {
		r.Solutions = asNumbers(solutions)
	}
	if err := s.report(r, t, f.cells(r)...); err != nil {
		return err
	}
	if f.spy != "" {
		s.fail(f.draw(s, a, factors))
	}
	if deliver && r.Solutions == nil {
		return f.writeSolutions(s, r.Columns, solutions)
	}
	return failure
}

func (f *factorFlags) draw(s *session, a *sparse.Matrix, of factors) error {
	panels, err := of.panels()
	if err != nil {
		return noAnswer(err)
	}
	return writeSpy(s, f.spy, append([]spyPanel{{"A", a}}, panels...))
}

// rightHandSides returns the columns of rhs, or without it one made from a. A
// single row stands for a column.
func rightHandSides(a, rhs *sparse.Matrix, maxSolution int64) (sides []sparse.Column, err error) {
	rows, cols := a.Dims()
	if rhs == nil {
		made := sparse.Column{Index: make([]int32, rows), Value: residual.Consistent(a)}
		for i := range made.Index {
			made.Index[i] = int32(i)
		}
		return []sparse.Column{made}, nil
	}
	m, n := rhs.Dims()
	if m == 1 && n == rows {
		rhs, m, n = rhs.Transpose(), n, m
	}
	if m != rows || n == 0 {
		return nil, fmt.Errorf("the matrix has %d rows, but the right-hand sides are %d×%d", rows, m, n)
	}
	// Solutions are dense, however few entries the file has, and each has some overhead.
	const overhead = 10
	if length := max(rows, cols); n > 1 && int64(n)*int64(length+overhead) > maxSolution {
		return nil, fmt.Errorf("%d solutions of length %d are beyond the limit of %d numbers: solve for fewer at a time, or raise -max-solution", n, length, maxSolution)
	}
	for j := range n {
		sides = append(sides, rhs.Column(j))
	}
	return sides, nil
}

// solveAll records the largest backward errors, with and without refinement.
func (r *factorRecord) solveAll(f factors, a *sparse.Matrix, sides []sparse.Column, given bool) (solutions [][]float64, err error) {
	for k, side := range sides {
		b := make([]float64, r.Rows)
		side.AddTo(b, 1)
		x := solveOnce(f, b)
		r.Unrefined = max(r.Unrefined, number(residual.BackwardError(a, x, b)))
		if err = f.SolveTo(x, false, b); errors.Is(err, lu.ErrSingular) && given {
			err = f.leastSquares(x, b)
			r.LeastSquares = r.LeastSquares || err == nil
		}
		r.BackwardError = max(r.BackwardError, number(residual.BackwardError(a, x, b)))
		switch {
		case err != nil && given:
			return nil, noAnswer(fmt.Errorf("right-hand side %d: %w", k+1, err))
		case err != nil:
			return nil, noAnswer(fmt.Errorf("a trial solve failed: %w", err))
		}
		solutions = append(solutions, x)
	}
	return solutions, nil
}

func asNumbers(vectors [][]float64) [][]number {
	all := make([][]number, len(vectors))
	for k, x := range vectors {
		all[k] = make([]number, len(x))
		for i, v := range x {
			all[k][i] = number(v)
		}
	}
	return all
}

func (f *factorFlags) writeSolutions(s *session, length int, solutions [][]float64) error {
	return s.writeFile(cmp.Or(f.solution, "-"), func(w io.Writer) error {
		// Package matrixmarket would want the solutions again, as a sparse matrix.
		_, err := fmt.Fprintf(w, "%%%%MatrixMarket matrix array real general\n%d %d\n", length, len(solutions))
		var line []byte
		for _, x := range solutions {
			for i := 0; i < len(x) && err == nil; i++ {
				line = append(textio.AppendFloat(line[:0], x[i]+0), '\n') // never −0
				_, err = w.Write(line)
			}
		}
		return err
	})
}

func (f *factorFlags) newTable(s *session, files []string) *table.Table {
	special := table.Column{Title: "condition"}
	if f.ldl {
		special = table.Column{Title: "inertia (+ - 0)"}
	}
	return s.newTable(files,
		table.Column{Title: "rows", Width: 7}, table.Column{Title: "columns"}, table.Column{Title: "nonzeros", Width: 9},
		table.Column{Title: "rank", Width: 7}, table.Column{Title: "in factors"}, special,
		table.Column{Title: "backward error"}, table.Column{Title: "seconds", Width: 8},
		table.Column{Title: "MB", Width: 7}, table.Column{Title: "method", Width: len("multifrontal")})
}

func (f *factorFlags) cells(r factorRecord) []string {
	special := fmt.Sprintf("%.1e", r.Condition)
	if f.ldl {
		special = strings.Trim(fmt.Sprint(r.Inertia), "[]")
	}
	return []string{
		r.Name, strconv.Itoa(r.Rows), strconv.Itoa(r.Columns), strconv.Itoa(r.Nonzeros), strconv.Itoa(r.Rank),
		strconv.Itoa(r.FactorNonzeros), special, fmt.Sprintf("%.1e", r.BackwardError), fmt.Sprintf("%.4f", r.Seconds),
		fmt.Sprintf("%.1f", float64(r.AllocatedBytes)/1e6), r.Method,
	}
}
