package qp_test

import (
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/blocklu/blocklu/format/mps"
	"github.com/blocklu/blocklu/internal/testkit/dataset"
	"github.com/blocklu/blocklu/internal/tool/shift"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/qp"
)

// read returns the problem in a file. A linear one gets H = I.
func read(t *testing.T, path string) *model.Problem {
	t.Helper()
	file, err := mps.ReadFile(path, mps.ReadOptions{})
	must(t, err)
	p := file.Problem
	if !p.IsQuadratic() {
		must(t, shift.Hessian(p, 1))
	}
	return p
}

// smallFiles lists the files of a folder that are under a size, in bytes.
func smallFiles(t *testing.T, folder string, size int64) []string {
	return slices.DeleteFunc(dataset.Glob(t, folder, "*ps.gz"), func(path string) bool {
		info, err := os.Stat(path)
		must(t, err)
		return info.Size() >= size
	})
}

func publishedObjectives(t *testing.T, set string) map[string]float64 {
	objectives := map[string]float64{}
	for _, row := range dataset.Table(t, "reference.tsv") {
		if v, err := strconv.ParseFloat(row["objective"], 64); err == nil && row["set"] == set {
			objectives[row["name"]] = v
		}
	}
	return objectives
}

// TestMarosMeszaros gives the default every problem under 30 kB and a few that
// need the interior guess, and the other algorithms those under 7 kB.
func TestMarosMeszaros(t *testing.T) {
	published := publishedObjectives(t, "maros-meszaros")
	eachAlgorithm(t, allAlgorithms, func(t *testing.T, opts qp.Options) {
		files := smallFiles(t, "maros-meszaros", 7_000)
		if opts.Algorithm == qp.ReducedGradient { // its B goes bad on the way
			files = append(files, dataset.Path(t, "maros-meszaros", "qe226.qps.gz"))
		}
		if opts.Algorithm == qp.Auto {
			files = smallFiles(t, "maros-meszaros", 30_000)
			for _, name := range []string{"ksip", "yao", "cont-050", "stadat2"} {
				files = append(files, dataset.Path(t, "maros-meszaros", name+".qps.gz"))
			}
		}
		for _, path := range files {
			name := dataset.Name(path)
			t.Run(name, func(t *testing.T) {
				if r := expect(t, read(t, path), opts, model.Optimal); !near(r.Objective, published[name], 1e-6) {
					t.Errorf("objective %.9e, published %.7e", r.Objective, published[name])
				}
			})
		}
	})
}

// The Hessian of values is given to six decimals.
func TestValuesIsConvexUpToRounding(t *testing.T) {
	p := read(t, dataset.Path(t, "maros-meszaros", "values.qps.gz"))
	least, r := leastEigenvalue(p.H, nil), expect(t, p, qp.Options{}, model.Optimal)
	if least > -1e-6 || len(r.Notes) != 1 || !strings.Contains(r.Notes[0], "rounding") {
		t.Errorf("least eigenvalue %.2g, notes %q", least, r.Notes)
	}
}

func TestNonconvexFiles(t *testing.T) {
	global := publishedObjectives(t, "nonconvex")
	for _, path := range dataset.Glob(t, "nonconvex", "*.qps.gz") {
		p := read(t, path)
		for _, a := range []qp.Algorithm{qp.Auto, qp.BlockLU} {
			r := expect(t, p, qp.Options{Algorithm: a}, model.LocallyOptimal)
			if least, ok := global[dataset.Name(path)]; ok && r.Objective < least && !near(r.Objective, least, 1e-8) {
				t.Errorf("%s, %v: %g is below the global minimum", path, a, r.Objective)
			}
			if len(p.Cost) <= 200 {
				must(t, confirm(p, r, r.Detail != ""))
			}
		}
	}
}

// The QPBLU of Huynh (2008) failed on these with H = I.
func TestHardThesisProblems(t *testing.T) {
	for _, name := range []string{"bnl2", "maros", "perold", "pilot4"} {
		t.Run(name, func(t *testing.T) {
			expect(t, read(t, dataset.Path(t, "netlib", name+".mps.gz")), qp.Options{}, model.Optimal)
		})
	}
}

func TestInfeasibleFiles(t *testing.T) {
	for _, path := range smallFiles(t, "infeasible", 30_000) {
		if name := dataset.Name(path); name != "cplex2" { // within tolerance of feasible
			t.Run(name, func(t *testing.T) { expect(t, read(t, path), qp.Options{}, model.Infeasible) })
		}
	}
}

func TestHotStartAfterChangeOfCosts(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	var ratios []float64
	for _, name := range []string{"qadlittl", "qbandm", "qbrandy", "qe226", "qisrael", "qscagr25", "qshare1b"} {
		p := read(t, dataset.Path(t, "maros-meszaros", name+".qps.gz"))
		s := newSolver(t, p)
		_, err := s.Solve(t.Context(), qp.Options{})
		must(t, err)
		for j := range p.Cost {
			p.Cost[j] *= 1 + 0.01*float64(2*rng.IntN(2)-1)
			must(t, s.SetCost(model.Var(j), p.Cost[j]))
		}
		hot, err := s.Solve(t.Context(), qp.Options{})
		must(t, err)
		fresh := newSolver(t, p)
		cold, err := fresh.Solve(t.Context(), qp.Options{})
		must(t, err)
		if !sameAnswer(hot, cold) {
			t.Errorf("%s: hot %v %g, cold %g", name, hot.Status, hot.Objective, cold.Objective)
		}
		ratios = append(ratios, float64(s.Stats().Work)/float64(fresh.Stats().Work))
	}
	if slices.Sort(ratios); ratios[len(ratios)/2] > 0.5 {
		t.Errorf("hot over cold work: %.3f", ratios)
	}
}
