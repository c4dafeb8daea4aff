package lifetime

import (
	"math"

	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/core/survival"
	"github.com/consec/consec/law"
)

// Shape is how a curve goes. It is found numerically, from the curve's limits
// and about a hundred times between them; a turn below 1e-8 of its height is not seen.
type Shape int

// The shapes.
const (
	// NoShape is that of a mean residual life that is infinite.
	NoShape Shape = iota
	Constant
	Increasing
	Decreasing
	// Bathtub falls and then rises.
	Bathtub
	// UpsideDownBathtub rises and then falls.
	UpsideDownBathtub
	// Other turns more than once.
	Other
)

// String returns the name that the command line prints, which is empty for NoShape.
func (s Shape) String() string {
	if s < NoShape || s > Other {
		return ""
	}
	return [...]string{"", "constant", "increasing", "decreasing", "bathtub", "upside-down bathtub", "other"}[s]
}

// visible is the least difference of two logs that is not noise.
const visible = 1e-8

// shapeOf takes the logs of a curve's values.
func shapeOf(logs []float64) Shape {
	first, direction, turns := 0.0, 0.0, 0
	extreme := logs[0]
	for _, x := range logs[1:] {
		switch change := x - extreme; {
		case change*direction > 0:
			extreme = x
		case math.Abs(change) > visible:
			if extreme, direction = x, math.Copysign(1, change); first == 0 {
				first = direction
			} else {
				turns++
			}
		}
	}
	switch {
	case first == 0:
		return Constant
	case turns > 1:
		return Other
	case first > 0:
		return [...]Shape{Increasing, UpsideDownBathtub}[turns]
	}
	return [...]Shape{Decreasing, Bathtub}[turns]
}

func shapes(d *survival.Distribution, mean numeric.Wide, tail law.Tail) (hazard, mrl Shape, err error) {
	times, err := d.Scan(8)
	if err != nil {
		return 0, 0, err
	}
	at, err := d.Scanned(times)
	if err != nil {
		return 0, 0, err
	}
	start, err := d.Points([]numeric.Position{d.Start})
	if err != nil {
		return 0, 0, err
	}
	first := start[0].Slope
	if d.Life.Dependence().Cancels && first.Less(at[0].Slope.Times(visible)) {
		first = numeric.Wide{} // what is left of terms that cancel
	}
	logs := []float64{first.Log()}
	for _, r := range at {
		logs = append(logs, survival.Hazard(r).Log())
	}
	hazard = shapeOf(append(logs, math.Log(tail.Hazard)))
	if !mean.IsFinite() {
		return hazard, NoShape, nil
	}
	// With at most one turn, the hazard and the first slope of the mean residual
	// life, hazard · mean - 1, decide its shape (Gupta and Akman, 1995).
	remaining := mean.Sub(d.Start.Wide())
	firstSlope := first.Mul(remaining).Log()
	switch {
	case hazard == Constant:
		return hazard, Constant, nil
	case hazard == Increasing, hazard == Bathtub && firstSlope <= visible:
		return hazard, Decreasing, nil
	case hazard == Decreasing, hazard == UpsideDownBathtub && firstSlope >= -visible:
		return hazard, Increasing, nil
	case hazard == Bathtub:
		return hazard, UpsideDownBathtub, nil
	case hazard == UpsideDownBathtub:
		return hazard, Bathtub, nil
	}
	lives, err := d.MeanResidualLives(times, at)
	logs = []float64{remaining.Log()}
	for _, life := range lives {
		logs = append(logs, life.Log())
	}
	return hazard, shapeOf(append(logs, -math.Log(tail.Hazard))), err
}
