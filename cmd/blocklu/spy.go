package main

import (
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"io"
	"math"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"

	"github.com/blocklu/blocklu/sparse"
)

// spyPanel is one matrix of a picture.
type spyPanel struct {
	title  string
	matrix *sparse.Matrix
}

// The layout, in pixels.
const (
	spySide    = 480 // of the square that each matrix is fitted into
	spyMargin  = 20
	spyCaption = 44
)

var spyInk = color.RGBA{0, 62, 126, 255}

// writeSpy draws the nonzeros of the matrices side by side, on one scale.
func writeSpy(s *session, path string, panels []spyPanel) error {
	typeface, err := opentype.Parse(goregular.TTF)
	if err != nil {
		return err
	}
	face, err := opentype.NewFace(typeface, &opentype.FaceOptions{Size: 16, DPI: 72, Hinting: font.HintingFull})
	if err != nil {
		return err
	}
	longest, tallest := 1, 0
	for _, p := range panels {
		rows, cols := p.matrix.Dims()
		longest, tallest = max(longest, rows, cols), max(tallest, rows)
	}
	scale := float64(spySide) / float64(longest)
	page := image.NewRGBA(image.Rect(0, 0, len(panels)*(spySide+spyMargin)+spyMargin, spyCaption+pixels(0, tallest, scale).high+spyMargin))
	fill(page, page.Rect, color.White)
	for k, p := range panels {
		corner := image.Pt(spyMargin+k*(spySide+spyMargin), spyCaption)
		rows, cols := p.matrix.Dims()
		pen := font.Drawer{Dst: page, Src: image.Black, Face: face, Dot: fixed.P(corner.X, corner.Y-12)}
		pen.DrawString(fmt.Sprintf("%s: %d × %d, %d nonzeros", p.title, rows, cols, p.matrix.Nonzeros()))
		drawNonzeros(page, corner, p.matrix, scale)
	}
	return s.writeFile(path, func(w io.Writer) error { return png.Encode(w, page) })
}

type interval struct{ low, high int }

// pixels returns those of the rows or columns from first up to end: at least one.
func pixels(first, end int, scale float64) interval {
	low := min(int(float64(first)*scale), spySide-1)
	return interval{low, min(max(low+1, int(float64(end)*scale)), spySide)}
}

// drawNonzeros shades a pixel that covers many entries by the share of them that
// are nonzero, but never so faintly that a single one is lost.
func drawNonzeros(page *image.RGBA, corner image.Point, a *sparse.Matrix, scale float64) {
	rows, cols := a.Dims()
	frame := image.Rect(0, 0, pixels(0, cols, scale).high, pixels(0, rows, scale).high).Add(corner)
	fill(page, frame.Inset(-2), color.Gray{170})
	fill(page, frame.Inset(-1), color.White)
	counts, gap := make([]int, spySide*spySide), 0
	if scale >= 5 {
		gap = 1 // sets large entries apart
	}
	a.DoNonZero(func(i, j int, _ float64) {
		ys, xs := pixels(i, i+1, scale), pixels(j, j+1, scale)
		for y := ys.low; y < ys.high-gap; y++ {
			for x := xs.low; x < xs.high-gap; x++ {
				counts[y*spySide+x]++
			}
		}
	})
	for k, count := range counts {
		if count > 0 {
			strength := 0.45 + 0.55*math.Sqrt(min(1, float64(count)*scale*scale))
			mix := func(c uint8) uint8 { return uint8(math.Round(255 - strength*float64(255-c))) }
			page.SetRGBA(corner.X+k%spySide, corner.Y+k/spySide, color.RGBA{mix(spyInk.R), mix(spyInk.G), mix(spyInk.B), 255})
		}
	}
}

func fill(page *image.RGBA, r image.Rectangle, c color.Color) {
	draw.Draw(page, r, image.NewUniform(c), image.Point{}, draw.Src)
}
