package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/consec/consec/internal/app/plot"
	"github.com/consec/consec/internal/app/table"
	"github.com/consec/consec/internal/base/numeric"
)

func importanceFigure(t *table.Table, key []string, measures ...string) drawing {
	return func() (plot.Figure, error) {
		var panels []plot.Panel
		for _, measure := range measures {
			if swept(t, key) {
				panels = append(panels, untangled(linesOf(t, key[0], measure, plot.Linear, "system", "component")))
			} else {
				panels = append(panels, barsOf(t, "component", textOf(t, "component"), measure, plot.Auto, "system"))
			}
		}
		return figureOf(title(t, append(withSystem(key), "component")...), panels...)
	}
}

// untangled draws equal curves once, and of many only the greatest, over a band that holds them all.
func untangled(lines plot.Lines) plot.Lines {
	const fewCurves, greatest = 16, 6
	all := len(lines.Series)
	if lines.Series = merged(lines.Series); len(lines.Series) <= fewCurves {
		return lines
	}
	first := lines.Series[0]
	band := plot.Series{Name: fmt.Sprintf("the range of all %d", all), X: first.X, Lower: slices.Clone(first.Y), Upper: slices.Clone(first.Y)}
	for _, series := range lines.Series {
		for i, y := range series.Y[:min(len(series.Y), len(first.Y))] {
			band.Lower[i], band.Upper[i] = numeric.Min(band.Lower[i], y), numeric.Max(band.Upper[i], y)
		}
	}
	slices.SortStableFunc(lines.Series, func(a, b plot.Series) int { return peak(b.Y).Cmp(peak(a.Y)) })
	lines.Series = append(lines.Series[:greatest], band)
	return lines
}

// merged joins the curves that agree to the digits shown, as those of mirror images do.
func merged(all []plot.Series) (distinct []plot.Series) {
	var names [][]string
	index := map[string]int{}
	for _, series := range all {
		var digits strings.Builder
		for _, y := range series.Y {
			digits.WriteString(shown(table.Number(y)) + " ")
		}
		at, known := index[digits.String()]
		if !known {
			at = len(distinct)
			index[digits.String()], distinct, names = at, append(distinct, series), append(names, nil)
		}
		names[at] = append(names[at], series.Name)
	}
	for i := range distinct {
		distinct[i].Name = jointName(names[i])
	}
	return distinct
}

func jointName(names []string) string {
	const label = "component = "
	switch {
	case len(names) > 2:
		return fmt.Sprintf("%s (with %d others)", names[0], len(names)-1)
	case len(names) == 2:
		return names[0] + " and " + strings.TrimPrefix(names[1], label)
	}
	return names[0]
}

func jointFigure(t *table.Table, key []string, allPairs bool) drawing {
	return func() (plot.Figure, error) {
		heading, first, second := title(t, withSystem(key)...), textOf(t, "i"), textOf(t, "j")
		pair := func(row int) string { return first(row) + ", " + second(row) }
		switch {
		case swept(t, key):
			return figureOf(title(t, "system", "i", "j"), untangled(linesOf(t, key[0], "jri", plot.Linear, "system", "i", "j")))
		case !allPairs:
			return figureOf(heading, barsOf(t, "pair", pair, "jri", plot.Auto, "system"))
		}
		var panels []plot.Panel
		for _, g := range groupBy(t, "system") {
			systems := []group{g}
			// A pair comes twice if two components have one name, or else if two systems do.
			if !slices.ContainsFunc(g.rows, func(row int) bool { return first(row) == second(row) }) {
				systems = apart(systems, pair)
			}
			for _, one := range systems {
				panels = append(panels, heatMap(one, first, second))
			}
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
