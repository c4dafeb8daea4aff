package cli

import (
	"cmp"
	"slices"

	"github.com/consec/consec/internal/fault"
	"github.com/consec/consec/internal/numeric"
	"github.com/consec/consec/internal/plot"
	"github.com/consec/consec/internal/table"
)

// A drawing makes the figure of a table once that is filled.
type drawing = func() (plot.Figure, error)

func figureOf(heading string, panels ...plot.Panel) (plot.Figure, error) {
	return plot.Figure{Title: heading, Panels: panels}, nil
}

func swept(t *table.Table, key []string) bool { return key != nil && varies(t, key[0]) }

func withSystem(key []string) []string { return append([]string{"system"}, key...) }

// overKey draws a column over a sweep, or else as a bar for each system.
func overKey(t *table.Table, key []string, y string, scale plot.Scale) plot.Panel {
	if swept(t, key) {
		return linesOf(t, key[0], y, scale, "system")
	}
	return barsOf(t, "system", textOf(t, "system"), y, scale)
}

func reliabilityFigure(t *table.Table, key []string) drawing {
	return func() (plot.Figure, error) {
		return figureOf(title(t, withSystem(key)...), overKey(t, key, "reliability", plot.Linear), overKey(t, key, "unreliability", plot.Auto))
	}
}

func waitFigure(t *table.Table, key []string) drawing {
	return func() (plot.Figure, error) {
		return figureOf(title(t, withSystem(key)...), overKey(t, key, "mean", plot.Auto))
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
		scale := plot.Auto
		if kind == "samaniego" {
			scale = plot.Linear
		}
		bars := barsOf(t, "i", textOf(t, "i"), "value", scale, "system")
		first, _ := t.At(0, t.Index("i")).Value()
		bars.Names, bars.First, bars.Y.Label = nil, int(first.Float()), "signature ("+kind+")"
		return figureOf(title(t, "system"), bars)
	}
}

func survivalFigure(t *table.Table, types []string) drawing {
	return func() (plot.Figure, error) {
		if len(types) > 3 {
			return plot.Figure{}, fault.Inputf("a survival signature of %d types cannot be drawn; leave out --plot, or use at most 3 types", len(types))
		}
		last := len(types) - 1
		lines := linesOf(t, types[last], "value", plot.Linear, withSystem(types[:last])...)
		lines.X.Label, lines.Y.Label = "working components of type "+types[last], "survival signature"
		return figureOf(title(t, "system"), lines)
	}
}

func boundsFigure(t *table.Table, key []string) drawing {
	return func() (plot.Figure, error) {
		groups := groupBy(t, "system")
		if !swept(t, key) {
			whole := groupBy(t)[0]
			bars := barsOf(t, "system", textOf(t, "system"), "lower", plot.Linear)
			bars.Y.Label, bars.Series = "reliability", nil
			for _, column := range []string{"lower", "exact", "upper"} {
				bars.Series = append(bars.Series, plot.BarSeries{Name: column, Values: whole.values(column)[:len(bars.Names)]})
			}
			return figureOf(title(t, withSystem(key)...), bars)
		}
		lines := plot.Lines{X: plot.Axis{Label: axisLabel(key[0])}, Y: plot.Axis{Label: "reliability", Scale: plot.Linear}}
		for _, g := range groups {
			x := g.values(key[0])
			lines.Series = append(lines.Series, plot.Series{Name: g.called("exact, within lower and upper"), X: x, Y: g.values("exact"), Lower: g.values("lower"), Upper: g.values("upper")})
			for _, column := range []string{"hunter_worsley", "block"} {
				if y := g.values(column); len(groups) == 1 && slices.ContainsFunc(y, numeric.Wide.IsFinite) {
					lines.Series = append(lines.Series, plot.Series{Name: column, X: x, Y: y})
				}
			}
		}
		return figureOf(title(t, "system"), lines)
	}
}

func importanceFigure(t *table.Table, key []string, measures ...string) drawing {
	return func() (plot.Figure, error) {
		var panels []plot.Panel
		for _, measure := range measures {
			if swept(t, key) {
				panels = append(panels, linesOf(t, key[0], measure, plot.Auto, "system", "component"))
			} else {
				panels = append(panels, barsOf(t, "component", textOf(t, "component"), measure, plot.Auto, "system"))
			}
		}
		return figureOf(title(t, withSystem(key)...), panels...)
	}
}

func jointFigure(t *table.Table, key []string, allPairs bool) drawing {
	return func() (plot.Figure, error) {
		heading, first, second := title(t, withSystem(key)...), textOf(t, "i"), textOf(t, "j")
		switch {
		case swept(t, key):
			return figureOf(title(t, "system", "i", "j"), linesOf(t, key[0], "jri", plot.Auto, "system", "i", "j"))
		case !allPairs:
			return figureOf(heading, barsOf(t, "pair", func(row int) string { return first(row) + ", " + second(row) }, "jri", plot.Auto, "system"))
		}
		var panels []plot.Panel
		for _, g := range groupBy(t, "system") {
			panels = append(panels, heatMap(g, first, second))
		}
		return figureOf(heading, panels...)
	}
}

// heatMap takes the rows of all pairs of one system, in order.
func heatMap(g group, first, second func(row int) string) plot.HeatMap {
	values, labels := g.values("jri"), []string{first(g.rows[0])}
	for len(labels)*(len(labels)-1)/2 < len(values) && len(labels) <= len(values) {
		labels = append(labels, second(g.rows[len(labels)-1]))
	}
	return plot.HeatMap{Title: g.name, XLabel: "component j", YLabel: "component i", Value: plot.Axis{Label: axisLabel("jri")}, Rows: labels, Columns: labels,
		At: func(row, column int) numeric.Wide {
			i, j := min(row, column), max(row, column)
			if at := i*(2*len(labels)-i-1)/2 + j - i - 1; i < j && at < len(values) {
				return values[at]
			}
			return plot.Missing()
		}}
}

func samplesFigure(t *table.Table) drawing {
	return func() (plot.Figure, error) {
		lines := plot.Lines{X: plot.Axis{Label: axisLabel("t")}, Y: plot.Axis{Label: "share of the samples still working", Scale: plot.Linear}}
		for _, g := range groupBy(t, "system") {
			times := g.values("time")
			slices.SortFunc(times, func(a, b numeric.Wide) int { return cmp.Compare(a.Float(), b.Float()) })
			shares := make([]numeric.Wide, len(times))
			for i := range shares {
				shares[i] = numeric.From(1 - float64(i+1)/float64(len(times)))
			}
			lines.Series = append(lines.Series, plot.Series{Name: g.name, X: times, Y: shares})
		}
		return figureOf(title(t, "system"), lines)
	}
}
