package section

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestRecordReplacesOnlyItsPlace(t *testing.T) {
	path := filepath.Join(t.TempDir(), "page.md")
	if err := os.WriteFile(path, []byte("head\n<!-- a -->\nstale\n<!-- end -->\n<!-- b -->\nkept\n<!-- end -->\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	measure := func(out io.Writer) error {
		table := NewTable(out, "Name", "Time")
		table.Row("<b>|x", Figure(0.01234))
		return table.Err
	}
	if Record(io.Discard, path, "a", measure) != nil || Record(io.Discard, path, "c", measure) == nil {
		t.Error("a has a place, and c has none")
	}
	text, _ := os.ReadFile(path)
	if page := string(text); strings.Contains(page, "stale") || !strings.Contains(page, `| \<b\>\|x | 0.0123 |`) || !strings.HasSuffix(page, "kept\n<!-- end -->\n") {
		t.Errorf("got\n%s", page)
	}
}
