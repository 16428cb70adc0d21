package chart

import (
	"gonum.org/v1/plot/plotter"

	"github.com/blocklu/blocklu/internal/tool/table"
)

// History draws each series against its index, with a logarithmic
// axis for the values. Those that are not positive and finite
// break the line.
func History(path string, labels Labels, series []Series) error {
	p := newPlot(labels)
	addGrid(p)
	for k, s := range series {
		p.Legend.Add(table.Escape(s.Name), &plotter.Line{LineStyle: lineStyle(k)})
		var run plotter.XYs
		for i, y := range s.Values {
			if usable(y) {
				run = append(run, plotter.XY{X: float64(i), Y: y})
			}
			if len(run) > 0 && (!usable(y) || i == len(s.Values)-1) {
				p.Add(&plotter.Line{XYs: run, LineStyle: lineStyle(k)})
				run = nil
			}
		}
	}
	if !usable(p.Y.Min) {
		return errEmpty
	}
	p.Y.Min, p.Y.Max = p.Y.Min/1.15, p.Y.Max*1.15
	logarithmic(&p.Y)
	return save(path, p, height)
}
