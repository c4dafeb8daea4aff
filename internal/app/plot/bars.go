package plot

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/consec/consec/internal/app/table"
	"github.com/consec/consec/internal/base/numeric"
)

// Bars is a panel with a group of bars for each category, one from each series.
type Bars struct {
	Title, XLabel string
	Y             Axis
	Names         []string // of the categories; without them they are numbered from First
	First         int
	Series        []BarSeries
}

// BarSeries is a value for each category.
type BarSeries struct {
	Name   string
	Values []numeric.Wide
}

// maxBars is the most that a picture shows one by one; more merge into a skyline.
const maxBars = 200

// layout returns the categories, the ruler, and where on it the bars stand.
func (b Bars) layout() (c categories, r ruler, base float64) {
	c = categories{b.Names, b.First, len(b.Names)}
	var sets [][]numeric.Wide
	for _, s := range b.Series {
		sets, c.count = append(sets, s.Values), max(c.count, len(s.Values))
	}
	if r = newRuler(b.Y, append(sets, []numeric.Wide{{}})...); !r.log {
		return c, r, r.place(numeric.Wide{})
	}
	foot := r.span.Times(0.05) // or the least value would have no bar
	r.from, r.span = r.from.Sub(foot), r.span.Add(foot)
	return c, r, 0
}

func (s BarSeries) hasValues() bool { return slices.ContainsFunc(s.Values, numeric.Wide.IsFinite) }

// extremes returns the least and the greatest finite value in a range, or Missing.
func (s BarSeries) extremes(from, to int) (least, most numeric.Wide) {
	found := surveyOf([][]numeric.Wide{s.Values[min(from, len(s.Values)):min(to, len(s.Values))]})
	if found.finite == 0 {
		return Missing(), Missing()
	}
	return found.least, found.most
}

func orElse(place, fallback float64) float64 {
	if math.IsNaN(place) {
		return fallback
	}
	return place
}

func (b Bars) scene() scene {
	c, r, base := b.layout()
	out := scene{title: b.Title, x: side{title: shorten(b.XLabel, 55), ticks: c.ticks()}, y: r.side()}
	for j, s := range b.Series {
		if s.Name != "" {
			out.legend = append(out.legend, entry{name: s.Name, fill: pen(j).color()})
		}
		if !s.hasValues() {
			continue
		}
		out.edges = []stroke{{[]spot{{0, base}, {1, base}}, black}}
		if c.count*len(b.Series) > maxBars {
			s.addSkyline(&out, pen(j), len(b.Series) > 1, c, r, base)
			continue
		}
		group := min(0.8/float64(c.count), 0.15*float64(len(b.Series)))
		width := group / float64(len(b.Series))
		for i, value := range s.Values {
			left, top := (float64(i)+0.5)/float64(c.count)-group/2+float64(j)*width, orElse(r.place(value), base)
			if top == base { // some viewers draw an empty bar as a hairline
				continue
			}
			out.areas = append(out.areas, area{[]spot{{left, base}, {left, top}, {left + width, top}, {left + width, base}}, pen(j).color()})
		}
	}
	return out
}

// addSkyline draws the outline of many bars. Where series overlap, it is see-through and has an edge.
func (s BarSeries) addSkyline(out *scene, pen pen, overlaps bool, c categories, r ruler, base float64) {
	var tops, bottoms []spot
	parts := c.count / (1 + (c.count-1)/(resolution/2)) // of nearly equal size, or they would show as stripes
	for i := range parts {
		from, to := c.share(i, parts)
		least, most := s.extremes(from, to)
		top, bottom := max(base, orElse(r.place(most), base)), min(base, orElse(r.place(least), base))
		left, right := float64(from)/float64(c.count), float64(to)/float64(c.count)
		tops, bottoms = append(tops, spot{left, top}, spot{right, top}), append(bottoms, spot{left, bottom}, spot{right, bottom})
	}
	slices.Reverse(bottoms)
	shape := area{slices.Concat(tops, bottoms), pen.color()}
	if overlaps {
		shape.color, out.strokes = pen.tint(), append(out.strokes, stroke{shape.outline, pen})
	}
	out.areas = append(out.areas, shape)
}

// maxTextRows is the most categories that a terminal shows one by one.
const maxTextRows = 50

func (b Bars) text(width int) string {
	if !slices.ContainsFunc(b.Series, BarSeries.hasValues) {
		return heading(b.Title, nothingToDraw)
	}
	c, r, base := b.layout()
	parts := min(c.count, maxTextRows)
	names, nameWidth := c.sharedNames(parts)
	length := max(10, width-nameWidth-16)
	column := func(place float64) int { return int(math.Round(orElse(place, base) * float64(length))) }
	var rows, legend strings.Builder
	for i, name := range names {
		for j, s := range b.Series {
			least, value := s.extremes(c.share(i, parts))
			if value.Abs().Less(least.Abs()) {
				value = least
			}
			foot, tip := column(base), column(r.place(value))
			row := fmt.Sprintf("%s%s │%s%s %s", strings.Repeat(" ", nameWidth-table.Width(name)), name,
				strings.Repeat(" ", min(foot, tip)), strings.Repeat(barGlyph(j), max(foot-tip, tip-foot)), display(value, 4))
			rows.WriteString(strings.TrimRight(row, " ") + "\n")
			name = ""
		}
	}
	for j, s := range b.Series {
		if s.Name != "" {
			fmt.Fprintf(&legend, "%s %s\n", barGlyph(j), shorten(s.Name, width-2))
		}
	}
	if parts < c.count {
		legend.WriteString("Each bar is the value of greatest size in its range.\n")
	}
	return heading(b.Title, r.title()+" by "+shorten(b.XLabel, 55)) + rows.String() + legend.String()
}

func barGlyph(series int) string {
	return [...]string{"█", "░", "▓", "#", "▒", "=", "+"}[series%7]
}
