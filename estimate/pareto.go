package estimate

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/consec/consec/estimate/internal/newton"
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/base/special"
)

// The Pareto scale is where lifetimes start, so it cannot pass the first
// failure. If one component can stop the system, the likelihood may be greatest
// at that very bound, or at a kink where the scale passes an inspection.
// Otherwise the density starts at 0, and the maximum lies a little short of the
// bound. So the search is for a change of sign in the slope of the profile
// likelihood, over the log of the gap log(bound/scale).

const leastGap, greatestGap = 1e-10, 500

// atBoundary reports whether an estimated Pareto scale sits on the first failure.
func (c Candidate) atBoundary(v values, data []Record) bool {
	first := data[slices.IndexFunc(data, func(r Record) bool { return !r.suspended() })]
	return c.Family == Pareto && c.freesScale() && v.scale >= first.To*(1-1e-9)
}

// paretoCoordinates are the first of hazardCoordinates, and the log of the gap.
func paretoCoordinates(c Candidate, bound, anchor float64) coordinates {
	return func(p newton.Point) (values, error) {
		gap := math.Exp(p[1])
		v := values{c.Fixed[Shape], bound * math.Exp(-gap)}
		if c.freesShape() {
			v.shape = math.Exp(p[0]) / (special.LogRatio(anchor, bound) + gap)
		}
		return v, nil
	}
}

func (p problem) paretoLikelihood(ctx context.Context, marks landmarks) (solution, error) {
	bound, anchor := marks.first.time, marks.middle.time
	for _, r := range p.data {
		if marks.middle.time == bound {
			anchor = max(anchor, r.From)
		}
	}
	at := paretoCoordinates(p.candidate, bound, anchor)
	f := p.objective(ctx, at)
	var widths newton.Point
	if p.candidate.freesShape() {
		widths[0] = p.curve.width
	}
	search := newton.Start(newton.Point{marks.middle.logCumulative, 0}, widths)
	least, greatest := math.Log(leastGap), math.Log(greatestGap)
	logGap, err := numeric.Root(profileFall(f, search), p.firstLogGap(marks), 0.5, least, greatest, 1e-8)
	if errors.Is(err, numeric.ErrNoRoot) {
		if logGap > least {
			return solution{}, p.explain(newton.ErrNoMaximum)
		}
		logGap, err = math.Inf(-1), nil
	}
	if search.At[1] = logGap; err == nil {
		err = search.Climb(f)
	}
	if err != nil {
		return solution{}, p.explain(err)
	}
	v, err := at(search.At)
	return solution{v, func() (uncertainty, error) {
		vectors, err := newton.Start(search.At, newton.Point{widths[0], min(1, 10*p.curve.width)}).Spread(f)
		if errors.Is(err, newton.ErrNoMaximum) {
			// At the bound the scale converges so much faster than the shape that it counts as known.
			vectors, err = search.Spread(f)
		}
		if err != nil {
			return nil, p.explain(err)
		}
		return uncertaintyOf(at, search.At, vectors, p.weight())
	}}, err
}

// profileFall is how fast the likelihood, at its best shape, falls with the log
// of the gap. At that shape, a change in the shape adds nothing to the slope.
func profileFall(f newton.Objective, search *newton.Search) func(logGap float64) (float64, error) {
	return func(logGap float64) (float64, error) {
		search.At[1] = logGap
		if err := search.Climb(f); err != nil {
			return 0, err
		}
		step := newton.Point{0, max(1e-6, 1e-12/math.Exp(logGap))}
		narrower, errNarrower := f(search.At.Plus(-1, step))
		wider, errWider := f(search.At.Plus(1, step))
		return (narrower - wider) / step[1], cmp.Or(errNarrower, errWider)
	}
}

// firstLogGap draws the cumulative hazard, a line in log time, through the landmarks.
func (p problem) firstLogGap(marks landmarks) float64 {
	first, last := math.Exp(marks.first.logCumulative), math.Exp(marks.last.logCumulative)
	shape := p.candidate.Fixed[Shape]
	if shape == 0 {
		shape = (last - first) / special.LogRatio(marks.last.time, marks.first.time)
	}
	if !(shape > 0) {
		return 0
	}
	return math.Log(first / shape)
}
