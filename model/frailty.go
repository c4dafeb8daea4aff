package model

import (
	"math"
	"math/rand/v2"

	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/core/engine"
	"github.com/consec/consec/internal/core/sweep"
)

// A frailty is a random factor Z behind an Archimedean copula (Marshall and
// Olkin, 1988). Given Z, a component whose own cumulative hazard is H survives
// with exp(-Z · load(H)), independently of the others. Z is integrated over a
// variable x of the frailty's choosing, in which log Z is linear.
type frailty interface {
	// load returns log load(H), and the log of its derivative by H.
	load(hazard numeric.Wide) (log, logSlope float64)
	// hazard inverts the log of load.
	hazard(logLoad float64) float64
	// scale returns the a and b of log Z = a + b·x.
	scale() (a, b float64)
	knots() []float64
	density(x float64) (numeric.Wide, error)
	sample(rng *rand.Rand) (x float64)
	norm() float64
}

// shared is the joiner of a frailty.
type shared struct{ frailty }

func (shared) dependence() engine.Dependence { return engine.Dependence{SharedFactor: true} }

func (s shared) states(g lineup, t float64, sloping bool) engine.States {
	offset, stretch := s.scale()
	logLoads, logRates := make([]float64, len(g.laws)), make([]float64, len(g.laws))
	lightest, heaviest := math.Inf(1), math.Inf(-1)
	for i, l := range g.laws {
		point := l.At(t)
		hazard := numeric.From(-point.LogSurvival)
		if point.LogCDF < -50 {
			hazard = numeric.Exp(point.LogCDF)
		}
		var logSlope float64
		logLoads[i], logSlope = s.load(hazard)
		if logRates[i] = logSlope + point.LogHazard; !math.IsInf(logLoads[i], 0) {
			lightest, heaviest = min(lightest, logLoads[i]), max(heaviest, logLoads[i])
		}
	}
	// The components fail where Z · load is near 1, which may be far out in the factor's tail.
	turn := func(logLoad float64) float64 { return (-logLoad - offset) / stretch }
	return engine.Mixture{
		Knots:   openKnots(append(s.knots(), turn(heaviest+3+math.Log(float64(g.total))), turn(lightest-1))...),
		Density: s.density,
		Draw:    s.sample,
		Given: func(x float64) []sweep.Group {
			logZ := offset + stretch*x
			return g.groups(func(i int) (group sweep.Group) {
				if group.Chance = numeric.ChanceOfHazard(numeric.Exp(logZ + logLoads[i])); sloping && !group.P.IsZero() {
					group.Slope = group.P.Mul(numeric.Exp(logZ + logRates[i]))
				}
				return group
			})
		},
	}
}

func (s shared) draw(rng *rand.Rand, keys []float64) func(float64) float64 {
	independence{}.draw(rng, keys)
	offset, stretch := s.scale()
	logZ := offset + stretch*s.sample(rng)
	return func(key float64) float64 { return s.hazard(math.Log(key) - logZ) }
}

// gammaFrailty gives Clayton's copula. Z has the shape 1/θ, and x = log(Z/shape).
type gammaFrailty struct{ theta float64 }

func (f gammaFrailty) load(hazard numeric.Wide) (log, logSlope float64) {
	exponent := hazard.Times(f.theta) // the load is exp(θH) - 1
	h := exponent.Float()
	if log = exponent.Log(); h > 1e-20 {
		log = h + numeric.Log1mExp(-h)
	}
	if h > 1e12 { // only an integral over time comes so far, and needs nothing from here
		return math.Inf(1), 0
	}
	return log, math.Log(f.theta) + h
}

func (f gammaFrailty) hazard(logLoad float64) float64 { return numeric.Log1pExp(logLoad) / f.theta }
func (f gammaFrailty) scale() (a, b float64)          { return -math.Log(f.theta), 1 }
func (gammaFrailty) norm() float64                    { return math.Inf(1) }

func (f gammaFrailty) knots() []float64 {
	spread := math.Sqrt(f.theta)
	return []float64{-4 * spread, 0, math.Log1p(4*spread + 4*f.theta)}
}

func (f gammaFrailty) density(x float64) (numeric.Wide, error) {
	excess := math.Expm1(x) - x
	if math.Abs(x) < 0.01 {
		excess = x * x / 2 * (1 + x/3*(1+x/4*(1+x/5*(1+x/6*(1+x/7)))))
	}
	return numeric.Exp(-excess / f.theta), nil
}

func (f gammaFrailty) sample(rng *rand.Rand) float64 {
	return drawLogGamma(rng, 1/f.theta) + math.Log(f.theta)
}
