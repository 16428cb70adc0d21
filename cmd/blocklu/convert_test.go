package main

import (
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/format/matrixmarket"
)

// shop has the relaxed optimum 11 at (3, 1), and the minimum 0.
const shop = "Maximize\n profit: 3 x + 2 y\nSubject To\n flour: x + y <= 4\n oven: x + 3 y <= 9\nBounds\n 0 <= x <= 3\nGenerals\n y\nEnd\n"

func TestConvertProblems(t *testing.T) {
	inFolder(t, map[string]string{"shop": shop, "odd": strings.ReplaceAll(oneVariable("1", "PL b x"), "low", "1st")})
	if o := line(t, "convert -strict shop s.mps"); o.status != exitAnswer || !strings.Contains(o.stderr, "-negate") || strings.Contains(o.stderr, "relaxed") {
		t.Errorf("%+v", o)
	}
	if o := line(t, "convert s.mps - -to lp"); o.stdout != shop || o.stderr != "" {
		t.Errorf("back to LP: %+v", o)
	}
	for flags, want := range map[string]float64{"": 11, "-negate": -11, "-minimize": 0, "-rename": 11} {
		for _, output := range []string{"out.mps", "out.LP"} {
			line(t, "convert shop "+output+" "+flags)
			if r := records(t, line(t, "solve -json "+output)); r[0]["objective"] != want || strings.Contains(content(t, output), "flour") == (flags == "-rename") {
				t.Errorf("%s %s: %v", output, flags, r)
			}
		}
	}
	if o := line(t, "convert odd - -to lp"); !strings.Contains(o.stdout, "_1st: x >= 2") || !strings.Contains(o.stderr, `names are changed, because the row name "1st"`) {
		t.Errorf("%+v", o)
	}
}

func TestConvertMatrices(t *testing.T) {
	for _, text := range []string{tridiagonal(3), "%%MatrixMarket matrix coordinate pattern general\n2 3 3\n1 1\n1 1\n2 3\n"} {
		inFolder(t, map[string]string{"a.mtx": text})
		line(t, "convert a.mtx a.rsa")
		r := records(t, line(t, "convert -json a.rsa b.mtx"))
		want, _ := matrixmarket.ReadFile("a.mtx", matrixmarket.ReadOptions{})
		got, err := matrixmarket.ReadFile("b.mtx", matrixmarket.ReadOptions{})
		if err != nil || !mat.Equal(got.Matrix, want.Matrix) || got.Symmetry != want.Symmetry || r[0]["format"] != "mtx" {
			t.Errorf("%v: read %+v, error %v", r, got, err)
		}
	}
}

func TestConvertRefusals(t *testing.T) {
	inFolder(t, map[string]string{"shop": shop, "a": tridiagonal(2), "odd": strings.ReplaceAll(oneVariable("1", "PL b x"), "low", "1st")})
	for args, want := range map[string]string{
		"shop": "an input and an output", "shop out.txt": "-to", "shop out.mtx": "only to mps or lp", "a out.lp": "is a matrix",
		"shop out.lp -fixed": "for MPS", "a out.rb -negate": "for MPS and LP", "odd out.lp -strict": "-strict", "shop out.lp -maximize -minimize": "contradict",
	} {
		if o := line(t, "convert "+args); o.status != exitBadInput || !strings.Contains(o.stderr, want) {
			t.Errorf("%s: %+v", args, o)
		}
	}
}
