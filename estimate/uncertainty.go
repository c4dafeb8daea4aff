package estimate

import (
	"math"

	"github.com/consec/consec"
	"github.com/consec/consec/estimate/internal/newton"
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/base/special"
)

// An uncertainty is the covariance of an estimate, as independent sources of
// error. It gives the standard error of any smooth function of the parameters
// by the delta method.
type uncertainty []source

// A source holds the parameters at the nodes of a difference along one
// direction, and how many steps of that difference make one standard error.
type source struct {
	nodes [4]values
	steps float64
}

// differenceNodes are those of the five-point rule for a derivative, whose middle has no weight.
func differenceNodes() [4]float64 { return [4]float64{-2, -1, 1, 2} }

// sourceAlong takes the parameters at steps along a vector of one standard error, short enough for a derivative.
func sourceAlong(at coordinates, centre, vector newton.Point) (s source, err error) {
	s.steps = 1000 * max(1, math.Hypot(vector[0], vector[1]))
	for i, node := range differenceNodes() {
		if s.nodes[i], err = at(centre.Plus(node/s.steps, vector)); err != nil {
			break
		}
	}
	return s, err
}

// change is the derivative of g along the source.
func (s source) change(g func(values) (float64, error)) (float64, error) {
	var at [4]float64
	for i, v := range s.nodes {
		var err error
		if at[i], err = g(v); err != nil {
			return 0, err
		}
	}
	return s.steps * (8*(at[2]-at[1]) - (at[3] - at[0])) / 12, nil
}

// uncertaintyOf takes a square root of the covariance that one observation
// would give, in the given coordinates.
func uncertaintyOf(at coordinates, centre newton.Point, vectors []newton.Point, observations float64) (uncertainty, error) {
	u := make(uncertainty, len(vectors))
	for i, vector := range vectors {
		var err error
		if u[i], err = sourceAlong(at, centre, vector); err != nil {
			return nil, err
		}
		u[i].steps /= math.Sqrt(observations)
	}
	return u, nil
}

// squareRoot factors the covariance matrix with variances a and b.
func squareRoot(a, covariance, b float64) []newton.Point {
	return []newton.Point{{math.Sqrt(a), covariance / math.Sqrt(a)}, {0, math.Sqrt(max(0, b-covariance*covariance/a))}}
}

func (u uncertainty) standardError(g func(values) (float64, error)) (se float64, err error) {
	for _, s := range u {
		change, err := s.change(g)
		if err != nil {
			return 0, err
		}
		se = math.Hypot(se, change)
	}
	return se, nil
}

// A transform is the scale on which an estimate is taken to be normal. It maps
// a value on that scale back, and gives the size of its derivative there.
type transform func(y float64) (value, slope numeric.Wide)

func unchanged(y float64) (value, slope numeric.Wide) { return numeric.From(y), numeric.One() }

func fromLog(y float64) (value, slope numeric.Wide) { return numeric.Exp(y), numeric.Exp(y) }

// fromLogLog inverts log(-log R).
func fromLogLog(y float64) (value, slope numeric.Wide) {
	reliability := numeric.ChanceOfHazard(numeric.Exp(y)).P
	return reliability, reliability.Mul(numeric.Exp(y))
}

// parameter bounds a positive parameter on its log.
func (u uncertainty) parameter(v values, name Parameter, z float64) Estimate {
	forth, back := special.Log, fromLog
	if name == Mu {
		forth, back = func(mu float64) float64 { return mu }, unchanged
	}
	e, _ := u.wald(v, func(v values) (float64, error) { return forth(v.of(name)), nil }, back, z)
	e.Value = number(v.of(name)) // without the rounding of the way there and back
	return e
}

// wald estimates back(g), with bounds at z standard errors of g. It gives none
// where g is not finite, as for a reliability that is exactly 1.
func (u uncertainty) wald(v values, g func(values) (float64, error), back transform, z float64) (Estimate, error) {
	y, err := g(v)
	if err != nil {
		return Estimate{}, err
	}
	value, slope := back(y)
	se, err := u.standardError(g)
	if err != nil || len(u) == 0 || math.IsNaN(se) || math.IsInf(se, 0) {
		return Estimate{Value: consec.Number(value)}, err
	}
	one, _ := back(y - z*se)
	other, _ := back(y + z*se)
	return Estimate{consec.Number(value), consec.Number(slope.Times(se)),
		consec.Number(numeric.Min(one, other)), consec.Number(numeric.Max(one, other)), true, true}, nil
}
