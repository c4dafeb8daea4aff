package estimate

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/consec/consec/estimate/internal/stressfit"
	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/core/engine"
	"github.com/consec/consec/internal/core/structure"
	"github.com/consec/consec/law"
	"github.com/consec/consec/model"
	"github.com/consec/consec/system"
)

// maxCounts limits the estimators MVU and Nonparametric, which count the working
// states by the number failed in each group: it bounds the product of the sizes
// of the groups, each plus 1.
const maxCounts = 1_000_000

// quickCounts is the most counts for which their sum is quicker than an integral over the stress.
const quickCounts = 300

// grouped is a system whose components come in groups along the line.
type grouped struct {
	evaluator *engine.Evaluator
	sizes     []int
	cells     float64 // in the table of counts
	counts    func() (stressfit.Counts, error)
	series    func() (*stressfit.Series, error)
}

func newGrouped(ctx context.Context, s system.System, sizes []int) (*grouped, error) {
	e, err := engine.Open(structure.Handle(s))
	if err != nil {
		return nil, err
	}
	g, components := &grouped{evaluator: e, sizes: sizes, cells: 1}, 0.0
	for i, size := range sizes {
		if size < 1 {
			return nil, errs.Inputf("group %d has %d components: it needs at least 1", i+1, size)
		}
		components, g.cells = components+float64(size), g.cells*(float64(size)+1)
	}
	if components != float64(s.Size()) {
		return nil, errs.Inputf("the groups hold %.0f components, and %s has %d: make them add up",
			components, errs.Excerpt(s.String()), s.Size())
	}
	g.counts = sync.OnceValues(func() (stressfit.Counts, error) { return g.count(ctx) })
	g.series = sync.OnceValues(func() (*stressfit.Series, error) {
		counts, err := g.counts()
		if err != nil {
			return nil, err
		}
		return stressfit.NewSeries(ctx, counts)
	})
	return g, nil
}

func (g *grouped) count(ctx context.Context) (counts stressfit.Counts, err error) {
	if g.cells > maxCounts {
		return counts, errs.Limitf("this estimator needs a table of %.3g counts for these groups, and the limit is "+
			"%d: use mle", g.cells, maxCounts)
	}
	if counts.Sizes = g.sizes; len(g.sizes) == 1 {
		counts.Working, err = g.evaluator.Counts(ctx)
		return counts, err
	}
	var types []int
	for i, size := range g.sizes { // backwards, since type 0 varies fastest
		types = append(types, slices.Repeat([]int{len(g.sizes) - 1 - i}, size)...)
	}
	counts.Working, err = g.evaluator.TypedCounts(ctx, types)
	return counts, err
}

// exact is the reliability under known laws.
func (g *grouped) exact(ctx context.Context, stress law.Law, strengths []law.Law) (numeric.Wide, error) {
	groups := make([]model.Group, len(strengths))
	for i, strength := range strengths {
		groups[i] = model.Group{Count: g.sizes[i], Law: strength}
	}
	states, err := engine.ModelHandle(model.StressStrength(stress, groups...)).States(g.evaluator.Structure)
	if err != nil {
		return numeric.Wide{}, err
	}
	result, err := g.evaluator.Of(ctx, states)
	return result.P, err
}

// reliability is that under exponential laws, with the rates of the strengths over that of the stress.
func (g *grouped) reliability(ctx context.Context, rates []float64) (numeric.Wide, error) {
	if g.cells <= quickCounts {
		if series, err := g.series(); err == nil {
			if value, err := series.Reliability(ctx, rates); !errs.IsLimit(err) {
				return value, err
			}
		}
	}
	strengths := make([]law.Law, len(rates))
	for i, rate := range rates {
		strengths[i] = law.Exponential{Rate: rate}
	}
	return g.exact(ctx, law.Exponential{Rate: 1}, strengths)
}

// reliabilitySteps is about the work of reliability.
func (g *grouped) reliabilitySteps(ctx context.Context) float64 {
	if g.cells <= quickCounts {
		return 40 * g.cells * float64(len(g.sizes))
	}
	return g.integralSteps(ctx)
}

// integralSteps is about the work of exact. With one group, the nodes of the
// integral are read off a curve. With more, each is a sweep, or a power of a matrix for each group.
func (g *grouped) integralSteps(ctx context.Context) float64 {
	const nodes, eachLaw, eachPower = 500, 400, 200
	groups := float64(len(g.sizes))
	steps := eachLaw * (1 + groups)
	if groups > 1 {
		if d, err := g.evaluator.Diagram(ctx, structure.AnyOrder); err == nil { // else the estimate itself fails
			steps += min(d.Area(), eachPower*groups*math.Pow(float64(d.Width()), 3))
		}
	}
	return nodes * steps
}

// fromTotals is the estimate of MLE or MVU.
func (g *grouped) fromTotals(ctx context.Context, method Method, totals stressfit.Totals) (numeric.Wide, error) {
	if method == MLE {
		return g.reliability(ctx, totals.Rates())
	}
	series, err := g.series()
	if err != nil {
		return numeric.Wide{}, err
	}
	return series.Unbiased(ctx, totals)
}

func (g *grouped) nonparametric(stresses int, observed []int) (*stressfit.Nonparametric, error) {
	if err := stressfit.CheckObserved(g.sizes, observed); err != nil {
		return nil, err
	}
	counts, err := g.counts()
	if err != nil {
		return nil, err
	}
	u := stressfit.NewNonparametric(counts, observed)
	if steps := u.Steps(stresses, 1); steps > stressfit.MaxSteps {
		return nil, errs.Limitf("the nonparametric estimate would take about %.0e steps, and the limit is %.0e: "+
			"use fewer groups, or mle", steps, stressfit.MaxSteps)
	}
	return u, nil
}
