package qp_test

import (
	"bytes"
	"errors"
	"os"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/format"
	"github.com/blocklu/blocklu/kkt"
	"github.com/blocklu/blocklu/schur"
	"github.com/blocklu/blocklu/solver/qp"
)

func fixture(tb testing.TB) []byte {
	text, err := os.ReadFile("testdata/v1.options")
	if err != nil {
		tb.Fatal(err)
	}
	return text
}

func TestReadOptions(t *testing.T) {
	want := qp.Options{
		Algorithm: qp.QPBLUR, Method: basis.BGR, Tolerance: 1e-8, TimeLimit: 90 * time.Second, MaxIterations: 5000,
		KKT: kkt.Options{Base: kkt.LU, Threshold: 0.25, MaxUpdates: 80, MaxColumns: 70, MaxNonzeros: 100000, MaxSize: 50, MaxCondition: 1e10},
	}
	clean := string(fixture(t))
	windows := "\ufeff" + strings.TrimSpace(strings.ToUpper(strings.ReplaceAll(clean, "\n", "\r\n")))
	for _, text := range []string{clean, windows} {
		if got, err := qp.ReadOptions(strings.NewReader(text)); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v, %v", got, err)
		}
	}
}

func TestReadOptionsNamesTheCause(t *testing.T) {
	for text, want := range map[string]string{
		"":                               "empty",
		"algorithm bcl":                  "must begin",
		"options 2":                      "version",
		"options 1\ncolour red":          `unknown name "colour"`,
		"options 1\nalgorithm simplex":   "want one of auto",
		"options 1\ntolerance":           "one value",
		"options 1\ntolerance nan":       "want a number",
		"options 1\ntolerance 0,1":       "want a number",
		"options 1\ntime-limit 60":       "duration",
		"options 1\nmax-iterations -1":   "whole number",
		"options 1\nkkt-base qr":         "ldl or lu",
		"options 1\nmethod ft\nmethod x": "already set on line 2",
	} {
		_, err := qp.ReadOptions(strings.NewReader(text))
		if !errors.As(err, new(*format.Error)) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want a format.Error with %q", text, err, want)
		}
	}
}

// FuzzReadOptions checks that Solve takes whatever the reader accepts.
func FuzzReadOptions(f *testing.F) {
	f.Add(fixture(f))
	f.Add([]byte("options 1\nalgorithm reduced-gradient\nkkt-max-size 1"))
	f.Fuzz(func(t *testing.T, text []byte) {
		opts, err := qp.ReadOptions(bytes.NewReader(text))
		if err != nil {
			if !errors.As(err, new(*format.Error)) {
				t.Fatalf("error without a position: %v", err)
			}
			return
		}
		p := dense{h: [][]float64{{2, 0}, {0, 2}}, c: []float64{-1, 3}, a: [][]float64{{1, 1}}, rowLower: []float64{1}}.problem()
		if _, err := qp.Solve(t.Context(), p, opts); err != nil {
			t.Fatalf("%+v: %v", opts, err)
		}
	})
}

func TestReadOptionsChoosesRotations(t *testing.T) {
	got, err := qp.ReadOptions(strings.NewReader("options 1\nkkt-schur qr\n"))
	if err != nil || got.KKT.Schur != schur.QR {
		t.Errorf("got %+v, %v", got, err)
	}
}
