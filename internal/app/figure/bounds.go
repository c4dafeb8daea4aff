package figure

import (
	"slices"
	"strings"

	"github.com/consec/consec/internal/app/plot"
	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/reliability"
)

// An Enclosure is the bounds on the reliability of a case.
type Enclosure struct {
	Case
	reliability.Enclosure
}

// A bound picks one of the results of an enclosure.
type bound func(Enclosure) *reliability.Result

func exact(e Enclosure) *reliability.Result         { return e.Exact }
func lowerBound(e Enclosure) *reliability.Result    { return e.Lower }
func upperBound(e Enclosure) *reliability.Result    { return e.Upper }
func hunterWorsley(e Enclosure) *reliability.Result { return e.HunterWorsley }
func blockBound(e Enclosure) *reliability.Result    { return e.Block }

// Bounds draws bands over a sweep, or else an interval for each system.
func Bounds(all []Enclosure) (plot.Figure, error) {
	points := Working.points(all, upperBound)
	heading := title(points)
	switch {
	case !slices.ContainsFunc(all, func(e Enclosure) bool { return e.Lower != nil || e.Exact != nil }):
		return plot.Figure{}, errs.Inputf("no bound covers this system with these components, so there is nothing to draw; " +
			"consec reliability --method simulation gives an estimate")
	case swept(points):
		return figureOf(heading, Working.bands(all), Failing.bands(all))
	case len(all) > plot.MaxReadings:
		return plot.Figure{}, errs.Inputf("the bounds of %d systems cannot be drawn; leave out --plot, or give at most %d",
			len(all), plot.MaxReadings)
	}
	// Bounds close to 1 differ only in the other tail.
	uppers := sorted(points, yOf)
	if len(uppers) > 0 && uppers[len(uppers)-1].Float() < 0.5 {
		return figureOf(heading, Working.intervals(all))
	}
	return figureOf(heading, Failing.intervals(all))
}

func (tail Tail) points(all []Enclosure, pick bound) []point {
	return each(all, func(e Enclosure) point { return point{Case: e.Case, y: plot.Value(tail.Cell(pick(e)))} })
}

// ends orders a lower and an upper bound on the reliability by the size of this tail.
func (tail Tail) ends(lower, upper bound) (least, most bound) {
	if tail == Failing {
		return upper, lower
	}
	return lower, upper
}

func (tail Tail) bands(all []Enclosure) plot.Lines {
	least, most := tail.ends(lowerBound, upperBound)
	points, upper := tail.points(all, exact), tail.points(all, most)
	lines := linesOf(points, keyLabel(points), tail.axis(upper))
	addBands(lines, tail.points(all, least), upper)
	known := func(values []numeric.Wide) bool { return slices.ContainsFunc(values, numeric.Wide.IsFinite) }
	for i, series := range lines.Series {
		name := "exact, within the proved bounds"
		if !known(series.Y) {
			name = "proved bounds"
		} else if !known(series.Lower) {
			name = "exact"
		}
		lines.Series[i].Name = strings.TrimPrefix(series.Name+": "+name, ": ")
	}
	first, second := seriesOf(tail.points(all, hunterWorsley))[0], seriesOf(tail.points(all, blockBound))[0]
	if len(lines.Series) == 1 && known(second.Y) {
		first.Name, second.Name = "Hunter-Worsley bound", "block bound"
		lines.Series = append(lines.Series, first, second)
	}
	return lines
}

func (tail Tail) intervals(all []Enclosure) plot.Readings {
	readings, points := plot.Readings{X: plot.Axis{Label: string(tail)}}, tail.points(all, exact)
	add := func(i int, name string, value *reliability.Result, lower, upper bound) {
		least, most := tail.ends(lower, upper)
		at, from, to := tail.Cell(value), tail.Cell(least(all[i])), tail.Cell(most(all[i]))
		caption := name + " " + shown(from.LowerBound()) + " to " + shown(to.UpperBound())
		switch {
		case least(all[i]) == nil && value == nil:
			return
		case least(all[i]) == nil:
			caption = "exact " + shown(at)
		case value != nil:
			caption += ", exact " + shown(at)
		}
		readings.Rows = append(readings.Rows, plot.Reading{
			Caption: captionOf(points, i, caption),
			Value:   plot.Value(at),
			Lower:   plot.Value(from),
			Upper:   plot.Value(to),
		})
	}
	for i, e := range all {
		add(i, "proved", e.Exact, lowerBound, upperBound)
	}
	if len(all) == 1 {
		add(0, "Hunter-Worsley and block", nil, hunterWorsley, blockBound)
	}
	return readings
}
