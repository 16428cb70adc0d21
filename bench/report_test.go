package bench

import (
	"math"
	"os"
	"slices"
	"testing"

	"github.com/blocklu/blocklu/basis"
)

func TestMeansAndPlots(t *testing.T) {
	s := &Suite{Peers: []string{"p", "q"}, entries: []Entry{{Run: Run{Method: basis.BlockLU}}}}
	add := func(name, class, fastest string, ours, p, q float64) {
		entry := Entry{Run: Run{Microseconds: ours}, Speedup: p / ours, Phases: map[string]float64{"solve": 1}}
		s.results = append(s.results, Comparison{Name: name, Class: class, Fastest: fastest, Entries: []Entry{entry},
			Peers: []PeerRun{{Name: "p", Microseconds: p}, {Name: "q", Microseconds: q}}})
	}
	add("a", "dense", "p", 1, 8, 9)
	add("b", "dense", "q", 2, 16, 4)
	add("c", "hypersparse", "p", 2, 1, 0) // q failed
	var got []Mean
	for _, m := range s.Means() {
		m.Geometric = math.Round(m.Geometric*100) / 100
		got = append(got, m)
	}
	want := []Mean{
		{"blu", "dense", "fastest peer", 2, 4, 2, "b"}, {"blu", "dense", "p", 2, 8, 8, "a"}, {"blu", "dense", "q", 2, 4.24, 2, "b"},
		{"blu", "hypersparse", "fastest peer", 1, 0.5, 0.5, "c"}, {"blu", "hypersparse", "p", 1, 0.5, 0.5, "c"},
		{"blu", "all", "fastest peer", 3, 2, 0.5, "c"}, {"blu", "all", "p", 3, 3.17, 0.5, "c"}, {"blu", "all", "q", 2, 4.24, 2, "b"},
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
	folder := t.TempDir()
	paths, err := s.Plot(folder, "svg")
	if files, _ := os.ReadDir(folder); err != nil || len(paths) != 3 || len(files) != 3 {
		t.Errorf("plots %v, error %v", paths, err)
	}
}
