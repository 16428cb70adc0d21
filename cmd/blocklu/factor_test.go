package main

import (
	"fmt"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/blocklu/blocklu/format/matrixmarket"
	"github.com/blocklu/blocklu/internal/testkit/dataset"
	"github.com/blocklu/blocklu/internal/testkit/families"
)

const (
	arrayBanner = "%%MatrixMarket matrix array real general\n"
	indefinite  = arrayBanner + "2 2\n1\n2\n2\n1\n"
	rankOne     = arrayBanner + "2 2\n4\n2\n2\n1\n"
)

func matrixFile(t *testing.T, name, text string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// factorOne runs a command that must succeed on one input.
func factorOne(t *testing.T, stdin string, args ...string) map[string]any {
	t.Helper()
	o := execute(t.Context(), stdin, append([]string{"factor", "-json"}, args...)...)
	all := records(t, o)
	if o.status != exitAnswer || len(all) != 1 {
		t.Fatalf("%q: %+v", args, o)
	}
	return all[0]
}

func factorFields(r map[string]any, names ...string) string {
	var values []string
	for _, name := range names {
		values = append(values, fmt.Sprint(r[name]))
	}
	return strings.Join(values, " ")
}

func TestFactorKnowsFormatsByContent(t *testing.T) {
	for _, path := range []string{"matrixmarket/testdata/small.mtx", "rb/testdata/small.rua"} {
		text, err := os.ReadFile("../../format/" + path)
		if err != nil {
			t.Fatal(err)
		}
		r := factorOne(t, string(text), "-")
		if got := factorFields(r, "rows", "columns", "nonzeros", "rank"); got != "3 4 6 3" || r["backward_error"].(float64) > 1e-15 {
			t.Errorf("%s: %v", path, r)
		}
	}
}

func TestFactorRankAndInertia(t *testing.T) {
	for _, c := range []struct{ text, flag, want string }{
		{rankOne, "-pivot=partial", "1 <nil> <nil>"}, {rankOne, "-pivot=rook", "1 <nil> <nil>"}, {rankOne, "-pivot=complete", "1 <nil> <nil>"},
		{rankOne, "-pivot=symmetric", "1 <nil> <nil>"}, {rankOne, "-pivot=diagonal", "1 <nil> <nil>"},
		{indefinite, "-pivot=partial", "2 <nil> 3"}, {rankOne, "-ldl", "1 [1 0 1] <nil>"}, {indefinite, "-ldl", "2 [1 1 0] 3"},
	} {
		r := factorOne(t, c.text, "-", c.flag)
		if cond, ok := r["condition"].(float64); ok {
			r["condition"] = math.Round(cond)
		}
		if got := factorFields(r, "rank", "inertia", "condition"); got != c.want {
			t.Errorf("%s: %s, want %s", c.flag, got, c.want)
		}
	}
}

func TestFactorTellsItsMethodAndMemory(t *testing.T) {
	grid, _ := families.Find("poisson-2d")
	path := filepath.Join(t.TempDir(), "grid.mtx")
	if err := matrixmarket.WriteFile(path, &matrixmarket.File{Matrix: grid.Matrix(2500)}); err != nil {
		t.Fatal(err)
	}
	for flag, want := range map[string]string{
		"-method=auto": "multifrontal", "-method=left-looking": "left-looking", "-pivot=rook": "markowitz", "-ldl": "ldl",
	} {
		r := factorOne(t, "", flag, path)
		if least := 8 * r["factor_nonzeros"].(float64); r["method"] != want || r["factor_bytes"].(float64) < least || r["allocated_bytes"].(float64) < least {
			t.Errorf("%s: %v", flag, r)
		}
		if o := execute(t.Context(), "", "factor", flag, path); !strings.Contains(o.stdout, want) {
			t.Errorf("%s: the table is %q", flag, o.stdout)
		}
		if o := execute(t.Context(), "", "factor", flag, "-max-memory=100000", path); o.status != exitNoAnswer || !strings.Contains(o.stderr, "-max-memory") {
			t.Errorf("%s within a limit: %+v", flag, o)
		}
	}
}

func TestFactorTakesAssembledMatrices(t *testing.T) {
	smallRow, lastBit := arrayBanner+"2 2\n1\n1e-14\n1\n2e-14\n", arrayBanner+"2 2\n1\n0.3\n0.30000000000000004\n1\n"
	for _, c := range []struct{ text, flag, rank string }{{smallRow, "-no-scaling=false", "2"}, {smallRow, "-no-scaling", "1"}, {lastBit, "-ldl", "2"}} {
		o := execute(t.Context(), c.text, "factor", "-json", c.flag, "-")
		if all := records(t, o); len(all) != 1 || factorFields(all[0], "rank") != c.rank {
			t.Errorf("%s: %+v, want rank %s", c.flag, o, c.rank)
		}
	}
}

func TestFactorEmptyShapes(t *testing.T) {
	picture := filepath.Join(t.TempDir(), "a.png")
	for _, shape := range []string{"0 0", "0 3", "3 0", "2 2"} {
		r := factorOne(t, "%%MatrixMarket matrix coordinate real general\n"+shape+" 0\n", "-", "-spy", picture)
		if got := factorFields(r, "rows", "columns", "rank", "backward_error"); got != shape+" 0 0" {
			t.Errorf("%s: %v", shape, r)
		}
	}
}

func TestFactorSolves(t *testing.T) {
	for rhs, want := range map[string]string{
		arrayBanner + "2 1\n5\n4\n": "[[1 2]]", "# b\n5\n4\n": "[[1 2]]", "5 4": "[[1 2]]", "5 3\n4 3\n": "[[1 2] [1 1]]",
	} {
		for _, kind := range []string{"-ldl=false", "-ldl"} {
			if got := fmt.Sprintf("%.12g", factorOne(t, indefinite, "-", kind, "-rhs", matrixFile(t, "b", rhs))["solutions"]); got != want {
				t.Errorf("%s, %q: %s, want %s", kind, rhs, got, want)
			}
		}
	}
	out := filepath.Join(t.TempDir(), "x.mtx")
	factorOne(t, "5\n4\n", matrixFile(t, "a", indefinite), "-rhs", "-", "-solution", out)
	if f, err := matrixmarket.ReadFile(out, matrixmarket.ReadOptions{}); err != nil || math.Abs(f.Matrix.At(1, 0)-2) > 1e-15 {
		t.Errorf("solution file: %+v, error %v", f, err)
	}
}

func TestFactorContradictoryEquations(t *testing.T) {
	rhs := matrixFile(t, "b", "1\n3\n")
	o := execute(t.Context(), arrayBanner+"2 1\n1\n1\n", "factor", "-json", "-rhs", rhs, "-")
	if r := records(t, o)[0]; o.status != exitAnswer || r["least_squares"] != true || fmt.Sprintf("%.12g", r["solutions"]) != "[[2]]" || !strings.Contains(o.stderr, "least squares") {
		t.Errorf("%+v", o)
	}
	o = execute(t.Context(), rankOne, "factor", "-json", "-ldl", "-rhs", rhs, "-")
	if o.status != exitNoAnswer || records(t, o)[0]["solutions"] != nil || !strings.Contains(o.stderr, "contradict") {
		t.Errorf("-ldl: %+v", o)
	}
}

func TestFactorSpy(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.png")
	factorOne(t, indefinite, "-", "-spy", path)
	f, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	picture, err := png.Decode(f)
	if err != nil {
		t.Fatal(err)
	}
	var got strings.Builder // each 2×2 panel, by rows
	for k := range 12 {
		x := spyMargin + k/4*(spySide+spyMargin) + spySide/4 + k%2*spySide/2
		y := spyCaption + spySide/4 + k/2%2*spySide/2
		got.WriteString(map[bool]string{true: "x", false: "."}[picture.At(x, y) == spyInk])
	}
	if want := "xxxx" + "x.xx" + "xx.x"; got.String() != want {
		t.Errorf("drew %s, want %s", got.String(), want)
	}
}

func TestFactorRefusals(t *testing.T) {
	good, lower := matrixFile(t, "a.mtx", indefinite), matrixFile(t, "l.mtx", arrayBanner+"2 2\n1\n2\n0\n1\n")
	for want, args := range map[string][]string{
		"no input":            {},
		"c.mtx:3: \"1,5\"":    {matrixFile(t, "c.mtx", arrayBanner+"1 1\n1,5\n")},
		"%%MatrixMarket":      {matrixFile(t, "d.mtx", "2 2 1\n1 1 1\n")},
		"needs a symmetric":   {"-ldl", lower},
		"(2, 1) is 2 and":     {"-ldl", matrixFile(t, "u.mtx", arrayBanner+"2 2\n1\n2\n2.001\n1\n")},
		"needs partial":       {"-method", "multifrontal", "-pivot", "rook", good},
		"cannot go with -ldl": {"-ldl", "-pivot", "rook", good},
		"hreshold":            {"-threshold", "2", good},
		"has 2 rows":          {"-rhs", matrixFile(t, "b", "1\n2\n3\n"), good},
		"b:2: 1 numbers":      {"-rhs", matrixFile(t, "b", "1 2\n3\n"), good},
		"needs -rhs":          {"-solution", "x.mtx", good},
		"would overwrite":     {"-rhs", lower, "-solution", good, good},
		"end in .png":         {"-spy", "a.svg", good},
		"take one input":      {"-spy", "a.png", good, good},
	} {
		if o := execute(t.Context(), "", append([]string{"factor"}, args...)...); o.status != exitBadInput || o.stdout != "" || !strings.Contains(o.stderr, want) {
			t.Errorf("%q: %+v, want %q", args, o, want)
		}
	}
}

func TestFactorPublishedMatrices(t *testing.T) {
	for _, path := range dataset.Glob(t, "matrices", "*.gz") {
		if dataset.Name(path) != "skew_fp64" { // holds an infinity
			if r := factorOne(t, "", path); r["backward_error"].(float64) > 1e-12 {
				t.Error(r)
			}
		}
	}
	for _, want := range dataset.Table(t, "matrices", "expected.tsv") {
		path := dataset.Path(t, "matrices", want["file"]+".gz")
		var above, below float64
		if n, _ := fmt.Sscanf(want["singular_values_around_rank"], "%g/%g", &above, &below); n == 2 && above >= 1e6*below {
			if got := factorFields(factorOne(t, "", "-pivot", "rook", path), "rank"); got != want["svd_rank"] {
				t.Errorf("%s: rank %s, want %s", path, got, want["svd_rank"])
			}
		}
		if signs := want["positive,negative"]; signs != "" {
			if got := factorFields(factorOne(t, "", "-ldl", path), "inertia"); got != "["+strings.Replace(signs, ",", " ", 1)+" 0]" {
				t.Errorf("%s: inertia %s, want %s", path, got, signs)
			}
		}
	}
}
