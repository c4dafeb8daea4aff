package cli

import (
	"slices"

	"github.com/consec/consec/internal/app/plot"
	"github.com/consec/consec/internal/app/table"
	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/numeric"
)

func boundsFigure(t *table.Table, key []string) drawing {
	return func() (plot.Figure, error) {
		heading := title(t, withSystem(key)...)
		switch {
		case len(sortedColumn(t, "lower"))+len(sortedColumn(t, "exact")) == 0:
			return plot.Figure{}, errs.Inputf("no bound covers this system with these components, so there is nothing to draw; consec reliability --method simulation gives an estimate")
		case swept(t, key):
			return figureOf(heading, boundsOver(t, key[0], reliabilityTail), boundsOver(t, key[0], unreliabilityTail))
		case t.Len() > plot.MaxReadings:
			return plot.Figure{}, errs.Inputf("the bounds of %d systems cannot be drawn; leave out --plot, or give at most %d", t.Len(), plot.MaxReadings)
		}
		// Bounds close to 1 differ only in the other tail.
		if upper := sortedColumn(t, "upper"); len(upper) > 0 && upper[len(upper)-1].Float() < 0.5 {
			return figureOf(heading, boundsAt(t, reliabilityTail))
		}
		return figureOf(heading, boundsAt(t, unreliabilityTail))
	}
}

// A chanceTail is one of the two ways to read a table of bounds.
type chanceTail string

const (
	reliabilityTail   chanceTail = "reliability"
	unreliabilityTail chanceTail = "unreliability"
)

// cell reads a column of reliabilities.
func (tail chanceTail) cell(t *table.Table, row int, column string) table.Cell {
	cell := t.At(row, t.Index(column))
	if chance, ok := cell.Chance(); ok && tail == unreliabilityTail {
		return table.Probability(chance.Swap())
	}
	return cell
}

func (tail chanceTail) values(g group, column string) (values []numeric.Wide) {
	for _, row := range g.rows {
		values = append(values, plot.Value(tail.cell(g.table, row, column)))
	}
	return values
}

// ends orders the columns of a lower and an upper bound on the reliability.
func (tail chanceTail) ends(lower, upper string) (least, most string) {
	if tail == unreliabilityTail {
		return upper, lower
	}
	return lower, upper
}

func boundsOver(t *table.Table, x string, tail chanceTail) plot.Lines {
	lines := axesOf(t, x, string(tail), reliabilityScale(t, "upper"))
	if tail == unreliabilityTail {
		lines.Y.Scale = unreliabilityScale(t, "unreliability_upper")
	}
	known := func(values []numeric.Wide) bool { return slices.ContainsFunc(values, numeric.Wide.IsFinite) }
	groups := apart(groupBy(t, "system"), textOf(t, x))
	least, most := tail.ends("lower", "upper")
	for _, g := range groups {
		series := g.curve(g.called("exact, within the proved bounds"), x, tail.values(g, "exact"))
		if series.Lower, series.Upper = tail.values(g, least), tail.values(g, most); !known(series.Y) {
			series.Name = g.called("proved bounds")
		} else if !known(series.Lower) {
			series.Name = g.called("exact")
		}
		lines.Series = append(lines.Series, series)
		if len(groups) == 1 && known(g.values("block")) {
			lines.Series = append(lines.Series, g.curve("Hunter-Worsley bound", x, tail.values(g, "hunter_worsley")), g.curve("block bound", x, tail.values(g, "block")))
		}
	}
	return lines
}

func boundsAt(t *table.Table, tail chanceTail) plot.Readings {
	readings := plot.Readings{X: plot.Axis{Label: string(tail)}}
	add := func(row int, name string, exact table.Cell, lower, upper string) {
		least, most := tail.ends(lower, upper)
		from, to := tail.cell(t, row, least), tail.cell(t, row, most)
		caption := name + " " + shown(from) + " to " + shown(to)
		switch {
		case from.Kind() == table.KindEmpty && exact.Kind() == table.KindEmpty:
			return
		case from.Kind() == table.KindEmpty:
			caption = "exact " + shown(exact)
		case exact.Kind() != table.KindEmpty:
			caption += ", exact " + shown(exact)
		}
		readings.Rows = append(readings.Rows, plot.Reading{Caption: captionOf(t, row, caption), Value: plot.Value(exact), Lower: plot.Value(from), Upper: plot.Value(to)})
	}
	for row := range t.Len() {
		add(row, "proved", tail.cell(t, row, "exact"), "lower", "upper")
	}
	if t.Len() == 1 {
		add(0, "Hunter-Worsley and block", table.Empty(), "hunter_worsley", "block")
	}
	return readings
}
