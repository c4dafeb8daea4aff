package reliability_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/consec/consec"
	"github.com/consec/consec/internal/check/oracle"
	"github.com/consec/consec/law"
	"github.com/consec/consec/model"
	"github.com/consec/consec/reliability"
	"github.com/consec/consec/system"
)

func independent(q []*big.Rat) model.Model {
	chances := make([]model.Chance, len(q))
	for i := range q {
		chances[i] = model.ExactQ(q[i])
	}
	return model.Independent(chances...)
}

// check holds both tails against enumeration, and the fraction too if the tolerance is that of a sweep.
func check(t *testing.T, c oracle.Case, m model.Model, weight oracle.Weight, tolerance float64, rational bool) {
	t.Helper()
	want := c.Sum(weight, c.Works)
	got := oracle.Must(reliability.Of(t.Context(), c.System(t), m))
	oracle.Close(t, c.Name+" reliability", got.Reliability, want, tolerance)
	oracle.Close(t, c.Name+" unreliability", got.Unreliability, oracle.Complement(want), tolerance)
	if !rational {
		return
	}
	if fraction := oracle.Must(reliability.Fraction(t.Context(), c.System(t), m)); fraction.Cmp(want) != 0 {
		t.Errorf("%s: fraction %v, want %v", c.Name, fraction, want)
	}
}

func TestAgainstEnumeration(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 250 {
		c := oracle.Random(rng, 9)
		q := oracle.Chances(rng, c.N)
		check(t, c, independent(q), oracle.Independent(q), 1e-14, true)
		check(t, c, model.Independent(model.ExactQ(q[0])), oracle.Independent(slices.Repeat(q[:1], c.N)), 1e-14, true)
		if c.Name[:4] != "circ" {
			overall, burst := big.NewRat(1+rng.Int64N(10), 20), big.NewRat(rng.Int64N(6), 5)
			check(t, c, model.Bursts(model.ExactQ(overall), model.ExactQ(burst)), oracle.Markov(c.N, overall, burst), 1e-14, true)
		}
	}
}

func TestExchangeableAgainstEnumeration(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	shapes := []*big.Rat{big.NewRat(1, 1000), big.NewRat(1, 2), big.NewRat(3, 1), big.NewRat(500, 1), big.NewRat(1e9, 1)}
	for range 60 {
		c := oracle.Random(rng, 8)
		a, b := shapes[rng.IntN(len(shapes))], shapes[rng.IntN(len(shapes))]
		weight := oracle.Polya(c.N, a, b)
		fa, _ := a.Float64()
		fb, _ := b.Float64()
		check(t, c, model.Beta(fa, fb), weight, 1e-9, true)
		var allWork, allFail []*big.Rat
		for j := 1; j <= c.N; j++ {
			allWork, allFail = append(allWork, oracle.Polya(j, a, b)(0)), append(allFail, oracle.Polya(j, a, b)(1<<j-1))
		}
		check(t, c, model.Exchangeable(allWork...), weight, 1e-12, true)
		check(t, c, model.ExchangeableFailures(allFail...), weight, 1e-12, true)
	}
}

func TestCopulasAgainstTheirDefinitions(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for trial := range 90 {
		c := oracle.Random(rng, 5)
		groups, hazards := make([]model.Group, c.N), make([]float64, c.N)
		for i := range groups {
			hazards[i] = 0.7 + float64(trial%2)*rng.Float64()
			groups[i] = model.Group{Count: 1, Law: law.Exponential{Rate: hazards[i]}}
		}
		over := func(set uint, term func(hazard float64) float64) (sum float64) {
			for i, hazard := range hazards {
				sum += float64(set>>i&1) * term(hazard)
			}
			return sum
		}
		theta, alpha := []float64{1.001, 1.5, 2, 12}[rng.IntN(4)], []float64{-1, -0.3, 1}[rng.IntN(3)]
		copula, allWork := model.Clayton(theta-1), func(set uint) float64 {
			return math.Exp(-math.Log1p(over(set, func(h float64) float64 { return math.Expm1((theta - 1) * h) })) / (theta - 1))
		}
		switch trial % 3 {
		case 1:
			copula, allWork = model.Gumbel(theta), func(set uint) float64 {
				return math.Exp(-math.Pow(over(set, func(h float64) float64 { return math.Pow(h, theta) }), 1/theta))
			}
		case 2:
			copula, allWork = model.FGM(alpha), func(set uint) float64 {
				product := math.Exp(-over(set, func(h float64) float64 { return h }))
				if bits.OnesCount(set) < c.N {
					return product
				}
				return product * (1 + alpha*math.Exp(over(set, func(h float64) float64 { return math.Log(-math.Expm1(-h)) })))
			}
		}
		check(t, c, model.Lifetimes(groups...).With(copula).At(1), oracle.ByInclusion(c.N, allWork), 1e-9, false)
	}
}

func TestCopulasFarInTheTails(t *testing.T) {
	series, life := oracle.Parse(t, "1-out-of-1000000:F"), model.IID(law.Exponential{Rate: 1})
	for _, time := range []float64{1e-200, 1e-9, 1, 500} {
		for name, c := range map[string]struct {
			copula model.Copula
			logR   float64
		}{
			"gumbel":  {model.Gumbel(3), -100 * time},
			"clayton": {model.Clayton(0.5), -2 * math.Log1p(1e6*math.Expm1(time/2))},
		} {
			got := oracle.Must(reliability.Of(t.Context(), series, life.With(c.copula).At(time)))
			oracle.Close(t, fmt.Sprint(name, " at ", time), got.Unreliability, -math.Expm1(c.logR), 1e-9)
			if math.Abs(got.Reliability.Log()-c.logR) > 1e-8 {
				t.Errorf("%s at %v: log reliability %v, want %v", name, time, got.Reliability.Log(), c.logR)
			}
		}
	}
	// With alpha = -1 the first term of a series system cancels: p²(1 - q²) is about 2p³.
	got := oracle.Must(reliability.Of(t.Context(), oracle.Parse(t, "1-out-of-2:F"), life.With(model.FGM(-1)).At(1000)))
	if want := math.Ln2 - 3000; math.Abs(got.Reliability.Log()-want) > 1e-10 {
		t.Errorf("fgm: log reliability %v, want %v", got.Reliability.Log(), want)
	}
}

func TestStressStrength(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for range 20 {
		c := oracle.Random(rng, 6)
		groups, rates := make([]model.Group, c.N), make([]float64, c.N)
		for i := range groups {
			rates[i] = float64(1 + rng.IntN(3))
			groups[i] = model.Group{Count: 1, Law: law.Exponential{Rate: rates[i]}}
		}
		check(t, c, model.StressStrength(law.Exponential{Rate: 4}, groups...), oracle.ByInclusion(c.N, func(set uint) float64 {
			sum := 4.0
			for i, rate := range rates {
				sum += float64(set>>i&1) * rate
			}
			return 4 / sum
		}), 1e-9, false)
	}
	one := oracle.Parse(t, "1-out-of-1:F")
	normalTail := func(z float64) float64 { return math.Erfc(z/math.Sqrt2) / 2 }
	for _, c := range []struct {
		stress, strength law.Law
		fails            float64
	}{
		{law.Normal{Mean: 0, SD: 1}, law.Normal{Mean: 30, SD: 1e-6}, normalTail(30 / math.Hypot(1, 1e-6))},
		{law.Normal{Mean: 0, SD: 1e-7}, law.Normal{Mean: 20, SD: 1}, normalTail(20)},
		{law.LogNormal{Mu: 0, Sigma: 20}, law.LogNormal{Mu: 50, Sigma: 0.001}, normalTail(50 / math.Hypot(20, 0.001))},
		{law.Pareto{Shape: 0.1, Scale: 1}, law.Uniform{Min: 1e6, Max: 1e6 + 1}, math.Pow(1e6+0.5, -0.1)},
		{law.Exponential{Rate: 1}, law.Shifted{Law: law.Exponential{Rate: 1}, By: 300}, math.Exp(-300) / 2},
		{law.Uniform{Min: 0, Max: 1}, law.Uniform{Min: 0.999, Max: 2}, 0.001 * 0.001 / 2 / 1.001},
		{law.Normal{Mean: 0, SD: 1}, law.Normal{Mean: 12, SD: 1e-12}, normalTail(12)},
		{law.Uniform{Min: 0, Max: 1}, law.Uniform{Min: 2, Max: 3}, 0},
	} {
		got := oracle.Must(reliability.Of(t.Context(), one, model.StressStrength(c.stress, model.Group{Law: c.strength})))
		oracle.Close(t, fmt.Sprint(c.stress, c.strength), got.Unreliability, c.fails, 1e-8)
	}
}

func TestSimulationAgreesWithEveryModel(t *testing.T) {
	s, weibull := oracle.Parse(t, "2-within-3-out-of-4:F"), law.Weibull{Shape: 2, Scale: 1}
	unequal := model.Lifetimes(model.Group{Count: 1, Law: weibull}, model.Group{Count: 3, Law: law.Exponential{Rate: 1}})
	for name, m := range map[string]model.Model{
		"identical":    model.Identical(0.7),
		"unequal":      model.Independent(model.Q(0.1).Times(3), model.Q(0.6)),
		"bursts":       model.Bursts(model.Q(0.2), model.Q(0.7)),
		"beta":         model.Beta(0.4, 0.2),
		"exchangeable": model.Exchangeable(big.NewRat(1, 2), big.NewRat(1, 3), big.NewRat(1, 4), big.NewRat(1, 5)),
		"stress":       model.StressStrength(weibull, model.Group{Law: law.Gamma{Shape: 2, Scale: 1}}),
		"clayton":      unequal.With(model.Clayton(3)).At(0.5),
		"gumbel":       unequal.With(model.Gumbel(2.5)).At(0.5),
		"fgm":          unequal.With(model.FGM(1)).At(0.7),
		"multipareto":  model.MultiPareto(1.5).At(1.3),
		"series":       model.FromSeries(func(j int) law.Law { return law.Lomax{Shape: 2, Scale: 1 / float64(j)} }).At(0.3),
	} {
		exact := oracle.Must(reliability.Of(t.Context(), s, m))
		simulated := oracle.Must(reliability.Simulate(t.Context(), s, m, 200_000, 1))
		if math.Abs(simulated.Reliability.Float64()-exact.Reliability.Float64()) > 4*simulated.SE {
			t.Errorf("%s: simulated %v ± %v, exact %v", name, simulated.Reliability, simulated.SE, exact.Reliability)
		}
	}
	once := oracle.Must(reliability.Simulate(consec.WithThreads(t.Context(), 1), s, model.Beta(2, 1), 50_000, 7))
	if again := oracle.Must(reliability.Simulate(t.Context(), s, model.Beta(2, 1), 50_000, 7)); again != once {
		t.Errorf("one thread gave %v, and all gave %v", once, again)
	}
}

func TestThreadsAndGoroutinesChangeNoDigit(t *testing.T) {
	s, m := oracle.Parse(t, "9-within-19-out-of-400:F"), model.Independent(model.Q(0.1).Times(150), model.Q(0.07).Times(250))
	want := oracle.Must(reliability.Of(consec.WithThreads(t.Context(), 1), s, m))
	var group sync.WaitGroup
	for range 8 {
		group.Go(func() {
			if got, err := reliability.Of(t.Context(), s, m); err != nil || got != want {
				t.Errorf("got %v, %v; want %v", got, err, want)
			}
		})
	}
	group.Wait()
}

func TestErrorsCanBeToldApart(t *testing.T) {
	small := oracle.Parse(t, "consecutive-2-out-of-3:F")
	weibull := model.IID(law.Weibull{Shape: 2, Scale: 1})
	for name, m := range map[string]model.Model{
		"zero model":      {},
		"zero life":       model.Life{}.At(1),
		"zero chance":     model.Independent(model.Chance{}),
		"no chances":      model.Independent(),
		"not a number":    model.Identical(math.NaN()),
		"above 1":         model.Identical(1.5),
		"nil fraction":    model.Independent(model.ExactP(nil)),
		"short list":      model.Independent(model.P(0.9).Times(2)),
		"negative count":  model.Independent(model.P(0.9).Times(4), model.P(0.8).Times(-1)),
		"no such chain":   model.Bursts(model.Q(0.9), model.Q(0.1)),
		"beta shape":      model.Beta(0, 1),
		"no distribution": model.Exchangeable(big.NewRat(9, 10), big.NewRat(1, 5), big.NewRat(1, 10)),
		"nil law":         model.IID(nil).At(1),
		"no laws":         model.Lifetimes().At(1),
		"normal life":     model.IID(law.Normal{Mean: 1, SD: 1}).At(1),
		"negative time":   weibull.At(-1),
		"zero copula":     weibull.With(model.Copula{}).At(1),
		"two copulas":     model.MultiPareto(2).With(model.FGM(0.5)).At(2),
		"gumbel theta":    weibull.With(model.Gumbel(0.5)).At(1),
		"no strengths":    model.StressStrength(law.Exponential{Rate: 1}),
		"nil series":      model.FromSeries(nil).At(1),
	} {
		if _, err := reliability.Of(t.Context(), small, m); !errors.As(err, new(*consec.InputError)) {
			t.Errorf("%s: got %v, want an InputError", name, err)
		}
	}
	if _, err := reliability.Of(t.Context(), system.System{}, model.Identical(0.9)); !errors.As(err, new(*consec.InputError)) {
		t.Errorf("zero system: got %v, want an InputError", err)
	}
	large := oracle.Parse(t, "12-within-24-out-of-100000:F")
	unequal := model.Independent(model.Q(0.1).Times(50000), model.Q(0.2).Times(50000))
	if _, err := reliability.Of(consec.WithMaxMemory(t.Context(), 1<<20), large, unequal); !errors.As(err, new(*consec.LimitError)) {
		t.Errorf("memory: got %v, want a LimitError", err)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := reliability.Of(cancelled, large, model.Identical(0.9)); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: got %v", err)
	}
}

// TestAFarStepIsNotMissed has a component that never fails where nearly all the stress lies, and yet fails the most.
func TestAFarStepIsNotMissed(t *testing.T) {
	strengths := []model.Group{{Count: 1, Law: law.Normal{Mean: 14000, SD: 1000}}, {Count: 1, Law: law.Normal{Mean: 12, SD: 1e-6}}}
	got := oracle.Must(reliability.Of(t.Context(), oracle.Parse(t, "1-out-of-2:F"), model.StressStrength(law.Normal{Mean: 0, SD: 1}, strengths...)))
	oracle.Close(t, "unreliability", got.Unreliability, math.Erfc(12/math.Sqrt2)/2, 1e-8)
}

func TestAComponentLongDeadMattersOnlyIfTheSystemNeedsIt(t *testing.T) {
	life := model.Lifetimes(model.Group{Count: 1, Law: law.Weibull{Shape: 12, Scale: 1e-6}}, model.Group{Count: 1, Law: law.Exponential{Rate: 1}})
	for _, joined := range []model.Life{life, life.With(model.Clayton(2)), life.With(model.Gumbel(2))} {
		oracle.Close(t, "parallel", oracle.Must(reliability.Of(t.Context(), oracle.Parse(t, "1-out-of-2:G"), joined.At(1))).Reliability, math.Exp(-1), 1e-10)
		if _, err := reliability.Of(t.Context(), oracle.Parse(t, "1-out-of-2:F"), joined.At(1)); !errors.As(err, new(*consec.LimitError)) {
			t.Errorf("series: got %v, want a LimitError", err)
		}
	}
}
