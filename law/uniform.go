package law

import (
	"cmp"
	"math"

	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/base/special"
)

// Uniform has a constant density from Min to Max.
type Uniform struct{ Min, Max float64 }

// At describes the law at t.
func (l Uniform) At(t float64) Point {
	if t < l.Min {
		return beforeSupport()
	}
	if t >= l.Max {
		return afterSupport()
	}
	gone, left := t-l.Min, l.Max-t
	logSmaller := special.LogRatio(min(gone, left), l.Max-l.Min)
	if gone < left {
		return Point{numeric.Log1mExp(logSmaller), logSmaller, -special.Log(left)}
	}
	return Point{logSmaller, numeric.Log1mExp(logSmaller), -special.Log(left)}
}

// Support is from Min to Max.
func (l Uniform) Support() (from, to float64) { return l.Min, l.Max }

// Tail is that of a bounded support.
func (Uniform) Tail() Tail { return Tail{math.Inf(1), math.Inf(1)} }

// String is the spelling that [Parse] reads.
func (l Uniform) String() string { return spell("uniform(min=%v, max=%v)", l.Min, l.Max) }

func (l Uniform) validate() error {
	return cmp.Or(finite(l, "min", l.Min), finite(l, "max", l.Max), positive(l, "max - min", l.Max-l.Min))
}

func (l Uniform) quantile(logSurvival, logCDF float64) float64 {
	if logCDF < logSurvival {
		return l.Min + special.TimesExp(l.Max-l.Min, logCDF)
	}
	return l.Max - special.TimesExp(l.Max-l.Min, logSurvival)
}
