package trace

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/blocklu/blocklu/format"
	"github.com/blocklu/blocklu/internal/testkit/dataset"
)

func fixture(tb testing.TB) string {
	text, err := os.ReadFile("testdata/small.trace")
	if err != nil {
		tb.Fatal(err)
	}
	return string(text)
}

func TestBrokenTraceNamesItsLine(t *testing.T) {
	for _, c := range []struct {
		old, new string
		line     int
		cause    string
	}{
		{"trace 1", "NAME x", 2, "not a pivot trace"},
		{"trace 1", "trace 2", 2, "version 2"},
		{"rows 3", "rows 2000000000", 3, "limit"},
		{"rows 3", "rows 90000000", 13, `where a "b" line`},
		{"rows 3", "rows -3", 3, "negative"},
		{"nonzeros 6", "nonzeros 5", 9, "more than the 5"},
		{"nonzeros 6", "nonzeros 7", 9, "declares 7"},
		{"c 2 0 4", "c 3 0 4", 7, "declares 3 pairs"},
		{"c 2 0 4", "c 2 3 4", 7, "row 3 is outside"},
		{"1 0.5", "1 0,5", 8, "comma"},
		{"1 0.5", "1 NaN", 8, "not finite"},
		{"b 4", "b 3", 11, "in the basis already"},
		{"b 4", "b 6", 11, "outside"},
		{"p 1 4", "p 0 4", 14, "in the basis already"},
		{"p 1 4", "p 1 3", 14, "not in the basis"},
		{"p 2 5 -1", "p 2 5 0", 15, "not zero"},
		{"p 2 5 -1", "p 2 5", 15, "has 3 values"},
		{"pivots 4", "pivots 5", 16, "truncated"},
		{"pivots 4", "pivots 3", 16, "after the 3 pivots"},
	} {
		_, err := Read(strings.NewReader(strings.Replace(fixture(t), c.old, c.new, 1)), ReadOptions{})
		var e *format.Error
		if !errors.As(err, &e) || e.Line != c.line || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("%q: got %v, want line %d and %q", c.new, err, c.line, c.cause)
		}
	}
}

func TestWriteRefusesInconsistentTrace(t *testing.T) {
	tr, err := Read(strings.NewReader(fixture(t)), ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	tr.Pivots[1].Leave = 3
	var out bytes.Buffer
	if err := Write(&out, tr); err == nil || out.Len() > 0 {
		t.Errorf("error %v after %d bytes", err, out.Len())
	}
}

func TestPublicTraces(t *testing.T) {
	for _, want := range dataset.Table(t, "traces", "peers.tsv") {
		tr, err := ReadFile(dataset.Path(t, "traces", want["trace"]+".trace.gz"), ReadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		if strconv.Itoa(len(tr.Basis)) != want["rows"] || strconv.Itoa(len(tr.Pivots)) != want["pivots"] {
			t.Errorf("%d rows and %d pivots, want %v", len(tr.Basis), len(tr.Pivots), want)
		}
	}
}

// content prints a trace exactly, and alike whether what is empty is nil or not.
func content(t *Trace) string {
	rows, _ := t.A.Dims()
	start, index, value := t.A.Compressed()
	return fmt.Sprint(rows, start, index, value, t.Basis, t.Pivots)
}

func FuzzRead(f *testing.F) {
	f.Add(fixture(f))
	f.Add("trace 1\nrows 0\ncolumns 0\nnonzeros 0\npivots 0")
	f.Add("trace 1\nrows 1\ncolumns 1\nnonzeros 1\npivots 0\nc 1 0 0\nb 1")
	f.Fuzz(func(t *testing.T, text string) {
		first, err := Read(strings.NewReader(text), ReadOptions{Limits: format.Limits{Bytes: 1 << 20}})
		if err != nil {
			if !errors.Is(err, format.ErrSyntax) && !errors.Is(err, format.ErrLimit) {
				t.Fatalf("untyped error %v", err)
			}
			return
		}
		var out bytes.Buffer
		if err := Write(&out, first); err != nil {
			t.Fatal(err)
		}
		if second, err := Read(&out, ReadOptions{}); err != nil || content(first) != content(second) {
			t.Fatalf("wrote %v, read %v (error: %v)", first, second, err)
		}
	})
}
