package cli

import (
	"slices"
	"strings"

	"github.com/consec/consec/internal/numeric"
	"github.com/consec/consec/internal/plot"
	"github.com/consec/consec/internal/table"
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
	return rowName(t, 0, slices.DeleteFunc(slices.Clone(columns), func(column string) bool { return varies(t, column) }))
}

func (g group) values(column string) []numeric.Wide {
	at, values := g.table.Index(column), make([]numeric.Wide, len(g.rows))
	for i, row := range g.rows {
		values[i] = plot.Value(g.table.At(row, at))
	}
	return values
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
	case "t":
		return "time t"
	case "mrl":
		return "mean residual life"
	case "jri":
		return "joint importance"
	case "birnbaum":
		return "Birnbaum importance"
	case "barlow_proschan":
		return "Barlow-Proschan importance"
	case "mean":
		return "mean number of trials"
	}
	return column
}

// linesOf draws y against x, with a line for each group.
func linesOf(t *table.Table, x, y string, scale plot.Scale, by ...string) plot.Lines {
	lines := plot.Lines{X: plot.Axis{Label: axisLabel(x)}, Y: plot.Axis{Label: axisLabel(y), Scale: scale}}
	for _, g := range groupBy(t, by...) {
		lines.Series = append(lines.Series, plot.Series{Name: g.name, X: g.values(x), Y: g.values(y)})
	}
	return lines
}

// categories numbers the distinct texts of the rows in order of first appearance.
type categories struct {
	names []string
	index map[string]int
}

func (c *categories) add(name string) int {
	if c.index == nil {
		c.index = map[string]int{}
	}
	if _, known := c.index[name]; !known {
		c.index[name], c.names = len(c.names), append(c.names, name)
	}
	return c.index[name]
}

// barsOf draws a bar of y for each row, placed by its category and coloured by its group.
func barsOf(t *table.Table, label string, category func(row int) string, y string, scale plot.Scale, by ...string) plot.Bars {
	bars := plot.Bars{XLabel: label, Y: plot.Axis{Label: axisLabel(y), Scale: scale}}
	var places categories
	for row := range t.Len() {
		places.add(category(row))
	}
	for _, g := range groupBy(t, by...) {
		heights := slices.Repeat([]numeric.Wide{plot.Missing()}, len(places.names))
		for i, value := range g.values(y) {
			heights[places.add(category(g.rows[i]))] = value
		}
		bars.Series = append(bars.Series, plot.BarSeries{Name: g.name, Values: heights})
	}
	bars.Names = places.names
	return bars
}

// textOf reads one column as the categories of bars.
func textOf(t *table.Table, column string) func(row int) string {
	at := t.Index(column)
	return func(row int) string { return t.At(row, at).String() }
}
