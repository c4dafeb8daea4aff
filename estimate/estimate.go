// Package estimate goes from data back to the components.
//
// [Life] fits the law of the components to lifetimes of whole systems, and
// [Rank] tries every law. [StressStrength] estimates a reliability from samples
// of stress and strength. [StudyLife] and [StudyStress] simulate such data, to
// show how good each estimator is.
package estimate

import (
	"errors"
	"slices"
	"strings"

	"github.com/consec/consec"
	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/numeric"
)

// A Method is a way to estimate.
type Method string

// The methods. Lifetimes take MLE and Moments; stress and strength take all but Moments.
const (
	// MLE is maximum likelihood. For stress and strength it assumes exponential laws, or the Law in [StressOptions].
	MLE Method = "mle"
	// Moments is the method of Aki and Hirano (1996), for uncensored lifetimes
	// and exponential, Weibull or Pareto components.
	Moments Method = "moments"
	// MVU is the minimum-variance unbiased estimator of Eryılmaz (2008), for exponential laws.
	MVU Method = "mvu"
	// Nonparametric is unbiased whatever the laws.
	Nonparametric Method = "nonparametric"
)

func (m Method) check(data string, allowed ...Method) error {
	if slices.Contains(allowed, m) {
		return nil
	}
	names := namesOf(allowed)
	return errs.Inputf("%q is not a method for %s: did you mean %s? The methods are %s",
		errs.Excerpt(string(m)), data, errs.Nearest(string(m), names...), strings.Join(names, ", "))
}

func namesOf[Name ~string](names []Name) []string {
	texts := make([]string, len(names))
	for i, name := range names {
		texts[i] = string(name)
	}
	return texts
}

// An Estimate is a value, with its uncertainty where that is known.
type Estimate struct {
	Value consec.Number
	// SE is the standard error, if HasSE.
	SE consec.Number
	// Lower and Upper are a two-sided confidence interval, if HasInterval.
	Lower, Upper       consec.Number
	HasSE, HasInterval bool
}

func number(x float64) consec.Number { return consec.Number(numeric.From(x)) }

// DefaultLevel is the confidence level where none is given.
const DefaultLevel = 0.95

// tailOf returns the chance that an interval leaves out on each side.
func tailOf(level float64) (float64, error) {
	if level == 0 {
		level = DefaultLevel
	}
	if !(level > 0 && level < 1) {
		return 0, errs.Inputf("the confidence level is %v: it must lie between 0 and 1, as 0.95 does", level)
	}
	return (1 - level) / 2, nil
}

// inapplicable reports whether an error rules out just one law or method,
// so that others are still worth trying.
func inapplicable(err error) bool {
	return errs.IsInput(err) || errs.IsLimit(err) || errors.Is(err, numeric.ErrTolerance)
}
