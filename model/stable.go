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

func (f *stableFrailty) load(hazard numeric.Wide) (log, logSlope float64) {
	return f.theta * hazard.Log(), math.Log(f.theta) + (f.theta-1)*hazard.Log()
}

func (f *stableFrailty) hazard(logLoad float64) float64 { return math.Exp(logLoad / f.theta) }
func (f *stableFrailty) knots() []float64               { return []float64{-3, 0, 4, 4 + 4/f.beta} }

func (f *stableFrailty) scale() (a, b float64) {
	return (f.theta-1)*math.Log(f.beta) - math.Log(f.theta), f.theta - 1
}

func (f *stableFrailty) norm() float64 { return f.theta }

func (f *stableFrailty) sample(rng *rand.Rand) float64 {
	return f.rise(math.Log(rng.ExpFloat64()/rng.ExpFloat64())) - math.Log(rng.ExpFloat64())
}

func (f *stableFrailty) density(x float64) (numeric.Wide, error) {
	if math.Exp(-x) > numeric.MaxLog {
		return numeric.Wide{}, nil
	}
	// Far to the right only the power tail of Z is left.
	inner := min(x, 40/f.beta)
	at, err := f.logIntegral.At(inner)
	return numeric.Exp(at[0] - f.beta*(x-inner) - math.Exp(-x)), err
}

// integral is the log of the density, less the exp(-x) that would swamp it on the left.
func (f *stableFrailty) integral(x float64) (float64, error) {
	logExcess := func(rise float64) float64 { return rise + numeric.Log1mExp(-rise) - x }
	peak, err := numeric.Root(func(s float64) (float64, error) { return logExcess(f.rise(s)), nil }, 0, 1, -700, 700, 1e-3*f.beta)
	if err != nil {
		return 0, err
	}
	total, err := numeric.Integrate(numeric.Pointwise(func(s float64) ([]numeric.Wide, error) {
		rise := f.rise(s)
		return []numeric.Wide{numeric.Exp(rise - x - math.Exp(logExcess(rise)) - numeric.Log1pExp(s) - numeric.Log1pExp(-s))}, nil
	}), openKnots(peak-2, peak-2*f.beta, peak, peak+2*f.beta), 1e-12*(1+math.Abs(x)/10))
	if err != nil {
		return 0, err
	}
	return total[0].Log(), nil
}

// rise takes the logit of u/π, so that both u and π-u keep their digits.
func (f *stableFrailty) rise(logit float64) float64 {
	u, rest := math.Pi/(1+math.Exp(-logit)), math.Pi/(1+math.Exp(logit))
	logAlpha := -math.Log1p(f.theta - 1)
	if u < 0.1 {
		sum := 0.0
		for j, c := range [...]float64{1.0 / 6, 1.0 / 180, 1.0 / 2835, 1.0 / 37800, 1.0 / 467775} { // of -log(sin(u)/u)
			power := float64(2*j + 2)
			sum += c * math.Pow(u, power) * (-math.Expm1((power+1)*logAlpha)/f.beta - math.Pow(f.beta, power))
		}
		return sum
	}
	sine := func(part, other float64) float64 { return math.Sin(min(part*u, rest+other*u)) }
	sinU, sinAlpha, sinBeta := math.Sin(min(u, rest)), sine(f.alpha, f.beta), sine(f.beta, f.alpha)
	logRatio := math.Log(sinAlpha / sinU)
	if f.beta < 0.5 { // the ratio is near 1, and its log is divided by β
		half := math.Sin(f.beta * u / 2)
		logRatio = math.Log1p(-2*half*half - math.Cos(u)/sinU*sinBeta)
	}
	return math.Log(sinBeta*f.alpha/(sinAlpha*f.beta)) + (logRatio-logAlpha)/f.beta
}
