package mps

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/blocklu/blocklu/format"
	"github.com/blocklu/blocklu/model"
)

func mustWrite(t *testing.T, p *model.Problem, opts WriteOptions) string {
	t.Helper()
	var out strings.Builder
	if err := Write(&out, p, opts); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// expectSameProblem reads text and compares it with the problem it was written
// from. Only a bound that passed through a range may differ, by rounding.
func expectSameProblem(t *testing.T, text string, want *model.Problem) {
	t.Helper()
	f, err := Read(strings.NewReader(text), ReadOptions{})
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	f.Warnings = slices.DeleteFunc(f.Warnings, func(w format.Warning) bool { return w.Kind == format.Relaxed })
	expectWarning(t, f, "")
	got := f.Problem
	for i := range min(len(got.RowLower), len(want.RowLower)) {
		if scalar.EqualWithinULP(got.RowLower[i], want.RowLower[i], 2) && got.RowUpper[i] == want.RowUpper[i] ||
			scalar.EqualWithinULP(got.RowUpper[i], want.RowUpper[i], 2) && got.RowLower[i] == want.RowLower[i] {
			got.RowLower[i], got.RowUpper[i] = want.RowLower[i], want.RowUpper[i]
		}
	}
	if want.ObjectiveName == "" {
		got.ObjectiveName = ""
	}
	if strings.ContainsFunc(want.Name, isControl) {
		got.Name = want.Name
	}
	expect(t, "problem read back", got, want)
}

func TestMaximumWithConstantSurvivesWriting(t *testing.T) {
	p := mustRead(t, "OBJSENSE MAX;ROWS; N c; L r;COLUMNS; x c 1 r 1;RHS; b c -5 r 1;ENDATA").Problem
	for _, q := range []*model.Problem{p, mustRead(t, mustWrite(t, p, WriteOptions{})).Problem} {
		if v := q.Objective(q.RowUpper); v != 6 || q.Sense != model.Maximize {
			t.Errorf("objective %g, sense %d", v, q.Sense)
		}
	}
}

func TestRandomBoundsAndNamesReadBack(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	pick := func(infinite float64) float64 {
		return [...]float64{infinite, 0, 1, rng.NormFloat64(), rng.NormFloat64() * 1e9}[rng.IntN(5)]
	}
	pools := [][]string{{"a b", "é ü ö ä", "1 2", "12345678", "*x", "$y"}, {"RHS", "a_rather_long_name", "123456789", "$", "BND", "x"}}
	for k := range 500 {
		p := mustRead(t, fixture(t, "bakery.mps")).Problem
		for i, name := range rng.Perm(6)[:3] {
			p.RowNames[i], p.ColumnNames[i] = pools[k%2][name], pools[k%2][(name+k)%6]
			p.Lower[i], p.Upper[i], p.Cost[i] = pick(-inf), pick(inf), pick(0)
			a, b := pick(-inf), pick(inf)
			p.RowLower[i], p.RowUpper[i] = min(a, b), max(a, b)
		}
		expectSameProblem(t, mustWrite(t, p, WriteOptions{}), p)
	}
}

func TestFixedFormKeepsItsColumns(t *testing.T) {
	p := mustRead(t, fixture(t, "bakery.mps")).Problem
	p.Cost = []float64{-math.Pi * 1e-105, 1.0 / 3, 123456789012345}
	text := mustWrite(t, p, WriteOptions{Fixed: true, Rename: true})
	for line := range strings.Lines(text) {
		if len(line) > 36+len("\n") {
			t.Errorf("%q passes column 36", line)
		}
	}
	expect(t, "costs", mustRead(t, text).Problem.Cost, []float64{-3.1416e-105, 0.3333333333, 1.2345679e14})
}

func TestWriteRefusals(t *testing.T) {
	for want, change := range map[string]func(p *model.Problem){
		"two rows":     func(p *model.Problem) { p.RowNames[0] = "profit" },
		"cannot stand": func(p *model.Problem) { p.ColumnNames[0] = "a\nENDATA" },
		"longer than":  func(p *model.Problem) { p.ColumnNames[0] = "a long name" },
		"no range":     func(p *model.Problem) { p.RowLower[0] = 50 },
		"Cost[1]":      func(p *model.Problem) { p.Cost[1] = math.NaN() },
	} {
		p := mustRead(t, fixture(t, "bakery.mps")).Problem
		change(p)
		var out strings.Builder
		if err := Write(&out, p, WriteOptions{}); err == nil || !strings.Contains(err.Error(), want) || out.Len() > 0 {
			t.Errorf("got %v after %d bytes, want %q", err, out.Len(), want)
		}
	}
}

func TestBasisFile(t *testing.T) {
	p, text := mustRead(t, fixture(t, "bakery.mps")).Problem, fixture(t, "bakery.bas")
	want := model.Basis{
		Columns: []model.BasisStatus{model.AtUpper, model.Basic, model.Basic},
		Rows:    []model.BasisStatus{model.Basic, model.AtUpper, model.AtLower},
	}
	var out strings.Builder
	if err := WriteBasis(&out, p, want, WriteOptions{}); err != nil || out.String() != text {
		t.Errorf("wrote %q, error %v", &out, err)
	}
	read := func(text string) (model.Basis, error) { return ReadBasis(strings.NewReader(text), p, ReadOptions{}) }
	for _, form := range []string{text, "xl éclair boxes 3.5\nXU scone oven\nUL tart\nENDATA"} {
		got, err := read(form)
		expect(t, "error", err, nil)
		expect(t, "basis", got, want)
	}
	for old, cause := range map[[2]string]string{
		{"tart", "pie"}: `line 3: the problem has no column "pie"`, {"boxes", "oven"}: `line 5: row "oven" is placed twice`,
		{"UL", "UP"}: "line 3", {"basis 1", "basis 2"}: `version "2"`, {"ENDATA", ""}: "truncated",
	} {
		if _, err := read(strings.Replace(text, old[0], old[1], 1)); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
	p.ColumnNames[1], p.Lower[0], p.Upper[0], want.Columns[0] = "sc ne", -inf, inf, model.Free
	got, err := read(strings.Replace(text, "scone", "sc ne", 1))
	expect(t, "error", err, nil)
	expect(t, "basis with a blank in a name and a free column", got, want)
}

func FuzzReadBasis(f *testing.F) {
	p := mustRead(f, fixture(f, "bakery.mps")).Problem
	f.Add(fixture(f, "bakery.bas"))
	f.Fuzz(func(t *testing.T, text string) {
		b, err := ReadBasis(strings.NewReader(text), p, ReadOptions{format.Limits{Bytes: 1 << 20}})
		if err == nil {
			expect(t, "validity", b.Validate(p), nil)
		} else if !errors.As(err, new(*format.Error)) {
			t.Fatalf("untyped error %v", err)
		}
	})
}

func TestMaximumWrittenAsAMinimum(t *testing.T) {
	p := mustRead(t, fixture(t, "bakery.mps")).Problem
	text := mustWrite(t, p, WriteOptions{Minimize: true})
	f, x := mustRead(t, text), []float64{1, 2, 3}
	expectWarning(t, f, "")
	if strings.Contains(text, "OBJSENSE") || f.Problem.Sense != model.Minimize || f.Problem.Objective(x) != -p.Objective(x) {
		t.Errorf("objective %g in place of %g from\n%s", f.Problem.Objective(x), -p.Objective(x), text)
	}
}
