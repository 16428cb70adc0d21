package textio

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/unicode"

	"github.com/blocklu/blocklu/format"
)

func lines(r io.Reader, limits format.Limits) (all []string, err error) {
	s := NewScanner(r, limits)
	for s.Scan() {
		all = append(all, String(s.Line()))
	}
	return all, s.Err()
}

func gzipped(text string) string {
	var b bytes.Buffer
	z := gzip.NewWriter(&b)
	io.WriteString(z, text)
	z.Close()
	return b.String()
}

func TestEveryFormGivesTheSameLines(t *testing.T) {
	const clean = "one é\n\nthree\n"
	utf16 := func(e unicode.Endianness, bom unicode.BOMPolicy) string {
		text, _ := unicode.UTF16(e, bom).NewEncoder().String(clean)
		return text
	}
	bzipped, err := os.ReadFile("testdata/lines.bz2")
	if err != nil {
		t.Fatal(err)
	}
	for name, text := range map[string]string{
		"clean":            clean,
		"CRLF":             strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":               strings.ReplaceAll(clean, "\n", "\r"),
		"no final newline": strings.TrimSpace(clean),
		"BOM":              "\ufeff" + clean,
		"Latin-1":          strings.ReplaceAll(clean, "é", "\xe9"),
		"UTF-16LE":         utf16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE":         utf16(unicode.BigEndian, unicode.UseBOM),
		"unmarked UTF-16":  utf16(unicode.LittleEndian, unicode.IgnoreBOM),
		"gzip of UTF-16":   gzipped(utf16(unicode.BigEndian, unicode.IgnoreBOM)),
		"gzip twice":       gzipped(gzipped(clean)),
		"bzip2":            string(bzipped),
	} {
		for _, r := range []io.Reader{strings.NewReader(text), iotest.OneByteReader(strings.NewReader(text))} {
			if got, err := lines(r, format.Limits{}); err != nil || !slices.Equal(got, []string{"one é", "", "three"}) {
				t.Errorf("%s: %q, %v", name, got, err)
			}
		}
	}
}

func TestLinesAcrossChunks(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	want := make([]string, 300)
	for k := range want {
		want[k] = strings.Repeat(strconv.Itoa(k), rng.IntN(1<<rng.IntN(18)))
	}
	got, err := lines(strings.NewReader(strings.Join(want, "\r\n")+"\r\n"), format.Limits{})
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("%d lines, error %v", len(got), err)
	}
}

func TestRefusals(t *testing.T) {
	z := gzipped("a\nb\n")
	for _, c := range []struct {
		text   string
		limits format.Limits
		kind   error
		want   string
	}{
		{"a\n12345\n", format.Limits{LineLength: 4}, format.ErrLimit, "line 2: the line is longer"},
		{gzipped(strings.Repeat("a\n", 1e5)), format.Limits{Bytes: 10}, format.ErrLimit, "line 6: the input is larger"},
		{z[:len(z)-3], format.Limits{}, format.ErrSyntax, "truncated"},
		{z[:len(z)-8] + "12345678", format.Limits{}, format.ErrSyntax, "damaged"},
		{gzipped(gzipped(z)), format.Limits{}, format.ErrSyntax, "times over"},
		{"\xfd7zXZ\x00...", format.Limits{}, format.ErrSyntax, "xz"},
		{"text\nand\x00", format.Limits{}, format.ErrSyntax, "line 2: a zero byte"},
	} {
		if _, err := lines(strings.NewReader(c.text), c.limits); !errors.Is(err, c.kind) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestNoAllocationPerLine(t *testing.T) {
	s := NewScanner(strings.NewReader(strings.Repeat("12 -0.12345678901234567D-30\n", 1e4)), format.Limits{})
	allocations := testing.AllocsPerRun(9000, func() {
		s.Scan()
		first, rest := Field(s.Line())
		second, _ := Field(rest)
		i, _ := s.Int(first)
		if v, _ := s.Float(second); i != 12 || v != -0.12345678901234567e-30 {
			t.Fatal(i, v)
		}
	})
	if allocations != 0 {
		t.Errorf("%g allocations a line", allocations)
	}
}

func FuzzParseFloat(f *testing.F) {
	for _, seed := range strings.Fields(`1 -0 +.5 5. . - 1e 1e+ 1.5D+3 2q-2 1e22 1e23 9007199254740993 18446744073709551617
		1e400 1e-400 0.000000000000000000000001 1..2 1-2 inf -Infinity 1,5 0x10 1_0`) {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, ok := ParseFloat([]byte(text))
		if len(text) > 20 && !ok || math.IsNaN(got) && ok {
			return // strconv also takes longer exponents, and no sign before NaN
		}
		want, err := strconv.ParseFloat(strings.NewReplacer("d", "e", "D", "e", "q", "e", "Q", "e").Replace(text), 64)
		valid := !errors.Is(err, strconv.ErrSyntax) && !strings.ContainsAny(text, "xX_")
		if ok != valid || ok && math.Float64bits(got) != math.Float64bits(want) {
			t.Errorf("%q: got %g, %t; want %g, %t", text, got, ok, want, valid)
		}
	})
}

func TestParseFloatRoundsCorrectly(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 50000 {
		text := strconv.FormatFloat(rng.NormFloat64()*math.Pow10(rng.IntN(60)-30), "ef"[rng.IntN(2)], rng.IntN(20), 64)
		want, _ := strconv.ParseFloat(text, 64)
		if got, ok := ParseFloat([]byte(text)); !ok || got != want {
			t.Fatalf("%s: got %g", text, got)
		}
	}
}

func TestWriteFileIsWholeOrNothing(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "out.gz")
	write := func(text string, result error) error {
		return WriteFile(path, func(w io.Writer) error {
			io.WriteString(w, text)
			return result
		})
	}
	if err := write("first", nil); err != nil {
		t.Fatal(err)
	}
	if err := write(strings.Repeat("second", 1e5), io.ErrShortWrite); !errors.Is(err, io.ErrShortWrite) {
		t.Fatal(err)
	}
	text, _ := os.ReadFile(path)
	files, _ := os.ReadDir(dir)
	if string(text) != gzipped("first") || len(files) != 1 {
		t.Errorf("%d files, content %q", len(files), text)
	}
}

func TestFieldsAgreeWithField(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	var text []byte
	for range 20000 {
		for range rng.IntN(80) {
			text = append(text, "   \t\x01\x1f!a\x7f\x80\xa0\xff"[rng.IntN(12)])
		}
		text = append(text, '\n')
	}
	for s := NewScanner(bytes.NewReader(text), format.Limits{}); s.Scan(); {
		if got, want := s.Fields(nil), AppendFields(nil, s.Line()); !slices.EqualFunc(got, want, bytes.Equal) {
			t.Fatalf("got %q, want %q", got, want)
		}
	}
	if fields := AppendFields(nil, bytes.Repeat([]byte("1 "), 2*maxFields)); len(fields) != maxFields+1 || len(fields[maxFields]) != 2*maxFields {
		t.Errorf("%d fields of an endless line", len(fields))
	}
}

func TestForkReadsFromTheCurrentLine(t *testing.T) {
	const count = 50000
	var text strings.Builder
	for k := range count {
		text.WriteString(strconv.Itoa(k+1) + "\r\n")
	}
	s := NewScanner(strings.NewReader(text.String()), format.Limits{})
	for s.Scan() && s.LineNumber() < 20000 {
	}
	for k, in := range []*Scanner{s.Fork(), s.Fork(), s} {
		next := 20000 + k/2
		for ; in.Scan(); next++ {
			if string(in.Fields(nil)[0]) != strconv.Itoa(next) || in.LineNumber() != next {
				t.Fatalf("scanner %d has %q as line %d, want %d", k, in.Line(), in.LineNumber(), next)
			}
		}
		if next != count+1 {
			t.Errorf("scanner %d ends before line %d", k, next)
		}
	}
}
