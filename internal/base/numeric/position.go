package numeric

import "math"

// A Position is the point Origin + Offset of the real line. The two parts are
// kept apart, so that a point just past a shift keeps its digits: 5 + 1e-400
// is not 5, and its distance from 5 is 1e-400.
type Position struct{ Origin, Offset Wide }

// PositionOf returns the position of a float64.
func PositionOf(x float64) Position { return Position{Origin: From(x)} }

// Since returns p - x, which is exact if x is the origin of p.
func (p Position) Since(x Wide) Wide { return p.Origin.Sub(x).Add(p.Offset) }

// Minus returns p - q.
func (p Position) Minus(q Position) Wide { return p.Origin.Sub(q.Origin).Add(p.Offset.Sub(q.Offset)) }

// Plus returns p + step, with the same origin.
func (p Position) Plus(step Wide) Position { return Position{p.Origin, p.Offset.Add(step)} }

// Cmp returns -1, 0 or 1 as p is before, at or after q.
func (p Position) Cmp(q Position) int { return p.Minus(q).Sign() }

// Wide rounds p.
func (p Position) Wide() Wide { return p.Origin.Add(p.Offset) }

// Float rounds p.
func (p Position) Float() float64 { return p.Wide().Float() }

// ExpNear1 is Exp, but keeps the digits of e^x - 1 where x is small.
func ExpNear1(x float64) Wide {
	if math.Abs(x) < 0.5 {
		return One().Add(From(math.Expm1(x)))
	}
	return Exp(x)
}

// Log1p returns log(1 + x) for x >= 0, and does not underflow.
func Log1p(x Wide) Wide {
	switch small := x.Float(); {
	case small < 1e-20:
		return x
	case small < 1e20:
		return From(math.Log1p(small))
	}
	return From(x.Log())
}

// FullChanceOfHazard is ChanceOfHazard to the full precision of a Wide.
func FullChanceOfHazard(cumulative Wide) Chance {
	if cumulative.Float() > 0.1 {
		return ChanceOfP(cumulative.Neg().FullExp())
	}
	sum := One() // of the series of (1 - e^-x)/x
	for i := 20.0; i >= 2; i-- {
		sum = sum.Mul(cumulative).Div(From(i)).Complement()
	}
	return ChanceOfQ(sum.Mul(cumulative))
}
