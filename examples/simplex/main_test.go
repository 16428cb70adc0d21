package main

import (
	"errors"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/sparse"
)

// A feasible point and feasible prices of the same worth prove each other optimal.
func TestSolutionIsOptimal(t *testing.T) {
	p, err := production(120, 300)
	if err != nil {
		t.Fatal(err)
	}
	s, err := solve(p)
	if err != nil {
		t.Fatal(err)
	}
	var used, cost mat.VecDense
	used.MulVec(p.a, mat.NewVecDense(len(s.x), s.x))
	cost.MulVec(p.a.T(), mat.NewVecDense(len(s.y), s.y))
	floats.Sub(cost.RawVector().Data, p.c)
	spare := floats.SubTo(make([]float64, len(p.b)), p.b, used.RawVector().Data)
	least := slices.Min(slices.Concat(s.x, s.y, spare, cost.RawVector().Data))
	if gap := floats.Dot(p.c, s.x) - floats.Dot(p.b, s.y); !(least > -1e-8 && math.Abs(gap) < 1e-8) {
		t.Errorf("violation %g, gap %g", least, gap)
	}
}

func small(t *testing.T, a, b, c []float64) problem {
	matrix, err := sparse.FromMat(mat.NewDense(len(b), len(c), a))
	if err != nil {
		t.Fatal(err)
	}
	return problem{matrix, b, c}
}

// The rule of the largest gain cycles on this problem of Beale's.
func TestDegenerateProblem(t *testing.T) {
	p := small(t, []float64{0.25, -8, -1, 9, 0.5, -12, -0.5, 3, 0, 0, 1, 0}, []float64{0, 0, 1}, []float64{0.75, -20, 0.5, -6})
	if s, err := solve(p); err != nil || s.pivots <= patience || !floats.EqualApprox(s.x, []float64{1, 0, 1, 0}, 1e-12) {
		t.Errorf("%+v, %v", s, err)
	}
}

func TestUnbounded(t *testing.T) {
	if _, err := solve(small(t, []float64{1, -1}, []float64{1}, []float64{1, 1})); !errors.Is(err, errUnbounded) {
		t.Errorf("error %v", err)
	}
}

func TestRun(t *testing.T) {
	var out strings.Builder
	err := run(&out, 20, 50)
	if figures := regexp.MustCompile(`\d+\.\d+`).FindAllString(out.String(), -1); err != nil || len(figures) != 2 || figures[0] != figures[1] {
		t.Errorf("%v: %s", err, &out)
	}
}
