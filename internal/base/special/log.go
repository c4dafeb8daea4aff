package special

import "math"

const smallestNormal = 0x1p-1022

// Log is math.Log, but right for subnormal numbers on every processor.
func Log(x float64) float64 {
	if x < smallestNormal {
		return math.Log(x*0x1p54) - 54*math.Ln2
	}
	return math.Log(x)
}

// LogRatio returns log(x/y) for x >= 0 and a finite y > 0, to full precision
// where the ratio is near 1 and where it is out of range.
func LogRatio(x, y float64) float64 {
	switch ratio := x / y; {
	case ratio > 0.5 && ratio < 2:
		return math.Log1p((x - y) / y)
	case ratio >= smallestNormal && ratio <= math.MaxFloat64:
		return math.Log(ratio)
	}
	return Log(x) - Log(y)
}

// TimesExp returns scale · e^x, even where e^x alone is out of range.
func TimesExp(scale, x float64) float64 {
	if math.Abs(x) < 700 {
		return scale * math.Exp(x)
	}
	third := math.Exp(x / 3)
	return scale * third * third * third
}

// LogPower returns log(x^power) from log x, with 0^0 and ∞^0 both 1.
func LogPower(logX, power float64) float64 {
	if power == 0 {
		return 0
	}
	return power * logX
}

// polynomial evaluates coefficients that start with the constant.
func polynomial(x float64, coefficients ...float64) (sum float64) {
	for i := len(coefficients) - 1; i >= 0; i-- {
		sum = sum*x + coefficients[i]
	}
	return sum
}

// lessLog1p returns x - log(1+x) for |x| <= 1/2, without cancellation.
func lessLog1p(x float64) float64 {
	// log(1+x) = 2 atanh r, and x - 2r = x r.
	r := x / (2 + x)
	sum := 0.0
	for odd, power := 3.0, r*r; power > 0x1p-56*r*r; odd, power = odd+2, power*r*r {
		sum += power / odd
	}
	return r * (x - 2*sum)
}

// logGamma1p returns log Γ(1+a), to full relative precision for a small a too.
func logGamma1p(a float64) float64 {
	if a < 0.01 {
		const euler = 0.57721566490153286061
		// The coefficients are ζ(k)/k.
		return -a * polynomial(-a, euler, 1.6449340668482264/2, 1.2020569031595943/3, 1.0823232337111382/4,
			1.0369277551433699/5, 1.0173430619844491/6, 1.0083492773819228/7, 1.0040773561979443/8)
	}
	value, _ := math.Lgamma(1 + a)
	return value
}

// stirlingError returns log Γ(1+a) - log(√(2πa) (a/e)^a) for a >= 15.
func stirlingError(a float64) float64 {
	return polynomial(1/(a*a), 1.0/12, -1.0/360, 1.0/1260, -1.0/1680, 1.0/1188, -691.0/360360) / a
}
