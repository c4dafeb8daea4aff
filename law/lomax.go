package law

import (
	"cmp"
	"math"

	"github.com/consec/consec/internal/base/special"
)

// Lomax, or Pareto type II, has the survival function (1 + t/Scale)^-Shape.
type Lomax struct{ Shape, Scale float64 }

// At describes the law at t.
func (l Lomax) At(t float64) Point {
	if t < 0 {
		return beforeSupport()
	}
	growth, logAge := math.Log1p(t/l.Scale), special.LogRatio(t, l.Scale)
	if math.IsInf(growth, 1) {
		growth = logAge
	}
	cumulative, logShape := l.Shape*growth, special.Log(l.Shape)
	logCumulative := logShape + math.Log(growth)
	if growth < tiny {
		logCumulative = logShape + logAge
		cumulative = math.Exp(logCumulative)
	}
	return Point{-cumulative, logCDFOf(cumulative, logCumulative), special.LogRatio(l.Shape, l.Scale) - growth}
}

// Support is from 0 on.
func (Lomax) Support() (from, to float64) { return 0, math.Inf(1) }

// Tail falls like t^-Shape.
func (l Lomax) Tail() Tail { return Tail{l.Shape, 0} }

// String is the spelling that [Parse] reads.
func (l Lomax) String() string { return spell("lomax(shape=%v, scale=%v)", l.Shape, l.Scale) }

func (l Lomax) validate() error {
	return cmp.Or(positive(l, "shape", l.Shape), positive(l, "scale", l.Scale))
}

func (l Lomax) quantile(logSurvival, logCDF float64) float64 {
	switch growth := cumulativeOf(logSurvival, logCDF) / l.Shape; {
	case growth < tiny:
		return special.TimesExp(l.Scale, logCumulativeOf(logSurvival, logCDF)-special.Log(l.Shape))
	case growth > 50: // the 1 of expm1 is below rounding
		return special.TimesExp(l.Scale, growth)
	default:
		return l.Scale * math.Expm1(growth)
	}
}
