package figure

import (
	"github.com/consec/consec/estimate"
	"github.com/consec/consec/internal/app/plot"
	"github.com/consec/consec/internal/base/numeric"
)

// A StudyRow is the behaviour of one estimator on a system.
type StudyRow struct {
	System string
	estimate.StudyRow
}

// Study draws the mean squared error of each estimator against the size of the sample.
func Study(rows []StudyRow) (plot.Figure, error) {
	points := each(rows, func(r StudyRow) point {
		tags := []string{"method = " + string(r.Method), "parameter = " + string(r.Parameter)}
		return point{Case: Case{System: r.System, At: numeric.FromInt(r.Size)}, tags: tags, y: numeric.Wide(r.MSE)}
	})
	parameter := func(p point) string { return p.tags[1] }
	return figureOf(title(points, parameter), linesOf(points, "size", plot.Axis{Label: "mse"}))
}

// A StressFit is one method's estimate of the reliability of a system.
type StressFit struct {
	System string
	estimate.StressFit
}

// StressFits draws a bar for each method.
func StressFits(fits []StressFit) (plot.Figure, error) {
	points := each(fits, func(f StressFit) point {
		return point{Case: Case{System: f.System}, category: string(f.Method), y: numeric.Wide(f.Value)}
	})
	return figureOf(title(points), barsOf(points, "method", plot.Axis{Label: "estimate", Scale: plot.Linear}))
}
