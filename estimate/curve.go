package estimate

import (
	"cmp"
	"context"
	"math"

	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/core/engine"
	"github.com/consec/consec/internal/core/structure"
	"github.com/consec/consec/law"
	"github.com/consec/consec/system"
)

// A curve is all that estimation from lifetimes knows of a system: its chance
// as a function of the logit x = log(q/p) of identical components.
type curve struct {
	*engine.Curve
	size int
	// shortestPath is the fewest components that can keep the system working.
	shortestPath int
	// quartiles are the logits at which 1/4, 1/2 and 3/4 of systems have failed.
	quartiles [3]float64
	// width is the range of the log cumulative hazard of a component between
	// the outer quartiles, or 1 if that is less. It is small for a large system.
	width float64
}

func newCurve(ctx context.Context, s system.System) (*curve, error) {
	e, err := engine.Open(structure.Handle(s))
	if err != nil {
		return nil, err
	}
	_, most, err := e.Structure.Extremes(ctx)
	c := &curve{Curve: e.Curve(ctx), size: s.Size(), shortestPath: s.Size() - most}
	for i := 0; i < len(c.quartiles) && err == nil; i++ {
		c.quartiles[i], err = c.Solve(float64(i-1) * math.Log(3))
	}
	c.width = min(1, logCumulativeOf(c.quartiles[2])-logCumulativeOf(c.quartiles[0]))
	return c, cmp.Or(err, ctx.Err())
}

func (c *curve) median() float64 { return c.quartiles[1] }

// singleCuts counts the components that can stop the system alone, which is the limit of F/q.
func (c *curve) singleCuts() (float64, error) {
	const early = -100
	at, err := c.At(early)
	return math.Round(math.Exp(at.LogF - early)), err
}

// expect integrates functions of the logit at which the system fails against its density.
func (c *curve) expect(from, to, tolerance float64, f func(x float64) ([]numeric.Wide, error)) ([]numeric.Wide, error) {
	knots := []float64{from, c.quartiles[0], c.quartiles[1], c.quartiles[2], to}
	return numeric.Integrate(numeric.Pointwise(func(x float64) ([]numeric.Wide, error) {
		at, err := c.At(x)
		if err != nil {
			return nil, err
		}
		values, err := f(x)
		density := numeric.Exp(at.LogSlope)
		for i, value := range values {
			values[i] = value.Mul(density)
		}
		return values, err
	}), knots, tolerance)
}

func logitAt(component law.Law, t float64) float64 {
	at := component.At(t)
	return at.LogCDF - at.LogSurvival
}

// logCumulativeOf is log(-log p) at a logit.
func logCumulativeOf(logit float64) float64 {
	if logit < -40 {
		return logit
	}
	return math.Log(numeric.Log1pExp(logit))
}
