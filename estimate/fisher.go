package estimate

import (
	"math"

	"github.com/consec/consec/estimate/internal/newton"
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/core/engine"
	"github.com/consec/consec/law"
)

// fisherUncertainty is the inverse of the Fisher information in one uncensored
// lifetime of the system. It is empty for the Pareto law, whose support moves
// with its scale.
func (c *curve) fisherUncertainty(family Family, truth values) (uncertainty, error) {
	if family == Pareto {
		return nil, nil
	}
	component := family.law(truth)
	at := hazardCoordinates(Candidate{Family: family}, engine.TimeAtLogit(component, c.median()))
	centre := newton.Point{logCumulativeOf(c.median()), math.Log(truth.shape)}
	directions := []newton.Point{{c.width, 0}, {0, 1}}[:len(family.parameters())]
	sources, err := uncertaintyOf(at, centre, directions, 1)
	if err != nil {
		return nil, err
	}
	squares, err := c.meanSquaredScores(family, component, sources)
	if err != nil {
		return nil, err
	}
	a := squares[0].Float() / (c.width * c.width)
	if len(sources) == 1 {
		return uncertaintyOf(at, centre, []newton.Point{{1 / math.Sqrt(a), 0}}, 1)
	}
	b, mixed := squares[1].Float(), squares[2].Sub(squares[0]).Sub(squares[1]).Float()/(2*c.width)
	determinant := a*b - mixed*mixed
	return uncertaintyOf(at, centre, squareRoot(b/determinant, -mixed/determinant, a/determinant), 1)
}

// meanSquaredScores returns the mean square of the score along each source, and then of their sum.
func (c *curve) meanSquaredScores(family Family, component law.Law, sources uncertainty) ([]numeric.Wide, error) {
	span, err := c.Span(35)
	if err != nil {
		return nil, err
	}
	return c.expect(span[0], span[1], 1e-9, func(x float64) (squares []numeric.Wide, err error) {
		t, sum := engine.TimeAtLogit(component, x), 0.0
		for _, s := range sources {
			score, err := s.change(func(v values) (float64, error) { return c.logDensity(family.law(v), t) })
			if err != nil {
				return nil, err
			}
			squares, sum = append(squares, numeric.From(score*score)), sum+score
		}
		return append(squares, numeric.From(sum*sum)), nil
	})
}
