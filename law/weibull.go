package law

import (
	"cmp"
	"math"

	"github.com/consec/consec/internal/base/special"
)

// Weibull has the survival function exp(-(t/Scale)^Shape).
type Weibull struct{ Shape, Scale float64 }

// At describes the law at t.
func (l Weibull) At(t float64) Point {
	if t < 0 {
		return beforeSupport()
	}
	logAge := special.LogRatio(t, l.Scale)
	cumulative := math.Exp(l.Shape * logAge)
	logHazard := special.LogRatio(l.Shape, l.Scale) + special.LogPower(logAge, l.Shape-1)
	return Point{-cumulative, logCDFOf(cumulative, l.Shape*logAge), logHazard}
}

// Support is from 0 on.
func (Weibull) Support() (from, to float64) { return 0, math.Inf(1) }

// Tail has a hazard that dies away for a Shape below 1, and grows without end above 1.
func (l Weibull) Tail() Tail {
	switch {
	case l.Shape < 1:
		return Tail{math.Inf(1), 0}
	case l.Shape > 1:
		return Tail{math.Inf(1), math.Inf(1)}
	}
	return Tail{math.Inf(1), 1 / l.Scale}
}

// String is the spelling that [Parse] reads.
func (l Weibull) String() string { return spell("weibull(shape=%v, scale=%v)", l.Shape, l.Scale) }

func (l Weibull) validate() error {
	return cmp.Or(positive(l, "shape", l.Shape), positive(l, "scale", l.Scale))
}

func (l Weibull) quantile(logSurvival, logCDF float64) float64 {
	return special.TimesExp(l.Scale, logCumulativeOf(logSurvival, logCDF)/l.Shape)
}
