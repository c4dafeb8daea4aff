package law

import (
	"cmp"
	"math"

	"github.com/consec/consec/internal/base/special"
)

// Normal is the Gaussian law with standard deviation SD. It reaches below 0,
// so it serves for a stress or a strength, but not for a lifetime.
type Normal struct{ Mean, SD float64 }

// At describes the law at t.
func (l Normal) At(t float64) Point {
	point := Point(special.Normal((t - l.Mean) / l.SD))
	point.LogHazard -= special.Log(l.SD)
	return point
}

// Support is the whole line.
func (Normal) Support() (from, to float64) { return math.Inf(-1), math.Inf(1) }

// Tail has a hazard that grows without end.
func (Normal) Tail() Tail { return Tail{math.Inf(1), math.Inf(1)} }

// String is the spelling that [Parse] reads.
func (l Normal) String() string { return spell("normal(mean=%v, sd=%v)", l.Mean, l.SD) }

func (l Normal) validate() error { return cmp.Or(finite(l, "mean", l.Mean), positive(l, "sd", l.SD)) }

func (l Normal) quantile(logSurvival, logCDF float64) float64 {
	return l.Mean + l.SD*special.NormalQuantile(logSurvival, logCDF)
}
