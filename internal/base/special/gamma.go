package special

import (
	"math"

	"github.com/consec/consec/internal/base/numeric"
)

// Gamma describes the gamma law of shape a and scale 1 at x >= 0: its tails are
// the regularised incomplete gamma functions. It takes log x as well, which
// still tells points apart where x has underflowed.
//
// Below the mean it sums a power series, and above it Legendre's continued
// fraction. Both take about √a terms near the mean, so for a large shape Temme's
// uniform expansion takes over there.
func Gamma(a, x, logX float64) Tails {
	switch {
	case math.IsInf(x, 1):
		return Tails{math.Inf(-1), 0, 0}
	case math.IsInf(logX, -1):
		return Tails{0, logX, LogPower(logX, a-1)}
	case a >= 1000 && math.Abs(x-a) < a/10:
		return gammaNearMean(a, x, logX)
	}
	logLead := logPoisson(a, x, logX)
	logDensity := logLead + Log(a) - logX
	if x >= a+1 {
		logHazard := math.Log(gammaHazard(a, x))
		return Tails{logDensity - logHazard, numeric.Log1mExp(logDensity - logHazard), logHazard}
	}
	var logCDF float64
	if a < 1 {
		logCDF = smallShapeLogCDF(a, x, logX)
	} else {
		logCDF = logLead + math.Log(gammaSeries(a, x))
	}
	logSurvival := numeric.Log1mExp(min(logCDF, -math.SmallestNonzeroFloat64))
	return Tails{logSurvival, logCDF, logDensity - logSurvival}
}

// logPoisson returns log(x^a e^-x / Γ(1+a)), without subtracting large terms.
func logPoisson(a, x, logX float64) float64 {
	if a < 15 {
		return a*logX - x - logGamma1p(a)
	}
	var deviance float64
	switch excess := (x - a) / a; {
	case math.Abs(excess) <= 0.5:
		deviance = lessLog1p(excess)
	case x >= smallestNormal:
		deviance = excess - LogRatio(x, a)
	default:
		deviance = excess - (logX - math.Log(a))
	}
	return -a*deviance - math.Log(a)/2 - logRootTwoPi - stirlingError(a)
}

// gammaSeries sums 1 + x/(a+1) + x²/((a+1)(a+2)) + ...
func gammaSeries(a, x float64) float64 {
	sum := 1.0
	for i, term := 1.0, 1.0; term > 0x1p-56*sum; i++ {
		term *= x / (a + i)
		sum += term
	}
	return sum
}

// smallShapeLogCDF is a sum of terms that all shrink with a, so that the upper
// tail, which is about as small as a, keeps its digits.
func smallShapeLogCDF(a, x, logX float64) float64 {
	sum := 0.0
	for i, term := 1.0, -x; math.Abs(term) > 0x1p-60; i++ {
		sum += term / (a + i)
		term *= -x / (i + 1)
	}
	return a*logX - logGamma1p(a) + math.Log1p(a*sum)
}

// gammaHazard evaluates the continued fraction by Lentz's method, for x >= a+1.
// Each level is divided by x, which keeps every term in range.
func gammaHazard(a, x float64) float64 {
	hazard := (x - a + 1) / x
	c, d := hazard, 0.0
	for i, change := 1.0, 0.0; math.Abs(change-1) > 0x1p-51; i++ {
		above, beside := i/x*((a-i)/x), (x-a+1+2*i)/x
		c, d = beside+above/c, 1/(beside+above*d)
		change = c * d
		hazard *= change
	}
	return hazard
}

// gammaNearMean corrects a normal tail by Temme's expansion in 1/a, whose
// coefficients are Taylor series in eta.
func gammaNearMean(a, x, logX float64) Tails {
	eta := math.Copysign(math.Sqrt(2*lessLog1p((x-a)/a)), x-a)
	correction := polynomial(1/a,
		polynomial(eta, -1.0/3, 1.0/12, -2.0/135, 1.0/864, 1.0/2835, -139.0/777600, 1.0/25515,
			-571.0/261273600, -281.0/151559100, 163879.0/197522841600),
		polynomial(eta, -1.0/540, -1.0/288, 1.0/378, -77.0/77760, 1.0/4860, -1.0/2488320, -2743.0/151559100),
		polynomial(eta, 25.0/6048, -139.0/51840, 1.0/1296, 1.0/497664, -6199.0/57736800),
		polynomial(eta, 101.0/155520, 571.0/2488320),
	) / math.Sqrt(a)
	normal := Normal(math.Abs(eta) * math.Sqrt(a))
	logFactor := math.Log1p(math.Copysign(1, eta) * correction * math.Exp(normal.LogHazard))
	logFar := normal.LogSurvival + logFactor
	logNear := numeric.Log1mExp(logFar)
	logDensityOverFar := normal.LogHazard - logFactor + math.Log(a)/2 - logX - stirlingError(a)
	if math.Signbit(eta) {
		return Tails{logNear, logFar, logDensityOverFar + logFar - logNear}
	}
	return Tails{logFar, logNear, logDensityOverFar}
}

// GammaLogQuantile returns the log x at which Gamma has the given tails, both
// above 0. Either log tail is concave in log x, so Newton's method closes in
// without overshooting from a start that is too far out. Chernoff's bounds give one.
func GammaLogQuantile(a, logSurvival, logCDF float64) float64 {
	upper := logSurvival < logCDF
	logX := math.Log(a + math.Sqrt(2*a)*math.Sqrt(-logSurvival) - logSurvival)
	if !upper {
		logX = max(logCDF/a+logGamma1p(a)/a, Log(max(0, a-math.Sqrt(-2*a*logCDF))))
	}
	for range 200 {
		at := Gamma(a, math.Exp(logX), logX)
		inward := (logSurvival - at.LogSurvival) * math.Exp(-at.LogHazard-logX)
		if !upper {
			inward = (logCDF - at.LogCDF) * math.Exp(at.LogCDF-at.LogSurvival-at.LogHazard-logX)
		}
		if !(inward > 0) || math.IsInf(inward, 0) {
			break
		}
		if upper {
			logX -= inward
		} else {
			logX += inward
		}
		if inward < max(1e-9/math.Sqrt(1+a), 0x1p-52*math.Abs(logX)) { // the next step is its square
			break
		}
	}
	return logX
}
