package main

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"context"
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"
	"testing"
	"time"
)

func gzipped(text string) string {
	var b bytes.Buffer
	z, _ := gzip.NewWriterLevel(&b, gzip.BestSpeed)
	io.WriteString(z, text)
	z.Close()
	return b.String()
}

// archive takes names and contents in turn.
func archive(members ...string) string {
	var b bytes.Buffer
	w := tar.NewWriter(&b)
	for ; len(members) > 0; members = members[2:] {
		w.WriteHeader(&tar.Header{Name: members[0], Size: int64(len(members[1])), Mode: 0o644})
		io.WriteString(w, members[1])
	}
	w.Close()
	return gzipped(b.String())
}

func TestCompressedFiles(t *testing.T) {
	inFolder(t, map[string]string{"m": oneVariable("3", "PL b x")})
	for _, name := range []string{"one.mps.gz", "one.lp.xz", "one.mps.zst"} {
		line(t, "convert m "+name)
		if r := records(t, line(t, "solve -json "+name)); len(r) != 1 || r[0]["objective"] != 6.0 || r[0]["name"] != "one" {
			t.Errorf("%s: %v", name, r)
		}
		packed := content(t, name)
		flipped := []byte(packed)
		flipped[len(packed)-2] ^= 1
		for want, text := range map[string]string{"truncated": packed[:len(packed)-2], "damaged": string(flipped), "times over": gzipped(gzipped(packed))} {
			if o := execute(t.Context(), text, "solve", "-"); o.status != exitBadInput || !strings.Contains(o.stderr, want) {
				t.Errorf("%s, %s: %+v", name, want, o)
			}
		}
	}
	greedy := []byte(content(t, "one.lp.xz"))
	greedy[16] = 39
	if o := execute(t.Context(), string(greedy), "solve", "-"); !strings.Contains(o.stderr, "dictionary of 3072 MiB") {
		t.Errorf("%+v", o)
	}
}

func TestArchives(t *testing.T) {
	rhs := arrayBanner + "2 1\n3\n3\n"
	collection := archive("w/w_b.mtx", rhs, "w/._w.mtx", "junk", "w/w.mtx", tridiagonal(2), "w/w_notes.txt", strings.Repeat("x", 2*headSize))
	inFolder(t, map[string]string{
		"w.tar.gz": collection, "single.tgz": archive("a.mtx", tridiagonal(2)), "two.tgz": archive("a.mtx", "", "b.mtx", ""),
		"bare.tgz": archive("w/w.mtx", tridiagonal(2)), "cut.tgz": collection[:len(collection)-4],
	})
	for _, args := range []string{"w.tar.gz -rhs w.tar.gz", "single.tgz -rhs w.tar.gz"} {
		if r := records(t, line(t, "factor -json "+args)); len(r) != 1 || fmt.Sprintf("%.9g", r[0]["solutions"]) != "[[1 1]]" {
			t.Errorf("%s: %v", args, r)
		}
	}
	for args, want := range map[string]string{
		"two.tgz": `["a.mtx" "b.mtx"]`, "bare.tgz -rhs bare.tgz": "NAME_b.mtx", "cut.tgz": "truncated", "w.tar.gz -max-bytes 1000": "-max-bytes",
	} {
		if o := line(t, "factor "+args); o.status != exitBadInput || !strings.Contains(o.stderr, want) {
			t.Errorf("%s: %+v", args, o)
		}
	}
}

func TestRightHandSidesWithSeparators(t *testing.T) {
	inFolder(t, map[string]string{"a": "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 1\n2 2 1\n"})
	for text, want := range map[string]string{
		"1,5": "[[1 5]]", "# b\n1.5, -2e1,\r\n": "[[1.5 -20]]", `"1";"2"`: "[[1 2]]", "1.5,2\n3,4\n": "[[1.5 3] [2 4]]",
		"1,5\n2,25\n": "comma", "1,5 2,5": "comma", "1,5;2,5": "comma", "1,234.5\n2\n": "comma", "1,,2": "number 2 is missing",
		"1.5,2\n,\n3,4\n,\n": "[[1.5 3] [2 4]]", "#N/A\n1\n2\n": "not a number", "1;2\n#DIV/0!;3\n4;5": "not a number", "###\n#NOTE\n1\n2": "[[1 2]]",
	} {
		o := execute(t.Context(), text, "factor", "-json", "a", "-rhs", "-")
		got := o.stderr
		if o.status == exitAnswer {
			got = fmt.Sprint(records(t, o)[0]["solutions"])
		}
		if !strings.Contains(got, want) {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}

// FuzzRightHandSides also covers the unpacking that every input goes through.
func FuzzRightHandSides(f *testing.F) {
	for _, text := range []string{"1\n2\n", "# b\n1.5, -2e1,\r\n", `"1";"2"`, gzipped("1 2\n3 4\n"), archive("w/w_b.mtx", arrayBanner+"1 1\n3\n")} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		s := newSession(t.Context(), strings.NewReader(text), io.Discard, io.Discard)
		s.limits.Bytes, s.limits.Dimension = 1<<20, 1<<10
		if rhs, err := readRightHandSides(s, "-"); (rhs == nil) == (err == nil) {
			t.Fatalf("matrix %v and error %v", rhs, err)
		}
	})
}

func TestAFileOfTheWrongKindIsSentToItsCommand(t *testing.T) {
	inFolder(t, map[string]string{"mps": oneVariable("1", "PL b x"), "lp": shop, "mtx": tridiagonal(2), "NAME": tridiagonal(2)})
	line(t, "convert mtx a.rb")
	line(t, "convert NAME NAME.rb") // whose title is an MPS keyword
	for args, want := range map[string]string{
		"factor mps": "blocklu solve", "factor lp": "blocklu solve", "solve mtx": "blocklu factor", "solve a.rb": "blocklu factor", "factor NAME.rb": "",
	} {
		if o := line(t, args); (o.status == exitAnswer) != (want == "") || !strings.Contains(o.stderr, want) {
			t.Errorf("%s: %+v", args, o)
		}
	}
}

func TestSmallFilesCannotClaimMuchMemory(t *testing.T) {
	const lineLength = 16 << 20
	endless := func(head, piece string) string { return gzipped(head + strings.Repeat(piece, lineLength/len(piece))) }
	const banner = "%%MatrixMarket matrix coordinate real general\n"
	inFolder(t, map[string]string{
		"a": banner + "100000 100000 1\n1 1 1\n", "wide": banner + "100000 2000 1\n1 1 1\n",
		"rb": endless("t\n1 1 1 1\nrua 1 1 1\n", "()"), "zeros": endless("", "0 "), "mps": endless("ROWS\n N c\nCOLUMNS\n x", " c 1"), "lp": endless("min x", "       +1"),
	})
	for _, args := range []string{"factor a -rhs wide", "factor a -rhs zeros", "factor zeros", "factor rb", "solve zeros", "solve mps", "solve lp", "replay zeros"} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		o := line(t, args)
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; o.status != exitBadInput || len(o.stderr) > 400 || used > 400<<20 {
			t.Errorf("%s: status %d after %d MB: %.400s", args, o.status, used>>20, o.stderr)
		}
	}
}

func TestInterruptEndsAWaitForInput(t *testing.T) {
	r, w, err := os.Pipe()
	must(t, err)
	defer w.Close()
	ctx, interrupt := context.WithCancel(t.Context())
	time.AfterFunc(20*time.Millisecond, interrupt)
	giveUp := time.AfterFunc(10*time.Second, func() { w.Close() })
	var stderr strings.Builder
	if status := run(ctx, []string{"solve", "-"}, r, io.Discard, &stderr); !giveUp.Stop() || status != exitNoAnswer || !strings.Contains(stderr.String(), "interrupted") {
		t.Errorf("status %d, %q", status, &stderr)
	}
}

func TestInputsWithOneNameCanBeToldApart(t *testing.T) {
	inFolder(t, map[string]string{"a/m.mps": oneVariable("1", "LI b x 0"), "b/m.mps": oneVariable("2", "PL b x"), "c.mps": oneVariable("3", "PL b x")})
	const args = "solve a/m.mps b/m.mps c.mps"
	if o := line(t, args); !strings.Contains(o.stdout, "\na/m.mps  optimal") || !strings.Contains(o.stdout, "\nc        optimal") {
		t.Errorf("%+v", o)
	}
	r := records(t, line(t, args+" -json"))
	if r[0]["file"] != "a/m.mps" || r[1]["file"] != "b/m.mps" || r[1]["name"] != "m" || len(r[0]["warnings"].([]any)) != 1 || len(r[1]["warnings"].([]any)) != 0 {
		t.Errorf("%v", r)
	}
}
