package rb

import (
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/format"
	"github.com/blocklu/blocklu/format/internal/matrixtest"
	"github.com/blocklu/blocklu/format/matrixmarket"
	"github.com/blocklu/blocklu/internal/testkit/dataset"
	"github.com/blocklu/blocklu/sparse"
)

func read(text string) (*File, error) { return Read(strings.NewReader(text), ReadOptions{}) }

func fixture(t testing.TB) string {
	text, err := os.ReadFile("testdata/small.rua")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// column returns a file of a 2×1 matrix with the given format and values.
func column(layout, values string) string {
	return "title\n3 1 1 1\nrra 2 1 2 0\n(2I2) (2I2) " + layout + "\n 1 3\n 1 2\n" + values + "\n"
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	text := fixture(t)
	all := matrixtest.Resaved(text)
	all["blank title"] = text[strings.Index(text, "\n"):]
	all["title of numbers"] = "1 2 3 4" + text[strings.Index(text, "\n"):]
	all["tabs"] = strings.Replace(text, " 1 3 4 6 7", "1\t3\t4\t6\t7", 1)
	all["sequence numbers"] = strings.Replace(text, "132132", "132132"+strings.Repeat(" ", 66)+"CARD0006", 1)
	for name, text := range all {
		if f, err := read(text); err != nil || !mat.Equal(f.Matrix, matrixtest.Small) || len(f.Warnings) > 0 {
			t.Errorf("%s: %+v, error %v", name, f, err)
		}
	}
}

func TestFortranNumbers(t *testing.T) {
	for _, c := range []struct {
		layout, values string
		want           [2]float64
		warnings       int
	}{
		{"(2E9.3)", "1.500E+031.250E-01", [2]float64{1500, 0.125}, 0},
		{"(1P2D10.3)", " 1.500D+03-1.250d-01", [2]float64{1500, -0.125}, 0},
		{"(1P,2E10.3)", " 1.500+103-1.250-101", [2]float64{1.5e103, -1.25e-101}, 0},
		{"(2E10.3)", "  0.15E 04  0.25E-01", [2]float64{1500, 0.025}, 0},
		{"(2E10.3)", "  0.15E 04-0.250E-01", [2]float64{1500, -0.025}, 0},
		{"(1P2F8.2)", "   15.00   -2.50", [2]float64{1.5, -0.25}, 0},
		{"(-1P,2G8.2)", "   15.00   -2.50", [2]float64{150, -25}, 0},
		{"(2F6.2)", "   150   -25", [2]float64{1.5, -0.25}, 0},
		{"( 2 (1X, 1PE9.2) )", "  1.50E+00 -2.50E-01", [2]float64{1.5, -0.25}, 0},
		{"(ES12.3E3)", "  1.500E+000\n -2.500E-001", [2]float64{1.5, -0.25}, 0},
		{"(2I3)", "100-25", [2]float64{100, -25}, 0},
		{"(3E25.16)", "1.5 -0.25", [2]float64{1.5, -0.25}, 0},
		{"(3E25.16)", "  1.5000000000000000E+00 -2.5000000000000000E-01", [2]float64{1.5, -0.25}, 0},
		{"(2E8.3)", "      15      -2", [2]float64{15, -2}, 1},
	} {
		f, err := read(column(c.layout, c.values))
		if err != nil || !mat.Equal(f.Matrix, mat.NewDense(2, 1, c.want[:])) || len(f.Warnings) != c.warnings {
			t.Errorf("%s %q: %+v, error %v", c.layout, c.values, f, err)
		}
	}
}

func TestHarwellBoeingRightHandSides(t *testing.T) {
	f, err := read("t\n4 1 1 1 1\nRZA 2 2 1 0\n(3I2) (2I2) (2F4.1) (2F4.1)\nF 1 0\n 1 2 2\n 2\n 3.0\n 1.0 2.0\n")
	if err != nil || !mat.Equal(f.Matrix, mat.NewDense(2, 2, []float64{0, -3, 3, 0})) || len(f.Warnings) != 1 {
		t.Errorf("%+v, error %v", f, err)
	}
}

func TestRefusals(t *testing.T) {
	var all []matrixtest.Refusal
	edit := func(old, replacement string, line int, cause string) {
		all = append(all, matrixtest.Refusal{Text: strings.Replace(fixture(t), old, replacement, 1), Line: line, Cause: cause})
	}
	const size = "3             4             6"
	edit(fixture(t), "", 0, "empty")
	edit(fixture(t), "NAME x\nROWS\n", 2, "not a Rutherford-Boeing file")
	edit("rra", "cua", 3, "complex")
	edit("rra", "rue", 3, "finite-element")
	edit("rra", "xyz", 3, "unknown matrix type")
	edit("rra", "rsa", 3, "square")
	edit(size, "2000000000 4 6", 3, "limit")
	edit(size, "3 4 2000000000", 3, "limit")
	edit(size, "3 90000000 900000000", 5, "does not have them")
	edit("(4E10.3)", "", 4, "3 Fortran formats")
	edit("(4E10.3)", "(4A10)", 4, "unsupported Fortran format")
	edit("(40I1)", "(0I1)", 4, "unsupported Fortran format")
	edit(" 1 3 4 6 7", " 0 2 3 5 6", 5, "not 1")
	edit(" 1 3 4 6 7", " 1 4 3 6 7", 5, "less than the one before")
	edit(" 1 3 4 6 7", " 1 3 4 6 6", 5, "declares 6 entries")
	edit("132132", "132142", 6, "row 4 is outside")
	edit("132132", "1321321", 6, "does not have them")
	edit(" 1.500E+00-", "1.500E+00-", 7, "does not have them")
	edit("1.500E+00", "1,500E+00", 7, "comma")
	edit("1.500E+00", "      NaN", 7, "not finite")
	edit("1.500E+00", "1.500+999", 7, "not finite")
	edit(" 4.000E+00-1.000E-03\n", "", 7, "ends before value 5 of 6")
	edit("-1.000E-03\n", "-1.00", 8, "does not have them")
	edit("-1.000E-03\n", " 1.00", 8, "truncated")
	matrixtest.CheckRefusals(t, func(text string) error { _, err := read(text); return err }, all)
}

func TestRoundTrip(t *testing.T) {
	rng, path := rand.New(rand.NewPCG(1, 1)), filepath.Join(t.TempDir(), "a.rb")
	matrixtest.EachKind(func(field format.Field, symmetry format.Symmetry) {
		for range 8 {
			f := &File{Matrix: matrixtest.Random(rng, field, symmetry), Title: "Größe", Key: "key", Field: field, Symmetry: symmetry}
			if err := WriteFile(path, f); err != nil {
				t.Fatal(err)
			}
			g, err := ReadFile(path, ReadOptions{})
			if err != nil || !matrixtest.Equal(f.Matrix, g.Matrix) || g.Field != field || g.Symmetry != symmetry ||
				g.Title != f.Title || g.Key != f.Key || len(g.Warnings) > 0 {
				t.Fatalf("wrote %+v, read %+v, error %v", f, g, err)
			}
		}
	})
}

func TestWriteRefusesABadTitle(t *testing.T) {
	for _, f := range []File{{Title: "two\nlines"}, {Title: strings.Repeat("x", 73)}, {Key: "ninebytes"}} {
		var out strings.Builder
		f.Matrix = new(sparse.Matrix)
		if err := Write(&out, &f); err == nil || out.Len() > 0 {
			t.Errorf("%+v: wrote %q, error %v", f, out.String(), err)
		}
	}
}

func TestPublishedMatrices(t *testing.T) {
	// The nonzeros are those of the headers, without stored zeros and with mirror images.
	for name, want := range map[string]struct {
		nonzeros int
		twin     string
	}{
		"west0067.rua": {294, "west0067.mtx"}, "west0479.rua": {1888, "west0479.mtx"}, "west0479.rb": {1888, "west0479.mtx"},
		"bcsstk01.rsa": {2*224 - 48, ""}, "can_24.psa": {2*92 - 24, ""}, "farm.rb": {41, ""}, "arc130.rua": {1037, ""},
	} {
		f, err := ReadFile(dataset.Path(t, "matrices", name+".gz"), ReadOptions{})
		if err != nil || f.Matrix.Nonzeros() != want.nonzeros || len(f.Warnings) > 0 {
			t.Fatalf("%s: %+v, error %v", name, f, err)
		}
		if want.twin == "" {
			continue
		}
		twin, err := matrixmarket.ReadFile(dataset.Path(t, "matrices", want.twin+".gz"), matrixmarket.ReadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		twin.Matrix.DoNonZero(func(i, j int, v float64) {
			if got := f.Matrix.At(i, j); math.Abs(got/v-1) > 1e-6 {
				t.Errorf("%s: entry (%d, %d) is %g, and %g in %s", name, i, j, got, v, want.twin)
			}
		})
	}
}

func FuzzRead(f *testing.F) {
	f.Add(fixture(f))
	f.Add(column("(1P,2D10.3)", " 1.500+103-1.250D 01"))
	f.Add("t\n4 1 1 1 1\nPSA 2 2 1 0\n(3I2) (2I2) (2F4.1)\nF 1 0\n 1 2 2\n 2\n 1.0 2.0\n")
	f.Fuzz(func(t *testing.T, text string) {
		file, err := Read(strings.NewReader(text), ReadOptions{format.Limits{Dimension: 1000, Bytes: 1 << 20}})
		if err != nil {
			if !errors.As(err, new(*format.Error)) {
				t.Fatalf("error without a position: %v", err)
			}
			return
		}
		var out strings.Builder
		if err := Write(&out, &File{Matrix: file.Matrix, Symmetry: file.Symmetry}); err != nil {
			t.Fatal(err)
		}
		if again, err := read(out.String()); err != nil || !matrixtest.Equal(file.Matrix, again.Matrix) {
			t.Fatalf("%q reads back differently: %v", out.String(), err)
		}
	})
}
