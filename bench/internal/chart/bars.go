package chart

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/blocklu/blocklu/internal/tool/table"
)

// Bars draws ratios, such as speed-ups, as bars that start at 1 on a logarithmic
// axis: a row for each name, from the top, and in it a bar for each series. A
// value that is not positive and finite has no bar.
func Bars(path string, labels Labels, names []string, series []Series) error {
	all, most := make([]bars, len(series)), 0
	low, high := 0.9, 1.1
	for i := range names {
		var present []int
		for k, s := range series {
			if usable(s.Values[i]) {
				present = append(present, k)
			}
		}
		most = max(most, len(present))
		for slot, k := range present {
			v, size := series[k].Values[i], barSize/float64(len(present))
			all[k].list = append(all[k].list, bar{1, v, float64(i) - barSize/2 + float64(slot)*size, size})
			low, high = min(low, v/1.05), max(high, v*1.05)
		}
	}
	if most == 0 {
		return errEmpty
	}
	p := barPlot(labels, names, series, all)
	p.Add(&plotter.Line{XYs: plotter.XYs{{X: 1, Y: p.Y.Min}, {X: 1, Y: p.Y.Max}}, LineStyle: plotter.DefaultLineStyle})
	p.X.Min, p.X.Max = low, high
	logarithmic(&p.X)
	return save(path, p, barHeight(len(names), most))
}

// Shares draws a row for each name, divided among the series in proportion to
// their values.
func Shares(path string, labels Labels, names []string, series []Series) error {
	if len(names) == 0 {
		return errEmpty
	}
	all := make([]bars, len(series))
	for i := range names {
		edges := []float64{0}
		for k, s := range series {
			if edges = append(edges, edges[k]); usable(s.Values[i]) {
				edges[k+1] += s.Values[i]
			}
		}
		if total := edges[len(series)]; total > 0 {
			for k := range series {
				all[k].list = append(all[k].list, bar{100 * edges[k] / total, 100 * edges[k+1] / total, float64(i) - barSize/2, barSize})
			}
		}
	}
	p := barPlot(labels, names, series, all)
	p.X.Min, p.X.Max = 0, 100
	return save(path, p, barHeight(len(names), 1))
}

// barSize is the part of a row that its bars fill.
const barSize = 0.76

func barHeight(rows, barsInRow int) vg.Length {
	return 1.4*vg.Inch + vg.Length(rows*max(12, 6*barsInRow))
}

func barPlot(labels Labels, names []string, series []Series, all []bars) *plot.Plot {
	p := newPlot(labels)
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = gridColour, nil
	p.Add(grid)
	for k, s := range series {
		all[k].colour = colour(k)
		if p.Add(all[k]); len(series) > 1 && len(all[k].list) > 0 {
			p.Legend.Add(table.Escape(s.Name), all[k])
		}
	}
	names = slices.Clone(names)
	for i, name := range names {
		names[i] = table.Escape(name)
	}
	p.NominalY(names...)
	p.Y.Min, p.Y.Max, p.Y.Tick.Label.Font.Size = -0.7, float64(len(names))-0.3, 9
	p.Y.Scale = plot.InvertedScale{Normalizer: plot.LinearScale{}}
	return p
}

// bar is a rectangle in data coordinates.
type bar struct{ from, to, top, size float64 }

// bars is a plot.Plotter and a plot.Thumbnailer of one series.
type bars struct {
	list   []bar
	colour color.Color
}

func (b bars) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	for _, r := range b.list {
		b.fill(&c, vg.Point{X: x(r.from), Y: y(r.top)}, vg.Point{X: x(r.to), Y: y(r.top + r.size)})
	}
}

func (b bars) Thumbnail(c *draw.Canvas) { b.fill(c, c.Min, c.Max) }

func (b bars) fill(c *draw.Canvas, from, to vg.Point) {
	c.FillPolygon(b.colour, []vg.Point{from, {X: to.X, Y: from.Y}, to, {X: from.X, Y: to.Y}})
}
