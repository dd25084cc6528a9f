// Package chart draws the manual's line charts in one style.
package chart

import (
	"flag"
	"fmt"
	"image/color"
	"math"
	"os"
	"path/filepath"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// OutFlag declares the -out flag. Its default is docs/plots as seen from this
// module, where "go run -C tools/plots ./NAME" runs.
func OutFlag() *string {
	return flag.String("out", filepath.Join("..", "..", "docs", "plots"), "the `folder` to draw in")
}

// A Style is how a series is drawn.
type Style int

// The styles.
const (
	Line Style = iota
	Dashed
	Points
	LinePoints
)

// A Series is one named curve.
type Series struct {
	Name  string
	Style Style
	X, Y  []float64
}

// Add appends a point.
func (s *Series) Add(x, y float64) { s.X, s.Y = append(s.X, x), append(s.Y, y) }

// An Axis is linear and fits the data unless its fields say otherwise.
type Axis struct {
	Label    string
	Log      bool    // points at or below zero are left out
	Min, Max float64 // used if Min < Max
}

// A Chart is a set of series on one pair of axes. Its legend is at the top
// right unless its fields say otherwise.
type Chart struct {
	Title                    string
	X, Y                     Axis
	Series                   []Series
	LegendLeft, LegendBottom bool
}

// palette is Okabe and Ito's, which colour-blind readers can tell apart.
var palette = []color.RGBA{
	{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255},
	{230, 159, 0, 255}, {86, 180, 233, 255}, {0, 0, 0, 255},
}

var glyphs = []draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}}

// Save draws the chart in the format that path's extension names, such as .svg
// or .png. It makes the folder if need be.
func (c Chart) Save(path string) error {
	p := plot.New()
	p.Title.Text = c.Title
	p.Legend.Top, p.Legend.Left = !c.LegendBottom, c.LegendLeft
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{225}, color.Gray{225}
	p.Add(grid)
	for i, s := range c.Series {
		if err := c.draw(p, i, s); err != nil {
			return fmt.Errorf("series %q: %w", s.Name, err)
		}
	}
	c.X.apply(&p.X)
	c.Y.apply(&p.Y)
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	return p.Save(18*vg.Centimeter, 11*vg.Centimeter, path)
}

func (c Chart) draw(p *plot.Plot, index int, s Series) error {
	if len(s.X) != len(s.Y) {
		return fmt.Errorf("%d values of x and %d of y", len(s.X), len(s.Y))
	}
	var shown plotter.XYs
	for i, x := range s.X {
		if y := s.Y[i]; (x > 0 || !c.X.Log) && (y > 0 || !c.Y.Log) {
			shown = append(shown, plotter.XY{X: x, Y: y})
		}
	}
	line, points, err := plotter.NewLinePoints(shown)
	if err != nil {
		return err
	}
	line.Color, line.Width = palette[index%len(palette)], vg.Points(1.5)
	points.Color, points.Shape = line.Color, glyphs[index%len(glyphs)]
	switch s.Style {
	case Points:
		p.Add(points)
		p.Legend.Add(s.Name, points)
	case LinePoints:
		p.Add(line, points)
		p.Legend.Add(s.Name, line, points)
	case Dashed:
		line.Dashes = []vg.Length{vg.Points(5), vg.Points(3)}
		fallthrough
	default:
		p.Add(line)
		p.Legend.Add(s.Name, line)
	}
	return nil
}

func (a Axis) apply(axis *plot.Axis) {
	axis.Label.Text = a.Label
	if a.Min < a.Max {
		axis.Min, axis.Max = a.Min, a.Max
	}
	if a.Log {
		axis.Scale, axis.Tick.Marker = plot.LogScale{}, plot.TickerFunc(logTicks)
	}
}

// logTicks labels the powers of ten, and on a short axis their doubles and halves too.
func logTicks(low, high float64) []plot.Tick {
	var ticks []plot.Tick
	for power := int(math.Floor(math.Log10(low))); math.Pow10(power) <= high; power++ {
		for digit := 1; digit < 10; digit++ {
			tick := plot.Tick{Value: float64(digit) * math.Pow10(power)}
			if digit == 1 || high < 300*low && (digit == 2 || digit == 5) {
				tick.Label = strconv.FormatFloat(tick.Value, 'g', 6, 64)
			}
			if low <= tick.Value && tick.Value <= high {
				ticks = append(ticks, tick)
			}
		}
	}
	return ticks
}
