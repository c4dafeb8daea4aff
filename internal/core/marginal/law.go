// Package marginal reads the law of a single component at a numeric.Position,
// which a float64 cannot stand for.
//
// A Weibull law of shape 0.2 that starts at 5 has 0.1% of its mass between 5 and
// the next float64, and a Pareto law of shape 1.01 has 0.1% of its mean beyond
// 1e300. Here the age of a law, the distance from its start, is a numeric.Wide,
// so both are integrated like any other.
package marginal

import (
	"math"

	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/base/special"
	"github.com/consec/consec/law"
)

// A Law is a valid law.Law with the exact ends of its support.
type Law struct {
	// Given is the law as the caller gave it.
	Given      law.Law
	Start, End numeric.Wide
	// Origin is where ages are counted from: the Start, or the centre of a law that has none.
	Origin numeric.Wide
	family family
}

// A Point is a law at one position.
type Point struct {
	// Cumulative is the cumulative hazard, -log of the survival. It is 0 only up to
	// the start of the support, and infinite only from its end on.
	Cumulative numeric.Wide
	// Hazard is the density over the survival.
	Hazard numeric.Wide
}

// Chance returns the chances of outliving the point, and of not doing so.
func (p Point) Chance() numeric.Chance { return numeric.ChanceOfHazard(p.Cumulative) }

// Density returns the density, which is 0 where the survival is too small to hold.
func (p Point) Density() numeric.Wide {
	survival := p.Chance().P
	if survival.IsZero() {
		return survival
	}
	return survival.Mul(p.Hazard)
}

// New prepares a law that has passed law.Validate.
func New(given law.Law) Law {
	inner, shift := given, numeric.Wide{}
	for {
		shifted, is := inner.(law.Shifted)
		if !is {
			break
		}
		inner, shift = shifted.Law, shift.Add(numeric.From(shifted.By))
	}
	from, to := inner.Support()
	family, origin := familyOf(inner)
	moved := func(x float64) numeric.Wide { return numeric.From(x).Add(shift) }
	return Law{Given: given, Start: moved(from), End: moved(to), Origin: moved(origin), family: family}
}

// At describes the law at any position.
func (l Law) At(x numeric.Position) Point {
	age, left := x.Since(l.Origin), x.Since(l.End).Neg()
	switch {
	case l.Start.IsFinite() && age.Sign() < 0:
		return Point{}
	case left.Sign() <= 0:
		return Point{numeric.Inf(), numeric.Inf()}
	case l.Start.IsFinite() && age.IsZero():
		return Point{Hazard: numeric.Exp(l.Given.At(l.floatStart()).LogHazard)}
	}
	return l.family.at(age, left)
}

func (l Law) floatStart() float64 {
	from, _ := l.Given.Support()
	return from
}

// Quantile returns the position at which the law has the given log odds of having failed.
func (l Law) Quantile(logit float64) numeric.Position {
	age, fromEnd := l.family.quantile(-numeric.Log1pExp(logit), -numeric.Log1pExp(-logit))
	if fromEnd {
		return numeric.Position{Origin: l.End, Offset: numeric.From(-age)}
	}
	if inRange := age > 1e-300 && age < 1e300; inRange || !l.Start.IsFinite() || math.IsInf(logit, 0) {
		return numeric.Position{Origin: l.Origin, Offset: numeric.From(age)}
	}
	at := func(logAge float64) numeric.Position {
		return numeric.Position{Origin: l.Origin, Offset: numeric.Exp(logAge)}
	}
	// If there is no root, the end of the search is as near as a Wide comes.
	logAge, _ := numeric.Root(func(logAge float64) (float64, error) {
		return l.At(at(logAge)).Chance().Logit() - logit, nil
	}, max(-690, min(690, special.Log(age))), 100, -largestLog, largestLog, 0)
	return at(logAge)
}
