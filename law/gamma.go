package law

import (
	"cmp"
	"math"

	"github.com/consec/consec/internal/base/special"
)

// Gamma has a density proportional to t^(Shape-1)·exp(-t/Scale).
type Gamma struct{ Shape, Scale float64 }

// At describes the law at t.
func (l Gamma) At(t float64) Point {
	if t < 0 {
		return beforeSupport()
	}
	point := Point(special.Gamma(l.Shape, t/l.Scale, special.LogRatio(t, l.Scale)))
	point.LogHazard -= special.Log(l.Scale)
	return point
}

// Support is from 0 on.
func (Gamma) Support() (from, to float64) { return 0, math.Inf(1) }

// Tail has a hazard that tends to 1/Scale.
func (l Gamma) Tail() Tail { return Tail{math.Inf(1), 1 / l.Scale} }

// String is the spelling that [Parse] reads.
func (l Gamma) String() string { return spell("gamma(shape=%v, scale=%v)", l.Shape, l.Scale) }

func (l Gamma) validate() error {
	return cmp.Or(positive(l, "shape", l.Shape), positive(l, "scale", l.Scale))
}

func (l Gamma) quantile(logSurvival, logCDF float64) float64 {
	return special.TimesExp(l.Scale, special.GammaLogQuantile(l.Shape, logSurvival, logCDF))
}
