package papers

import (
	"math"

	"github.com/consec/consec/law"
	"github.com/consec/consec/model"
)

// UnorderedPair is the two exchangeable lifetimes of Navarro and Eryılmaz (2007), Example 3.1,
// for which one component, the series and the parallel system have no order in mean residual life.
func UnorderedPair() model.Life {
	return model.FromSeries(func(j int) law.Law {
		if j == 1 {
			return marginal{}
		}
		return law.Exponential{Rate: 2}
	})
}

// marginal has the survival function (1+t)·exp(-2t) before 1, and (7·exp(8-8t) + 9)/8·exp(-2t) from then on.
type marginal struct{}

func (marginal) At(t float64) law.Point {
	if t < 0 {
		return law.Point{LogCDF: math.Inf(-1), LogHazard: math.Inf(-1)}
	}
	logFactor, hazard := math.Log1p(t), (2*t+1)/(t+1)
	if t >= 1 {
		fast := 7 * math.Exp(8-8*t)
		logFactor, hazard = math.Log((fast+9)/8), (10*fast+18)/(fast+9)
	}
	logSurvival := logFactor - 2*t
	return law.Point{LogSurvival: logSurvival, LogCDF: math.Log(-math.Expm1(logSurvival)), LogHazard: math.Log(hazard)}
}

func (marginal) Support() (from, to float64) { return 0, math.Inf(1) }

func (marginal) Tail() law.Tail { return law.Tail{Power: math.Inf(1), Hazard: 2} }
