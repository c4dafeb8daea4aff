package cli

import (
	"slices"
	"strings"

	"github.com/consec/consec/internal/app/plot"
	"github.com/consec/consec/internal/app/table"
	"github.com/consec/consec/internal/base/numeric"
)

// A group is the rows of a table that agree in some columns.
type group struct {
	table *table.Table
	name  string
	rows  []int
}

// groupBy splits a table by those of the columns that vary, in order of first appearance.
func groupBy(t *table.Table, columns ...string) []group {
	columns = slices.DeleteFunc(slices.Clone(columns), func(column string) bool { return !varies(t, column) })
	var groups []group
	index := map[string]int{}
	for row := range t.Len() {
		name := rowName(t, row, columns)
		if _, known := index[name]; !known {
			index[name], groups = len(groups), append(groups, group{table: t, name: name})
		}
		groups[index[name]].rows = append(groups[index[name]].rows, row)
	}
	return groups
}

func varies(t *table.Table, column string) bool {
	at := t.Index(column)
	for row := 1; row < t.Len(); row++ {
		if t.At(row, at) != t.At(0, at) {
			return true
		}
	}
	return false
}

func rowName(t *table.Table, row int, columns []string) string {
	parts := make([]string, len(columns))
	for i, column := range columns {
		if parts[i] = t.At(row, t.Index(column)).String(); column != "system" {
			parts[i] = column + " = " + parts[i]
		}
	}
	return strings.Join(parts, ", ")
}

// title names what all rows share among the columns.
func title(t *table.Table, columns ...string) string {
	if t.Len() == 0 {
		return ""
	}
	return rowName(t, 0, slices.DeleteFunc(slices.Clone(columns), func(column string) bool { return varies(t, column) }))
}

func (g group) values(column string) []numeric.Wide {
	at, values := g.table.Index(column), make([]numeric.Wide, len(g.rows))
	for i, row := range g.rows {
		values[i] = plot.Value(g.table.At(row, at))
	}
	return values
}

// apart splits groups that have only their name in common, such as two
// components both called "pump": the second row with a key goes to a second group.
func apart(groups []group, key func(row int) string) (parts []group) {
	for _, g := range groups {
		first, seen := len(parts), map[string]int{}
		for _, row := range g.rows {
			at := first + seen[key(row)]
			if seen[key(row)]++; at == len(parts) {
				parts = append(parts, group{table: g.table, name: g.name})
			}
			parts[at].rows = append(parts[at].rows, row)
		}
	}
	return parts
}

// called joins the name of the group to that of one of its curves.
func (g group) called(curve string) string { return strings.TrimPrefix(g.name+": "+curve, ": ") }

// axisLabel says what a column is.
func axisLabel(column string) string {
	switch column {
	case "p":
		return "component reliability p"
	case "q":
		return "component unreliability q"
	case "t", "time":
		return "time t"
	case "mrl":
		return "mean residual life"
	case "jri":
		return "joint importance"
	case "birnbaum":
		return "Birnbaum importance"
	case "barlow_proschan":
		return "Barlow-Proschan importance"
	case "criticality":
		return "criticality importance"
	case "hazard":
		return "hazard rate"
	case "mean":
		return "mean number of trials"
	}
	return column
}

// linesOf draws y against x, with a line for each group.
func linesOf(t *table.Table, x, y string, scale plot.Scale, by ...string) plot.Lines {
	lines := axesOf(t, x, y, scale)
	for _, g := range apart(groupBy(t, by...), textOf(t, x)) {
		lines.Series = append(lines.Series, g.curve(g.name, x, g.values(y)))
	}
	return lines
}

func axesOf(t *table.Table, x, y string, scale plot.Scale) plot.Lines {
	lines := plot.Lines{X: plot.Axis{Label: axisLabel(x)}, Y: plot.Axis{Label: axisLabel(y), Scale: scale}}
	if crowded(sortedColumn(t, x)) {
		lines.X.Scale = plot.Log
	}
	return lines
}

// crowded reports whether a linear axis would squeeze half of some positive values into a sliver.
func crowded(sorted []numeric.Wide) bool {
	if len(sorted) < 4 || sorted[0].Sign() <= 0 {
		return false
	}
	return sorted[len(sorted)/2].Less(sorted[len(sorted)-1].Times(0.15))
}

// sortedColumn returns the finite values of a column, least first.
func sortedColumn(t *table.Table, column string) (values []numeric.Wide) {
	for _, g := range groupBy(t) {
		values = slices.DeleteFunc(g.values(column), func(x numeric.Wide) bool { return !x.IsFinite() })
	}
	slices.SortFunc(values, numeric.Wide.Cmp)
	return values
}

// curve marks its points where they are so few that the line between them is only a guide.
func (g group) curve(name, x string, y []numeric.Wide) plot.Series {
	const fewPoints = 12
	series := plot.Series{Name: name, X: g.values(x), Y: y}
	if len(y) <= fewPoints {
		series.Mark = plot.LineAndDots
	}
	return series
}

// barsOf draws a bar of y for each row, placed by its category and coloured by its group.
func barsOf(t *table.Table, label string, category func(row int) string, y string, scale plot.Scale, by ...string) plot.Bars {
	type place struct {
		name      string
		namesakes int // before it in its group
	}
	bars, index := plot.Bars{XLabel: label, Y: plot.Axis{Label: axisLabel(y), Scale: scale}}, map[place]int{}
	for _, g := range groupBy(t, by...) {
		heights, seen := slices.Repeat([]numeric.Wide{plot.Missing()}, len(bars.Names)), map[string]int{}
		for i, value := range g.values(y) {
			name := category(g.rows[i])
			at := place{name, seen[name]}
			if _, known := index[at]; !known {
				index[at], bars.Names, heights = len(bars.Names), append(bars.Names, name), append(heights, value)
			}
			heights[index[at]] = value
			seen[name]++
		}
		bars.Series = append(bars.Series, plot.BarSeries{Name: g.name, Values: heights})
	}
	return bars
}

// textOf reads one column as the categories of bars.
func textOf(t *table.Table, column string) func(row int) string {
	at := t.Index(column)
	return func(row int) string { return t.At(row, at).String() }
}
