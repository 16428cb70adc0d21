package main

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"
)

// squeezed returns a text with single blanks, and "|" for the ends of lines.
func squeezed(text string) string {
	return strings.Join(strings.Fields(strings.ReplaceAll(text, "\n", " | ")), " ")
}

func TestSolveShowsTheAnswer(t *testing.T) {
	for _, c := range []struct{ input, flags, want, unwanted string }{
		{shop, "", "Maximize a linear objective over 2 columns, subject to 2 rows with 4 nonzeros.", "more"},
		{shop, "", "value reduced cost | x 3 1 | y 1 0 | | binding rows activity at dual | flour 4 upper 2 |", "oven"},
		{shop, "-show 1", `| x 3 1 | … and 1 more: "-show all"`, "| y"},
		{shop, "-show 0", "optimal", "Maximize"},
		{shop, "-minimize", "There are no nonzero columns.", "Maximize"},
		{inventory(30), "-show all", "d29", "more"},
		{oneVariable("1", "UP b x 1"), "", "cannot hold together multiplier | low", "binding"},
		{oneVariable("1", "PL b x"), "-maximize", "without end direction | x", "binding"},
	} {
		o := execute(t.Context(), c.input, strings.Fields("solve - "+c.flags)...)
		if text := squeezed(o.stdout); !strings.Contains(text, c.want) || strings.Contains(text, c.unwanted) {
			t.Errorf("%s: want %q and not %q in\n%s%s", c.flags, c.want, c.unwanted, o.stdout, o.stderr)
		}
	}
	if o := execute(t.Context(), oneVariable("1", "UP b x 1\n LO b x 5"), "solve", "-"); !strings.Contains(o.stderr, `column "x" exceeds`) {
		t.Errorf("crossed bounds: %+v", o)
	}
}

func TestStrict(t *testing.T) {
	bounded := oneVariable("1", "UP b x 9")
	for _, c := range []struct {
		input, flags string
		warnings     int
		refused      bool
	}{
		{bounded, "", 0, false},
		{shop, "", 1, true},
		{strings.Replace(bounded, "rhs low", "rhs LOW", 1), "", 1, true},
		{"*SENSE:Maximize\n" + bounded, "", 1, false},
		{"*SENSE:Maximize\n" + bounded, "-minimize", 0, false},
		{"* to be maximized\n" + bounded, "", 1, true},
		{"* to be maximized\n" + bounded, "-maximize", 0, false},
	} {
		o := execute(t.Context(), c.input, strings.Fields("solve - -solution - "+c.flags)...)
		var file struct{ Warnings []string }
		if err := json.Unmarshal([]byte(o.stdout), &file); err != nil || len(file.Warnings) != c.warnings || !strings.Contains(o.stderr, "optimal") {
			t.Errorf("%s%s: %+v, error %v", c.input, c.flags, o, err)
		}
		o = execute(t.Context(), c.input, strings.Fields("solve - -strict "+c.flags)...)
		if (o.status == exitBadInput) != c.refused || (o.stdout == "") != c.refused {
			t.Errorf("%s%s -strict: %+v", c.input, c.flags, o)
		}
	}
}

func TestNamesInCSVStayText(t *testing.T) {
	active := []string{"=1+1", "+a", "-a", "@a", "007", "1e5", ".5", "TRUE", "MAR1", "'a"}
	plain := []string{"x1", `a,"b"`, "margin", "é"}
	model := "ROWS\n N c\nCOLUMNS\n"
	for _, name := range slices.Concat(active, plain) {
		model += fmt.Sprintf(" %s c 2\n", name)
	}
	inFolder(t, map[string]string{"m": model + "BOUNDS\n LO b x1 -1.5\nENDATA\n"})
	line(t, "solve m -solution out.csv")
	lines, err := csv.NewReader(strings.NewReader(content(t, "out.csv"))).ReadAll()
	must(t, err)
	for k, name := range slices.Concat(active, plain) {
		if k < len(active) {
			name = "'" + name
		}
		if lines[3+k][1] != name {
			t.Errorf("got %q, want %q", lines[3+k], name)
		}
	}
	if got := fmt.Sprint(lines[1][:2], lines[2][:3], lines[3+len(active)][:4]); got != "[status optimal] [objective c -3] [column x1 -1.5 2]" {
		t.Error(got)
	}
}
