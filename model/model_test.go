package model

import (
	"errors"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/sparse"
)

var inf, nan = math.Inf(1), math.NaN()

func dense(t *testing.T, rows, cols int, values ...float64) *sparse.Matrix {
	t.Helper()
	a, err := sparse.FromMat(mat.NewDense(rows, cols, values))
	if err != nil {
		t.Fatal(err)
	}
	return a
}

// corner is: minimize x + 2y subject to x + y ≥ 1, x − y ≤ 5, x ≥ 0, y ≥ 0.
func corner(t *testing.T) *Problem {
	return &Problem{
		Cost: []float64{1, 2}, Lower: []float64{0, 0}, Upper: []float64{inf, 1e30},
		A: dense(t, 2, 2, 1, 1, 1, -1), RowLower: []float64{1, -1e20}, RowUpper: []float64{inf, 5},
	}
}

func TestValidateNamesTheCause(t *testing.T) {
	if err := corner(t).Validate(); err != nil {
		t.Fatal(err)
	}
	for want, spoil := range map[string]func(*Problem){
		"Cost[1] = NaN":      func(p *Problem) { p.Cost[1] = nan },
		"Lower[0] = +Inf":    func(p *Problem) { p.Lower[0] = inf },
		"Upper[1] = NaN":     func(p *Problem) { p.Upper[1] = nan },
		"RowUpper[1] = -Inf": func(p *Problem) { p.RowUpper[1] = -inf },
		"Offset":             func(p *Problem) { p.Offset = inf },
		"Sense":              func(p *Problem) { p.Sense = 2 },
		"Lower 1":            func(p *Problem) { p.Lower = p.Lower[:1] },
		"RowUpper 0":         func(p *Problem) { p.RowUpper = nil },
		"1 Integer":          func(p *Problem) { p.Integer = []bool{true} },
		"1 RowNames":         func(p *Problem) { p.RowNames = []string{"a"} },
		"A is 1×2":           func(p *Problem) { p.A = dense(t, 1, 2, 1, 1) },
		"H is 1×1":           func(p *Problem) { p.H = dense(t, 1, 1, 1) },
		"both triangles":     func(p *Problem) { p.H = dense(t, 2, 2, 1, 0, 1, 1) },
	} {
		p := corner(t)
		spoil(p)
		if err := p.Validate(); !errors.Is(err, ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error %v", want, err)
		}
	}
}

func TestSymmetric(t *testing.T) {
	want := dense(t, 2, 2, 2, 1, 1, 3)
	for _, h := range []*sparse.Matrix{want, dense(t, 2, 2, 2, 0, 1, 3), dense(t, 2, 2, 2, 1, 0, 3)} {
		if got, err := Symmetric(h); err != nil || !mat.Equal(got, want) {
			t.Errorf("%v gives %v, error %v", h, got, err)
		}
	}
	for _, h := range []*sparse.Matrix{dense(t, 2, 2, 2, 1, 4, 3), dense(t, 1, 2, 1, 1)} {
		if _, err := Symmetric(h); !errors.Is(err, ErrInvalid) {
			t.Errorf("%v: error %v", h, err)
		}
	}
}

func TestBuilder(t *testing.T) {
	b := Builder{Offset: 1}
	x, y := b.Var("x", 2, AtLeast(0)), b.Var("", 0, Between(-1, 1))
	b.Product(3, x, x)
	b.Product(5, x, y)
	b.Row("r", Exactly(1), x.Times(1), y.Times(2), x.Times(3))
	p, err := b.Problem()
	if err != nil {
		t.Fatal(err)
	}
	if r := p.Evaluate([]float64{2, 3}, []float64{0}); r.Objective != 1+4+12+30 || r.Activity[0] != 14 || p.ColumnName(1) != "C1" {
		t.Errorf("%+v", r)
	}
	b.Row("", AtMost(0), Var(2).Times(1))
	if _, err := b.Problem(); !errors.Is(err, ErrInvalid) || len(p.RowLower) != 1 {
		t.Errorf("unknown variable: error %v", err)
	}
}

func TestCheck(t *testing.T) {
	type v = []float64
	maximize := func(p *Problem) { p.Sense = Maximize }
	boxed := func(p *Problem) { p.Upper = v{0.25, 0.5} }
	hessian := func(h ...float64) func(*Problem) {
		return func(p *Problem) { p.Cost, p.H = v{1, -2}, dense(t, 2, 2, h...) }
	}
	for _, c := range []struct {
		name   string
		change func(*Problem)
		r      Result
		ok     bool
	}{
		{"optimum", nil, Result{Status: Optimal, X: v{1, 0}, Dual: v{1, 0}}, true},
		{"other vertex", nil, Result{Status: Optimal, X: v{0, 1}, Dual: v{2, 0}}, false},
		{"multiplier of a slack row", nil, Result{Status: Optimal, X: v{2, 0}, Dual: v{1, 0}}, false},
		{"row violated", nil, Result{Status: Optimal, X: v{0.999, 0}, Dual: v{1, 0}}, false},
		{"column violated", nil, Result{Status: LocallyOptimal, X: v{1.5, -0.5}, Dual: v{1, 0}}, false},
		{"NaN value", nil, Result{Status: Optimal, X: v{nan, 0}, Dual: v{1, 0}}, false},
		{"NaN dual", nil, Result{Status: Optimal, X: v{1, 0}, Dual: v{1, nan}}, false},
		{"no point", nil, Result{Status: Optimal}, false},
		{"wrong sense", maximize, Result{Status: Optimal, X: v{1, 0}, Dual: v{1, 0}}, false},
		{"maximum", func(p *Problem) { p.Sense, p.Cost = Maximize, v{-1, -2} }, Result{Status: Optimal, X: v{1, 0}, Dual: v{-1, 0}}, true},
		{"Farkas ray", boxed, Result{Status: Infeasible, Ray: v{1, 0}}, true},
		{"ray reversed", boxed, Result{Status: Infeasible, Ray: v{-1, 0}}, false},
		{"zero ray", boxed, Result{Status: Infeasible, Ray: v{0, 0}}, false},
		{"no ray", boxed, Result{Status: Infeasible}, false},
		{"ray against no bound", nil, Result{Status: Infeasible, Ray: v{1e-20, 0}}, false},
		{"just feasible", func(p *Problem) { p.Upper = v{0.5, 0.5} }, Result{Status: Infeasible, Ray: v{1, 0}}, false},
		{"crossed", func(p *Problem) { p.Upper[0] = -1 }, Result{Status: Infeasible}, true},
		{"unbounded", maximize, Result{Status: Unbounded, X: v{1, 0}, Ray: v{1, 1}}, true},
		{"uphill", nil, Result{Status: Unbounded, X: v{1, 0}, Ray: v{1, 1}}, false},
		{"into a row", maximize, Result{Status: Unbounded, X: v{1, 0}, Ray: v{1, 0.999999}}, false},
		{"into a column", maximize, Result{Status: Unbounded, X: v{1, 0}, Ray: v{-1, 2}}, false},
		{"from outside", maximize, Result{Status: Unbounded, X: v{0, 0}, Ray: v{1, 1}}, false},
		{"flat", hessian(1, 0, 0, 0), Result{Status: Unbounded, X: v{1, 0}, Ray: v{0, 1}}, true},
		{"slightly curved", hessian(1, 0, 0, 1e-12), Result{Status: Unbounded, X: v{1, 0}, Ray: v{0, 1}}, false},
		{"concave", hessian(1, 9, 9, -1), Result{Status: Unbounded, X: v{1, 0}, Ray: v{0, 1}}, true},
	} {
		p := corner(t)
		if c.change != nil {
			c.change(p)
		}
		if err := p.Check(&c.r, 1e-9); c.ok && err != nil || !c.ok && !errors.Is(err, ErrUnconfirmed) {
			t.Errorf("%s: error %v", c.name, err)
		}
	}
}

func TestGeometricScaling(t *testing.T) {
	p := corner(t)
	p.A = dense(t, 2, 2, 3e6, 2e12, -1e-6, 1)
	s := p.GeometricScaling()
	p.A.DoNonZero(func(i, j int, v float64) {
		fraction, _ := math.Frexp(s.Row[i] * s.Column[j])
		if size := math.Abs(v * s.Row[i] * s.Column[j]); size < 0.25 || size > 1.5 || fraction != 0.5 {
			t.Errorf("entry (%d, %d) becomes %g under %v", i, j, size, s)
		}
	})
}

func TestStatusNames(t *testing.T) {
	for s := range CutOff + 1 {
		var back Status
		if text, _ := s.MarshalText(); back.UnmarshalText(text) != nil || back != s {
			t.Errorf("%v comes back as %v", s, back)
		}
	}
	if err := new(BasisStatus).UnmarshalText([]byte("sideways")); err == nil || !strings.Contains(err.Error(), "superbasic") {
		t.Errorf("error %v", err)
	}
}

func TestIntegerMarkers(t *testing.T) {
	var b Builder
	x, y, z := b.Var("x", 0, AtLeast(0)), b.IntegerVar("y", 0, AtLeast(0)), b.Var("z", 0, AtLeast(0))
	p, err := b.Problem()
	if err != nil {
		t.Fatal(err)
	}
	p.Clone().Integer[y] = false
	if p.IsInteger(int(x)) || !p.IsInteger(int(y)) || p.IsInteger(int(z)) || corner(t).IsInteger(0) {
		t.Errorf("markers %v", p.Integer)
	}
}

func TestCrossedBoundsAreNamed(t *testing.T) {
	p := corner(t)
	if err := p.CrossedBounds(); err != nil {
		t.Error(err)
	}
	p.RowUpper[0] = 0
	if err := p.CrossedBounds(); err == nil || !strings.Contains(err.Error(), `row "R0"`) {
		t.Errorf("error %v", err)
	}
	p.Upper[1], p.ColumnNames = -1, []string{"x", "y"}
	if err := p.CrossedBounds(); err == nil || !strings.Contains(err.Error(), `column "y"`) {
		t.Errorf("error %v", err)
	}
}

func TestViolationsAndGap(t *testing.T) {
	p := corner(t)
	// The objective is 7 at this feasible point, and the dual objective is 0.5.
	if r := p.Evaluate([]float64{3, 2}, []float64{0.5, 0}); r.Gap != 6.5 || r.Violations != (Violations{Dual: 1.5}) {
		t.Errorf("gap %g, violations %+v", r.Gap, r.Violations)
	}
	if v := p.Evaluate([]float64{20, -2}, []float64{0, 0}).Violations; v.Column != 2 || v.Row != 17 {
		t.Errorf("violations %+v", v)
	}
}
