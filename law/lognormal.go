package law

import (
	"cmp"
	"math"

	"github.com/consec/consec/internal/base/special"
)

// LogNormal is the law whose natural logarithm is normal, with mean Mu and
// standard deviation Sigma.
type LogNormal struct{ Mu, Sigma float64 }

// At describes the law at t.
func (l LogNormal) At(t float64) Point {
	if t <= 0 {
		return beforeSupport()
	}
	if math.IsInf(t, 1) {
		return Point{math.Inf(-1), 0, math.Inf(-1)}
	}
	logT := special.Log(t)
	point := Normal{l.Mu, l.Sigma}.At(logT)
	point.LogHazard -= logT
	return point
}

// Support is from 0 on.
func (LogNormal) Support() (from, to float64) { return 0, math.Inf(1) }

// Tail has every moment, though its hazard dies away.
func (LogNormal) Tail() Tail { return Tail{math.Inf(1), 0} }

// String is the spelling that [Parse] reads.
func (l LogNormal) String() string { return spell("lognormal(mu=%v, sigma=%v)", l.Mu, l.Sigma) }

func (l LogNormal) validate() error {
	return cmp.Or(finite(l, "mu", l.Mu), positive(l, "sigma", l.Sigma))
}

func (l LogNormal) quantile(logSurvival, logCDF float64) float64 {
	return math.Exp(Normal{l.Mu, l.Sigma}.quantile(logSurvival, logCDF))
}
