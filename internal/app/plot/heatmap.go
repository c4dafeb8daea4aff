package plot

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"strings"

	"github.com/consec/consec/internal/app/table"
	"github.com/consec/consec/internal/base/numeric"
)

// HeatMap is a panel of cells, blue below 0 and red above, with the first row at the top.
// Where cells are too small to see, the value of greatest size stands for its neighbours.
type HeatMap struct {
	Title, XLabel, YLabel string
	Value                 Axis
	Rows, Columns         []string
	At                    func(row, column int) numeric.Wide
}

// heat is a heat map reduced to the cells that are drawn.
type heat struct {
	rows, columns categories
	cells         [][]numeric.Wide
	largest       numeric.Wide // size
	decades       float64      // that the colours cover; 0 on a linear scale
	finite        int
	negative      bool // some value is, so the key needs its blue half
}

// maxDecades keeps a few minute values from flattening the colours of the rest.
const maxDecades = 8

func (h HeatMap) reduce(most int) heat {
	out := heat{rows: categories{h.Rows, 1, len(h.Rows)}, columns: categories{h.Columns, 1, len(h.Columns)}}
	out.cells = make([][]numeric.Wide, min(len(h.Rows), most))
	var sizes []numeric.Wide
	for i := range out.cells {
		top, bottom := out.rows.share(i, len(out.cells))
		out.cells[i] = make([]numeric.Wide, min(len(h.Columns), most))
		for j := range out.cells[i] {
			left, right := out.columns.share(j, len(out.cells[i]))
			out.cells[i][j] = h.greatest(image.Rect(left, top, right, bottom))
			sizes = append(sizes, out.cells[i][j].Abs())
			out.negative = out.negative || out.cells[i][j].IsFinite() && out.cells[i][j].Sign() < 0
		}
	}
	s := surveyOf([][]numeric.Wide{sizes})
	if out.largest, out.finite = s.most, s.finite; s.positive == 0 {
		out.largest = numeric.One()
	} else if newRuler(h.Value, sizes).log {
		out.decades = min(math.Floor(log10(s.most.Div(s.nearest)))+1, maxDecades)
	}
	return out
}

func (h HeatMap) greatest(block image.Rectangle) numeric.Wide {
	greatest := Missing()
	for row := block.Min.Y; row < block.Max.Y; row++ {
		for column := block.Min.X; column < block.Max.X; column++ {
			if x := h.At(row, column); x.IsFinite() && !x.Abs().Less(greatest.Abs()) {
				greatest = x
			}
		}
	}
	return greatest
}

// faint is the least intensity of a value other than 0 on a logarithmic scale, so that its sign shows.
const faint = 0.12

// intensity runs from -1 to 1, and is NaN for a missing value.
func (h heat) intensity(x numeric.Wide) float64 {
	if h.decades == 0 || x.Sign() == 0 {
		return x.Div(h.largest).Float()
	}
	return float64(x.Sign()) * (faint + (1-faint)*max(0, 1+log10(x.Abs().Div(h.largest))/h.decades))
}

// size undoes intensity.
func (h heat) size(intensity float64) numeric.Wide {
	if h.decades == 0 {
		return h.largest.Times(intensity)
	}
	return h.largest.Times(math.Pow(10, ((intensity-faint)/(1-faint)-1)*h.decades))
}

func heatColor(intensity float64) color.Color {
	if math.IsNaN(intensity) {
		return color.Gray{0xb4}
	}
	ramp := [3][3]float64{{255, 255, 255}, {240, 145, 100}, {150, 15, 35}}
	if intensity < 0 {
		ramp = [3][3]float64{{255, 255, 255}, {105, 170, 210}, {15, 65, 135}}
	}
	along := 2 * min(1, math.Abs(intensity))
	half := min(int(along), 1)
	mix := func(i int) uint8 { return uint8(ramp[half][i] + (ramp[half+1][i]-ramp[half][i])*(along-float64(half))) }
	return color.RGBA{mix(0), mix(1), mix(2), 0xff}
}

// paint gives each cell a block of pixels, since viewers blur an image that they enlarge.
func paint(columns, rows int, intensity func(row, column int) float64) image.Image {
	across, down := max(1, resolution/columns), max(1, resolution/rows)
	canvas := image.NewRGBA(image.Rect(0, 0, columns*across, rows*down))
	for row := range rows {
		for column := range columns {
			shade := heatColor(intensity(row, column))
			for pixel := range across * down {
				canvas.Set(column*across+pixel%across, row*down+pixel/across, shade)
			}
		}
	}
	return canvas
}

func (h HeatMap) scene() scene {
	heat := h.reduce(resolution / 2)
	if heat.finite == 0 {
		return scene{title: h.Title}
	}
	down := heat.rows.ticks()
	for i := range down {
		down[i].at = 1 - down[i].at
	}
	return scene{
		title: h.Title,
		x:     side{title: shorten(h.XLabel, 55), ticks: heat.columns.ticks()},
		y:     side{title: shorten(h.YLabel, 55), ticks: down},
		image: paint(len(heat.cells[0]), len(heat.cells), func(row, column int) float64 { return heat.intensity(heat.cells[row][column]) }),
		key:   heat.key(h.Value.Label),
	}
}

func (h heat) key(label string) *scene {
	least := 0.0 // intensity
	if h.negative {
		least = -1
	}
	place := func(x numeric.Wide) float64 { return (h.intensity(x) - least) / (1 - least) }
	r := ruler{label: label, from: h.largest.Times(least), span: h.largest.Times(1 - least)}
	ticks := r.ticks()
	if r.log = h.decades > 0; r.log {
		ticks = []tick{{place(numeric.Wide{}), "0"}}
		top := log10(h.largest)
		for below := 0.0; below <= h.decades-(top-math.Floor(top)); below += math.Ceil(h.decades / 4) {
			size := pow10(int(math.Floor(top) - below))
			ticks = append(ticks, tick{place(size), display(size, 1)})
			if h.negative {
				ticks = append(ticks, tick{place(size.Neg()), display(size.Neg(), 1)})
			}
		}
	}
	const shades = 201
	shade := func(row, _ int) float64 { return 1 - (1-least)*float64(row)/(shades-1) }
	return &scene{y: side{title: r.title(), ticks: ticks}, image: paint(1, shades, shade)}
}

func (h HeatMap) text(width int) string {
	heat := h.reduce(min(maxTextRows, (width-14)/2))
	if heat.finite == 0 {
		return heading(h.Title, nothingToDraw)
	}
	var out strings.Builder
	out.WriteString(heading(h.Title, fmt.Sprintf("%s: %s down, %s across from %s to %s", shorten(h.Value.Label, 30),
		shorten(h.YLabel, 30), shorten(h.XLabel, 30), heat.columns.name(0), heat.columns.name(len(h.Columns)-1))))
	names, nameWidth := heat.rows.sharedNames(len(heat.cells))
	for i, cells := range heat.cells {
		line := strings.Repeat(" ", nameWidth-table.Width(names[i])) + names[i] + " │"
		for _, x := range cells {
			line += " " + heat.glyph(x)
		}
		out.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	fmt.Fprintf(&out, "Positive . + # and negative , - = for sizes up to %s, %s and %s.\n",
		display(heat.size(1.0/3), 2), display(heat.size(2.0/3), 2), display(heat.largest, 2))
	if len(heat.cells) < len(h.Rows) || len(heat.cells[0]) < len(h.Columns) {
		out.WriteString("Each mark is the value of greatest size in its block.\n")
	}
	return out.String()
}

func (h heat) glyph(x numeric.Wide) string {
	if !x.IsFinite() {
		return " "
	}
	level := min(int(3*math.Abs(h.intensity(x))), 2)
	return [...]string{",-=", "000", ".+#"}[x.Sign()+1][level : level+1]
}
