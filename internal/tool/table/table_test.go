package table

import (
	"strings"
	"testing"
)

func TestRowsAlignAndStayText(t *testing.T) {
	var out strings.Builder
	table := New(&out, Column{Title: "name", Width: 6, Left: true}, Column{Title: "µs", Width: 7}, Column{Title: "count"})
	for _, row := range [][]string{{"é", "1.5", "2"}, {"a\x1b[0m\n", "3", "4"}, {"\xff"}} {
		if err := table.Row(row...); err != nil {
			t.Fatal(err)
		}
	}
	want := `name         µs  count
é           1.5      2
a\x1b[0m\n    3      4
\xff
`
	if out.String() != want {
		t.Errorf("got\n%swant\n%s", &out, want)
	}
}
