package law_test

import (
	"fmt"
	"math"

	"github.com/consec/consec/law"
)

// logLogistic has the survival function 1 / (1 + (t/scale)²).
type logLogistic struct{ scale float64 }

func (l logLogistic) At(t float64) law.Point {
	x := max(t, 0) / l.scale
	return law.Point{
		LogSurvival: -math.Log1p(x * x),
		LogCDF:      -math.Log1p(1 / (x * x)),
		LogHazard:   math.Log(2 / l.scale / (x + 1/x)),
	}
}

func (logLogistic) Support() (from, to float64) { return 0, math.Inf(1) }

func (logLogistic) Tail() law.Tail { return law.Tail{Power: 2, Hazard: 0} }

// A law of your own needs three methods.
func ExampleLaw() {
	own := logLogistic{scale: 300}
	fmt.Println(law.Validate(own))
	fmt.Printf("10%% have failed by %.6g\n", law.Quantile(own, math.Log(0.9), math.Log(0.1)))
	// Output:
	// <nil>
	// 10% have failed by 100
}

func ExampleParse() {
	l, err := law.Parse("weibull(scale=1000, shape=2)")
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("%v survives 40000 with the chance exp(%.0f)\n", l, l.At(40000).LogSurvival)
	// Output: weibull(shape=2, scale=1000) survives 40000 with the chance exp(-1600)
}
