package estimate

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"github.com/consec/consec/estimate/internal/stressfit"
	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/base/work"
	"github.com/consec/consec/law"
)

// An interval bounds a stress-strength reliability, if it is known.
type interval struct {
	lower, upper numeric.Wide
	known        bool
	method       string
}

// A bootstrap makes intervals that leave out the chance tail on each side.
type bootstrap struct {
	tail      float64
	resamples int
	seed      uint64
}

func (b bootstrap) check() error {
	if b.resamples < minResamples {
		return errs.Inputf("%d resamples are too few for an interval: give at least %d", b.resamples, minResamples)
	}
	if b.resamples > maxResamples {
		return errs.Limitf("%d resamples are past the limit of %d: the default of %d is enough for most uses",
			b.resamples, maxResamples, DefaultResamples)
	}
	return nil
}

// exponential rests on each rate times the total of its sample having a
// standard gamma law. The ratio of two is a beta variable, so with one group,
// where the reliability falls with that ratio, the bounds are exact.
func (b bootstrap) exponential(ctx context.Context, g *grouped, totals stressfit.Totals) (interval, error) {
	if len(totals.Ratios) == 1 {
		stresses, strengths := float64(totals.Stresses), float64(totals.Strengths[0])
		odds := func(a, c float64) float64 {
			x := mathext.InvRegIncBeta(a, c, b.tail)
			return x / (1 - x)
		}
		lower, errLower := g.reliability(ctx, []float64{totals.Ratios[0] / odds(stresses, strengths)})
		upper, errUpper := g.reliability(ctx, []float64{totals.Ratios[0] * odds(strengths, stresses)})
		return interval{lower, upper, true, "exact, from the F distribution"}, cmp.Or(errLower, errUpper)
	}
	steps := float64(b.resamples) * (drawSteps*float64(1+len(totals.Ratios)) + g.reliabilitySteps(ctx))
	resample := func(ctx context.Context, random *rand.Rand) (numeric.Wide, error) {
		total := func(size int) float64 { return draw(law.Gamma{Shape: float64(size), Scale: 1}, random) }
		stress, rates := total(totals.Stresses), make([]float64, len(totals.Ratios))
		for i, ratio := range totals.Ratios {
			rates[i] = ratio * total(totals.Strengths[i]) / stress
		}
		return g.reliability(ctx, rates)
	}
	return b.percentiles(ctx, "parametric bootstrap of the rates", steps, resample)
}

func (b bootstrap) nonparametric(ctx context.Context, u *stressfit.Nonparametric, ranks stressfit.Ranks) (interval, error) {
	resample := func(_ context.Context, random *rand.Rand) (numeric.Wide, error) {
		return numeric.From(u.Resample(ranks, random)), nil
	}
	bounds, err := b.percentiles(ctx, "percentile bootstrap", u.Steps(len(ranks), b.resamples), resample)
	if bounds.known && bounds.lower == bounds.upper {
		return interval{method: "none, as the samples overlap too little for a bootstrap to vary"}, nil
	}
	return bounds, err
}

// errTooManyResamples stops all methods, since it is the user's number that is past the limit.
var errTooManyResamples = errs.Limitf("ask for fewer resamples")

// A resampler gives the estimate from one random resample.
type resampler func(context.Context, *rand.Rand) (numeric.Wide, error)

// percentiles runs a bootstrap that will take about so many steps.
func (b bootstrap) percentiles(ctx context.Context, name string, steps float64, resample resampler) (interval, error) {
	if steps > stressfit.MaxSteps {
		err := fmt.Errorf("the bootstrap would take about %.1e steps, and the limit is %.0e: %w",
			steps, stressfit.MaxSteps, errTooManyResamples)
		if b.resamples > DefaultResamples {
			return interval{}, err
		}
		return interval{method: "none, as " + err.Error()}, nil
	}
	// The bounds are the values at this rank from each end. A level such as 0.95 is a little off in binary.
	rank := int(b.tail*float64(b.resamples+1) + 1e-6)
	if rank < 1 {
		return interval{method: fmt.Sprintf("none, as a bootstrap at this level needs at least %.0f resamples",
			math.Ceil(1/b.tail))}, nil
	}
	values := make([]numeric.Wide, b.resamples)
	err := work.Each(ctx, len(values), 0, func(ctx context.Context, i int) (err error) {
		values[i], err = resample(ctx, work.Random(b.seed, i))
		return err
	})
	if err != nil {
		return interval{}, err
	}
	slices.SortFunc(values, func(x, y numeric.Wide) int { return x.Sub(y).Sign() })
	return interval{values[rank-1], values[len(values)-rank], true, fmt.Sprintf("%s, %d resamples", name, b.resamples)}, nil
}

// drawSteps is about the work of drawing a gamma variable.
const drawSteps = 2000

// draw takes a random value of a law.
func draw(l law.Law, random *rand.Rand) float64 {
	logSurvival := -max(random.ExpFloat64(), 0x1p-60)
	return law.Quantile(l, logSurvival, numeric.Log1mExp(logSurvival))
}
