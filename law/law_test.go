package law

import (
	"fmt"
	"math"
	"math/big"
	"os"
	"strings"
	"testing"

	"github.com/consec/consec/internal/base/numeric"
)

var inf = math.Inf(1)

func examples() []Law {
	laws := []Law{
		Exponential{Rate: 2}, Exponential{Rate: 1e-9},
		LogNormal{Mu: 1, Sigma: 0.8}, LogNormal{Mu: -20, Sigma: 5},
		Uniform{Min: 0, Max: 3}, Uniform{Min: -2, Max: 0},
		Normal{Mean: 0, SD: 30},
		Shifted{Law: Weibull{Shape: 0.5, Scale: 2}, By: 0.1},
		Shifted{Law: Pareto{Shape: 2, Scale: 0.1}, By: 0.2},
		Shifted{Law: Uniform{Min: 0.1, Max: 0.7}, By: 0.2},
	}
	for _, shape := range []float64{0.05, 0.5, 1, 2.5, 40, 3000} {
		for _, scale := range []float64{1e-6, 1e9} {
			laws = append(laws, Weibull{Shape: shape, Scale: scale}, Pareto{Shape: shape, Scale: scale},
				Lomax{Shape: shape, Scale: scale}, Gamma{Shape: shape, Scale: scale})
		}
	}
	return laws
}

func near(got, want, tolerance float64) bool {
	return got == want || math.Abs(got-want) <= tolerance*math.Abs(want)+1e-300 && !math.IsInf(want, 0)
}

// nearPoint compares the logarithm of the smaller tail relatively, and so the
// other one to the same tolerance times that logarithm.
func nearPoint(got, want Point, tolerance float64) bool {
	depth := max(1, min(700, -min(want.LogSurvival, want.LogCDF)))
	tail := func(got, want float64) bool {
		if want > -0.5 {
			return near(got, want, tolerance*depth)
		}
		return near(got, want, tolerance)
	}
	return tail(got.LogSurvival, want.LogSurvival) && tail(got.LogCDF, want.LogCDF) &&
		(near(got.LogHazard, want.LogHazard, tolerance) || math.Abs(got.LogHazard-want.LogHazard) < tolerance)
}

func TestClosedForms(t *testing.T) {
	ln, ten := math.Log, math.Ln10
	plain := func(survival, hazard float64) Point { return Point{ln(survival), ln(1 - survival), ln(hazard)} }
	for _, c := range []struct {
		law  Law
		t    float64
		want Point
	}{
		{Exponential{2}, 0.5, plain(1/math.E, 2)},
		{Exponential{2}, 1000, Point{-2000, 0, ln(2)}},
		{Exponential{1e-200}, 1e-200, Point{0, -400 * ten, -200 * ten}},
		{Weibull{2, 10}, 5, plain(math.Exp(-0.25), 0.1)},
		{Weibull{2, 10}, 1000, Point{-1e4, 0, ln(20)}},
		{Weibull{7, 1}, 1e-100, Point{0, -700 * ten, ln(7) - 600*ten}},
		{Weibull{0.5, 1e300}, 1e-300, Point{-1e-300, -300 * ten, ln(0.5)}},
		{Weibull{0.5, 2}, 0, Point{0, -inf, inf}},
		{Weibull{1, 2}, 0, Point{0, -inf, ln(0.5)}},
		{Weibull{3, 2}, 0, Point{0, -inf, -inf}},
		{Pareto{3, 2}, 4, plain(0.125, 0.75)},
		{Pareto{3, 2}, 2, Point{0, -inf, ln(1.5)}},
		{Pareto{1, 3}, 3 + 0x1p-50, Point{-0x1p-50 / 3, ln(0x1p-50 / 3), -ln(3)}},
		{Pareto{7, 1}, 1e100, Point{-700 * ten, 0, ln(7) - 100*ten}},
		{Lomax{2, 4}, 4, plain(0.25, 0.25)},
		{Lomax{2, 1e200}, 1e-200, Point{0, ln(2) - 400*ten, ln(2) - 200*ten}},
		{Lomax{2, 1e-200}, 1e200, Point{-800 * ten, 0, ln(2) - 200*ten}},
		{Gamma{2, 10}, 10, plain(2/math.E, 0.05)},
		{Gamma{2, 1e200}, 1e-200, Point{0, -800*ten - ln(2), -600 * ten}},
		{Gamma{0.5, 2}, 4, plain(math.Erfc(math.Sqrt2), math.Exp(-2)/math.Sqrt(8*math.Pi)/math.Erfc(math.Sqrt2))},
		{Gamma{0.5, 2}, 0, Point{0, -inf, inf}},
		{Gamma{1, 2}, 0, Point{0, -inf, ln(0.5)}},
		{Gamma{3, 2}, 0, Point{0, -inf, -inf}},
		{LogNormal{ln(5), 2}, 5, plain(0.5, 2/(10*math.Sqrt(2*math.Pi)))},
		{Uniform{1, 5}, 2, plain(0.75, 1.0/3)},
		{Uniform{1, 5}, 1, Point{0, -inf, ln(0.25)}},
		{Shifted{Exponential{2}, 3}, 3.5, plain(1/math.E, 2)},
		{Shifted{Pareto{2, 0.1}, 0.7}, math.FMA(0.1, 1, 0.7), Point{0, -inf, ln(20)}},
	} {
		if got := c.law.At(c.t); !nearPoint(got, c.want, 1e-13) {
			t.Errorf("%v at %v: got %v, want %v", c.law, c.t, got, c.want)
		}
	}
}

func TestGammaAgainstTable(t *testing.T) {
	table, err := os.ReadFile("testdata/gamma.txt")
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(table)) {
		if strings.HasPrefix(line, "#") {
			continue
		}
		var shape, at float64
		var want Point
		if _, err := fmt.Sscan(line, &shape, &at, &want.LogSurvival, &want.LogCDF, &want.LogHazard); err != nil {
			t.Fatal(err)
		}
		if got := (Gamma{shape, 1}).At(at); !nearPoint(got, want, 5e-14) {
			t.Errorf("shape %v at %v: got %v, want %v", shape, at, got, want)
		}
	}
}

// For a whole shape, the tails of the gamma law are those of a Poisson count.
func TestGammaAgainstPoissonSums(t *testing.T) {
	for _, shape := range []int{1, 7, 60, 999, 5000} {
		for _, ratio := range []float64{0.01, 0.7, 0.95, 1, 1.04, 1.5, 4} {
			x := float64(shape) * ratio
			term, below, above := bigFloat(1), bigFloat(0), bigFloat(0)
			for i := 0; i < shape+int(2*x)+200; i++ {
				if i < shape {
					below.Add(below, term)
				} else {
					above.Add(above, term)
				}
				term.Mul(term, bigFloat(x)).Quo(term, bigFloat(float64(i+1)))
			}
			want := numeric.FromBig(above.Quo(above, below)).Log()
			at := Gamma{float64(shape), 1}.At(x)
			if got := at.LogCDF - at.LogSurvival; math.Abs(got-want) > 5e-14*(1+math.Abs(want)) {
				t.Errorf("shape %d at %v: log odds %v, want %v", shape, x, got, want)
			}
		}
	}
}

func bigFloat(x float64) *big.Float { return big.NewFloat(x).SetPrec(200) }

// The hazard of the normal law is one over the integral of exp(-zu - u²/2) from 0 on.
func TestNormalAgainstQuadrature(t *testing.T) {
	for _, z := range []float64{0, 0.5, 3, 9.99, 10, 38, 57, 1e4} {
		mills, err := numeric.Integrate(numeric.Pointwise(func(u float64) ([]numeric.Wide, error) {
			return []numeric.Wide{numeric.Exp(-z*u - u*u/2)}, nil
		}), []float64{0, 1 / (1 + z), inf}, 1e-14)
		if err != nil {
			t.Fatal(err)
		}
		logSurvival := mills[0].Log() - z*z/2 - math.Log(2*math.Pi)/2
		want := Point{logSurvival, numeric.Log1mExp(logSurvival), -mills[0].Log()}
		got, mirrored := Normal{0, 1}.At(z), Normal{0, 1}.At(-z)
		if !nearPoint(got, want, 2e-13) || mirrored.LogCDF != got.LogSurvival {
			t.Errorf("at %v: got %v and %v, want %v", z, got, mirrored, want)
		}
	}
}

func TestEveryPointIsSound(t *testing.T) {
	extremes := []Law{Gamma{1e-300, 1}, Gamma{1e300, 1}, Gamma{1e6, 1e-300}, Weibull{1e300, 1e-300},
		Weibull{1e-300, 1e300}, Lomax{1e300, 1e-300}, Pareto{1e-300, 1e300}, LogNormal{1e300, 1e-300}}
	times := []float64{-inf, -1e300, -1, 0, 5e-324, 1e-300, 1e-20, 0.3, 1, 2, 3000, 1e20, 1e300, math.MaxFloat64, inf}
	for _, l := range append(examples(), extremes...) {
		from, to := l.Support()
		previous := 0.0
		for _, time := range times {
			at := l.At(time)
			sum := math.Exp(at.LogSurvival) + math.Exp(at.LogCDF)
			if !near(sum, 1, 1e-14) || math.IsNaN(at.LogHazard) || at.LogSurvival > previous {
				t.Errorf("%v at %v: %v", l, time, at)
			}
			if time < from && at != (Point{0, -inf, -inf}) || time >= to && at.LogSurvival != -inf {
				t.Errorf("%v outside its support, at %v: %v", l, time, at)
			}
			previous = at.LogSurvival
		}
		if l.At(from).LogCDF != -inf || l.At(to).LogSurvival != -inf {
			t.Errorf("%v at its ends: %v, %v", l, l.At(from), l.At(to))
		}
	}
}

func TestHazardIsTheSlopeOfLogSurvival(t *testing.T) {
	for _, l := range examples() {
		for _, f := range []float64{0.01, 0.4, 0.9} {
			before, after := quantile(l, f*(1-1e-5)), quantile(l, f*(1+1e-5))
			slope := (l.At(before).LogSurvival - l.At(after).LogSurvival) / (after - before)
			if got := math.Exp(l.At((before + after) / 2).LogHazard); !near(got, slope, 1e-5) {
				t.Errorf("%v at the fraction %v: hazard %v, slope %v", l, f, got, slope)
			}
		}
	}
}

func TestTailIsTheLimit(t *testing.T) {
	for _, l := range examples() {
		tail, far := l.Tail(), l.At(1e280)
		hazard := math.Exp(far.LogHazard)
		if !(near(hazard, tail.Hazard, 1e-12) || tail.Hazard == 0 && hazard < 1e-100 || tail.Hazard == inf && hazard > 1e100) {
			t.Errorf("%v: the tail is %v, and the hazard %v", l, tail, hazard)
		}
		if power := math.Exp(far.LogHazard + math.Log(1e280)); !(near(power, tail.Power, 1e-10) || tail.Power == inf && power > 20) {
			t.Errorf("%v: the tail is %v, and the power %v", l, tail, power)
		}
	}
}

func quantile(l Law, f float64) float64 { return Quantile(l, math.Log1p(-f), math.Log(f)) }

// disguised hides a law's closed forms.
type disguised struct{ Law }

func TestQuantileAgainstBisection(t *testing.T) {
	for _, l := range append(examples(), Gamma{1e-3, 1}, Gamma{1e6, 1}) {
		for _, small := range []float64{-inf, -1e5, -1612, -650, -50, -5, -1, -0.75} {
			large := numeric.Log1mExp(small)
			for _, tails := range [][2]float64{{small, large}, {large, small}} {
				got, want := Quantile(l, tails[0], tails[1]), Quantile(disguised{l}, tails[0], tails[1])
				if !near(got, want, 2e-12) {
					t.Errorf("%v at %v: got %v, want %v", l, tails, got, want)
				}
			}
		}
	}
}

// doubled embeds a law of the package, but is another.
type doubled struct{ Exponential }

func (d doubled) At(t float64) Point {
	at := d.Exponential.At(t / 2)
	at.LogHazard -= math.Ln2
	return at
}

func TestQuantileOfAnEmbeddingType(t *testing.T) {
	if got := quantile(doubled{Exponential{1}}, 0.5); !near(got, 2*math.Ln2, 1e-15) {
		t.Errorf("got %v", got)
	}
}

func BenchmarkQuantile(b *testing.B) {
	for _, l := range []Law{Weibull{2, 1}, LogNormal{0, 1}, Gamma{2.5, 1}} {
		b.Run(fmt.Sprint(l), func(b *testing.B) {
			for b.Loop() {
				Quantile(l, -0.3566749439387324, -1.2039728043259361)
			}
		})
	}
}
