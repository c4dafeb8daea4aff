package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/consec/consec/internal/app/plot"
	"github.com/consec/consec/internal/app/table"
	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/numeric"
)

// A drawing makes the figure of a table once that is filled.
type drawing = func() (plot.Figure, error)

func figureOf(heading string, panels ...plot.Panel) (plot.Figure, error) {
	return plot.Figure{Title: heading, Panels: panels}, nil
}

func swept(t *table.Table, key []string) bool { return key != nil && varies(t, key[0]) }

func withSystem(key []string) []string { return append([]string{"system"}, key...) }

// overKey draws a column over a sweep, or else its value for each system on a scale that covers reach.
func overKey(t *table.Table, key []string, y string, scale plot.Scale, reach ...numeric.Wide) plot.Panel {
	switch {
	case swept(t, key):
		return linesOf(t, key[0], y, scale, "system")
	case t.Len() > plot.MaxReadings:
		return barsOf(t, "system", textOf(t, "system"), y, scale)
	}
	readings := plot.Readings{X: plot.Axis{Label: axisLabel(y), Scale: scale}, Reach: reach}
	for row := range t.Len() {
		cell := t.At(row, t.Index(y))
		readings.Rows = append(readings.Rows, plot.Reading{Caption: captionOf(t, row, shown(cell)), Value: plot.Value(cell), Lower: plot.Missing(), Upper: plot.Missing()})
	}
	return readings
}

func shown(cell table.Cell) string { return cell.Display(table.DefaultDigits) }

// captionOf names the system of a row, unless the title does.
func captionOf(t *table.Table, row int, text string) string {
	if varies(t, "system") {
		return textOf(t, "system")(row) + ":  " + text
	}
	return text
}

// smallChance is too small to read off a linear scale.
const smallChance = 0.01

// reliabilityScale is linear unless all of a column is small.
func reliabilityScale(t *table.Table, column string) plot.Scale {
	if sorted := sortedColumn(t, column); len(sorted) > 0 && sorted[len(sorted)-1].Float() < smallChance {
		return plot.Log
	}
	return plot.Linear
}

// unreliabilityScale is logarithmic if any of a column is small, to show what the panel of reliability cannot.
func unreliabilityScale(t *table.Table, column string) plot.Scale {
	if slices.ContainsFunc(sortedColumn(t, column), func(x numeric.Wide) bool { return x.Sign() > 0 && x.Float() < smallChance }) {
		return plot.Log
	}
	return plot.Linear
}

func reliabilityFigure(t *table.Table, key []string) drawing {
	return func() (plot.Figure, error) {
		heading, whole := title(t, withSystem(key)...), []numeric.Wide{{}, numeric.One()}
		panels := []plot.Panel{
			overKey(t, key, "reliability", reliabilityScale(t, "reliability"), whole...),
			overKey(t, key, "unreliability", unreliabilityScale(t, "unreliability"), whole...),
		}
		if lines, ok := panels[1].(plot.Lines); ok && lines.Y.Scale == plot.Log && key[0] != "p" && spansDecades(sortedColumn(t, key[0])) {
			lines.X.Scale = plot.Log // a power of q or t is then a straight line
			panels[1] = lines
		}
		if t.Index("se") >= 0 {
			heading = strings.TrimPrefix(heading+", simulated ± 2 se", ", ")
			for _, panel := range panels {
				addErrors(t, key, panel)
			}
		}
		return figureOf(heading, panels...)
	}
}

func spansDecades(sorted []numeric.Wide) bool {
	sorted = slices.DeleteFunc(sorted, numeric.Wide.IsZero)
	return len(sorted) > 0 && sorted[0].Sign() > 0 && sorted[0].Times(999).Less(sorted[len(sorted)-1])
}

// addErrors puts two standard errors on each side of the simulated chances in a panel.
func addErrors(t *table.Table, key []string, panel plot.Panel) {
	around := func(x numeric.Wide, row int) (lower, upper numeric.Wide) {
		margin := plot.Value(t.At(row, t.Index("se"))).Times(2)
		return numeric.Max(numeric.Wide{}, x.Sub(margin)), numeric.Min(numeric.One(), x.Add(margin))
	}
	switch panel := panel.(type) {
	case plot.Readings:
		for row, r := range panel.Rows {
			panel.Rows[row].Lower, panel.Rows[row].Upper = around(r.Value, row)
		}
	case plot.Lines:
		for i, g := range apart(groupBy(t, "system"), textOf(t, key[0])) {
			series := &panel.Series[i]
			for j, row := range g.rows {
				lower, upper := around(series.Y[j], row)
				series.Lower, series.Upper = append(series.Lower, lower), append(series.Upper, upper)
			}
		}
	}
}

func waitFigure(t *table.Table, key []string) drawing {
	return func() (plot.Figure, error) {
		return figureOf(title(t, withSystem(key)...), overKey(t, key, "mean", plot.Auto, numeric.Wide{}))
	}
}

func curveFigure(t *table.Table) drawing {
	return func() (plot.Figure, error) {
		return figureOf(title(t, "system"), linesOf(t, "t", "reliability", plot.Linear, "system"), linesOf(t, "t", "density", plot.Linear, "system"),
			linesOf(t, "t", "hazard", plot.Linear, "system"), linesOf(t, "t", "mrl", plot.Auto, "system"))
	}
}

func signatureFigure(t *table.Table, kind string) drawing {
	return func() (plot.Figure, error) {
		x, y, scale := "failures i", "chance that the i-th stops it", plot.Linear
		switch kind {
		case "minimal":
			x, y = "power i of p", "minimal signature"
		case "maximal":
			x, y = "power i of q", "maximal signature"
		case "cutsequences":
			y, scale = "cut sequences", plot.Auto
		case "paths":
			x, y, scale = "working components i", "working states", plot.Auto
		}
		bars := barsOf(t, x, textOf(t, "i"), "value", scale, "system")
		bars.First, bars.Y.Label = int(plot.Value(t.At(0, t.Index("i"))).Float()), y
		if scale == plot.Linear {
			cropTails(&bars)
		}
		bars.Names = nil
		return figureOf(title(t, "system"), bars)
	}
}

// cropTails leaves out the bars at both ends that are too low to see, if they would take most of the room.
func cropTails(bars *plot.Bars) {
	const fewBars, visible = 40, 1e-5
	count := len(bars.Names)
	from, to := count, 0
	for _, series := range bars.Series {
		least := peak(series.Values).Times(visible)
		for i, value := range series.Values {
			if least.Less(value.Abs()) {
				from, to = min(from, i), max(to, i+1)
			}
		}
	}
	if from, to = max(0, from-2), min(count, to+2); count <= fewBars || from >= to || 2*(to-from) > count {
		return
	}
	bars.XLabel += fmt.Sprintf(" (the rest of %d are too low to see)", count)
	bars.First += from
	for i, series := range bars.Series {
		bars.Series[i].Values = series.Values[min(from, len(series.Values)):min(to, len(series.Values))]
	}
}

// peak is the greatest finite size among values.
func peak(values []numeric.Wide) (size numeric.Wide) {
	for _, value := range values {
		if value.IsFinite() {
			size = numeric.Max(size, value.Abs())
		}
	}
	return size
}

func survivalFigure(t *table.Table, types []string) drawing {
	return func() (plot.Figure, error) {
		if len(types) > 3 {
			return plot.Figure{}, errs.Inputf("a survival signature of %d types cannot be drawn; leave out --plot, or use at most 3 types", len(types))
		}
		last := len(types) - 1
		lines := linesOf(t, types[last], "value", plot.Linear, withSystem(types[:last])...)
		lines.X.Label, lines.Y.Label = "working components of type "+types[last], "survival signature"
		return figureOf(title(t, "system"), lines)
	}
}

func samplesFigure(t *table.Table) drawing {
	return func() (plot.Figure, error) {
		lines := axesOf(t, "time", "share of the samples still working", plot.Linear)
		for _, g := range groupBy(t, "system") {
			times := g.values("time")
			slices.SortFunc(times, func(a, b numeric.Wide) int { return cmp.Compare(a.Float(), b.Float()) })
			steps := plot.Series{Name: g.name, X: []numeric.Wide{{}}, Y: []numeric.Wide{numeric.One()}}
			for i, time := range times {
				steps.X = append(steps.X, time, time)
				steps.Y = append(steps.Y, steps.Y[2*i], numeric.From(1-float64(i+1)/float64(len(times))))
			}
			lines.Series = append(lines.Series, steps)
		}
		return figureOf(title(t, "system"), lines)
	}
}
