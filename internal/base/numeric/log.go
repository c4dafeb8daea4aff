package numeric

import "math"

// MaxLog bounds the logarithms that a Wide can hold and print.
const MaxLog = 1e18

func ln2() Wide { return Wide{hi: math.Ln2, lo: 2.3190468138462996e-17} }

// Exp returns e^x to the precision of a float64. Beyond MaxLog it is 0 or infinite.
func Exp(x float64) Wide {
	if !(math.Abs(x) >= 700 && math.Abs(x) <= MaxLog) {
		return From(math.Exp(x))
	}
	rest, twos := reduce(From(x))
	return From(math.Exp(rest.Float())).Ldexp(twos)
}

// reduce writes x as rest + twos·ln 2 with a small rest.
func reduce(x Wide) (rest Wide, twos int) {
	for range 2 { // a float64 quotient is too coarse past 2^53
		step := math.Round(x.Float() / math.Ln2)
		x, twos = x.Sub(ln2().Times(step)), twos+int(step)
	}
	return x, twos
}

// Log returns the natural logarithm of x, accurate near 1 as well.
func (x Wide) Log() float64 {
	if x.block == 0 {
		if x.hi > 0.5 && x.hi < 2 {
			return math.Log1p(x.hi - 1 + x.lo)
		}
		return math.Log(x.hi)
	}
	return math.Log(x.hi) + float64(x.block)*(blockBits*math.Ln2)
}

// FullExp returns e^x to the full precision of a Wide.
func (x Wide) FullExp() Wide {
	if !(math.Abs(x.Float()) <= MaxLog) {
		return Exp(x.Float())
	}
	rest, twos := reduce(x)
	sum := One()
	for i := 24.0; i >= 1; i-- {
		sum = One().Add(sum.Mul(rest).Div(From(i)))
	}
	return sum.Ldexp(twos)
}

// FullLog returns the logarithm of a positive x to the full precision of a Wide.
func (x Wide) FullLog() Wide {
	guess := From(x.Log())
	for range 2 {
		guess = guess.Add(From(x.Div(guess.FullExp()).Log()))
	}
	return guess
}

// Log1mExp returns log(1 - e^x) for x <= 0.
func Log1mExp(x float64) float64 {
	if x > -math.Ln2 {
		return math.Log(-math.Expm1(x))
	}
	return math.Log1p(-math.Exp(x))
}

// Log1pExp returns log(1 + e^x).
func Log1pExp(x float64) float64 {
	if x > 0 {
		return x + math.Log1p(math.Exp(-x))
	}
	return math.Log1p(math.Exp(x))
}
