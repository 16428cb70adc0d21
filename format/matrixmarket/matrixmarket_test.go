package matrixmarket

import (
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/format"
	"github.com/blocklu/blocklu/format/internal/matrixtest"
	"github.com/blocklu/blocklu/internal/testkit/dataset"
	"github.com/blocklu/blocklu/sparse"
)

const (
	banner  = "%%MatrixMarket matrix "
	general = banner + "coordinate real general\n"
)

func read(text string) (*File, error) { return Read(strings.NewReader(text), ReadOptions{}) }

func fixture(t testing.TB) string {
	text, err := os.ReadFile("testdata/small.mtx")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	text := fixture(t)
	all := matrixtest.Resaved(text)
	all["tabs"] = strings.ReplaceAll(text, " ", "\t")
	all["leading spaces"] = "  " + strings.ReplaceAll(text, "\n", "\n   ")
	all["Fortran exponent"] = strings.Replace(text, "1500", "1.5D+3", 1)
	all["one percent sign"] = text[1:]
	all["comments among entries"] = strings.Replace(text, "-2\n", "-2 % here\n% and here\n", 1)
	all["repeated entries"] = strings.Replace(text, "3 4 6\n", "3 4 8\n2 1 7\n2 1 -7\n", 1)
	for name, text := range all {
		if f, err := read(text); err != nil || !mat.Equal(f.Matrix, matrixtest.Small) || len(f.Comments) != 1 {
			t.Errorf("%s: %+v, error %v", name, f, err)
		}
	}
}

func TestKinds(t *testing.T) {
	for text, want := range map[string][]float64{
		"coordinate pattern general\n2 2 2\n1 2\n2 2":                 {0, 1, 0, 1},
		"coordinate integer general\n2 2 3\n1 2 -3\n2 1 +4\n1 2 1":    {0, -2, 4, 0},
		"coordinate real symmetric\n2 2 2\n1 1 5\n2 1 3":              {5, 3, 3, 0},
		"Coordinate Real Hermitian\n2 2 1\n1 2 3":                     {0, 3, 3, 0},
		"coordinate real symmetric\n3 3 2\n1 2 3\n3 1 4":              {0, 3, 4, 3, 0, 0, 4, 0, 0},
		"coordinate real skew-symmetric\n2 2 2\n2 1 3\n1 1 0":         {0, -3, 3, 0},
		"array real general\n2 2\n1\n2\n0\n4":                         {1, 0, 2, 4},
		"array integer symmetric\n3 3\n1\n2\n3\n4\n5\n6":              {1, 2, 3, 2, 4, 5, 3, 5, 6},
		"array real skew-symmetric\n3 3\n1\n2\n3":                     {0, -1, -2, 1, 0, -3, 2, 3, 0},
		"coordinate pattern symmetric\n2 2 3\n2 1\n2 1\n1 1 % a note": {1, 2, 2, 0},
	} {
		n := int(math.Sqrt(float64(len(want))))
		if f, err := read(banner + text); err != nil || !mat.Equal(f.Matrix, mat.NewDense(n, n, want)) {
			t.Errorf("%q: %+v, error %v", text, f, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	var all []matrixtest.Refusal
	add := func(text string, line int, cause string) {
		all = append(all, matrixtest.Refusal{Text: text, Line: line, Cause: cause})
	}
	add("", 0, "empty")
	add("3 3 1\n1 1 1\n", 1, "not a Matrix Market file")
	add(banner+"coordinate real\n", 1, "must have the form")
	add(banner+"coordinate complex general\n", 1, "complex")
	add(banner+"sparse real general\n", 1, "unknown layout")
	add(banner+"array pattern general\n", 1, "cannot be a pattern")
	add(general+"% only this\n", 2, "truncated")
	add(general+"2 2\n", 2, "size line")
	add(general+"2 -2 1\n", 2, "negative")
	add(general+"2 2 2\n1 1 1\n", 3, "ends before entry 2 of 2")
	add(general+"2 2 1\n1 1\n", 3, "a number should follow")
	add(general+"2 2 1\n1 1 1\n2 2 1\n", 4, "more entries")
	add(general+"2 2 1\n1 1 1,5\n", 3, "comma")
	add(general+"2 2 1\n1 1 1 2\n", 3, "one field too many")
	add(general+"2 2 1\n1 1 NaN\n", 3, "not finite")
	add(general+"2 2 1\n1 1 1e999\n", 3, "not finite")
	add(general+"2 2 2\n1 2 1e308\n1 2 1e308\n", 0, "sum of the entries at (1, 2)")
	add(general+"2 2 1\n0 1 1\n", 3, "row 0 is outside 1 to 2")
	add(general+"2 2 1\n1 3 1\n", 3, "column 3 is outside")
	add(banner+"coordinate real symmetric\n2 3 0\n", 2, "square")
	add(banner+"coordinate real symmetric\n2 2 2\n2 1 1\n1 2 1\n", 4, "both (1, 2) and (2, 1)")
	add(banner+"coordinate real skew-symmetric\n2 2 1\n1 1 1\n", 3, "zero diagonal")
	add(banner+"array real general\n2 2\n1 2\n3 4\n", 3, "one value a line")
	add(general+"2000000000 2000000000 1\n1 1 1\n", 2, "limit")
	add(general+"3 3 2000000000\n1 1 1\n", 2, "limit")
	add(general+"90000000 90000000 1\n1 1 1\n", 2, "only 1 entries")
	add(general+"90000000 90000000 900000000\n1 1 1\n", 3, "truncated")
	add(banner+"array real general\n30000 30000\n1\n", 3, "truncated")
	matrixtest.CheckRefusals(t, func(text string) error { _, err := read(text); return err }, all)
}

func TestDimensionLimitAdmitsAnEmptyShape(t *testing.T) {
	f, err := Read(strings.NewReader(general+"5000000 1 1\n7 1 2\n"), ReadOptions{format.Limits{Dimension: 5000000}})
	if err != nil || f.Matrix.At(6, 0) != 2 {
		t.Errorf("%+v, error %v", f, err)
	}
}

func TestRoundTrip(t *testing.T) {
	rng, path := rand.New(rand.NewPCG(1, 1)), filepath.Join(t.TempDir(), "a.mtx.gz")
	matrixtest.EachKind(func(field format.Field, symmetry format.Symmetry) {
		for n := range 8 {
			f := &File{matrixtest.Random(rng, field, symmetry), n%2 == 0 && field != format.Pattern, field, symmetry, []string{" é", "two\n1 1 1"}}
			if err := WriteFile(path, f); err != nil {
				t.Fatal(err)
			}
			g, err := ReadFile(path, ReadOptions{})
			if err != nil || !matrixtest.Equal(f.Matrix, g.Matrix) || g.Array != f.Array || g.Field != field || g.Symmetry != symmetry ||
				!slices.Equal(g.Comments, []string{" é", "two 1 1 1"}) {
				t.Fatalf("wrote %+v, read %+v, error %v", f, g, err)
			}
		}
	})
}

func TestWriteRefusesAFalseHeader(t *testing.T) {
	wide, _ := sparse.FromMat(matrixtest.Small)
	square, _ := sparse.FromMat(matrixtest.Small.Slice(0, 3, 0, 3))
	for _, f := range []File{
		{}, {Matrix: wide, Symmetry: format.Symmetric}, {Matrix: square, Symmetry: format.Symmetric}, {Matrix: square, Symmetry: format.Skew},
		{Matrix: wide, Field: format.Integer}, {Matrix: wide, Field: format.Pattern, Array: true}, {Matrix: wide, Field: 9},
	} {
		var out strings.Builder
		if err := Write(&out, &f); err == nil || out.Len() > 0 {
			t.Errorf("%+v: wrote %q, error %v", f, out.String(), err)
		}
	}
}

func TestPublishedMatrices(t *testing.T) {
	for _, want := range dataset.Table(t, "matrices", "expected.tsv") {
		name := want["file"]
		f, err := ReadFile(dataset.Path(t, "matrices", name+".gz"), ReadOptions{})
		total, notNumber := strconv.ParseFloat(want["sum_of_magnitudes"], 64)
		if notNumber != nil {
			if !errors.Is(err, sparse.ErrNotFinite) || !strings.Contains(err.Error(), name) {
				t.Errorf("%s: error %v, want a refusal", name, err)
			}
			continue
		}
		if err != nil {
			t.Fatal(err)
		}
		sum := 0.0
		f.Matrix.DoNonZero(func(_, _ int, v float64) { sum += math.Abs(v) })
		rows, cols := f.Matrix.Dims()
		if strconv.Itoa(rows) != want["rows"] || strconv.Itoa(cols) != want["columns"] || strconv.Itoa(f.Matrix.Nonzeros()) != want["nonzeros"] || math.Abs(sum/total-1) > 1e-10 {
			t.Errorf("%s: %d×%d, %d nonzeros, sum %g; want %v", name, rows, cols, f.Matrix.Nonzeros(), sum, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(fixture(f))
	f.Add(banner + "array integer skew-symmetric\n3 3\n1\n2\n3")
	f.Add(banner + "coordinate pattern symmetric\n3 3 2\n2 1\n1 3")
	f.Fuzz(func(t *testing.T, text string) {
		opts := ReadOptions{format.Limits{Dimension: 1000, Bytes: 1 << 20}}
		file, err := Read(strings.NewReader(text), opts)
		if err != nil {
			if !errors.As(err, new(*format.Error)) {
				t.Fatalf("error without a position: %v", err)
			}
			return
		}
		var out strings.Builder
		if err := Write(&out, &File{Matrix: file.Matrix, Symmetry: file.Symmetry, Comments: file.Comments}); err != nil {
			t.Fatal(err)
		}
		if again, err := read(out.String()); err != nil || !matrixtest.Equal(file.Matrix, again.Matrix) {
			t.Fatalf("%q reads back differently: %v", out.String(), err)
		}
	})
}
