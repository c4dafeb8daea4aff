package figure

import (
	"slices"

	"github.com/consec/consec"
	"github.com/consec/consec/internal/app/plot"
	"github.com/consec/consec/internal/app/table"
	"github.com/consec/consec/internal/base/numeric"
)

const timeLabel = "time t"

// keyLabel says what the key of some points is.
func keyLabel(points []point) string {
	switch key := points[0].Key; key {
	case "p":
		return "component reliability p"
	case "q":
		return "component unreliability q"
	case "t":
		return timeLabel
	default:
		return key
	}
}

// linesOf draws a line for each system and set of tags.
func linesOf(points []point, xLabel string, y plot.Axis) plot.Lines {
	lines := plot.Lines{X: plot.Axis{Label: xLabel}, Y: y}
	if crowded(sorted(points, xOf)) {
		lines.X.Scale = plot.Log
	}
	lines.Series = seriesOf(points)
	return lines
}

// seriesOf marks the points of a line where they are so few that the line between them is only a guide.
func seriesOf(points []point) []plot.Series {
	const fewPoints = 12
	groups := groupBy(points, append([]func(point) string{systemOf}, tagsOf(points)...)...)
	return each(apart(groups, xOf), func(g group) plot.Series {
		series := plot.Series{Name: g.name, X: each(g.points, xOf), Y: each(g.points, yOf)}
		if len(g.points) <= fewPoints {
			series.Mark = plot.LineAndDots
		}
		return series
	})
}

// crowded reports whether a linear axis would squeeze half of some positive values into a sliver.
func crowded(ascending []numeric.Wide) bool {
	if len(ascending) < 4 || ascending[0].Sign() <= 0 {
		return false
	}
	return ascending[len(ascending)/2].Less(ascending[len(ascending)-1].Times(0.15))
}

// addBands puts a band around each line. Its edges are the same points as the lines have, with other values.
func addBands(lines plot.Lines, lower, upper []point) {
	below, above := seriesOf(lower), seriesOf(upper)
	for i := range lines.Series {
		lines.Series[i].Lower, lines.Series[i].Upper = below[i].Y, above[i].Y
	}
}

// barsOf draws a bar for each point, placed by its category and coloured by its system.
func barsOf(points []point, xLabel string, y plot.Axis) plot.Bars {
	type place struct {
		name      string
		namesakes int // before it in its group
	}
	bars, index := plot.Bars{XLabel: xLabel, Y: y}, map[place]int{}
	for _, g := range groupBy(points, systemOf) {
		heights := slices.Repeat([]numeric.Wide{plot.Missing()}, len(bars.Names))
		seen := map[string]int{}
		for _, p := range g.points {
			at := place{p.category, seen[p.category]}
			seen[p.category]++
			if _, known := index[at]; !known {
				index[at] = len(bars.Names)
				bars.Names, heights = append(bars.Names, p.category), append(heights, p.y)
			}
			heights[index[at]] = p.y
		}
		bars.Series = append(bars.Series, plot.BarSeries{Name: g.name, Values: heights})
	}
	return bars
}

// overKey draws points over their sweep, or else the value of each system on a scale that covers reach.
// The caption of the point at an index is its value in writing.
func overKey(points []point, y plot.Axis, caption func(index int) table.Cell, reach ...numeric.Wide) plot.Panel {
	switch {
	case swept(points):
		return linesOf(points, keyLabel(points), y)
	case len(points) > plot.MaxReadings:
		return barsOf(each(points, func(p point) point { return point{category: p.System, y: p.y} }), "system", y)
	}
	readings := plot.Readings{X: y, Reach: reach}
	for i, p := range points {
		readings.Rows = append(readings.Rows, plot.Reading{
			Caption: captionOf(points, i, shown(caption(i))),
			Value:   p.y,
			Lower:   plot.Missing(),
			Upper:   plot.Missing(),
		})
	}
	return readings
}

// captionOf names the system of a point, unless the title does.
func captionOf(points []point, index int, text string) string {
	if varies(points, systemOf) {
		return points[index].System + ":  " + text
	}
	return text
}

// A Value is one number about a case.
type Value struct {
	Case
	Value consec.Number
}

// Values returns the figure of one quantity: over the sweep if there is one, and else for each system.
func Values(quantity string) func([]Value) (plot.Figure, error) {
	return func(values []Value) (plot.Figure, error) {
		points := each(values, func(v Value) point { return point{Case: v.Case, y: numeric.Wide(v.Value)} })
		caption := func(i int) table.Cell { return table.Number(points[i].y) }
		return figureOf(title(points), overKey(points, plot.Axis{Label: quantity}, caption, numeric.Wide{}))
	}
}
