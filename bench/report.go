package bench

import (
	"cmp"
	"errors"
	"path/filepath"
	"slices"

	"github.com/blocklu/blocklu/bench/internal/chart"
)

// Mean sums up the speed-ups of one entry over one rival, on a class of traces.
type Mean struct {
	Entry   string // one of Suite.Labels
	Class   string // "dense", "hypersparse" or "all"
	Against string // "fastest peer", "fastest peer, cold", a peer, or the first entry
	Traces  int    // on which both have a time
	// Geometric is the mean, and Least the lowest speed-up, met on Worst.
	Geometric, Least float64
	Worst            string
}

var classes = []string{"dense", "hypersparse"}

// times returns the microseconds of each entry, and of each peer, on the traces.
func (s *Suite) times(traces []Comparison) (ours, theirs []chart.Series) {
	for k, label := range s.Labels() {
		ours = append(ours, series(label, traces, func(c Comparison) float64 { return c.Entries[k].Microseconds }))
	}
	for k, name := range s.Peers {
		theirs = append(theirs, series(name, traces, func(c Comparison) float64 { return c.Peers[k].Microseconds }))
	}
	return ours, theirs
}

func series(name string, traces []Comparison, value func(Comparison) float64) chart.Series {
	s := chart.Series{Name: name}
	for _, c := range traces {
		s.Values = append(s.Values, value(c))
	}
	return s
}

func fastestTime(c Comparison) float64 {
	if k := slices.IndexFunc(c.Peers, func(p PeerRun) bool { return p.Name == c.Fastest }); k >= 0 {
		return c.Peers[k].Microseconds
	}
	return 0
}

// Means returns the mean speed-ups on the traces compared so far.
func (s *Suite) Means() (means []Mean) {
	ours, theirs := s.times(s.results)
	if len(theirs) > 1 {
		theirs = slices.Insert(theirs, 0, series("fastest peer", s.results, fastestTime))
	}
	for k, entry := range ours {
		rivals := slices.Concat(theirs, ours[:min(k, 1)])
		for _, class := range append(slices.Clone(classes), "all") {
			if class == "all" && !slices.ContainsFunc(s.results, func(c Comparison) bool { return c.Class != s.results[0].Class }) {
				continue
			}
			cold := series(entry.Name, s.results, func(c Comparison) float64 { return c.Entries[k].ColdMicroseconds })
			if m := s.mean(cold, series("fastest peer, cold", s.results, fastestColdTime), class); m.Traces > 0 {
				means = append(means, m)
			}
			for _, rival := range rivals {
				if m := s.mean(entry, rival, class); m.Traces > 0 {
					means = append(means, m)
				}
			}
		}
	}
	return means
}

func (s *Suite) mean(entry, rival chart.Series, class string) Mean {
	m := Mean{Entry: entry.Name, Class: class, Against: rival.Name}
	var speedups []float64
	for i, c := range s.results {
		if (class == "all" || class == c.Class) && entry.Values[i] > 0 && rival.Values[i] > 0 {
			v := rival.Values[i] / entry.Values[i]
			if speedups = append(speedups, v); len(speedups) == 1 || v < m.Least {
				m.Least, m.Worst = v, c.Name
			}
		}
	}
	m.Traces, m.Geometric = len(speedups), chart.GeoMean(speedups)
	return m
}

// Plot draws the results so far into a folder that exists, as files with the extension
// "svg" or "png": phases for the first entry, and given a rival, profile and
// speedup. It returns their paths.
func (s *Suite) Plot(folder, extension string) (paths []string, err error) {
	path := func(name string) string {
		paths = append(paths, filepath.Join(folder, name+"."+extension))
		return paths[len(paths)-1]
	}
	traces := s.bySpeedup()
	var names []string
	for _, c := range traces {
		names = append(names, c.Name)
	}
	var shares []chart.Series
	for _, p := range phases {
		shares = append(shares, series(p.String(), traces, func(c Comparison) float64 { return c.Entries[0].Phases[p.String()] }))
	}
	err = chart.Shares(path("phases"), chart.Labels{Title: "Time by phase: " + s.Labels()[0], X: "% of the time"}, names, shares)
	ours, theirs := s.times(traces)
	if len(ours)+len(theirs) > 1 {
		for k := range ours {
			ours[k].Name = "blocklu " + ours[k].Name
		}
		err = errors.Join(err, chart.Profile(path("profile"), "Performance profile: time per pivot", slices.Concat(ours, theirs)))
	}
	if len(theirs) > 0 {
		labels := chart.Labels{Title: "Speed-up over the fastest peer on each trace", X: "the peer's time over blocklu's"}
		err = errors.Join(err, chart.Bars(path("speedup"), labels, names, s.speedups(traces)))
	}
	return paths, err
}

// bySpeedup returns the results by class, the best first within each.
func (s *Suite) bySpeedup() []Comparison {
	return slices.SortedStableFunc(slices.Values(s.results), func(a, b Comparison) int {
		return cmp.Or(cmp.Compare(a.Class, b.Class), cmp.Compare(b.Entries[0].Speedup, a.Entries[0].Speedup))
	})
}

// speedups has a series for each entry, or for each class if there is one entry.
func (s *Suite) speedups(traces []Comparison) (all []chart.Series) {
	if labels := s.Labels(); len(labels) > 1 {
		for k, label := range labels {
			all = append(all, series(label, traces, func(c Comparison) float64 { return c.Entries[k].Speedup }))
		}
		return all
	}
	for _, class := range classes {
		all = append(all, series(class, traces, func(c Comparison) float64 {
			if c.Class != class {
				return 0
			}
			return c.Entries[0].Speedup
		}))
	}
	return all
}
