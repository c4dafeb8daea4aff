package estimate

import (
	"fmt"
	"math"

	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/base/special"
	"github.com/consec/consec/internal/core/engine"
	"github.com/consec/consec/law"
)

// A report turns a solution into the estimates and warnings of a Fit.
type report struct {
	*fitter
	candidate   Candidate
	values      values
	uncertainty uncertainty
}

func (r report) parameters() []ParameterEstimate {
	var all []ParameterEstimate
	for _, name := range r.candidate.Family.parameters() {
		p := ParameterEstimate{name, !r.candidate.frees(name), Estimate{Value: number(r.values.of(name))}}
		if !p.Fixed && (r.candidate.Family != Pareto || name != Scale) {
			p.Estimate = r.uncertainty.parameter(r.values, name, r.z)
		}
		all = append(all, p)
	}
	if shift := r.candidate.Fixed[Shift]; shift != 0 {
		all = append(all, ParameterEstimate{Shift, true, Estimate{Value: number(shift)}})
	}
	return all
}

func (r report) reliability(t float64) (Estimate, error) {
	return r.uncertainty.wald(r.values, func(v values) (float64, error) {
		logit, _, err := r.curve.Logit(logitAt(r.candidate.Family.law(v), t-r.candidate.Fixed[Shift]))
		return logCumulativeOf(logit), err
	}, fromLogLog, r.z)
}

// bLife is bounded on the log of the time after any shift.
func (r report) bLife(percent float64) (Estimate, error) {
	x, err := r.curve.Solve(special.LogRatio(percent, 100-percent))
	if err != nil {
		return Estimate{}, err
	}
	return r.uncertainty.wald(r.values, func(v values) (float64, error) {
		return special.Log(engine.TimeAtLogit(r.candidate.Family.law(v), x)), nil
	}, func(y float64) (value, slope numeric.Wide) {
		return numeric.Exp(y).Add(numeric.From(r.candidate.Fixed[Shift])), numeric.Exp(y)
	}, r.z)
}

const (
	// A component that outlives the data by absurdReach times the size of the
	// system, or by maxReach, gets a warning.
	absurdReach, maxReach = 1e3, 1e9
	// absurdSE is the relative standard error at which a 95% interval spans a factor of 100,000.
	absurdSE = 3
	// absurdQuartiles is a ratio of quartiles that is tighter than real lifetimes are.
	absurdQuartiles = 1.01
)

// warnings takes a fit whose law is not yet shifted.
func (r report) warnings(fit Fit) (warnings []string) {
	warn := func(format string, args ...any) { warnings = append(warnings, fmt.Sprintf(format, args...)) }
	longest := 0.0
	for _, record := range r.data {
		if longest = max(longest, record.From); !record.suspended() {
			longest = max(longest, record.To)
		}
	}
	typical := law.Quantile(fit.Law, -1, numeric.Log1mExp(-1))
	if r.candidate.freesScale() && typical > longest*min(maxReach, absurdReach*float64(r.curve.size)) {
		warn("on the fitted scale a component lasts about %.3g times the longest observation, far beyond what the "+
			"data can show", typical/longest)
	}
	ratio := engine.TimeAtLogit(fit.Law, math.Log(3)) / engine.TimeAtLogit(fit.Law, -math.Log(3)) // of the quartiles
	if r.candidate.freesShape() && ratio < absurdQuartiles {
		warn("the fitted shape leaves a component almost no scatter: check the data, or hold the shape fixed or give " +
			"a shift")
	}
	for _, p := range fit.Parameters {
		if p.HasSE && p.SE.Float64() > absurdSE*unitOf(p) {
			warn("the data barely determine the %s, so its interval is not to be trusted", p.Name)
		}
	}
	if math.IsInf(fit.LogLikelihood, -1) {
		warn("the fitted law gives an observed failure no chance at all")
	}
	if len(r.uncertainty) == 0 && fit.Method == Moments {
		warn("the fitted tail is so heavy that the sample moments have no finite variance, so there are no standard errors")
	}
	return warnings
}

// unitOf is the standard error that stands for a factor of e.
func unitOf(p ParameterEstimate) float64 {
	if p.Name == Mu {
		return 1
	}
	return p.Value.Float64()
}
