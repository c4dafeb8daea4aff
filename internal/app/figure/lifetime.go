package figure

import (
	"github.com/consec/consec"
	"github.com/consec/consec/internal/app/plot"
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/lifetime"
)

// A Moment is the lifetime of a system at one time.
type Moment struct {
	System string
	lifetime.Point
}

// Curve draws the reliability, density, hazard and mean residual life over time.
func Curve(moments []Moment) (plot.Figure, error) {
	var points []point
	panel := func(label string, scale plot.Scale, value func(Moment) consec.Number) plot.Panel {
		points = each(moments, func(m Moment) point {
			return point{Case: Case{System: m.System, At: numeric.From(m.T)}, y: numeric.Wide(value(m))}
		})
		return linesOf(points, timeLabel, plot.Axis{Label: label, Scale: scale})
	}
	panels := []plot.Panel{
		panel("reliability", plot.Linear, func(m Moment) consec.Number { return m.Reliability }),
		panel("density", plot.Linear, func(m Moment) consec.Number { return m.Density }),
		panel("hazard rate", plot.Linear, func(m Moment) consec.Number { return m.Hazard }),
		panel("mean residual life", plot.Auto, func(m Moment) consec.Number { return m.MRL }),
	}
	return figureOf(title(points), panels...)
}

// A Sample is one random lifetime of a system.
type Sample struct {
	System string
	Time   float64
}

// Samples draws the share of the samples that outlive each time, as steps.
func Samples(samples []Sample) (plot.Figure, error) {
	points := each(samples, func(s Sample) point { return point{Case: Case{System: s.System, At: numeric.From(s.Time)}} })
	lines := plot.Lines{
		X: plot.Axis{Label: timeLabel},
		Y: plot.Axis{Label: "share of the samples still working", Scale: plot.Linear},
	}
	if crowded(sorted(points, xOf)) {
		lines.X.Scale = plot.Log
	}
	for _, g := range groupBy(points, systemOf) {
		steps := plot.Series{Name: g.name, X: []numeric.Wide{{}}, Y: []numeric.Wide{numeric.One()}}
		for i, time := range sorted(g.points, xOf) {
			steps.X = append(steps.X, time, time)
			steps.Y = append(steps.Y, steps.Y[2*i], numeric.From(1-float64(i+1)/float64(len(g.points))))
		}
		lines.Series = append(lines.Series, steps)
	}
	return figureOf(title(points), lines)
}
