package estimate

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/consec/consec"
	"github.com/consec/consec/estimate/internal/stressfit"
	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/law"
	"github.com/consec/consec/model"
	"github.com/consec/consec/system"
)

// StudyStress shows how well [StressStrength] finds the reliability of a system
// whose stress and strengths have the given laws. Every sample has the size under study.
func StudyStress(ctx context.Context, s system.System, stress law.Law, strengths []model.Group,
	options StudyOptions) (Study, error) {
	methods, err := stressMethods(options.Method)
	if err := cmp.Or(err, options.complete()); err != nil {
		return Study{}, err
	}
	st := stressStudy{options: options, laws: []law.Law{stress}}
	var sizes []int
	for _, group := range strengths {
		if len(strengths) == 1 && group.Count == 0 {
			group.Count = s.Size()
		}
		sizes, st.laws = append(sizes, group.Count), append(st.laws, group.Law)
	}
	if st.grouped, err = newGrouped(ctx, s, sizes); err != nil {
		return Study{}, err
	}
	if st.truth, err = st.exact(ctx, st.laws[0], st.laws[1:]); err != nil {
		return Study{}, err
	}
	if slices.ContainsFunc(st.laws, isNotExponential) && options.Method != Nonparametric {
		st.Notes = append(st.Notes, "mle and mvu assume exponential laws, which these are not, so their bias need "+
			"not shrink with the size")
	}
	for _, size := range options.Sizes {
		if err := st.run(ctx, methods, size); err != nil {
			return Study{}, err
		}
	}
	return st.finish()
}

func isNotExponential(l law.Law) bool {
	_, is := l.(law.Exponential)
	return !is
}

type stressStudy struct {
	Study
	*grouped
	options StudyOptions
	laws    []law.Law // of the stress, and then of each group
	truth   numeric.Wide
}

func (st *stressStudy) run(ctx context.Context, methods []Method, size int) error {
	var trials []trial[stressfit.Samples]
	for _, method := range methods {
		estimate, err := st.estimator(method, size)
		if err != nil {
			if err := st.skip(st.options, fmt.Sprintf("%s at size %d", method, size), err); err != nil {
				return err
			}
			continue
		}
		trials = append(trials, trial[stressfit.Samples]{
			[]StudyRow{{Method: method, Parameter: Reliability, True: consec.Number(st.truth)}},
			func(ctx context.Context, samples stressfit.Samples) ([]numeric.Wide, error) {
				value, err := estimate(ctx, samples)
				return []numeric.Wide{value}, err
			}})
	}
	if len(trials) == 0 {
		return nil
	}
	const bytesEach = 40 // for an observation, with its rank
	tallies, err := simulate(ctx, st.options, bytesEach*float64(size)*float64(len(st.laws)), st.samples(size), trials)
	if err != nil {
		return err
	}
	for i, t := range trials {
		st.add(t.rows, tallies[i], size, st.options.Repeats)
	}
	return nil
}

func (st *stressStudy) estimator(method Method, size int) (func(context.Context, stressfit.Samples) (numeric.Wide, error), error) {
	if method == Nonparametric {
		u, err := st.nonparametric(size, slices.Repeat([]int{size}, len(st.sizes)))
		return func(ctx context.Context, samples stressfit.Samples) (numeric.Wide, error) {
			value, err := u.Estimate(ctx, stressfit.RanksOf(samples))
			return numeric.From(value), err
		}, err
	}
	for _, l := range st.laws {
		if from, _ := l.Support(); from < 0 {
			return nil, errs.Inputf("%s is for exponential laws, and %v can be negative: use the nonparametric method",
				method, l)
		}
	}
	if method == MVU {
		if _, err := st.series(); err != nil {
			return nil, err
		}
	}
	return func(ctx context.Context, samples stressfit.Samples) (numeric.Wide, error) {
		totals, err := stressfit.TotalsOf(samples)
		if err != nil {
			return numeric.Wide{}, err
		}
		return st.fromTotals(ctx, method, totals)
	}, nil
}

func (st *stressStudy) samples(size int) sampler[stressfit.Samples] {
	return func(random *rand.Rand) (stressfit.Samples, error) {
		samples := make([][]float64, len(st.laws))
		for i, l := range st.laws {
			samples[i] = make([]float64, size)
			for j := range size {
				samples[i][j] = draw(l, random)
			}
		}
		drawn := stressfit.Samples{Stress: samples[0], Strengths: samples[1:]}
		return drawn, checkSamples(drawn)
	}
}
