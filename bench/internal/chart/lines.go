package chart

import (
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg/draw"

	"github.com/blocklu/blocklu/internal/tool/table"
)

// Profile draws the performance profile of Dolan and Moré (2002): for each
// factor, the share of problems that a code solves within that factor of the
// best. Each series has a time for every problem; NaN, 0 or +Inf is a failure.
func Profile(path, title string, times []Series) error {
	p := newPlot(Labels{title, "time as a multiple of the best", "share of problems"})
	addGrid(p)
	ratios, last := Ratios(times), 0.0
	for k, s := range ratios {
		ratios[k].Values = slices.DeleteFunc(s.Values, func(v float64) bool { return !usable(v) })
		if slices.Sort(ratios[k].Values); len(ratios[k].Values) > 0 {
			last = max(last, slices.Max(ratios[k].Values))
		}
	}
	if last == 0 {
		return errEmpty
	}
	last = max(2, 1.1*last)
	for k, s := range ratios {
		points, problems := plotter.XYs{{X: 1}}, float64(len(times[k].Values))
		for i, v := range s.Values {
			points = append(points, plotter.XY{X: v, Y: float64(i+1) / problems})
		}
		points = append(points, plotter.XY{X: last, Y: float64(len(s.Values)) / problems})
		line := &plotter.Line{XYs: points, LineStyle: lineStyle(k), StepStyle: plotter.PostStep}
		p.Add(line)
		p.Legend.Add(table.Escape(s.Name), line)
	}
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = 1, last, 0, 1.01
	logarithmic(&p.X)
	return save(path, p, height)
}

// Lines draws each series against x, on logarithmic axes. Points that are not
// positive and finite are left out.
func Lines(path string, labels Labels, x []float64, series []Series) error {
	p := newPlot(labels)
	addGrid(p)
	for k, s := range series {
		var points plotter.XYs
		for i, y := range s.Values {
			if usable(x[i]) && usable(y) {
				points = append(points, plotter.XY{X: x[i], Y: y})
			}
		}
		if len(points) == 0 {
			continue
		}
		line := &plotter.Line{XYs: points, LineStyle: lineStyle(k)}
		marks := &plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: colour(k), Radius: 2.5, Shape: plotutil.Shape(k)}}
		p.Add(line, marks)
		p.Legend.Add(table.Escape(s.Name), line, marks)
	}
	if !usable(p.X.Min) {
		return errEmpty
	}
	for _, a := range []*plot.Axis{&p.X, &p.Y} {
		a.Min, a.Max = a.Min/1.15, a.Max*1.15
		logarithmic(a)
	}
	return save(path, p, height)
}

func lineStyle(k int) draw.LineStyle {
	return draw.LineStyle{Color: colour(k), Width: 1.5, Dashes: plotutil.Dashes(k / len(palette))}
}

func addGrid(p *plot.Plot) {
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = gridColour, gridColour
	p.Add(grid)
}
