package law

import (
	"cmp"
	"math"

	"github.com/consec/consec/internal/base/special"
)

// Pareto has the survival function (Scale/t)^Shape for t >= Scale.
type Pareto struct{ Shape, Scale float64 }

// At describes the law at t.
func (l Pareto) At(t float64) Point {
	if t < l.Scale {
		return beforeSupport()
	}
	logAge, logShape := special.LogRatio(t, l.Scale), special.Log(l.Shape)
	return Point{-l.Shape * logAge, logCDFOf(l.Shape*logAge, logShape+math.Log(logAge)), logShape - special.Log(t)}
}

// Support is from Scale on.
func (l Pareto) Support() (from, to float64) { return l.Scale, math.Inf(1) }

// Tail falls like t^-Shape.
func (l Pareto) Tail() Tail { return Tail{l.Shape, 0} }

// String is the spelling that [Parse] reads.
func (l Pareto) String() string { return spell("pareto(shape=%v, scale=%v)", l.Shape, l.Scale) }

func (l Pareto) validate() error {
	return cmp.Or(positive(l, "shape", l.Shape), positive(l, "scale", l.Scale))
}

func (l Pareto) quantile(logSurvival, logCDF float64) float64 {
	return special.TimesExp(l.Scale, cumulativeOf(logSurvival, logCDF)/l.Shape)
}
