// Package chart draws the plots of the benchmarks, as PNG or SVG by the
// extension of the path, and holds the statistics that they share.
package chart

import (
	"errors"
	"image/color"
	"io"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/internal/tool/table"
)

// Series is one value for each problem, or for each point of a line.
type Series struct {
	Name   string
	Values []float64
}

// Labels are the texts around a plot.
type Labels struct{ Title, X, Y string }

// errEmpty reports a plot without a single value to draw.
var errEmpty = errors.New("nothing to plot")

// palette is that of Okabe and Ito, whose colours colour-blind readers can tell
// apart.
var palette = []color.RGBA{
	{0, 114, 178, 255}, {230, 159, 0, 255}, {0, 158, 115, 255}, {213, 94, 0, 255},
	{204, 121, 167, 255}, {86, 180, 233, 255}, {60, 60, 60, 255}, {190, 180, 40, 255},
}

func colour(k int) color.Color { return palette[k%len(palette)] }

var gridColour = color.Gray{200}

func newPlot(l Labels) *plot.Plot {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = table.Escape(l.Title), table.Escape(l.X), table.Escape(l.Y)
	for _, style := range []*text.Style{&p.Title.TextStyle, &p.X.Label.TextStyle, &p.Y.Label.TextStyle, &p.X.Tick.Label, &p.Y.Tick.Label, &p.Legend.TextStyle} {
		style.Font.Variant = "Sans"
	}
	p.Title.Padding, p.Legend.TextStyle.Font.Size = 8, 10
	p.Legend.Left, p.Legend.Top, p.Legend.Padding = true, true, 3
	return p
}

// logarithmic gives an axis, whose range is set, a log scale with plain labels.
func logarithmic(a *plot.Axis) {
	a.Scale = plot.LogScale{}
	a.Tick.Marker = plot.TickerFunc(func(low, high float64) (ticks []plot.Tick) {
		steps := []float64{1, 1.25, 1.5, 2, 3, 4, 5, 7.5}
		if span := high / low; span > 1e4 {
			steps = steps[:1]
		} else if span > 12 {
			steps = []float64{1, 2, 5}
		}
		for e := int(math.Floor(math.Log10(low))); math.Pow10(e) <= high; e++ {
			for _, step := range steps {
				if v := step * math.Pow10(e); low <= v && v <= high {
					ticks = append(ticks, plot.Tick{Value: v, Label: strconv.FormatFloat(v, 'g', 6, 64)})
				}
			}
		}
		return ticks
	})
}

const (
	width  = 7.5 * vg.Inch
	height = 4.5 * vg.Inch
)

// save writes a plot with its legend, if it has one, in a strip to the right.
func save(path string, p *plot.Plot, height vg.Length) error {
	canvas, err := draw.NewFormattedCanvas(width, height, strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")))
	if err != nil {
		return err
	}
	const margin = 8
	page := draw.New(canvas)
	page.FillPolygon(color.White, []vg.Point{{}, {X: width}, {X: width, Y: height}, {Y: height}})
	page = draw.Crop(page, margin, -margin, margin, -margin)
	legend := p.Legend
	p.Legend = plot.NewLegend()
	strip := legend.Rectangle(page).Size().X
	p.Draw(draw.Crop(page, 0, -strip-margin, 0, 0))
	legend.Draw(draw.Crop(page, page.Size().X-strip, 0, 0, -3*margin))
	return textio.WriteFile(path, func(w io.Writer) error {
		_, err := canvas.WriteTo(w)
		return err
	})
}
