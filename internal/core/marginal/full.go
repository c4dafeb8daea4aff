package marginal

import (
	"math"

	"github.com/consec/consec/internal/base/numeric"
)

// This file reads the built-in laws to the full precision of a numeric.Wide, for
// differences that cancel more digits than a float64 has. It is some fifty times slower.

// A FullPoint is a law at one position, to about 30 digits.
type FullPoint struct {
	numeric.Chance
	Density numeric.Wide
}

// A fullFunction takes a point inside the support, as family.at does.
type fullFunction func(age, left numeric.Wide) FullPoint

// Full returns At in full precision. A user's law has only the digits of a float64, as has a chance far below any that is worked out.
func (l Law) Full() func(x numeric.Position) FullPoint {
	const deepest = 1e12
	full := l.family.full()
	return func(x numeric.Position) FullPoint {
		point := l.At(x)
		chance := point.Chance()
		if full == nil || chance.Smaller().Log() < -deepest {
			return FullPoint{chance, point.Density()}
		}
		return full(x.Since(l.Origin), x.Since(l.End).Neg())
	}
}

func fullPointOf(cumulative, hazard numeric.Wide) FullPoint {
	chance := numeric.FullChanceOfHazard(cumulative)
	return FullPoint{chance, chance.P.Mul(hazard)}
}

func (l exponential) full() fullFunction {
	return func(age, _ numeric.Wide) FullPoint { return fullPointOf(age.Mul(l.rate), l.rate) }
}

func (l weibull) full() fullFunction {
	shape, scale := l.parameters.Shape, numeric.From(l.parameters.Scale)
	return func(age, _ numeric.Wide) FullPoint {
		cumulative := age.Div(scale).FullLog().Times(shape).FullExp()
		return fullPointOf(cumulative, cumulative.Times(shape).Div(age))
	}
}

func (l lomax) full() fullFunction {
	shape, scale := numeric.From(l.parameters.Shape), numeric.From(l.parameters.Scale)
	return func(age, _ numeric.Wide) FullPoint {
		return fullPointOf(fullLog1p(age.Div(scale)).Mul(shape), shape.Div(age.Add(scale)))
	}
}

// fullLog1p takes one step of Newton's method from the float64 of log(1 + x).
func fullLog1p(x numeric.Wide) numeric.Wide {
	guess := numeric.Log1p(x)
	chance := numeric.FullChanceOfHazard(guess)
	return guess.Add(x.Mul(chance.P).Sub(chance.Q))
}

func (l uniform) full() fullFunction {
	return func(age, left numeric.Wide) FullPoint {
		return FullPoint{numeric.Chance{P: left.Div(l.width), Q: age.Div(l.width)}, numeric.One().Div(l.width)}
	}
}

func (l gamma) full() fullFunction {
	const largestShape = 1e5 // the expansions take some √shape terms
	if l.parameters.Shape > largestShape {
		return nil
	}
	standard, scale := fullGamma(l.parameters.Shape), numeric.From(l.parameters.Scale)
	return func(age, _ numeric.Wide) FullPoint {
		point := standard(age.Div(scale))
		return FullPoint{point.Chance, point.Density.Div(scale)}
	}
}

func (l logNormal) full() fullFunction {
	standard, sigma := fullNormal(), numeric.From(l.sigma)
	return func(age, _ numeric.Wide) FullPoint {
		point := standard(age.Div(l.median).FullLog().Div(sigma))
		return FullPoint{point.Chance, point.Density.Div(age.Mul(sigma))}
	}
}

func (l normal) full() fullFunction {
	standard := fullNormal()
	return func(age, _ numeric.Wide) FullPoint {
		point := standard(age.Div(l.sd))
		return FullPoint{point.Chance, point.Density.Div(l.sd)}
	}
}

func (custom) full() fullFunction { return nil }

// fullNormal uses that z²/2 has the gamma law of shape 1/2.
func fullNormal() func(z numeric.Wide) FullPoint {
	gamma := fullGamma(0.5)
	return func(z numeric.Wide) FullPoint {
		size := numeric.Max(z.Abs(), numeric.From(1e-100))
		squared := gamma(size.Mul(size).Times(0.5))
		point := FullPoint{numeric.ChanceOfP(squared.P.Times(0.5)), squared.Density.Mul(size).Times(0.5)}
		if z.Sign() < 0 {
			point.Chance = point.Swap()
		}
		return point
	}
}

// fullGamma returns the gamma law of scale 1. Each tail is x^a·e^-x/Γ(a) times an
// expansion. Both expansions hold at a+1, where the tails must add up to 1, and that gives Γ(a).
func fullGamma(shape float64) func(x numeric.Wide) FullPoint {
	a := numeric.From(shape)
	middle := a.Add(numeric.One())
	whole := gammaSeries(a, middle).Add(gammaFraction(a, middle))
	return func(x numeric.Wide) FullPoint {
		lead := x.Div(middle).FullLog().Mul(a).Sub(x.Sub(middle)).FullExp().Div(whole)
		if x.Less(middle) {
			return FullPoint{numeric.ChanceOfQ(lead.Mul(gammaSeries(a, x))), lead.Div(x)}
		}
		return FullPoint{numeric.ChanceOfP(lead.Mul(gammaFraction(a, x))), lead.Div(x)}
	}
}

// gammaSeries sums 1/a + x/(a(a+1)) + x²/(a(a+1)(a+2)) + ...
func gammaSeries(a, x numeric.Wide) (sum numeric.Wide) {
	term := numeric.One().Div(a)
	for i := 1.0; sum.Times(1e-33).Less(term); i++ {
		sum, term = sum.Add(term), term.Mul(x).Div(a.Add(numeric.From(i)))
	}
	return sum
}

// gammaFraction evaluates Legendre's continued fraction from a depth at which it has converged, for x >= a+1.
func gammaFraction(a, x numeric.Wide) numeric.Wide {
	var rest numeric.Wide
	for i := math.Ceil(30 + 420/x.Float() + 12*math.Sqrt(a.Float())); i >= 1; i-- {
		below := x.Sub(a).Add(numeric.From(2*i + 1)).Add(rest)
		rest = a.Sub(numeric.From(i)).Times(i).Div(below)
	}
	return numeric.One().Div(x.Sub(a).Add(numeric.One()).Add(rest))
}
