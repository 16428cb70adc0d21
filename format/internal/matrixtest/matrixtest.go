// Package matrixtest holds what the tests of both matrix formats need.
package matrixtest

import (
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/format"
	"github.com/blocklu/blocklu/sparse"
)

// Small is the matrix in the fixtures of both formats.
var Small = mat.NewDense(3, 4, []float64{
	1.5, 0, 0.25, 0,
	0, 1500, 0, -0.001,
	-2, 0, 4, 0,
})

// Resaved returns text as various editors and systems would save it.
func Resaved(text string) map[string]string {
	var utf16 strings.Builder
	for _, r := range "\ufeff" + text {
		utf16.Write([]byte{byte(r), byte(r >> 8)})
	}
	return map[string]string{
		"clean":            text,
		"CRLF":             strings.ReplaceAll(text, "\n", "\r\n"),
		"CR":               strings.ReplaceAll(text, "\n", "\r"),
		"byte-order mark":  "\ufeff" + text,
		"UTF-16":           utf16.String(),
		"Latin-1":          strings.Replace(text, "small", "sm\xe5ll", 1),
		"blank lines":      "\n" + strings.ReplaceAll(text, "\n", "\n \t\n"),
		"trailing blanks":  strings.ReplaceAll(text, "\n", " \t\n"),
		"upper case":       strings.ToUpper(text),
		"lower case":       strings.ToLower(text),
		"no final newline": strings.TrimSuffix(text, "\n"),
		"Ctrl-Z":           text + "\x1a",
	}
}

// Random returns a matrix that a file of the given kind can hold exactly.
func Random(rng *rand.Rand, field format.Field, symmetry format.Symmetry) *sparse.Matrix {
	rows, cols := rng.IntN(14), rng.IntN(14)
	if symmetry != format.General {
		cols = rows
	}
	var all []sparse.Triplet
	for j := range cols {
		for i := range rows {
			v := []float64{math.Ldexp(rng.NormFloat64(), rng.IntN(2090)-1075), float64(rng.Int64N(1<<rng.IntN(54)) - 50), 1}[field]
			switch {
			case rng.IntN(3) > 0:
			case symmetry == format.General || i == j && symmetry == format.Symmetric:
				all = append(all, sparse.Triplet{Row: i, Col: j, Value: v})
			case i > j:
				all = append(all, sparse.Triplet{Row: i, Col: j, Value: v},
					sparse.Triplet{Row: j, Col: i, Value: []float64{format.Symmetric: v, format.Skew: -v}[symmetry]})
			}
		}
	}
	a, err := sparse.FromTriplets(rows, cols, all)
	if err != nil {
		panic(err)
	}
	return a
}

// EachKind calls f with every field and symmetry.
func EachKind(f func(format.Field, format.Symmetry)) {
	for field := range format.Pattern + 1 {
		for symmetry := range format.Skew + 1 {
			f(field, symmetry)
		}
	}
}

// Equal compares two matrices in time that follows their nonzeros.
func Equal(a, b *sparse.Matrix) bool {
	rows, cols := a.Dims()
	if r, c := b.Dims(); r != rows || c != cols || a.Nonzeros() != b.Nonzeros() {
		return false
	}
	same := true
	a.DoNonZero(func(i, j int, v float64) { same = same && b.At(i, j) == v })
	return same
}

// Refusal is input that a reader must refuse at a line, with words of the cause.
type Refusal struct {
	Text  string
	Line  int
	Cause string
}

// CheckRefusals also checks that no refusal takes much memory.
func CheckRefusals(t *testing.T, read func(text string) error, all []Refusal) {
	t.Helper()
	for _, r := range all {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		err := read(r.Text)
		runtime.ReadMemStats(&after)
		e, ok := errors.AsType[*format.Error](err)
		if !ok || e.Line != r.Line || !strings.Contains(err.Error(), r.Cause) || errors.Is(err, format.ErrSyntax) == errors.Is(err, format.ErrLimit) {
			t.Errorf("%q: error %v, want %q on line %d", r.Text, err, r.Cause, r.Line)
		}
		if used := after.TotalAlloc - before.TotalAlloc; used > 1<<20 {
			t.Errorf("%q: allocated %d bytes", r.Text, used)
		}
	}
}
