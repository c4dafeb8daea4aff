package model

import (
	"math"
	"math/rand/v2"

	"github.com/consec/consec/internal/base/numeric"
)

// stableFrailty gives Gumbel's copula. Z is positive stable of index α = 1/θ.
//
// By Kanter (1975), Z = (A(U)/E)^(β/α), with β = 1-α, U uniform on (0, π), E
// exponential, and A(u) = sin(βu) · sin(αu)^(α/β) / sin(u)^(1/β). The variable
// is x = rise(U) - log E, where rise(u) = log(A(u)/A(0)). Its density is an
// integral over U, which is done once and interpolated.
type stableFrailty struct {
	theta, alpha, beta float64
	logIntegral        *numeric.Interpolant
}

func newStableFrailty(theta float64) *stableFrailty {
	f := &stableFrailty{theta: theta, alpha: 1 / theta, beta: (theta - 1) / theta}
	f.logIntegral = numeric.NewInterpolant(func(xs []float64) (values [][2]float64, err error) {
		values = make([][2]float64, len(xs))
		for i := 0; i < len(xs) && err == nil; i++ {
			values[i][0], err = f.integral(xs[i])
		}
		return values, err
	}, 1e-11, numeric.AllHalvings)
	return f
}

// load is H^θ.
func (f *stableFrailty) load(cumulative numeric.Wide) (load, logSlope numeric.Wide) {
	return numeric.Exp(f.theta * cumulative.Log()), numeric.From(f.theta).Div(cumulative)
}

func (f *stableFrailty) Cumulative(load numeric.Wide) (cumulative, slope numeric.Wide) {
	cumulative = numeric.Exp(load.Log() / f.theta)
	return cumulative, cumulative.Div(load.Times(f.theta))
}

func (f *stableFrailty) Survival(load numeric.Precise) numeric.Precise {
	cumulative := load.Like(1)
	if log := load.Log(); !log.IsZero() {
		cumulative = log.Div(load.Like(f.theta)).Exp()
	}
	return cumulative.Neg().Exp()
}

func (f *stableFrailty) norm() float64 { return f.theta }

// unit is Z at x = 0.
func (f *stableFrailty) unit() numeric.Wide {
	return numeric.Exp((f.theta-1)*math.Log(f.beta) - math.Log(f.theta))
}

// knots go out to where the power tail of Z begins, which is far in x if θ is near 1.
func (f *stableFrailty) knots() []float64 {
	xs := []float64{-4, -1.5, 3}
	for x := 3.0; x < 8/f.beta; {
		x *= 5
		xs = append(xs, x)
	}
	for i := range xs {
		xs[i] *= f.theta - 1
	}
	return xs
}

func (f *stableFrailty) sample(rng *rand.Rand) float64 {
	return (f.theta - 1) * (f.rise(math.Log(rng.ExpFloat64()/rng.ExpFloat64())) - math.Log(rng.ExpFloat64()))
}

func (f *stableFrailty) density(y float64) (numeric.Wide, error) {
	x := y / (f.theta - 1)
	if math.Exp(-x) > numeric.MaxLog {
		return numeric.Wide{}, nil
	}
	// Far to the right only the power tail of Z is left.
	inner := min(x, 40/f.beta)
	at, err := f.logIntegral.At(inner)
	return numeric.Exp(at[0] - f.beta*(x-inner) - math.Exp(-x)).Times(1 / (f.theta - 1)), err
}

// integral is the log of the density, less the exp(-x) that would swamp it on the left.
func (f *stableFrailty) integral(x float64) (float64, error) {
	const farRight = 1<<14 - 1 // where rise - x starts to lose digits
	if x > farRight {
		return f.farIntegral(x)
	}
	logExcess := func(s float64) float64 {
		rise := f.rise(s)
		return rise + numeric.Log1mExp(-rise) - x
	}
	peak, err := numeric.Root(func(s float64) (float64, error) { return logExcess(s), nil }, 0, 1, -700, 700, 1e-7)
	if err != nil {
		return 0, err
	}
	const step = 1e-6
	width := min(1, step/(logExcess(peak+step)-logExcess(peak)))
	knots := []float64{math.Inf(-1), peak - 12*width, peak - 3*width, peak, peak + 2*width, math.Inf(1)}
	total, err := numeric.Integrate(numeric.Pointwise(func(s float64) ([]numeric.Wide, error) {
		rise := f.rise(s)
		excess := -math.Exp(rise-x) * math.Expm1(-rise)
		return []numeric.Wide{numeric.Exp(rise - x - excess - numeric.Log1pExp(s) - numeric.Log1pExp(-s))}, nil
	}), knots, 1e-11*(1+math.Abs(x)/100))
	if err != nil {
		return 0, err
	}
	return total[0].Log(), nil
}

// farIntegral is for an x so great that the density of rise(U) barely bends over the spread
// of log E. It averages that density at two points, which have the first three moments of log E.
func (f *stableFrailty) farIntegral(x float64) (float64, error) {
	const mean, deviation, skewness = -0.5772156649015329, 1.282549830161864, -1.1395470994046486
	sum := 0.0
	for _, sign := range []float64{-1, 1} {
		z := skewness/2 + sign*math.Sqrt(1+skewness*skewness/4)
		miss := func(s float64) (float64, error) { return math.Log(f.rise(s) / (x + mean + deviation*z)), nil }
		s, err := numeric.Root(miss, math.Log(x), 1, 0, 700, 0)
		if err != nil {
			return 0, err
		}
		sum += 1 / (1 + z*z) / (math.Pi * f.riseSlope(s))
	}
	return math.Log(sum), nil
}

// riseSlope is the derivative of rise by u, written for a small β and a u near π.
func (f *stableFrailty) riseSlope(logit float64) float64 {
	u, rest := math.Pi/(1+math.Exp(-logit)), math.Pi/(1+math.Exp(logit))
	turned := rest + f.beta*u // π - αu
	second := math.Sin(f.beta*u)/(math.Sin(rest)*math.Sin(turned)) + f.beta/math.Tan(turned)
	return f.beta/math.Tan(f.beta*u) + 1/math.Tan(rest) + f.alpha/f.beta*second
}

// rise takes the logit of u/π, so that both u and π-u keep their digits. It is
// L(β) + (α/β)·L(α), where L(c) = log(sin(cu) / (c·sin u)) is positive.
func (f *stableFrailty) rise(logit float64) float64 {
	u, rest := math.Pi/(1+math.Exp(-logit)), math.Pi/(1+math.Exp(logit))
	return logSineRatio(f.beta, f.alpha, u, rest) + f.alpha/f.beta*logSineRatio(f.alpha, f.beta, u, rest)
}

// logSineRatio returns log(sin(cu) / (c·sin u)), given also 1-c and π-u.
func logSineRatio(c, complement, u, rest float64) float64 {
	logC := math.Log(c)
	if complement < 0.5 {
		logC = math.Log1p(-complement)
	}
	if u < 0.1 {
		sum, power := 0.0, 1.0
		for j, coefficient := range [...]float64{1.0 / 6, 1.0 / 180, 1.0 / 2835, 1.0 / 37800, 1.0 / 467775} { // of -log(sin(u)/u)
			power *= u * u
			sum -= coefficient * power * math.Expm1(float64(2*j+2)*logC)
		}
		return sum
	}
	sinU := math.Sin(min(u, rest))
	if complement >= 0.5 {
		return math.Log(math.Sin(c*u)/sinU) - logC
	}
	half := math.Sin(complement * u / 2) // the ratio of the sines may be near 1
	return math.Log1p(-2*half*half-math.Cos(u)/sinU*math.Sin(complement*u)) - logC
}
