package figure

import (
	"fmt"
	"slices"

	"github.com/consec/consec"
	"github.com/consec/consec/internal/app/plot"
	"github.com/consec/consec/internal/app/table"
	"github.com/consec/consec/internal/base/numeric"
)

// A RuleResult is one number about a set of run rules, which stands in its Case as the system.
type RuleResult struct {
	Case
	N         int    // for the chance of an alarm
	Rule      string // for a share
	Value     consec.Number
	Simulated bool
	SE        float64
}

func (r RuleResult) point() point { return point{Case: r.Case, y: numeric.Wide(r.Value)} }

// RunLengths draws the mean run length on a log axis, with a line over the shift for each set.
func RunLengths(results []RuleResult) (plot.Figure, error) {
	points := each(results, RuleResult.point)
	return ruleFigure(results, points, plot.Axis{Label: "mean run length", Scale: plot.Log}, numeric.One())
}

// Scales draws the factor on the limits that meets a target.
func Scales(results []RuleResult) (plot.Figure, error) {
	points := each(results, RuleResult.point)
	return ruleFigure(results, points, plot.Axis{Label: "factor on the limits", Scale: plot.Linear}, numeric.Wide{})
}

// Alarms draws the chance of an alarm against n or, for one n, against the shift.
func Alarms(results []RuleResult) (plot.Figure, error) {
	points, label := each(results, RuleResult.point), "chance of an alarm"
	if slices.ContainsFunc(results, func(r RuleResult) bool { return r.N != results[0].N }) {
		for i, p := range points {
			points[i].tags = []string{keyOf(p)}
			points[i].Key, points[i].At = "trials n", numeric.FromInt(results[i].N)
		}
	} else {
		label += fmt.Sprint(" by trial ", results[0].N)
	}
	return ruleFigure(results, points, Tail(label).axis(points), numeric.Wide{}, numeric.One())
}

// Shares draws a bar for each rule or, over a sweep of the shift, a line.
func Shares(results []RuleResult) (plot.Figure, error) {
	points := each(results, RuleResult.point)
	y := plot.Axis{Label: "chance that it fires first", Scale: plot.Linear}
	if !swept(points) {
		for i, r := range results {
			points[i].category = r.Rule
		}
		return figureOf(title(points), barsOf(points, "rule", y))
	}
	for i, r := range results {
		points[i].tags = []string{r.Rule}
	}
	return ruleFigure(results, points, y)
}

// ruleFigure has one panel, with two standard errors on each side of simulated values.
func ruleFigure(results []RuleResult, points []point, y plot.Axis, reach ...numeric.Wide) (plot.Figure, error) {
	caption := func(i int) table.Cell { return table.Number(points[i].y) }
	panel, heading := overKey(points, y, caption, reach...), title(points, tagsOf(points)...)
	if !results[0].Simulated {
		return figureOf(heading, panel)
	}
	lower, upper := slices.Clone(points), slices.Clone(points)
	for i, p := range points {
		margin := numeric.From(2 * results[i].SE)
		lower[i].y, upper[i].y = numeric.Max(numeric.Wide{}, p.y.Sub(margin)), p.y.Add(margin)
	}
	addRanges(panel, lower, upper)
	return figureOf(join(heading, "simulated ± 2 se"), panel)
}
