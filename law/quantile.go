package law

import "math"

// Quantile returns the t at which a valid law has the given log survival and
// log CDF. The two describe one probability; it trusts the smaller, so that both
// tails keep their digits. For the time by which a fraction f has failed:
//
//	law.Quantile(l, math.Log1p(-f), math.Log(f))
//
// A user's law is inverted by bisection, with at most 64 calls of At.
func Quantile(l Law, logSurvival, logCDF float64) float64 {
	switch smaller := min(logSurvival, logCDF); {
	case math.IsNaN(logSurvival) || math.IsNaN(logCDF):
		return math.NaN()
	case math.IsInf(smaller, -1):
		from, to := l.Support()
		if smaller == logCDF {
			return from
		}
		return to
	}
	if known, is := asBuiltIn(l); is {
		return known.quantile(logSurvival, logCDF)
	}
	return bisect(l, logSurvival, logCDF)
}

// bisect halves the count of float64s in the support, so it needs no scale.
func bisect(l Law, logSurvival, logCDF float64) float64 {
	from, to := l.Support()
	low, high := rank(from), rank(to)
	for high-low > 1 {
		middle := low + (high-low)/2
		at := l.At(unrank(middle))
		early := at.LogSurvival > logSurvival
		if logCDF < logSurvival {
			early = at.LogCDF < logCDF
		}
		if early {
			low = middle
		} else {
			high = middle
		}
	}
	return unrank(high)
}

const signBit = 1 << 63

// rank numbers the float64s in increasing order.
func rank(x float64) uint64 {
	if math.Signbit(x) {
		return ^math.Float64bits(x)
	}
	return math.Float64bits(x) | signBit
}

func unrank(r uint64) float64 {
	if r < signBit {
		return math.Float64frombits(^r)
	}
	return math.Float64frombits(r &^ signBit)
}
