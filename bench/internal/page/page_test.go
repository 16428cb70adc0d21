package page

import (
	"strings"
	"testing"
)

func TestCellsStayText(t *testing.T) {
	p := New("Title", "go run .")
	p.Table(1, "Name", "Time")
	p.Row("a|b_<i>", Figure(0))
	if want := "\n\n| Name | Time |\n|---|--:|\n| a\\|b\\_\\<i\\> | - |\n"; !strings.HasSuffix(p.String(), want) {
		t.Errorf("got %q, want it to end in %q", p.String(), want)
	}
}
