// Package special holds the special functions behind the laws, in logarithms,
// so that neither tail underflows.
package special

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/consec/consec/internal/base/numeric"
)

// Tails describes a standard law at one point. It converts to a law.Point.
type Tails struct{ LogSurvival, LogCDF, LogHazard float64 }

const logRootTwoPi = 0.91893853320467274178

// Normal describes the standard normal law at z.
func Normal(z float64) Tails {
	size := math.Abs(z)
	logDensity := -size/2*size - logRootTwoPi
	var logNear, logFar, logFarHazard float64
	if size < 10 {
		far := math.Erfc(size/math.Sqrt2) / 2
		logNear, logFar = math.Log1p(-far), math.Log(far)
		logFarHazard = logDensity - logFar
	} else {
		hazard := size // by Laplace's continued fraction
		for i := 16.0; i > 0; i-- {
			hazard = size + i/hazard
		}
		logFarHazard = math.Log(hazard)
		logFar = logDensity - logFarHazard
		logNear = numeric.Log1mExp(logFar)
	}
	if z < 0 {
		return Tails{logNear, logFar, logDensity - logNear}
	}
	return Tails{logFar, logNear, logFarHazard}
}

// NormalQuantile inverts Normal, trusting the smaller tail.
func NormalQuantile(logSurvival, logCDF float64) float64 {
	if logCDF < logSurvival {
		return -NormalQuantile(logCDF, logSurvival)
	}
	if logSurvival > -600 {
		return -mathext.NormalQuantile(math.Exp(logSurvival))
	}
	z := math.Sqrt2 * math.Sqrt(-logSurvival)
	if z > 1e10 { // the corrections are below rounding
		return z
	}
	for range 4 { // Newton's method
		at := Normal(z)
		z += (at.LogSurvival - logSurvival) / math.Exp(at.LogHazard)
	}
	return z
}
