package estimate

import (
	"cmp"
	"math"
	"slices"

	"github.com/consec/consec/estimate/internal/newton"
	"github.com/consec/consec/law"
)

// A landmark is a point that the starting law should pass near: a time, and the log
// cumulative hazard that a component must have by then for as many systems to have
// failed as did. If half of the series systems of 10 have failed by 500, a component
// has the cumulative hazard log(2)/10 there.
type landmark struct{ time, logCumulative float64 }

// landmarks are the first, the middle and the last failure.
type landmarks struct{ first, middle, last landmark }

func (p problem) landmarks() (marks landmarks, err error) {
	spare := 0.0
	if slices.ContainsFunc(p.data, Record.truncated) {
		spare = 1 // or an early failure among the few that have entered would leave nothing for the later ones
	}
	steps := kaplanMeier(p.data, spare)
	if steps[0].Time == 0 { // it has no logarithm, so any later time must do
		last := p.data[len(p.data)-1]
		steps[0].Time = max(last.From, math.SmallestNonzeroFloat64)
		if len(steps) > 1 {
			steps = steps[1:]
		}
	}
	first, last := steps[0], steps[len(steps)-1]
	middle := first
	for _, middle = range steps {
		if middle.After >= last.After/2 {
			break
		}
	}
	mark := func(step Step) landmark {
		failed := min((step.Before+step.After)/2, 1-1e-12)
		x, failure := p.curve.Solve(math.Log(failed / (1 - failed)))
		err = cmp.Or(err, failure)
		return landmark{step.Time, logCumulativeOf(x)}
	}
	return landmarks{mark(first), mark(middle), mark(last)}, err
}

// starts returns where to search from, and the widths for newton.Start. The first
// start passes nearest to the landmarks. That needs no likelihood, and so keeps
// out of the far tails of the system, where the curve is costly.
func (p problem) starts(at coordinates, marks landmarks) (starts []newton.Point, widths newton.Point) {
	start := newton.Point{marks.middle.logCumulative, 0}
	if p.candidate.freesScale() {
		widths[0] = p.curve.width
	}
	if !p.candidate.freesShape() {
		return []newton.Point{start}, widths
	}
	if widths[1] = 1; !p.candidate.freesScale() {
		widths[1] = p.curve.width
	}
	if p.candidate.Family == Lomax && p.candidate.freesScale() {
		// Its likelihood can have two peaks, and is flat for a shape far above the cumulative hazard.
		u := start[0]
		return []newton.Point{{u, u + 1}, {u, u - 2}, {u, u + 4}}, widths
	}
	least := math.Inf(1)
	for _, grid := range []struct{ reach, step float64 }{{36, 1}, {0.75, 0.25}} {
		centre := start[1]
		for offset := 0.0; offset <= grid.reach; offset += grid.step {
			for _, logShape := range []float64{centre + offset, centre - offset} {
				v, _ := at(newton.Point{start[0], logShape})
				if miss := marks.missedBy(p.candidate.Family.law(v)); miss < least-1e-6 {
					least, start[1] = miss, logShape
				}
			}
		}
	}
	return []newton.Point{start}, widths
}

func (m landmarks) missedBy(component law.Law) (miss float64) {
	if law.Validate(component) != nil {
		return math.Inf(1)
	}
	for _, mark := range []landmark{m.first, m.middle, m.last} {
		// A failure at the very start of the law says nothing of its shape.
		if from, _ := component.Support(); mark.time > from {
			gap := logCumulativeOf(logitAt(component, mark.time)) - mark.logCumulative
			miss += gap * gap
		}
	}
	return miss
}
