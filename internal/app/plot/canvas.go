package plot

import (
	"image"
	"image/color"

	"github.com/consec/consec/internal/app/table"
)

// A Canvas is a file format that a [Page] is drawn in. Lengths are in points, from the top left.
type Canvas interface {
	Fill(outline []Point, shade color.Color)
	Disc(centre Point, radius float64, shade color.Color)
	Stroke(path []Point, style LineStyle)
	Text(Text)
	Image(Box, image.Image)
}

// A Point is a place on a page.
type Point struct{ X, Y float64 }

// A Box is a rectangle on a page.
type Box struct{ Left, Top, Right, Bottom float64 }

// Width is the length of its top.
func (b Box) Width() float64 { return b.Right - b.Left }

// Height is the length of its side.
func (b Box) Height() float64 { return b.Bottom - b.Top }

func (b Box) centre() Point { return Point{(b.Left + b.Right) / 2, (b.Top + b.Bottom) / 2} }

func (b Box) outline() []Point {
	return []Point{{b.Left, b.Top}, {b.Right, b.Top}, {b.Right, b.Bottom}, {b.Left, b.Bottom}, {b.Left, b.Top}}
}

// A LineStyle has the lengths of its dashes and gaps in turn, or none if it is solid.
type LineStyle struct {
	Color  color.Color
	Width  float64
	Dashes []float64
}

// Text is one line of black lettering, in a font with the widths of Arial.
type Text struct {
	Text string
	Size float64
	// At is on the baseline, and Align is the share of the text that comes before it: 0, 1/2 or 1.
	At    Point
	Align float64
	// Upright text reads from the bottom up.
	Upright bool
}

// The values of Text.Align.
const (
	fromStart  = 0
	fromMiddle = 0.5
	fromEnd    = 1
)

// write puts text on the canvas with its At halfway up the letters, not on the baseline.
func write(c Canvas, t Text) {
	drop := 0.35 * t.Size
	if t.Upright {
		t.At.X += drop
	} else {
		t.At.Y += drop
	}
	if t.Text != "" {
		c.Text(t)
	}
}

// TextWidth measures text without a font, which would add much to the web page. It is exact
// for ASCII in Arial, Helvetica and Liberation Sans, and generous for other letters.
func TextWidth(text string, size float64) float64 {
	thousandths := [...]uint16{ // of the size, from the space to the tilde
		278, 278, 355, 556, 556, 889, 667, 191, 333, 333, 389, 584, 278, 333, 278, 278,
		556, 556, 556, 556, 556, 556, 556, 556, 556, 556, 278, 278, 584, 584, 584, 556,
		1015, 667, 667, 722, 722, 667, 611, 778, 722, 278, 500, 667, 556, 833, 722, 778,
		667, 778, 722, 667, 611, 722, 667, 944, 667, 667, 611, 278, 278, 278, 469, 556,
		333, 556, 556, 500, 556, 556, 278, 556, 556, 222, 222, 500, 222, 833, 556, 556,
		556, 556, 333, 500, 278, 556, 500, 722, 500, 500, 500, 334, 260, 334, 584,
	}
	const other = 700 // for each column that it takes in a terminal
	sum := 0
	for _, r := range text {
		if r >= ' ' && r <= '~' {
			sum += int(thousandths[r-' '])
		} else {
			sum += other * table.Width(string(r))
		}
	}
	return float64(sum) * size / 1000
}

// fitted shortens a name until it fits.
func fitted(name string, size, room float64) string {
	most := 120
	for most > 10 && TextWidth(shorten(name, most), size) > room {
		most -= 2
	}
	return shorten(name, most)
}
