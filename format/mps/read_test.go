package mps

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
	"github.com/blocklu/blocklu/model"
)

var inf = math.Inf(1)

func fixture(tb testing.TB, name string) string {
	text, err := os.ReadFile("testdata/" + name)
	if err != nil {
		tb.Fatal(err)
	}
	return string(text)
}

// mustRead reads a text in which ";" also ends a line.
func mustRead(tb testing.TB, text string) *File {
	tb.Helper()
	f, err := Read(strings.NewReader(strings.ReplaceAll(text, ";", "\n")), ReadOptions{})
	if err != nil {
		tb.Fatalf("%v in\n%s", err, text)
	}
	return f
}

// expectWarning wants a warning that contains want, or none if want is empty.
func expectWarning(t *testing.T, f *File, want string) {
	t.Helper()
	if got := fmt.Sprint(f.Warnings); !strings.Contains(got, want) || want == "" && len(f.Warnings) > 0 {
		t.Errorf("warnings %s, want %q", got, want)
	}
}

func expect[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func entries(m mat.Matrix) []float64 { return mat.DenseCopyOf(m).RawMatrix().Data }

func TestFixture(t *testing.T) {
	f := mustRead(t, fixture(t, "bakery.mps"))
	p := *f.Problem
	expectWarning(t, f, "")
	expect(t, "A", entries(p.A), []float64{2, 1.5, 0, 1, 0.25, 1.5, 0, 1, 2})
	expect(t, "H", entries(p.H), []float64{-0.5, 0.125, 0, 0.125, -0.25, 0, 0, 0, 0})
	p.A, p.H = nil, nil
	expect(t, "problem", p, model.Problem{
		Name: "BAKERY", Sense: model.Maximize, Offset: -10, Cost: []float64{4.5, 3, 6},
		Lower: []float64{0, 2, 0}, Upper: []float64{15, inf, inf}, RowLower: []float64{-inf, 8, 24}, RowUpper: []float64{40, 20, 24},
		ObjectiveName: "profit", ColumnNames: []string{"tart", "scone", "éclair"}, RowNames: []string{"flour", "oven", "boxes"},
	})
}

func TestFormsOfOneFile(t *testing.T) {
	clean := fixture(t, "bakery.mps")
	replace := func(pattern, with string) string { return regexp.MustCompile(pattern).ReplaceAllString(clean, with) }
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)
	for name, text := range map[string]string{
		"CRLF":              replace(`\n`, "\r\n"),
		"tabs":              replace(` +`, "\t"),
		"short lines":       replace(` +`, " "),
		"no indentation":    replace(`(?m)^ +`, ""),
		"all indented":      replace(`(?m)^([^*])`, "  $1"),
		"BOM":               "\ufeff" + clean,
		"UTF-16":            utf16,
		"Latin-1":           strings.ReplaceAll(clean, "é", "\xe9"),
		"blank lines":       replace(`\n`, "\n \n\n"),
		"lower case":        strings.Replace(strings.ToLower(clean), "bakery", "BAKERY", 1),
		"D exponents":       replace(`    1\.5`, ".015D+2"),
		"no final newline":  strings.TrimSpace(clean),
		"comments":          replace(`(?m)^( .*|ROWS|RHS)$`, "$1 $$ note 1"),
		"no set names":      replace(` (RHS|RNG|BND)`, "    "),
		"no set names free": replace(` (RHS|RNG|BND)? *`, " "),
		"empty name field":  replace(`tart      oven`, "          oven"),
		"one-line OBJSENSE": replace(`OBJSENSE\n`, "OBJSENSE"),
		"sequence numbers":  replace(`(?m)^(    scone     oven.*)$`, "$1           00000140"),
	} {
		f := mustRead(t, text)
		expect(t, name, f, mustRead(t, clean))
	}
}

func TestNames(t *testing.T) {
	clean := fixture(t, "bakery.mps")
	for _, c := range [][2]string{{"my flour", "a 1 b 2"}, {"$flour", "*tart"}, {"*OBJ*", "$"}, {"RHS", "RANGES"}, {"ENDATA", "BOUNDS"}, {"12", "1e5"}} {
		text := strings.NewReplacer("flour\n", c[0]+"\n", "flour   ", fmt.Sprintf("%-8s", c[0]), "tart    ", fmt.Sprintf("%-8s", c[1])).Replace(clean)
		want := mustRead(t, clean)
		want.Problem.RowNames[0], want.Problem.ColumnNames[0] = c[0], c[1]
		expect(t, "fixed "+c[0], mustRead(t, text), want)
		if !strings.Contains(c[0], " ") {
			expect(t, "free "+c[0], mustRead(t, regexp.MustCompile(` +`).ReplaceAllString(text, " ")), want)
		}
	}
}

func TestRanges(t *testing.T) {
	for c, want := range map[[2]string][2]float64{
		{"E", "-3"}: {1, 4}, {"E", "3"}: {4, 7}, {"L", "3"}: {1, 4}, {"L", "-3"}: {1, 4}, {"G", "3"}: {4, 7}, {"G", "-3"}: {4, 7},
		{"L", "0"}: {4, 4}, {"E", "-1e30"}: {-inf, 4},
	} {
		p := mustRead(t, "ROWS; "+c[0]+" r;COLUMNS; x r 1;RANGES; s r "+c[1]+";RHS; s r 4;ENDATA").Problem
		expect(t, fmt.Sprint(c), [2]float64{p.RowLower[0], p.RowUpper[0]}, want)
	}
}

func TestBounds(t *testing.T) {
	for _, c := range []struct {
		lines        string
		lower, upper float64
		warning      string
	}{
		{" UP b x 1", 0, 1, ""},
		{" UP b x -2", -inf, -2, "negative upper bound"},
		{" UP b x -2; LO b x 0", 0, -2, ""},
		{" LO b x 0; UP b x -2", 0, -2, ""},
		{" UP b x 0", 0, 0, ""},
		{" FX x 3", 3, 3, ""},
		{" FR x", -inf, inf, ""},
		{" FR x 0", -inf, inf, ""},
		{" fr b x 0", -inf, inf, ""},
		{" MI b x; UP b x 5", -inf, 5, ""},
		{" LO b x -1e20; UP b x Infinity", -inf, inf, ""},
		{" UP b x 4; PL b x", 0, inf, ""},
		{" UP b x 4; UP b x 5", 0, 5, "the last is used"},
		{" UP b x 4; UP c x 5", 0, 4, `BOUNDS set "c"`},
		{" UP b y 4", 0, inf, `column "y" is not`},
		{" BV b x", 0, 1, "relaxed"},
		{" LI b x 2; UI b x 7", 2, 7, "relaxed"},
		{" LO b x 2; SC b x 7", 0, 7, "semicontinuous"},
	} {
		f := mustRead(t, "ROWS; N c;COLUMNS; x c 1;BOUNDS;"+c.lines+";ENDATA")
		expect(t, c.lines, [2]float64{f.Problem.Lower[0], f.Problem.Upper[0]}, [2]float64{c.lower, c.upper})
		expectWarning(t, f, c.warning)
	}
}

func TestFirstOfEach(t *testing.T) {
	f := mustRead(t, "ROWS; N a; N b; G r;COLUMNS; x a 1 b 2; x r 1;RHS; s r 3; t r 4;RANGES; s r 5; t r 6;ENDATA")
	expect(t, "cost and bounds", slices.Concat(f.Problem.Cost, f.Problem.RowLower, f.Problem.RowUpper), []float64{1, 3, 8})
	for _, want := range []string{`line 3: N row "b"`, `line 10: RHS set "t"`, `line 13: RANGES set "t"`} {
		expectWarning(t, f, want)
	}
	f = mustRead(t, "OBJNAME; b;ROWS; N a; N b;COLUMNS; x a 1 b 2;ENDATA")
	expect(t, "cost by OBJNAME", f.Problem.Cost, []float64{2})
}

func TestIntegerMarkers(t *testing.T) {
	f := mustRead(t, "ROWS; N c;COLUMNS; m 'MARKER' 'INTORG'; x c 1; y c 1; m 'MARKER' 'INTEND'; z c 1;BOUNDS; LO b y 2;ENDATA")
	expect(t, "upper bounds", f.Problem.Upper, []float64{1, inf, inf})
	expectWarning(t, f, `"x" is relaxed to a continuous one (and 1 more`)
	expectWarning(t, f, `"x" has no bounds`)
	expect(t, "markers", f.Problem.Integer, []bool{true, true, false})
	expectSameProblem(t, mustWrite(t, f.Problem, WriteOptions{}), f.Problem)

	f = mustRead(t, "ROWS; N c;COLUMNS; w c 1; x c 1; y c 1; z c 1;BOUNDS; BV b w; LI b y 0; UI b z 4;ENDATA")
	expect(t, "markers from bounds", f.Problem.Integer, []bool{true, false, true, true})
	expect(t, "kind", f.Warnings[0].Kind, format.Relaxed)
	expectSameProblem(t, mustWrite(t, f.Problem, WriteOptions{}), f.Problem)
}

func TestColumnWithoutEntries(t *testing.T) {
	f := mustRead(t, "ROWS; N c;COLUMNS; x c 1; w; y c 2;BOUNDS; UP b w 3;ENDATA")
	expectWarning(t, f, "")
	expect(t, "costs and bounds", slices.Concat(f.Problem.Cost, f.Problem.Upper), []float64{1, 0, 2, inf, 3, inf})
	f = mustRead(t, "ROWS; N  my cost;COLUMNS;    my w;ENDATA")
	expect(t, "names", f.Problem.ColumnNames, []string{"my w"})
	if _, err := Read(strings.NewReader(" ROWS\n N c\n COLUMNS\n x c 1\n RSH\n b c 1\n ENDATA"), ReadOptions{}); err == nil {
		t.Error("a misspelt header was taken for a column")
	}
}

func TestColumnInPieces(t *testing.T) {
	f := mustRead(t, "ROWS; E r; E s;COLUMNS; x s 1; y s 2 r 3; x r 4 s 5; y r 6; z s 7;ENDATA")
	expect(t, "A", entries(f.Problem.A), []float64{4, 9, 0, 6, 2, 7})
	expectWarning(t, f, "do not stand together")
}

func TestSenseInAComment(t *testing.T) {
	for head, want := range map[string]model.Sense{
		"*SENSE:Maximize": model.Maximize, "*SENSE:Minimize": model.Minimize,
		"*SENSE:Maximize;OBJSENSE MIN": model.Minimize, "* we maximize joy": model.Minimize,
	} {
		f := mustRead(t, head+";ROWS; N c;ENDATA")
		expect(t, head, f.Problem.Sense, want)
		expect(t, head+" has a note", len(f.Warnings) == 1 && f.Warnings[0].Kind == format.Note, want == model.Maximize)
	}
}

func TestQuadraticSections(t *testing.T) {
	const diagonal = "; x x 8; y y 10"
	for lines, warning := range map[string]string{
		"QUADOBJ; x y 2":             "",
		"QUADOBJ; y x 2":             "",
		"QMATRIX; x y 2; y x 2":      "",
		"QSECTION c; x y 2":          "",
		"QSECTION c; x y 2; y x 2":   "",
		"QUADOBJ; x y 2; y x 2":      "not doubled",
		"QUADOBJ; x y 0.5; y x 1.5":  "pair is added",
		"QUADOBJ; x y 1; x y 1":      "repeated entries",
		"QMATRIX; x y 2":             "only one triangle",
		"QMATRIX; x y 1; y x 3":      "symmetric part",
		"QUADOBJ; x y 2;QMATRIX":     "several quadratic sections",
		"ENDATA;NAME;QUADOBJ; x y 2": "after ENDATA",
	} {
		f := mustRead(t, "ROWS; N c;COLUMNS; x c 1; y c 1;"+lines+diagonal+";ENDATA")
		expect(t, lines, entries(f.Problem.H), []float64{8, 2, 2, 10})
		expectWarning(t, f, warning)
	}
}

func TestErrorsNameLineAndCause(t *testing.T) {
	clean := fixture(t, "bakery.mps")
	for _, c := range []struct {
		old, new string
		line     int
		cause    string
	}{
		{"4.5", "4,5", 11, "comma"},
		{"4.5", "−4.5", 11, "typographic minus"},
		{" 4.5", "\u00a04.5", 11, "no-break space"},
		{"4.5", "NaN", 11, "not finite"},
		{"4.5", "Inf", 11, "not finite"},
		{"4.5", "1+i", 11, `"1+i" is not a number`},
		{"oven                 1", "oven", 12, "not of the form"},
		{" 24", "Inf", 19, "no point can meet"},
		{"tart                15", "tart", 23, "not of the form"},
		{"tart                15", "tart -inf", 23, "no point can meet"},
		{"UP BND       tart                15", "SC BND       tart", 23, "semicontinuous bound"},
		{" N  profit", " N  profit 2 1 0 0", 6, "multi-objective"},
		{" UP", " XX", 23, "unknown bound type"},
		{" G  oven", " Q  oven", 8, "row type"},
		{" G  oven", " G  flour", 8, "declared twice"},
		{"MAX", "BEST", 4, "not MIN or MAX"},
		{"RANGES", "SPREADS", 20, "unknown section"},
		{"RANGES", "QCMATRIX oven", 20, "not supported"},
		{"QUADOBJ", "QSECTION oven", 25, "only the objective"},
		{"ROWS", "COLUMNS", 5, "before ROWS"},
		{"ENDATA\n", "", 28, "truncated"},
		{"-0.25\nENDATA\n", "", 28, "truncated"},
		{"OBJSENSE", "   28   6   32   88   1   7   0   0", 3, "emps"},
		{"NAME          BAKERY", "Maximize x + y", 2, "not an MPS file"},
		{clean, "", 0, "empty"},
	} {
		_, err := Read(strings.NewReader(strings.Replace(clean, c.old, c.new, 1)), ReadOptions{})
		var e *format.Error
		if !errors.As(err, &e) || !errors.Is(err, format.ErrSyntax) || e.Line != c.line || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("%q: got %v, want line %d and %q", c.new, err, c.line, c.cause)
		}
	}
}

func TestLimits(t *testing.T) {
	for limits, refused := range map[format.Limits]bool{{Dimension: 2}: true, {Dimension: 3}: false, {Entries: 12}: true, {Entries: 13}: false} {
		if _, err := ReadFile("testdata/bakery.mps", ReadOptions{limits}); errors.Is(err, format.ErrLimit) != refused {
			t.Errorf("%+v: %v", limits, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(fixture(f, "bakery.mps"))
	f.Add("ROWS\n N c\n E r\nCOLUMNS\n m 'MARKER' 'INTORG'\n x c 1 r 2\nRHS\n r 1\nRANGES\n r -2\nBOUNDS\n FR x\nQMATRIX\n x x 1\nENDATA")
	f.Fuzz(func(t *testing.T, text string) {
		file, err := Read(strings.NewReader(text), ReadOptions{format.Limits{Bytes: 1 << 20}})
		if err != nil {
			if !errors.Is(err, format.ErrSyntax) && !errors.Is(err, format.ErrLimit) {
				t.Fatalf("untyped error %v", err)
			}
			return
		}
		var out strings.Builder
		if Write(&out, file.Problem, WriteOptions{}) == nil {
			expectSameProblem(t, out.String(), file.Problem)
		}
	})
}
