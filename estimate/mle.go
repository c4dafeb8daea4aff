package estimate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/consec/consec/estimate/internal/newton"
	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/base/special"
	"github.com/consec/consec/law"
)

// A solution is a point estimate. Its uncertainty is worked out on demand,
// since a study has no use for it.
type solution struct {
	values      values
	uncertainty func() (uncertainty, error)
}

// coordinates give the parameters at each point of a search for the maximum.
type coordinates func(newton.Point) (values, error)

// hazardCoordinates are the log cumulative hazard of a component at the anchor, a
// time amid the failures, and the log of the shape. The data fix the first whatever
// the shape, while the estimates of scale and shape are so correlated that a search
// in them would crawl. For a Weibull law and the anchor 500, the point (-2, log 2)
// is the shape 2 and the scale 500·e = 1359, since (500/1359)² = exp(-2).
func hazardCoordinates(c Candidate, anchor float64) coordinates {
	fixed, freesShape, freesScale := c.fixedValues(), c.freesShape(), c.freesScale()
	return func(p newton.Point) (values, error) {
		v := fixed
		if freesShape {
			v.shape = math.Exp(p[1])
		}
		if freesScale {
			v = c.Family.stretched(v.shape, anchor, -logStandardQuantile(c.Family, v.shape, p[0]))
		}
		return v, nil
	}
}

// logStandardQuantile is the log of the time at which the family's standard law
// has the given log cumulative hazard.
func logStandardQuantile(f Family, shape, logCumulative float64) float64 {
	standard := f.law(f.stretched(shape, 1, 0))
	if law.Validate(standard) != nil {
		return math.NaN()
	}
	chance := numeric.ChanceOfHazard(numeric.Exp(logCumulative))
	return special.Log(law.Quantile(standard, chance.P.Log(), chance.Q.Log()))
}

// A problem is a candidate to be fitted to merged records, less any shift.
type problem struct {
	curve     *curve
	candidate Candidate
	data      []Record
}

// weight is roughly the number of observations that inform the fit: the failures, but no more than
// the systems outside any one censored record. Dividing by it keeps the curvature near 1.
func (p problem) weight() float64 {
	all, failed := countUnits(p.data)
	for _, r := range p.data {
		if !r.exact() {
			failed = min(failed, all-float64(r.Count))
		}
	}
	return max(1, failed)
}

// objective is the log-likelihood for each unit of weight.
func (p problem) objective(ctx context.Context, at coordinates) newton.Objective {
	weight := p.weight()
	return func(point newton.Point) (float64, error) {
		v, err := at(point)
		component := p.candidate.Family.law(v)
		if err != nil || law.Validate(component) != nil {
			return math.Inf(-1), err
		}
		sum, err := p.curve.logLikelihood(ctx, component, p.data)
		if math.IsNaN(sum) {
			return math.Inf(-1), err
		}
		return sum / weight, err
	}
}

func (c *curve) maximumLikelihood(candidate Candidate) estimator {
	return func(ctx context.Context, data []Record) (solution, error) {
		p := problem{c, candidate, data}
		if err := p.checkIdentified(); err != nil {
			return solution{}, err
		}
		const many = 10_000
		if len(data) > many {
			if found, settled, err := p.solveCondensed(ctx); settled {
				return found, err
			}
		}
		return p.solve(ctx)
	}
}

// solveCondensed fits a condensed copy of the data. That settles the matter if
// the two likelihoods agree at the estimate, or if the copy has no maximum.
func (p problem) solveCondensed(ctx context.Context) (found solution, settled bool, err error) {
	const tolerance = 1e-10 // for each observation
	dense := problem{p.curve, p.candidate, condensed(p.data)}
	if 2*len(dense.data) > len(p.data) {
		return found, false, nil
	}
	if found, err = dense.solve(ctx); err != nil {
		return found, errs.IsInput(err), err
	}
	component := p.candidate.Family.law(found.values)
	near, errNear := p.curve.logLikelihood(ctx, component, dense.data)
	exact, errExact := p.curve.logLikelihood(ctx, component, p.data)
	return found, errNear == nil && errExact == nil && math.Abs(near-exact) < tolerance*p.weight(), nil
}

func (p problem) solve(ctx context.Context) (solution, error) {
	marks, err := p.landmarks()
	if err != nil {
		return solution{}, err
	}
	if p.candidate.Family == Pareto && p.candidate.freesScale() {
		return p.paretoLikelihood(ctx, marks)
	}
	at := hazardCoordinates(p.candidate, marks.middle.time)
	f := p.objective(ctx, at)
	search, err := p.climb(ctx, at, marks)
	if err != nil {
		return solution{}, p.explain(err)
	}
	v, err := at(search.At)
	return solution{v, func() (uncertainty, error) {
		vectors, err := search.Spread(f)
		if err != nil {
			return nil, p.explain(err)
		}
		return uncertaintyOf(at, search.At, vectors, p.weight())
	}}, err
}

// climb maximises the likelihood. Large data are first thinned to a few hundred
// records, whose maximum is so near that only the last steps need all of them.
func (p problem) climb(ctx context.Context, at coordinates, marks landmarks) (*newton.Search, error) {
	const about = 500
	starts, widths := p.starts(at, marks)
	if len(p.data) > 4*about {
		thin := problem{p.curve, p.candidate, thinned(p.data, about)}
		if search, err := highest(thin.objective(ctx, at), starts, widths); err == nil {
			return search, search.Climb(p.objective(ctx, at))
		}
		starts = starts[:1]
	}
	return highest(p.objective(ctx, at), starts, widths)
}

// highest searches from each start, and keeps the greatest likelihood. If that search
// found no maximum, then a local one with a lesser likelihood is no estimate either.
func highest(f newton.Objective, starts []newton.Point, widths newton.Point) (best *newton.Search, bestErr error) {
	for _, start := range starts {
		search := newton.Start(start, widths)
		err := search.Climb(f)
		if err != nil && !errors.Is(err, newton.ErrNoMaximum) && !errors.Is(err, numeric.ErrTolerance) {
			return nil, err
		}
		if best == nil || search.Value > best.Value+1e-7 {
			best, bestErr = search, err
		}
	}
	return best, bestErr
}

// minScatter is the least relative range of times from which a shape is estimated.
const minScatter = 1e-6

// checkIdentified refuses the data for which it is plain that no maximum exists.
func (p problem) checkIdentified() error {
	c := p.candidate
	lastWorking, firstFailed := 0.0, math.Inf(1)
	for _, r := range p.data {
		lastWorking, firstFailed = max(lastWorking, r.From), min(firstFailed, r.To)
	}
	shift := c.Fixed[Shift]
	switch {
	case firstFailed == 0 && c.Family != Exponential:
		return errs.Inputf("a system failed at time %v, where the %s law starts, so the likelihood has no finite maximum: "+
			"record it as a failure between that time and the first inspection", shift, c.Family)
	case lastWorking == 0 && c.freesScale():
		return errs.Inputf("no system was seen working after time %v, so the likelihood has no finite maximum: "+
			"add the survivors to the data", shift)
	case lastWorking <= firstFailed && c.freesScale() && c.freesShape():
		return errs.Inputf("the data fit every system failing at time %v, so the %s likelihood has no finite maximum: %s",
			firstFailed+shift, c.Family, c.remedy())
	case lastWorking-firstFailed < minScatter*firstFailed && c.freesScale() && c.freesShape():
		return errs.Inputf("the times from %v to %v differ by less than %g of their size, so rounding would decide "+
			"the shape: give a shift, or %s",
			firstFailed+shift, lastWorking+shift, minScatter, c.remedy())
	}
	if firstFailed == 0 {
		if cuts, err := p.curve.singleCuts(); err != nil || cuts == 0 {
			return cmp.Or(err, errs.Inputf("a system failed at time %v, which has no likelihood, since no single "+
				"component can stop it: "+
				"record it as a failure between that time and the first inspection", shift))
		}
	}
	if c.Family == Pareto && c.freesScale() && firstEntry(p.data) > 0 {
		return errs.Inputf("no system was watched from new, so the data cannot show where lifetimes start: " +
			"hold the scale fixed, as in pareto(scale=1)")
	}
	if scale := c.Fixed[Scale]; c.Family == Pareto && firstFailed < scale {
		return errs.Inputf("a system had failed by %v, which the pareto scale of %v rules out: give a smaller scale",
			firstFailed+shift, scale)
	}
	return nil
}

func (p problem) explain(err error) error {
	if !errors.Is(err, newton.ErrNoMaximum) {
		return err
	}
	c := p.candidate
	if c.Family == Lomax && c.freesShape() && c.freesScale() {
		return errs.Inputf("the lomax likelihood has no finite maximum, as happens when the tail is no heavier than "+
			"an exponential one: "+
			"fit the exponential law, or %s", c.remedy())
	}
	return errs.Inputf("the %s likelihood has no finite maximum for these data: %s", c.Family, c.remedy())
}

func (c Candidate) remedy() string {
	if !c.freesShape() {
		return "check the fixed values, or try another law"
	}
	return fmt.Sprintf("hold the shape fixed, as in %s(%s=2)", c.Family, c.Family.shapeName())
}
