package estimate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/consec/consec"
	"github.com/consec/consec/estimate/internal/stressfit"
	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/system"
)

const (
	// DefaultResamples is the size of a bootstrap where none is given.
	DefaultResamples = 2000
	// minResamples and maxResamples bound the size of a bootstrap.
	minResamples, maxResamples = 100, 10_000_000
)

// Samples are independent observations of the stress that all components bear
// together, and of their strengths. The samples may differ in length.
type Samples struct {
	Stress []float64
	// Groups follow each other along the line, and hold all the components.
	Groups []Group
}

// A Group is a run of components whose strengths have the same law.
type Group struct {
	Count     int
	Strengths []float64
}

// StressOptions says how to estimate. The zero value asks for every method
// that applies, with 95% intervals.
type StressOptions struct {
	// Method is MLE, MVU or Nonparametric, or empty for all.
	Method Method
	// Law is what MLE fits to each sample: Exponential, which is the default,
	// Normal, LogNormal or Weibull. MVU is for exponential laws only.
	Law Family
	// Level is the confidence of the intervals.
	Level float64
	// Resamples and Seed are those of a bootstrap.
	Resamples int
	Seed      uint64
}

// A StressFit is one method's estimate of the system's reliability.
type StressFit struct {
	Method Method
	Estimate
	// Interval names the method of the interval, or says why there is none.
	Interval string
	// Laws spells the laws that MLE fitted, unless they are exponential.
	Laws string
}

// StressFits is the outcome of the methods that were asked for.
type StressFits struct {
	Fits []StressFit
	// Failures say why each other method does not apply.
	Failures []error
	// Warnings say in plain words if the samples seem not to have the assumed laws.
	Warnings []string
}

// StressStrength estimates the chance that a system works under one random
// stress, by the methods of Eryılmaz (2008). A component works if its strength
// is greater than the stress. It fails only if every method asked for does.
//
// Under exponential laws MLE and MVU share an interval: the exact one for a
// single group, and else a parametric bootstrap, as under the other laws.
// Nonparametric has a percentile bootstrap. A bootstrap of the default size that
// would take too long is left out, and a larger one is refused.
func StressStrength(ctx context.Context, s system.System, samples Samples, options StressOptions) (StressFits, error) {
	methods, errMethod := stressMethods(options.Method)
	tail, errLevel := tailOf(options.Level)
	b := bootstrap{tail, cmp.Or(options.Resamples, DefaultResamples), options.Seed}
	family := cmp.Or(options.Law, Exponential)
	sizes, data := samples.split()
	if err := cmp.Or(errMethod, errLevel, checkStressFamily(family), b.check(), checkSamples(data)); err != nil {
		return StressFits{}, err
	}
	if family != Exponential && options.Method == "" {
		methods = []Method{MLE, Nonparametric}
	}
	structure, err := newGrouped(ctx, s, sizes)
	if err != nil {
		return StressFits{}, err
	}
	f := &stressFitter{grouped: structure, data: data, family: family, bootstrap: b}
	return f.fitEach(ctx, methods)
}

func (f *stressFitter) fitEach(ctx context.Context, methods []Method) (all StressFits, _ error) {
	for _, method := range methods {
		switch fit, err := f.fit(ctx, method); {
		case err == nil:
			all.Fits = append(all.Fits, fit)
		case inapplicable(err) && !errors.Is(err, errTooManyResamples):
			all.Failures = append(all.Failures, fmt.Errorf("%s: %w", method, err))
		default:
			return StressFits{}, err
		}
	}
	if len(all.Fits) == 0 {
		return StressFits{}, errors.Join(all.Failures...)
	}
	all.Warnings = f.checkLaws(ctx, all.Fits)
	return all, ctx.Err()
}

func stressMethods(chosen Method) ([]Method, error) {
	all := []Method{MLE, MVU, Nonparametric}
	if chosen == "" {
		return all, nil
	}
	return []Method{chosen}, chosen.check("stress and strength", all...)
}

func (s Samples) split() (sizes []int, data stressfit.Samples) {
	data.Stress = s.Stress
	for _, group := range s.Groups {
		sizes, data.Strengths = append(sizes, group.Count), append(data.Strengths, group.Strengths)
	}
	return sizes, data
}

func checkSamples(data stressfit.Samples) error {
	for i, sample := range append([][]float64{data.Stress}, data.Strengths...) {
		name := sampleName(i)
		if len(sample) == 0 {
			return errs.Inputf("there are no %s: give at least one", name)
		}
		for j, x := range sample {
			if math.IsNaN(x) || math.IsInf(x, 0) {
				return errs.Inputf("value %d of the %s is %v: give a finite number", j+1, name, x)
			}
		}
	}
	return nil
}

// sampleName counts the stresses as sample 0.
func sampleName(i int) string {
	if i == 0 {
		return "stresses"
	}
	return fmt.Sprintf("strengths of group %d", i)
}

type stressFitter struct {
	*grouped
	data      stressfit.Samples
	family    Family
	bootstrap bootstrap
	// exponential is the interval that MLE and MVU share, once it is known.
	exponential *interval
	fitted      string // the laws that placedFit found
}

// samples are the stresses, and then the strengths of each group.
func (f *stressFitter) samples() [][]float64 {
	return append([][]float64{f.data.Stress}, f.data.Strengths...)
}

func (f *stressFitter) fit(ctx context.Context, method Method) (StressFit, error) {
	estimate := f.placedFit
	if method == Nonparametric {
		estimate = f.nonparametricFit
	} else if f.family == Exponential {
		estimate = f.exponentialFit
	}
	value, bounds, err := estimate(ctx, method)
	fit := StressFit{Method: method, Interval: bounds.method}
	fit.Value, fit.HasInterval = consec.Number(value), bounds.known
	fit.Lower, fit.Upper = consec.Number(bounds.lower), consec.Number(bounds.upper)
	if method == MLE {
		fit.Laws = f.fitted
	}
	return fit, err
}

func (f *stressFitter) exponentialFit(ctx context.Context, method Method) (numeric.Wide, interval, error) {
	totals, err := stressfit.TotalsOf(f.data)
	if err != nil {
		return numeric.Wide{}, interval{}, err
	}
	value, err := f.fromTotals(ctx, method, totals)
	if err != nil {
		return value, interval{}, err
	}
	if f.exponential == nil {
		bounds, err := f.bootstrap.exponential(ctx, f.grouped, totals)
		if err != nil {
			return value, bounds, err
		}
		f.exponential = &bounds
	}
	return value, *f.exponential, nil
}

func (f *stressFitter) nonparametricFit(ctx context.Context, _ Method) (numeric.Wide, interval, error) {
	observed := make([]int, len(f.sizes))
	for g, sample := range f.data.Strengths {
		observed[g] = len(sample)
	}
	u, err := f.nonparametric(len(f.data.Stress), observed)
	if err != nil {
		return numeric.Wide{}, interval{}, err
	}
	ranks := stressfit.RanksOf(f.data)
	value, err := u.Estimate(ctx, ranks)
	if err != nil {
		return numeric.Wide{}, interval{}, err
	}
	bounds, err := f.bootstrap.nonparametric(ctx, u, ranks)
	return numeric.From(value), bounds, err
}
