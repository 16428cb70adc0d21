package chart

import (
	"encoding/xml"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

func TestRatiosTreatFailuresAsInfinite(t *testing.T) {
	inf := math.Inf(1)
	got := Ratios([]Series{{"a", []float64{2, math.NaN(), 0}}, {"b", []float64{6, 5, inf}}})
	if want := []Series{{"a", []float64{1, inf, inf}}, {"b", []float64{3, 1, inf}}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v", got)
	}
	if mean := GeoMean([]float64{1, 4, 16}); math.Abs(mean-4) > 1e-14 {
		t.Errorf("geometric mean %g", mean)
	}
}

func TestNamesStayText(t *testing.T) {
	const name = "<b>&$x$\x01"
	names := []string{name, "second", "third"}
	series := []Series{{name, []float64{0.5, 2, math.NaN()}}, {"other", []float64{3, 1, 40}}}
	path := filepath.Join(t.TempDir(), "plot.svg")
	for kind, draw := range map[string]func([]Series) error{
		"profile": func(s []Series) error { return Profile(path, name, s) },
		"bars":    func(s []Series) error { return Bars(path, Labels{Title: name}, names, s) },
		"shares":  func(s []Series) error { return Shares(path, Labels{Title: name}, names[:min(3, 3*len(s))], s) },
		"lines":   func(s []Series) error { return Lines(path, Labels{Title: name}, []float64{1, 10, 100}, s) },
	} {
		if err := draw(nil); !errors.Is(err, errEmpty) {
			t.Errorf("empty %s: %v", kind, err)
		}
		if err := draw(series); err != nil {
			t.Fatalf("%s: %v", kind, err)
		}
		if text := svgText(t, path); strings.Count(text, `<b>&$x$\x01`) < 2 || !strings.Contains(text, "other") {
			t.Errorf("%s shows %q", kind, text)
		}
	}
}

func svgText(t *testing.T, path string) (text string) {
	f, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	for decoder := xml.NewDecoder(f); ; {
		token, err := decoder.Token()
		if err == io.EOF {
			return text
		} else if err != nil {
			t.Fatal(err)
		}
		if data, ok := token.(xml.CharData); ok {
			text += strings.TrimSpace(string(data))
		}
	}
}
