package cplexlp

import (
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/blocklu/blocklu/format"
	"github.com/blocklu/blocklu/format/mps"
	"github.com/blocklu/blocklu/internal/testkit/dataset"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/sparse"
)

func mustWrite(t *testing.T, p *model.Problem, opts WriteOptions) string {
	t.Helper()
	var out strings.Builder
	if err := Write(&out, p, opts); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// numbers lists all that a problem holds but its names.
func numbers(p *model.Problem) []float64 {
	all := slices.Concat([]float64{p.Sense.Sign(), p.Offset}, p.Cost, p.Lower, p.Upper, p.RowLower, p.RowUpper)
	for _, a := range []*sparse.Matrix{p.A, p.H} {
		if all = append(all, inf); a != nil {
			a.DoNonZero(func(i, j int, v float64) { all = append(all, float64(i), float64(j), v) })
		}
	}
	for j := range p.Cost {
		if p.IsInteger(j) {
			all = append(all, float64(j))
		}
	}
	return all
}

func expectSameNumbers(t *testing.T, text string, want *model.Problem) {
	t.Helper()
	f, err := Read(strings.NewReader(text), ReadOptions{})
	if err != nil || !slices.Equal(numbers(f.Problem), numbers(want)) ||
		slices.ContainsFunc(f.Warnings, func(w format.Warning) bool {
			return w.Kind != format.Relaxed && !strings.Contains(w.Message, "look alike")
		}) {
		t.Fatalf("read %+v (error %v) from\n%.2000s", f, err, text)
	}
}

func TestFixtureIsWrittenAsItStands(t *testing.T) {
	p := mustRead(t, fixture(t)).Problem
	expect(t, "text", mustWrite(t, p, WriteOptions{}), fixture(t))
	negated, x := mustRead(t, mustWrite(t, p, WriteOptions{Minimize: true})).Problem, []float64{1, 2, 3}
	if negated.Sense != model.Minimize || negated.Objective(x) != -p.Objective(x) {
		t.Errorf("objective %g in place of %g", negated.Objective(x), -p.Objective(x))
	}
}

func TestRandomProblemsReadBack(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	pick := func(extra float64) float64 {
		return [...]float64{extra, 0, 1, -1, rng.NormFloat64(), rng.NormFloat64() * 1e-30}[rng.IntN(6)]
	}
	pool := []string{"", "x", "1", "_1", "a-b", "a b", "x[1]", "x(1)", "end", "Inf", "free", "e5", ".5", "~r_1", "(", "é", "a/2", "\xff", strings.Repeat("é", 200)}
	name := func() string { return pool[rng.IntN(len(pool))] }
	for range 2000 {
		b := model.Builder{Sense: model.Sense(rng.IntN(2)), Offset: pick(0)}
		var columns []model.Var
		for range rng.IntN(5) {
			add := [...]func(string, float64, model.Range) model.Var{b.Var, b.IntegerVar}[rng.IntN(2)]
			columns = append(columns, add(name(), pick(0), model.Between(pick(-inf), pick(inf))))
			if rng.IntN(4) == 0 {
				b.Product(pick(2), columns[rng.IntN(len(columns))], columns[len(columns)-1])
			}
		}
		for range rng.IntN(4) {
			var terms []model.Term
			for _, v := range columns {
				terms = append(terms, v.Times(pick(0)))
			}
			b.Row(name(), model.Between(pick(-inf), pick(inf)), terms...)
		}
		p, err := b.Problem()
		if err != nil {
			t.Fatal(err)
		}
		expectSameNumbers(t, mustWrite(t, p, WriteOptions{Rename: true}), p)
	}
}

func TestRenameChangesOnlyWhatItMust(t *testing.T) {
	p := mustRead(t, fixture(t)).Problem
	p.ColumnNames, p.RowNames = []string{"x[1]", "a-b", "a_b"}, []string{"1st", "oven", "oven"}
	got := mustRead(t, mustWrite(t, p, WriteOptions{Rename: true})).Problem
	expect(t, "names", slices.Concat(got.ColumnNames, got.RowNames), []string{"x(1)", "_a_b_1", "a_b", "_1st", "oven", "_oven_2"})
}

func TestWriteRefusals(t *testing.T) {
	for want, change := range map[string]func(p *model.Problem){
		"two rows":     func(p *model.Problem) { p.RowNames[0] = "oven" },
		"cannot stand": func(p *model.Problem) { p.ColumnNames[0] = "a\nEnd" },
		"Cost[1]":      func(p *model.Problem) { p.Cost[1] = math.NaN() },
	} {
		p := mustRead(t, fixture(t)).Problem
		change(p)
		var out strings.Builder
		if err := Write(&out, p, WriteOptions{}); err == nil || !strings.Contains(err.Error(), want) || out.Len() > 0 {
			t.Errorf("got %v after %d bytes, want %q", err, out.Len(), want)
		}
	}
}

func TestPublicFilesReadBack(t *testing.T) {
	for _, set := range []string{"formats", "netlib", "maros-meszaros"} {
		for _, path := range dataset.Glob(t, set, "*.gz") {
			if info, err := os.Stat(path); err == nil && info.Size() > 20<<10 {
				continue
			}
			f, err := mps.ReadFile(path, mps.ReadOptions{})
			if err != nil {
				t.Fatal(err)
			}
			expectSameNumbers(t, mustWrite(t, f.Problem, WriteOptions{Rename: true}), f.Problem)
		}
	}
}
