package estimate

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"

	"github.com/consec/consec"
	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/core/engine"
	"github.com/consec/consec/law"
	"github.com/consec/consec/system"
)

// StudyLife shows how well [Life] finds the parameters of a component law from
// uncensored lifetimes of systems. A shift in the law counts as known.
func StudyLife(ctx context.Context, s system.System, component law.Law, options StudyOptions) (Study, error) {
	if err := cmp.Or(law.Validate(component), options.complete()); err != nil {
		return Study{}, err
	}
	family, truth, _, err := familyOf(component)
	if err != nil {
		return Study{}, err
	}
	methods := []Method{MLE}
	if options.Method != "" {
		methods[0] = options.Method
	} else if family.hasMoments() {
		methods = append(methods, Moments)
	}
	if err := methods[0].check("lifetimes", MLE, Moments); err != nil {
		return Study{}, err
	}
	c, err := newCurve(ctx, s)
	if err != nil {
		return Study{}, err
	}
	var study Study
	least, err := c.fisherUncertainty(family, truth)
	if errors.Is(err, numeric.ErrTolerance) { // as when the far tails pass the range of a float64
		study.Notes = append(study.Notes, "the Fisher information of so extreme a law cannot be computed to the "+
			"stated accuracy, and is left out")
	} else if err != nil {
		return Study{}, err
	}
	trials, err := c.trials(family, truth, methods, least)
	if err != nil {
		return Study{}, err
	}
	inverse := c.inverse()
	for _, size := range options.Sizes {
		const bytesEach = 100 // for an observation, with the copies that a fit makes
		tallies, err := simulate(ctx, options, bytesEach*float64(size), lifetimes(inverse, family.law(truth), size), trials)
		if err != nil {
			return Study{}, err
		}
		for i, t := range trials {
			study.add(t.rows, tallies[i], size, options.Repeats)
		}
	}
	return study.finish()
}

// inverse gives the logit of the components from that of the system, so that a
// random lifetime costs the same however many components there are.
func (c *curve) inverse() *numeric.Interpolant {
	return numeric.NewInterpolant(func(logits []float64) (rows [][2]float64, err error) {
		rows = make([][2]float64, len(logits))
		for i := 0; i < len(rows) && err == nil; i++ {
			rows[i][0], err = c.Solve(logits[i])
		}
		return rows, err
	}, 1e-10, numeric.AllHalvings)
}

// lifetimes draws samples of merged records.
func lifetimes(inverse *numeric.Interpolant, component law.Law, size int) sampler[[]Record] {
	return func(random *rand.Rand) ([]Record, error) {
		records := make([]Record, size)
		for i := range records {
			failed := max(random.Float64(), 0x1p-54)
			logit, err := inverse.At(math.Log(failed / (1 - failed)))
			if err != nil {
				return nil, err
			}
			t := engine.TimeAtLogit(component, logit[0])
			if t == 0 || math.IsInf(t, 0) {
				return nil, errs.Inputf("the law %v gives lifetimes beyond the range of a float64, 1e-308 to 1e308: "+
					"study a less extreme one", component)
			}
			records[i] = Record{From: t, To: t, Count: 1}
		}
		return merge(records), nil
	}
}

func (c *curve) trials(family Family, truth values, methods []Method, least uncertainty) ([]trial[[]Record], error) {
	candidate, names := Candidate{Family: family}, family.parameters()
	var trials []trial[[]Record]
	for _, method := range methods {
		solve, asymptotic := c.maximumLikelihood(candidate), least
		if method == Moments {
			m, err := newMomentMethod(c, candidate)
			if err != nil {
				return nil, err
			}
			if asymptotic, err = m.uncertainty(truth, 1); err != nil {
				return nil, err
			}
			solve = m.solve
		}
		t := trial[[]Record]{estimate: func(ctx context.Context, data []Record) ([]numeric.Wide, error) {
			found, err := solve(ctx, data)
			estimates := make([]numeric.Wide, len(names))
			for i, name := range names {
				estimates[i] = numeric.From(found.values.of(name))
			}
			return estimates, err
		}}
		for _, name := range names {
			t.rows = append(t.rows, asymptoticRow(method, name, truth, asymptotic, least))
		}
		trials = append(trials, t)
	}
	return trials, nil
}

func asymptoticRow(method Method, name Parameter, truth values, asymptotic, least uncertainty) StudyRow {
	variance := func(u uncertainty) numeric.Wide {
		se := numeric.Wide(u.parameter(truth, name, 0).SE)
		return se.Mul(se)
	}
	reached, bound := variance(asymptotic), variance(least)
	row := StudyRow{Method: method, Parameter: name, True: number(truth.of(name)), AsymptoticVariance: consec.Number(reached)}
	if !bound.IsZero() {
		row.FisherInformation = consec.Number(numeric.One().Div(bound))
		if !reached.IsZero() {
			row.Efficiency = consec.Number(bound.Div(reached))
		}
	}
	return row
}
