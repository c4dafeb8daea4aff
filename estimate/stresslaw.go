package estimate

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/law"
)

// Normal samples, and the logs of lognormal and Weibull ones, are a location plus
// a scale times a standard variable. So the errors of a fit, in units of its scale,
// have the same law whatever the truth is, and fits to standard samples show them.
// If a sample gave the mean 120 and the deviation 8, and a standard sample of its
// size gives 0.2 and 0.8, then the truth might as well be the deviation 8/0.8 = 10
// and the mean 120 - 0.2·10 = 118. The bootstrap draws such laws.

// A placement is a location and a scale.
type placement struct{ location, scale float64 }

// A placedFamily is a family of laws that differ only in their placement, of the values or of their logs.
type placedFamily struct {
	name Family
	logs bool
	fit  func(sample []float64) placement
	// fitStandard is the fit to a random standard sample of a size.
	fitStandard func(size int, random *rand.Rand) placement
	// stepsEach is the work of fitStandard for each value.
	stepsEach float64
	law       func(placement) law.Law
}

func stressFamilies() []Family { return []Family{Exponential, Normal, LogNormal, Weibull} }

func checkStressFamily(f Family) error {
	if slices.Contains(stressFamilies(), f) {
		return nil
	}
	names := namesOf(stressFamilies())
	return errs.Inputf("%q is not a law for samples of stress and strength: did you mean %s? The laws are %s",
		errs.Excerpt(string(f)), errs.Nearest(string(f), names...), strings.Join(names, ", "))
}

func placedFamilyOf(name Family) placedFamily {
	f := placedFamily{name: name, logs: name != Normal, fit: fitNormal, fitStandard: fitStandardNormal}
	switch name {
	case Normal:
		f.law = func(p placement) law.Law { return law.Normal{Mean: p.location, SD: p.scale} }
	case LogNormal:
		f.law = func(p placement) law.Law { return law.LogNormal{Mu: p.location, Sigma: p.scale} }
	default:
		f.law = func(p placement) law.Law { return law.Weibull{Shape: 1 / p.scale, Scale: math.Exp(p.location)} }
		f.fit, f.fitStandard, f.stepsEach = fitLogWeibull, fitStandardLogWeibull, 100
	}
	return f
}

func fitNormal(sample []float64) placement {
	mean, deviation := stat.PopMeanStdDev(sample, nil)
	return placement{mean, deviation}
}

// fitStandardNormal draws the mean and the sum of squares, which are independent.
func fitStandardNormal(size int, random *rand.Rand) placement {
	n := float64(size)
	squares := draw(law.Gamma{Shape: (n - 1) / 2, Scale: 2}, random)
	return placement{random.NormFloat64() / math.Sqrt(n), math.Sqrt(squares / n)}
}

// fitLogWeibull solves the likelihood equation for the shape k: the mean of the
// logs x under the weights exp(kx) must lie 1/k above their plain mean.
// That gap less 1/k rises with k, so Newton's steps are kept within a bracket.
func fitLogWeibull(logs []float64) placement {
	plain, top := fitNormal(logs), slices.Max(logs)
	low, high := 0.0, math.Inf(1)
	shape := math.Pi / math.Sqrt(6) // for logs with a deviation of 1, by the method of moments
	for step := 0; ; step++ {
		var total, first, second float64
		for _, x := range logs {
			z := (x - top) / plain.scale
			weight := math.Exp(shape * z)
			total, first, second = total+weight, first+weight*z, second+weight*z*z
		}
		mean := first / total
		excess := mean + (top-plain.location)/plain.scale - 1/shape
		next := shape - excess/(second/total-mean*mean+1/(shape*shape))
		if math.Abs(next-shape) <= 1e-12*shape || step == 100 {
			scale := plain.scale / shape
			return placement{top + scale*math.Log(total/float64(len(logs))), scale}
		}
		if excess < 0 {
			low = shape
		} else {
			high = shape
		}
		if shape = next; !(low < next && next < high) {
			shape = (low + high) / 2
		}
	}
}

func fitStandardLogWeibull(size int, random *rand.Rand) placement {
	logs := make([]float64, size)
	for i := range logs {
		logs[i] = math.Log(max(random.ExpFloat64(), 0x1p-60))
	}
	return fitLogWeibull(logs)
}

// place fits the family to a sample that a message would call by this name.
func (f placedFamily) place(sample []float64, name string) (placement, error) {
	least, most := slices.Min(sample), slices.Max(sample)
	if f.logs && least <= 0 {
		return placement{}, errs.Inputf("the %s include %v, which a %s law cannot give: "+
			"fit the normal law, or use the nonparametric method", name, least, f.name)
	}
	if most-least <= minScatter*math.Abs(most) {
		return placement{}, errs.Inputf("the %s do not differ, or by less than %g of their size, so a %s law cannot "+
			"be fitted to them: add values, or use the nonparametric method", name, minScatter, f.name)
	}
	if f.logs {
		sample = slices.Clone(sample)
		for i, x := range sample {
			sample[i] = math.Log(x)
		}
	}
	p := f.fit(sample)
	return p, law.Validate(f.law(p))
}

// redraw returns a placement that might as well be the truth, given the fit to a sample of this size.
func (f placedFamily) redraw(fitted placement, size int, random *rand.Rand) placement {
	standard := f.fitStandard(size, random)
	scale := fitted.scale / standard.scale
	return placement{fitted.location - standard.location*scale, scale}
}

// placedFit is the maximum-likelihood estimate under laws other than the exponential.
func (f *stressFitter) placedFit(ctx context.Context, method Method) (numeric.Wide, interval, error) {
	if method == MVU {
		return numeric.Wide{}, interval{}, errs.Inputf("the unbiased estimator is for exponential laws, not %s ones: "+
			"use mle", f.family)
	}
	family, samples := placedFamilyOf(f.family), f.samples()
	placements, steps := make([]placement, len(samples)), f.integralSteps(ctx)
	for i, sample := range samples {
		var err error
		if placements[i], err = family.place(sample, sampleName(i)); err != nil {
			return numeric.Wide{}, interval{}, err
		}
		steps += drawSteps + family.stepsEach*float64(len(sample))
	}
	f.fitted = family.describe(placements)
	value, err := f.placedReliability(ctx, family, placements)
	if err != nil {
		return value, interval{}, err
	}
	bounds, err := f.bootstrap.percentiles(ctx, "parametric bootstrap of the laws", steps*float64(f.bootstrap.resamples),
		func(ctx context.Context, random *rand.Rand) (numeric.Wide, error) {
			drawn := make([]placement, len(placements))
			for i, p := range placements {
				drawn[i] = family.redraw(p, len(samples[i]), random)
			}
			return f.placedReliability(ctx, family, drawn)
		})
	return value, bounds, err
}

// placedReliability takes the stress first. Only the order of stress and strength
// matters, so it moves to the scale on which the stress is standard, where nothing overflows.
func (g *grouped) placedReliability(ctx context.Context, family placedFamily, placements []placement) (numeric.Wide, error) {
	const farthest = 600 // in logs: a Weibull scale must stay a float64
	stress, unit := placements[0], placements[0].scale
	if family.name == LogNormal {
		family = placedFamilyOf(Normal)
	}
	for _, p := range placements {
		if family.logs {
			unit = max(unit, math.Abs(p.location-stress.location)/farthest, p.scale)
		}
	}
	laws := make([]law.Law, len(placements))
	for i, p := range placements {
		laws[i] = family.law(placement{(p.location - stress.location) / unit, p.scale / unit})
	}
	return g.exact(ctx, laws[0], laws[1:])
}

// describe spells the laws with six digits.
func (f placedFamily) describe(placements []placement) string {
	var laws []string
	for _, p := range placements {
		laws = append(laws, shortSpelling(f.law(p)))
	}
	return fmt.Sprintf("stress %s, strength %s", laws[0], strings.Join(laws[1:], ", "))
}

func shortSpelling(l law.Law) string {
	switch l := l.(type) {
	case law.Normal:
		return fmt.Sprintf("normal(mean=%.6g, sd=%.6g)", l.Mean, l.SD)
	case law.LogNormal:
		return fmt.Sprintf("lognormal(mu=%.6g, sigma=%.6g)", l.Mu, l.Sigma)
	case law.Weibull:
		return fmt.Sprintf("weibull(shape=%.6g, scale=%.6g)", l.Shape, l.Scale)
	}
	return fmt.Sprint(l)
}
