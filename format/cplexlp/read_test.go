package cplexlp

import (
	"errors"
	"fmt"
	"math"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/format"
	"github.com/blocklu/blocklu/format/mps"
	"github.com/blocklu/blocklu/model"
)

var inf = math.Inf(1)

func fixture(tb testing.TB) string {
	text, err := os.ReadFile("testdata/bakery.lp")
	if err != nil {
		tb.Fatal(err)
	}
	return string(text)
}

// read reads a text in which "|" also ends a line.
func read(text string) (*File, error) {
	return Read(strings.NewReader(strings.ReplaceAll(text, "|", "\n")), ReadOptions{})
}

func mustRead(tb testing.TB, text string) *File {
	tb.Helper()
	f, err := read(text)
	if err != nil {
		tb.Fatalf("%v in\n%s", err, text)
	}
	return f
}

func expect[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %+v, want %+v", what, got, want)
	}
}

func dense(m mat.Matrix) []float64 { return mat.DenseCopyOf(m).RawMatrix().Data }

func TestFixtureEqualsItsMPSForm(t *testing.T) {
	want, err := mps.ReadFile("../mps/testdata/bakery.mps", mps.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	clean := fixture(t)
	replace := func(pattern, with string) string { return regexp.MustCompile(pattern).ReplaceAllString(clean, with) }
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)
	for name, text := range map[string]string{
		"clean":          clean,
		"CRLF":           replace(`\n`, "\r\n"),
		"tabs":           replace(` +`, "\t"),
		"UTF-16":         utf16,
		"Latin-1":        strings.ReplaceAll(clean, "é", "\xe9"),
		"no blanks":      replace(` ?([-+*^/<>=\[\]\d]) ?`, "$1"),
		"no indentation": replace(`(?m)^ +`, ""),
		"all indented":   replace(`(?m)^`, "  "),
		"comments":       replace(`(?m)^([^\\].*)$`, `$1 \ note + 1`),
		"a term a line":  replace(` ([-+<>=]+) `, "\n$1\n"),
		"stars":          replace(`(\d) ([a-zé])`, "$1*$2"),
		"short keywords": strings.NewReplacer("Maximize\n", "MAX", "Subject To\n", "s.t.", "Bounds\n", "bound", "<=", "<").Replace(clean),
		"colons":         strings.NewReplacer("Maximize", "maximise:", "Subject To", "such  that:", "Bounds", "Bounds:", "<=", "=<").Replace(clean),
		"a constant":     strings.NewReplacer(" ~constant = 1\n", "", "~constant", "").Replace(clean),
		"a range":        strings.NewReplacer("oven:", "oven: 8 <=", "- ~r_2 = 0", "<= 20", " 8 <= ~r_2 <= 20\n", "").Replace(clean),
		"GLPK's range":   strings.NewReplacer("~r_2 = 0", "~r_2 = 8", "8 <= ~r_2 <= 20", "0 <= ~r_2 <= 12").Replace(clean),
	} {
		expect(t, name, *mustRead(t, text), File{Problem: want.Problem})
	}
}

// TestDialects has one model, laid out in the manner of each program.
func TestDialects(t *testing.T) {
	for name, text := range map[string]string{
		"CPLEX":  `\ENCODING=ISO-8859-1|\Problem name: m||Minimize| obj: 2 x - y + [ 2 x ^2 + 2 x * y ] / 2|Subject To| c: x + 3 y >= -1|Bounds|      x Free| 0 <= y <= 1|Binaries| y |End`,
		"GLPK":   `\* Problem: m *\||Minimize| obj: + 2 x - y + [ 2 x^2 + 2 x*y ]/2||Subject To| c: + x + 3 y >= -1||Bounds| x free| 0 <= y <= 1||Generals| y||End`,
		"Gurobi": `\ Model m|\ LP format - for model browsing.|Minimize|  2 x[0,-1] - y[a:b] + [ 2 x[0,-1] ^2 + 2 x[0,-1] * y[a:b]] / 2 |Subject To| c[0]: x[0,-1] + 3 y[a:b] >= -1|Bounds| -infinity <= x[0,-1] <= 1e+100|Binaries| y[a:b]|End`,
		"HiGHS":  `\ File written by HiGHS .lp file handler|min| obj: +2 x -1 y + [ +2 x * x +2 x * y ]/2 |st| c: +1 x +3 y >= -1|bounds| -inf <= x <= +inf| y <= 1|bin| y|gen|semi|sos|end`,
		"PuLP":   `\* m *\|Minimize|OBJ: 2 x - y + x^2 + x*y|Subject To|_C1: x + 3 y| >= -1|Bounds| x free|Binaries|y|End`,
		"Pyomo":  `\* Source Pyomo model name=m *\||min |o:|+2 x(1)|-1 y(1_2)|+ [|+2 x(1) ^ 2|+2 x(1) * y(1_2)|] / 2||s.t.||c_l_c_:|+1 x(1)|+3 y(1_2)|>= -1||bounds|   -inf <= x(1) <= +inf|   0 <= y(1_2) <= 1|binary|  y(1_2)|end`,
	} {
		f := mustRead(t, text)
		p := f.Problem
		expect(t, name, slices.Concat(p.Cost, dense(p.H), dense(p.A), p.RowLower, p.RowUpper, p.Lower, p.Upper), []float64{2, -1, 2, 1, 1, 0, 1, 3, -1, inf, -inf, 0, inf, 1})
		expect(t, name+" markers", p.Integer, []bool{false, true})
		if len(f.Warnings) != 1 || f.Warnings[0].Kind != format.Relaxed || p.Sense != model.Minimize {
			t.Errorf("%s: warnings %v, sense %d", name, f.Warnings, p.Sense)
		}
	}
}

func TestConstraints(t *testing.T) {
	for text, want := range map[string][]float64{ // A by rows, the lower bounds, the upper ones
		"x + 2 >= 5":                    {1, 0, 3, inf},
		"x - - y + x = 1e1":             {2, 1, 10, 10},
		"x >= 2 y + 1":                  {1, -2, 1, inf},
		"3 <= x + y":                    {1, 1, 3, inf},
		"7 >= x|+ y + 1 >= -2":          {1, 1, -3, 6},
		"x <= 1e30":                     {1, 0, -inf, inf},
		"e: >= -1":                      {0, 0, -1, inf},
		"x >= 1|- y <= 2":               {1, 0, 0, -1, 1, -inf, inf, 2},
		"x >= 1|y <= 2":                 {1, 0, 0, 1, 1, -inf, inf, 2},
		"x >= 1 b: y <= 2":              {1, 0, 0, 1, 1, -inf, inf, 2},
		"0 >= -1|-y == 2":               {0, 0, 0, -1, -1, 2, inf, 2},
		"1st: x>1|Lazy Constraints|y<2": {1, 0, 0, 1, 1, -inf, inf, 2},
	} {
		p := mustRead(t, "min x + y|st|"+text+"|end").Problem
		expect(t, text, slices.Concat(dense(p.A), p.RowLower, p.RowUpper), want)
	}
	expect(t, "names", mustRead(t, "min|st|x > 1|R0: x < 2|end").Problem.RowNames, []string{"R0_", "R0"})
}

func TestBoundsAndWarnings(t *testing.T) {
	for _, c := range []struct {
		lines        string
		lower, upper float64
		warning      string
	}{
		{"bounds|x <= -2", 0, -2, ""},
		{"bounds|5 >= x >= -1", -1, 5, ""},
		{"bounds|x = 3", 3, 3, ""},
		{"bounds|x >= -Inf|2 >= x", -inf, 2, ""},
		{"bounds|x <= 4|x <= 5", 0, 5, "the last is used"},
		{"bounds|X <= 4", 0, inf, `line 3: column "X" is in neither`},
		{"general|x", 0, inf, "relaxed"},
		{"bounds|x = 1|binary|x", 1, 1, "relaxed"},
		{"bounds|2 <= x <= 7|semi-continuous|x", 0, 7, "semicontinuous"},
		{"st|2(x + y) >= 1", 0, inf, `"(x" is read as the name`},
		{"st|x/2 >= 1", 0, inf, `"x/2" is read as the name`},
		{"st|x >= 1;", 0, inf, `";" is read as the name`},
		{"st|x >= 1.5D+3", 0, inf, "exponent with E"},
		{"+ [ x^2 ]", 0, inf, "count in full"},
		{"+ é + e\u0301", 0, inf, "look alike"},
		{"end|more", 0, inf, "follows End"},
	} {
		f := mustRead(t, "min x|"+c.lines+"|end")
		expect(t, c.lines, [2]float64{f.Problem.Lower[0], f.Problem.Upper[0]}, [2]float64{c.lower, c.upper})
		if got := fmt.Sprint(f.Warnings); !strings.Contains(got, c.warning) || c.warning == "" && len(f.Warnings) > 0 {
			t.Errorf("%s: warnings %s, want %q", c.lines, got, c.warning)
		}
	}
}

func TestNamesThatEqualKeywords(t *testing.T) {
	for _, name := range []string{"max", "st", "bound", "gen", "bin", "int", "end", "sos", "e1", "inflow"} {
		text := strings.ReplaceAll("min| N + 2 y|st| N: N - y >= 1| N + y <= 9|bounds| N <= 4|general| N| y|end", "N", name)
		p := mustRead(t, text).Problem
		expect(t, name, slices.Concat(p.Cost, dense(p.A), p.Upper), []float64{1, 2, 1, -1, 1, 1, 4, inf})
		expect(t, name, fmt.Sprint(p.ColumnNames, p.RowNames, p.Integer), fmt.Sprintf("[%s y] [%[1]s R1] [true true]", name))
	}
}

func TestErrorsNameLineAndCause(t *testing.T) {
	clean := fixture(t)
	for _, c := range []struct {
		old, new string
		line     int
		cause    string
	}{
		{"4.5", "4,5", 3, "comma"},
		{"4.5", "4.5.1", 3, "not a number"},
		{"4.5", "4 500", 3, `found "500"`},
		{"4.5", "NaN", 3, "not finite"},
		{"4.5", "1e999", 3, "not finite"},
		{"+ 3", "− 3", 3, "typographic minus"},
		{"<= 40", "≤ 40", 6, "write <="},
		{"tart ^ 2", "tart ^ 3", 3, "exponent 2"},
		{"tart ^ 2", "tart", 3, "second column"},
		{"/ 2", "/ 4", 4, "only 2"},
		{"Subject To", "Constraints", 5, "Subject To should be"},
		{"2 tart", "[ tart ^ 2 ]", 6, "quadratic"},
		{"2 tart", "b = 1 -> tart", 6, "indicator"},
		{"<= 40", ">= inf", 6, "no point can meet"},
		{"<= 40", "<= 40 <= 50", 6, "end of the line"},
		{"flour:", "flour: 50 >=", 6, "two relations"},
		{"boxes", "flour", 8, "declared twice"},
		{"scone >= 2", "2 scone >= 2", 11, "without a coefficient"},
		{"scone >= 2", "scone >= inf", 11, "no point can meet"},
		{"End", "SOS\n s1: S1:: tart:1\nEnd", 15, `"SOS" is not supported`},
		{"End\n", "", 13, "truncated"},
		{"Maximize", "Maximize multi-objectives", 2, "multi-objective"},
		{"Maximize", "max: 3x + 2y;", 2, "lp_solve"},
		{"Maximize", "NAME bakery", 2, "not an LP file"},
		{clean, "", 0, "empty"},
	} {
		_, err := read(strings.Replace(clean, c.old, c.new, 1))
		var e *format.Error
		if !errors.As(err, &e) || !errors.Is(err, format.ErrSyntax) || e.Line != c.line || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("%q: got %v, want line %d and %q", c.new, err, c.line, c.cause)
		}
	}
}

func TestLimits(t *testing.T) {
	for limits, refused := range map[format.Limits]bool{
		{Dimension: 4}: true, {Dimension: 5}: false, {Entries: 14}: true, {Entries: 15}: false, {LineLength: 40}: true, {Bytes: 100}: true,
	} {
		if _, err := ReadFile("testdata/bakery.lp", ReadOptions{limits}); errors.Is(err, format.ErrLimit) != refused {
			t.Errorf("%+v: %v", limits, err)
		}
	}
	if _, err := Read(strings.NewReader("min\nst\nx>1\nx>2\nend"), ReadOptions{format.Limits{Dimension: 1}}); !errors.Is(err, format.ErrLimit) {
		t.Errorf("two rows: %v", err)
	}
}

func FuzzRead(f *testing.F) {
	f.Add(fixture(f))
	f.Add("max x[1] + [y^2]\nst\n1 <= x[1] - y <= 2\nbounds\ny free\nbin\ny\nsemi\nx[1]\nend")
	f.Fuzz(func(t *testing.T, text string) {
		file, err := Read(strings.NewReader(text), ReadOptions{format.Limits{Bytes: 1 << 20}})
		if err != nil {
			if !errors.Is(err, format.ErrSyntax) && !errors.Is(err, format.ErrLimit) {
				t.Fatalf("untyped error %v", err)
			}
			return
		}
		var out strings.Builder
		if Write(&out, file.Problem, WriteOptions{Rename: true}) == nil {
			expectSameNumbers(t, out.String(), file.Problem)
		}
	})
}
