package numeric

import (
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func relative(got Wide, want *big.Float) float64 {
	ratio := new(big.Float).SetPrec(300).Quo(got.Big(), want)
	off, _ := ratio.Sub(ratio, big.NewFloat(1)).Float64()
	return math.Abs(off)
}

func TestArithmeticAgainstBigFloats(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	long := func() *big.Float { return new(big.Float).SetPrec(300) }
	for range 20_000 {
		x := From(rng.Float64()).Div(From(3)).Ldexp(rng.IntN(6000) - 3000)
		y := x.Times(1 + rng.Float64()).Ldexp(1 + rng.IntN(900))
		a, b := x.Big(), y.Big()
		for name, off := range map[string]float64{
			"sum":        relative(x.Add(y), long().Add(a, b)),
			"difference": relative(x.Sub(y), long().Sub(a, b)),
			"product":    relative(x.Mul(y), long().Mul(a, b)),
			"quotient":   relative(x.Div(y), long().Quo(a, b)),
			"root":       relative(x.Sqrt(), long().Sqrt(a)),
			"round trip": relative(FromBig(a), a),
			"exp of log": relative(x.FullLog().FullExp(), a) / 1e4,
		} {
			if !(off < 2e-31) || !x.Less(y) || y.Less(x) {
				t.Fatalf("%s of %v and %v is off by %g", name, x, y, off)
			}
		}
	}
}

func TestText(t *testing.T) {
	tenth := One().Div(From(10))
	for _, c := range []struct {
		x      Wide
		digits int
		want   string
	}{
		{Wide{}, -1, "0"}, {Inf(), 3, "Inf"}, {Inf().Neg(), -1, "-Inf"}, {From(0.972), -1, "0.972"}, {From(1e15), -1, "1000000000000000"},
		{tenth.Pow(4000).Times(3.1), -1, "3.1e-4000"}, {tenth.Pow(310).Times(-1.5), -1, "-1.5e-310"}, {tenth.Pow(4000).Times(9.9999), 3, "1e-3999"},
		{From(10).Pow(400).Times(2), 6, "2e+400"}, {tenth.Pow(1e17).Times(7), 10, "7e-100000000000000000"},
	} {
		if got := c.x.Text(c.digits); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

func TestChoose(t *testing.T) {
	for _, c := range [][2]int{{10, 0}, {130, 64}, {5000, 1700}, {1e15, 3}, {1e15, 200}} {
		want := new(big.Float).SetInt(new(big.Int).Binomial(int64(c[0]), int64(c[1])))
		if off := relative(Choose(c[0], c[1]), want); off > 1e-14 {
			t.Errorf("C%v is off by %g", c, off)
		}
	}
}

func TestAllKeepsBothTails(t *testing.T) {
	if got := ChanceOfQ(Exp(-2000)).All(1e15).Q.Log(); math.Abs(got-(15*math.Ln10-2000)) > 1e-12 {
		t.Errorf("log Q is %v", got)
	}
	if got := ChanceOfQ(From(0.5)).All(1e6).P; got != One().Ldexp(-1e6) {
		t.Errorf("P is %v", got)
	}
}

func TestIntegrate(t *testing.T) {
	inf, root2Pi := math.Inf(1), math.Sqrt(2*math.Pi)
	for name, c := range map[string]struct {
		log   func(x float64) float64
		knots []float64
		want  float64 // the log of the integral
	}{
		"far narrow peak": {func(x float64) float64 { return -(x - 777.7) * (x - 777.7) * 5e7 }, []float64{-inf, 0, 1, inf}, math.Log(1e-4 * root2Pi)},
		"tiny":            {func(x float64) float64 { return -5000 - x*x/2 }, []float64{-inf, 0, 1, inf}, math.Log(root2Pi) - 5000},
		"slow tail":       {func(x float64) float64 { return -x / 1e6 }, []float64{0, 1, inf}, math.Log(1e6)},
		"step at the end": {func(x float64) float64 { return math.Log(math.Floor(x + 1.0001)) }, []float64{0, 1}, math.Log(1.0001)},
		"jump at a knot":  {func(x float64) float64 { return math.Log(math.Floor(x)) }, []float64{0, 1, 2}, 0},
	} {
		got, err := Integrate(Pointwise(func(x float64) ([]Wide, error) { return []Wide{Exp(c.log(x))}, nil }), c.knots, 1e-9)
		if err != nil || math.Abs(got[0].Log()-c.want) > 1e-9 {
			t.Errorf("%s: got %v, %v; want a log of %v", name, got, err, c.want)
		}
	}
	level := Pointwise(func(float64) ([]Wide, error) { return []Wide{One()}, nil })
	if _, err := Integrate(level, []float64{0, 1, inf}, 1e-9); !errors.Is(err, ErrTolerance) {
		t.Errorf("a divergent integral gave %v", err)
	}
}

func TestInterpolant(t *testing.T) {
	f := func(x float64) [2]float64 { return [2]float64{Log1pExp(40 * (x - 2)), math.Atan(x)} }
	p := NewInterpolant(func(xs []float64) (values [][2]float64, _ error) {
		for _, x := range xs {
			values = append(values, f(x))
		}
		return values, nil
	}, 1e-11, AllHalvings)
	for x := -300.0; x < 300; x += 0.125 {
		got, err := p.At(x)
		if want := f(x); err != nil || math.Abs(got[0]-want[0]) > 1e-11*(1+want[0]) || math.Abs(got[1]-want[1]) > 1e-11 {
			t.Fatalf("at %v: got %v, %v; want %v", x, got, err, want)
		}
	}
}

func TestRoot(t *testing.T) {
	cube := func(x float64) (float64, error) { return x*x*x - 2e30, nil }
	if got, err := Root(cube, 0, 1, -1e20, 1e20, 0); err != nil || math.Abs(got/math.Cbrt(2e30)-1) > 1e-15 {
		t.Errorf("got %v, %v", got, err)
	}
	if _, err := Root(cube, 0, 1, -5, 5, 0); !errors.Is(err, ErrNoRoot) {
		t.Errorf("no root in range gave %v", err)
	}
}

func TestIntegralOverEdges(t *testing.T) {
	five, end := From(5), Position{Origin: Inf()}
	integral := Integral{Tolerance: 1e-10, Values: func(xs []Position) (rows [][]Wide, _ error) {
		for _, x := range xs {
			log := x.Since(five).Abs().Log()
			gamma := Exp(-0.99*log - math.Exp(log)) // 70% of it is nearer to 5 than the next float64
			heavy := Exp(-1.001 * Log1pExp(log))
			twoPeaks := Exp(-(log-3)*(log-3)*1e4 - 900).Add(Exp(-log*log - log - 950))
			rows = append(rows, []Wide{gamma, heavy, twoPeaks})
		}
		return rows, nil
	}}
	got, err := integral.Over(Domain{From: Position{Origin: five}, To: end, Edges: []Wide{{}, five}})
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range []float64{math.Log(math.Gamma(0.01)), math.Log(1000), math.Log(math.SqrtPi/100) + 3 + 0.25e-4 - 900} {
		if math.Abs(got[i].Log()-want) > 1e-9 {
			t.Errorf("function %d: got %v, want a log of %v", i, got[i], want)
		}
	}
}

func TestRuleHasTheDigitsOfAWide(t *testing.T) {
	decay := func(x Position) Wide { return x.Offset.Neg().FullExp() }
	integral := Integral{Tolerance: 1e-10, Values: func(xs []Position) (rows [][]Wide, _ error) {
		for _, x := range xs {
			rows = append(rows, []Wide{decay(x)})
		}
		return rows, nil
	}}
	nodes, err := integral.Rule(Domain{To: Position{Origin: Inf()}, Edges: []Wide{{}}}, 1e-22, 2)
	var sum Wide
	for _, node := range nodes {
		sum = sum.Add(decay(node.Position).Mul(node.Weight))
	}
	if err != nil || math.Abs(sum.Log()) > 1e-28 {
		t.Errorf("the integral of exp(-x) is off by %g; %v", sum.Log(), err)
	}
}

func TestPreciseFunctions(t *testing.T) {
	const e = "2.718281828459045235360287471352662497757247093699959574966967627724076630353547594571382178525166427"
	want, _, _ := big.ParseFloat(e, 10, 320, big.ToNearestEven)
	one := PreciseOf(One(), 320)
	if off := one.Exp().Sub(precise(want, 0)).Wide().Abs(); off.Float() > 1e-94 {
		t.Errorf("e is off by %v", off)
	}
	for _, x := range []float64{-3e12, -0.7, 1e-40, 55} {
		if off := one.Like(x).Exp().Log().Sub(one.Like(x)).Wide().Abs(); off.Float() > 1e-94*(1+math.Abs(x)) {
			t.Errorf("the log of exp(%v) is off by %v", x, off)
		}
	}
}
