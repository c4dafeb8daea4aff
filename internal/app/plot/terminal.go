package plot

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/guptarohit/asciigraph"

	"github.com/consec/consec/internal/base/numeric"
)

const (
	textHeight   = 15
	defaultWidth = 80
)

// WriteText draws the figure in characters, without colour, for a terminal of about that width (0 for 80).
func (f Figure) WriteText(w io.Writer, width int) error {
	width = min(max(cmp.Or(width, defaultWidth), 40), 160)
	var panels []string
	for _, panel := range f.Panels {
		panels = append(panels, panel.text(width))
	}
	_, err := io.WriteString(w, heading(f.Title)+strings.Join(panels, "\n"))
	return err
}

// heading puts each text that is not empty on a line.
func heading(texts ...string) (lines string) {
	for _, text := range texts {
		if text != "" {
			lines += shorten(text, 160) + "\n"
		}
	}
	return lines
}

func (c chart) text(width int) string {
	labelWidth := 0
	for row := range textHeight + 1 {
		labelWidth = max(labelWidth, len(c.y.reading(float64(row)/textHeight)))
	}
	columns := max(16, width-labelWidth-8)
	var (
		curves [][]float64
		glyphs []asciigraph.CharSet
		legend string
	)
	add := func(name string, spots []spot, joined bool, set asciigraph.CharSet) {
		if slices.ContainsFunc(spots, spot.isShown) {
			curves, glyphs = append(curves, resample(spots, columns, joined)), append(glyphs, set)
			if name != "" {
				legend += set.Horizontal + " " + shorten(name, width-2) + "\n"
			}
		}
	}
	for i, s := range c.Series {
		band := s.Name
		if slices.ContainsFunc(s.Y, numeric.Wide.IsFinite) {
			band = strings.TrimPrefix(s.Name+": the band", ": ")
		}
		add(band, c.spots(s.X, s.Lower), true, glyphSet("·"))
		add("", c.spots(s.X, s.Upper), true, glyphSet("·"))
		add(s.Name, c.spots(s.X, s.Y), s.Mark != Dots, pen(i).glyphs(s.Mark))
	}
	if curves == nil {
		return heading(c.Title, nothingToDraw)
	}
	graph := asciigraph.PlotMany(curves, asciigraph.Height(textHeight), asciigraph.LowerBound(0), asciigraph.UpperBound(1),
		asciigraph.SeriesChars(glyphs...), asciigraph.YAxisValueFormatter(c.y.reading))
	return heading(c.Title, c.y.title()) + graph + "\n" + c.x.textAxis(labelWidth+3, columns) + legend
}

func (p pen) glyphs(mark Mark) asciigraph.CharSet {
	if mark == Dots {
		return glyphSet([...]string{"o", "●", "x", "+"}[p%4])
	} else if p == 0 {
		set := asciigraph.DefaultCharSet
		set.StartCap, set.EndCap = " ", "•"
		return set
	}
	return glyphSet([...]string{"*", "+", "x", "#", "@", "%", "=", "~"}[(p-1)%8])
}

// glyphSet has no start cap, because asciigraph draws it a column before the point.
func glyphSet(glyph string) asciigraph.CharSet {
	set := asciigraph.CreateCharSet(glyph)
	set.StartCap = " "
	return set
}

// resample gives the height of a curve in each column, and one NaN more, without which the last is not drawn.
func resample(spots []spot, columns int, joined bool) []float64 {
	heights := slices.Repeat([]float64{math.NaN()}, columns+1)
	misses := slices.Repeat([]float64{math.Inf(1)}, columns)
	last := float64(columns - 1)
	for i, s := range spots {
		if !s.isShown() {
			continue
		}
		if column := min(max(math.Round(s.x*last), 0), last); math.Abs(s.x*last-column) < misses[int(column)] {
			heights[int(column)], misses[int(column)] = s.y, math.Abs(s.x*last-column)
		}
		if !joined || i == 0 || !spots[i-1].isShown() {
			continue
		}
		for before, column := spots[i-1], max(0, math.Ceil(spots[i-1].x*last)); column < min(s.x*last, last); column++ {
			heights[int(column)], misses[int(column)] = before.y+(s.y-before.y)*(column/last-before.x)/(s.x-before.x), 0
		}
	}
	for i, height := range heights {
		heights[i] = min(max(height, 0), 1)
	}
	return heights
}

// textAxis draws the horizontal axis, with those of its ticks that have room for a label.
func (r ruler) textAxis(indent, columns int) string {
	line, labels := []rune(strings.Repeat("─", columns)), ""
	for _, t := range r.ticks() {
		column := min(max(int(math.Round(t.at*float64(columns-1))), 0), columns-1)
		if start := indent + column - len(t.label)/2; t.label != "" && start > len(labels) {
			line[column], labels = '┬', fmt.Sprintf("%-*s%s", start, labels, t.label)
		}
	}
	return fmt.Sprintf("%*s%s\n%s\n%*s\n", indent, "└", string(line), labels, indent+(columns+len(r.title()))/2, r.title())
}
