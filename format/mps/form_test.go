package mps

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"

	"github.com/blocklu/blocklu/format"
)

// handSpaced returns a small file twice: with single blanks, which leave the
// fixed columns, and with blanks that often happen to meet them.
func handSpaced(rng *rand.Rand) (plain, spaced string) {
	rows := [][]string{{"c", "r", "s"}, {"obj", "need", "cap"}, {"1", "2", "3"}}[rng.IntN(3)]
	row, digit := func() string { return rows[rng.IntN(3)] }, func() string { return fmt.Sprint(1 + rng.IntN(9)) }
	line := func(indent int, fields ...string) {
		plain += " " + strings.Join(fields, " ") + "\n"
		text := strings.Repeat(" ", indent) + fields[0]
		for _, field := range fields[1:] {
			text += " "
			for _, stop := range []int{4, 14, 24, 39, 49} {
				if stop >= len(text) && (len(text)+len(field) > stop-2 || rng.IntN(4) == 0) {
					text += strings.Repeat(" ", stop-len(text))
					break
				} else if stop >= len(text) {
					break
				}
			}
			text += field
		}
		spaced += text + "\n"
	}
	header := func(name string) { plain, spaced = plain+name+"\n", spaced+name+"\n" }
	header("ROWS")
	for k, name := range rows {
		line(1, "NGL"[k:k+1], name)
	}
	header("COLUMNS")
	for _, name := range []string{"x", "y"}[:1+rng.IntN(2)] {
		line(4, name, rows[0], digit(), rows[1+rng.IntN(2)], digit())
	}
	header("RHS")
	line(4, "b", rows[0], digit(), rows[1], digit())
	if rng.IntN(2) == 0 {
		header("BOUNDS")
		line(1, "UP", "b", "x", digit())
	}
	if rng.IntN(2) == 0 {
		header("RANGES")
		line(4, "b", row(), digit())
	}
	header("ENDATA")
	return plain, spaced
}

func TestHandSpacedFilesAreReadAsFree(t *testing.T) {
	rng, ambiguous := rand.New(rand.NewPCG(7, 8)), 0
	for range 3000 {
		plain, spaced := handSpaced(rng)
		f := mustRead(t, spaced)
		expect(t, spaced, f.Problem, mustRead(t, plain).Problem)
		if strings.Contains(fmt.Sprint(f.Warnings), "fits both") {
			ambiguous++
		}
	}
	if t.Logf("%d fit both forms", ambiguous); ambiguous == 0 {
		t.Error("no file fitted both forms")
	}
}

func TestTheRestOfTheFileDecidesTheForm(t *testing.T) {
	const head = "ROWS; N  c; G  r;COLUMNS;    x c 3     r         2;"
	for _, c := range []struct{ rest, column, warning string }{
		{"", "x", "line 5: the file fits both"},
		{"RHS; b r 1;", "x", ""},
		{"BOUNDS; UP b         x         4;", "x", ""},
		{"BOUNDS; UP b         x c 3     4;", "x c 3", ""},
		{"    my y      r         2;", "x c 3", ""},
		{"    x c 3     c         2;", "x c 3", ""},
		{"    y q 3     r         2;", "x c 3", ""},
		{"    y q 3     r         2; z c 1;", "x", `row "q" is not in ROWS`},
		{" z c 1;    y c       r         2;", "x", "line 7: a name here is read with a blank, as in fixed MPS, although line 6"},
	} {
		f := mustRead(t, head+c.rest+"ENDATA")
		expect(t, c.rest, f.Problem.ColumnNames[0], c.column)
		expectWarning(t, f, c.warning)
	}
}

func TestMemoryFollowsTheFile(t *testing.T) {
	const rows, columns = 5000, 50000
	rng := rand.New(rand.NewPCG(9, 10))
	var text strings.Builder
	text.WriteString("ROWS\n N  cost\n")
	for i := range rows {
		fmt.Fprintf(&text, " L  R%d\n", i)
	}
	text.WriteString("COLUMNS\n")
	for k := range 5 * columns {
		fmt.Fprintf(&text, "    C%-7d  R%-7d  %12.6g\n", k/5, k%5*rows/5+rng.IntN(rows/5), rng.Float64())
	}
	text.WriteString("ENDATA\n")
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f, err := Read(strings.NewReader(text.String()), ReadOptions{format.Limits{}})
	runtime.ReadMemStats(&after)
	if err != nil || f.Problem.A.Nonzeros() != 5*columns {
		t.Fatal(err)
	}
	if ratio := float64(after.TotalAlloc-before.TotalAlloc) / float64(text.Len()); ratio > 4 || after.Mallocs-before.Mallocs > 1000 {
		t.Errorf("%d allocations, of %.1f times the file's size in all", after.Mallocs-before.Mallocs, ratio)
	}
}
