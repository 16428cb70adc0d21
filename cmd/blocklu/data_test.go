package main

import (
	"crypto/sha256"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/blocklu/blocklu/format/trace"
	"github.com/blocklu/blocklu/internal/testkit/dataset"
	"github.com/blocklu/blocklu/internal/tool/corpus"
)

// host is a loopback server of two problems, with a manifest that names only it.
type host struct {
	*httptest.Server
	mu     sync.Mutex
	files  map[string]string
	ranges []string         // of the requests so far
	once   http.HandlerFunc // if set, answers the next request
}

const partOfPlain = "cache/demo/.plain.mps.part"

func newHost(t *testing.T) *host {
	plain, packed := inventory(200), oneVariable("3", "PL b x")
	h := &host{files: map[string]string{"PLAIN.SIF": plain, "packed.mps.gz": gzipped(packed)}}
	h.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		h.mu.Lock()
		text, found := h.files[strings.TrimPrefix(r.URL.Path[1:], "copy/")]
		once := h.once
		h.ranges, h.once = append(h.ranges, r.Header.Get("Range")), nil
		h.mu.Unlock()
		if once != nil {
			once(w, r)
		} else if !found {
			http.NotFound(w, r)
		} else {
			http.ServeContent(w, r, "", time.Time{}, strings.NewReader(text))
		}
	}))
	t.Cleanup(h.Close)
	const entry = "demo\t%s\t%s/%s\t%d\t%x\t%s\tthe tests\n"
	inFolder(t, map[string]string{"manifest": "set\tfile\turl\tbytes\tsha256\ttraced\tstatus\tobjective\tpublished_by\tcredit\n" +
		fmt.Sprintf(entry, "plain.mps", h.URL, "PLAIN.SIF", len(plain), sha256.Sum256([]byte(plain)), "yes\t\t\t") +
		fmt.Sprintf(entry, "packed.mps", h.URL, "packed.mps.gz", len(packed), sha256.Sum256([]byte(packed)), "no\toptimal\t6\tnobody")})
	t.Setenv(corpus.Variable, "cache")
	return h
}

// data runs the command, and returns the states of the files too.
func (h *host) data(t *testing.T, args string) (states string, o outcome) {
	o = line(t, "data -json -manifest manifest "+args)
	for _, r := range records(t, o) {
		states += fmt.Sprint(" ", r["state"])
	}
	return strings.TrimSpace(states), o
}

func (h *host) expect(t *testing.T, args, want string) {
	t.Helper()
	if states, o := h.data(t, args); states != want || o.status != exitAnswer {
		t.Fatalf("%s: want %s, got %+v", args, want, o)
	}
}

func (h *host) answerOnce(handler http.HandlerFunc) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.once = handler
}

func TestDataFetchesAndRecords(t *testing.T) {
	h := newHost(t)
	h.expect(t, "-list", "missing missing missing")
	h.expect(t, "", "fetched fetched recorded")
	h.expect(t, "", "present present present")
	if len(h.ranges) != 2 || !strings.Contains(content(t, "cache/reference.tsv"), "demo\tpacked\toptimal\t6") {
		t.Errorf("%d requests; references %s", len(h.ranges), content(t, "cache/reference.tsv"))
	}
	if r := records(t, line(t, "solve -json data:demo/packed")); r[0]["objective"] != 6.0 {
		t.Error(r)
	}
	if o := line(t, "replay -check data:recorded"); o.status != exitAnswer {
		t.Errorf("%+v", o)
	}
	must(t, os.WriteFile("cache/demo/packed.mps.gz", []byte("spoilt"), 0o666))
	h.expect(t, "-mirror "+h.URL+"/copy demo/pa* recorded -record-again", "fetched recorded")

	h.Close()
	t.Setenv(corpus.Variable, "second")
	h.expect(t, "-from cache", "copied copied recorded")
	if _, o := h.data(t, "demo/other"); o.status != exitBadInput || !strings.Contains(o.stderr, "the sets are demo, recorded") {
		t.Errorf("%+v", o)
	}
}

func TestDataResumes(t *testing.T) {
	defer func(old time.Duration) { stallLimit = old }(stallLimit)
	for _, stalls := range []bool{false, true} {
		h := newHost(t)
		text := h.files["PLAIN.SIF"]
		h.answerOnce(func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Content-Length", fmt.Sprint(len(text)))
			io.WriteString(w, text[:5000])
			if w.(http.Flusher).Flush(); stalls {
				<-r.Context().Done()
			}
		})
		stallLimit = time.Second
		if states, o := h.data(t, "demo/plain"); states != "" || o.status != exitNoAnswer || strings.Contains(o.stderr, "nothing has arrived") != stalls {
			t.Fatalf("%+v", o)
		}
		stallLimit = time.Minute
		if h.expect(t, "demo/plain", "fetched"); !slices.Equal(h.ranges, []string{"", "bytes=5000-"}) {
			t.Errorf("requests for %q", h.ranges)
		}
	}
}

func TestDataRecoversFromAnyPartialFile(t *testing.T) {
	text := inventory(200)
	for name, part := range map[string]string{"complete": text, "wrong": "junk", "too long": text + "junk", "no ranges": text[:100]} {
		h := newHost(t)
		must(t, os.MkdirAll(filepath.Dir(partOfPlain), 0o777))
		must(t, os.WriteFile(partOfPlain, []byte(part), 0o666))
		if name == "no ranges" {
			h.answerOnce(func(w http.ResponseWriter, _ *http.Request) { io.WriteString(w, text) })
		}
		h.expect(t, "demo/plain", "fetched")
		if left, _ := os.ReadDir("cache/demo"); len(left) != 1 || (len(h.ranges) == 1) != (name == "complete" || name == "no ranges") {
			t.Errorf("%s: requests for %q leave %v", name, h.ranges, left)
		}
	}
}

func TestDataRefusesOtherContent(t *testing.T) {
	for want, text := range map[string]string{
		"checksum": strings.Replace(inventory(200), "cost 1", "cost 2", 1), "larger than": strings.Repeat("x", 2<<20), "truncated": gzipped(inventory(200))[:99], "404": "",
	} {
		h := newHost(t)
		if h.files["PLAIN.SIF"] = text; text == "" {
			delete(h.files, "PLAIN.SIF")
		}
		states, o := h.data(t, "demo")
		if left, _ := os.ReadDir("cache/demo"); states != "fetched" || o.status != exitNoAnswer || !strings.Contains(o.stderr, want) || len(left) != 1 {
			t.Errorf("%s: %+v leaves %v", want, o, left)
		}
	}
}

func TestCutTraceStillReplays(t *testing.T) {
	inFolder(t, map[string]string{"m": inventory(50)})
	line(t, "solve m -trace whole")
	tr, err := trace.ReadFile("whole", trace.ReadOptions{})
	must(t, err)
	last := tr.Pivots[len(tr.Pivots)-1]
	must(t, keepLast(tr, 3))
	must(t, trace.WriteFile("cut", tr))
	if o := line(t, "replay -check cut"); o.status != exitAnswer || len(tr.Pivots) != 3 || tr.Pivots[2] != last {
		t.Errorf("%+v", o)
	}
}

func TestManifestDescribesThePublicFiles(t *testing.T) {
	folder := dataset.Path(t)
	entries, err := corpus.Manifest()
	must(t, err)
	for _, e := range entries {
		if e.Bytes < 1<<20 && dataset.Has(e.Path("")) {
			if err := copyVerified(t.Context(), io.Discard, e.Path(folder), e); err != nil {
				t.Errorf("%s: %v", e.Path(folder), err)
			}
		}
	}
}
