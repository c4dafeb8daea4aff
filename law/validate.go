package law

import (
	"math"
	"reflect"

	"github.com/consec/consec/internal/base/errs"
)

// Validate returns an input error for a missing law or a parameter out of range.
// It tries a user's law at a few points, which catches the common slips, such
// as a chance in place of its logarithm, but proves nothing.
func Validate(l Law) error {
	if known, is := asBuiltIn(l); is {
		return known.validate()
	}
	if value := reflect.ValueOf(l); l == nil || value.Kind() == reflect.Pointer && value.IsNil() {
		return errs.Inputf("the law is missing: give one such as law.Weibull{Shape: 2, Scale: 1000}")
	}
	if from, to := l.Support(); !(from < to) {
		return errs.Inputf("the law %T has the support from %v to %v: its start must be below its end", l, from, to)
	}
	if tail := l.Tail(); !(tail.Power > 0 && tail.Hazard >= 0) || tail.Hazard > 0 && !math.IsInf(tail.Power, 1) {
		return errs.Inputf("the law %T has the tail %+v: Power must be above 0, Hazard at least 0, and Hazard 0 if Power is finite", l, tail)
	}
	return validateQuartiles(l)
}

func validateQuartiles(l Law) error {
	for _, f := range []float64{0.25, 0.5, 0.75} {
		t := bisect(l, math.Log1p(-f), math.Log(f))
		at := l.At(t)
		survival, cdf := math.Exp(at.LogSurvival), math.Exp(at.LogCDF)
		if !(math.Abs(survival+cdf-1) < 1e-6) || math.IsNaN(at.LogHazard) {
			return errs.Inputf("the law %T gives %+v at %v: these must be the logarithms of two chances that add up to 1, and of a rate", l, at, t)
		}
		if math.Abs(cdf-f) > 0.01 {
			return errs.Inputf("the law %T has the CDF %v at %v, where it should pass %v: it must rise from 0 to 1 without a jump", l, cdf, t, f)
		}
	}
	return nil
}

// The checks are generic so that a valid law is not copied to the heap.

func positive[L Law](l L, name string, value float64) error {
	if !(value > 0) {
		return errs.Inputf("%v: %s must be above 0, and is %v", l, name, value)
	}
	return finite(l, name, value)
}

func finite[L Law](l L, name string, value float64) error {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return errs.Inputf("%v: %s must be a finite number, and is %v", l, name, value)
	}
	return nil
}
