package importance_test

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/consec/consec"
	"github.com/consec/consec/importance"
	"github.com/consec/consec/internal/check/oracle"
	"github.com/consec/consec/law"
	"github.com/consec/consec/model"
	"github.com/consec/consec/reliability"
)

// An unreliability is that of a system given the states of the components in a mask.
type unreliability func(mask, states uint) *big.Rat

func conditional(c oracle.Case, weight oracle.Weight) unreliability {
	weights := make([]*big.Rat, 1<<c.N)
	for state := range weights {
		weights[state] = weight(uint(state))
	}
	lookUp := func(state uint) *big.Rat { return weights[state] }
	return func(mask, states uint) *big.Rat {
		fails := c.Sum(lookUp, func(state uint) bool { return state&mask == states && !c.Works(state) })
		return fails.Quo(fails, c.Sum(lookUp, func(state uint) bool { return state&mask == states }))
	}
}

func forced(c oracle.Case, q []*big.Rat) unreliability {
	return func(mask, states uint) *big.Rat {
		set := slices.Clone(q)
		for i := range set {
			if mask>>i&1 == 1 {
				set[i] = big.NewRat(int64(states>>i&1), 1)
			}
		}
		return c.Sum(oracle.Independent(set), func(state uint) bool { return state&mask == states && !c.Works(state) })
	}
}

func sub(a, b *big.Rat) *big.Rat { return new(big.Rat).Sub(a, b) }

func check(t *testing.T, c oracle.Case, m model.Model, weight oracle.Weight, given unreliability) {
	t.Helper()
	f := given(0, 0)
	measures, err := importance.Of(t.Context(), c.System(t), m)
	if err != nil || len(measures) != c.N {
		t.Fatalf("%s with F = %v: %d measures, %v", c.Name, f, len(measures), err)
	}
	for i, got := range measures {
		what, bit := fmt.Sprint(c.Name, " component ", i+1), uint(1)<<i
		f0, f1, q := given(bit, 0), given(bit, bit), c.Sum(weight, func(state uint) bool { return state&bit != 0 })
		oracle.Close(t, what+" Birnbaum", got.Birnbaum, sub(f1, f0), 1e-8)
		if got.HasRatios() != (f.Sign() > 0) {
			t.Errorf("%s: F is %v, and the measures are %v", what, f, got)
		}
		if f.Sign() == 0 {
			continue
		}
		oracle.Close(t, what+" criticality", got.Criticality, q.Quo(q.Mul(q, sub(f1, f0)), f), 1e-8)
		oracle.Close(t, what+" RAW", got.RAW, new(big.Rat).Quo(f1, f), 1e-8)
		if f0.Sign() == 0 {
			oracle.Close(t, what+" RRW", got.RRW, math.Inf(1), 0)
		} else {
			oracle.Close(t, what+" RRW", got.RRW, new(big.Rat).Quo(f, f0), 1e-8)
		}
	}
	for _, pair := range oracle.Must(importance.Joint(t.Context(), c.System(t), m)) {
		i, j := uint(1)<<(pair.I-1), uint(1)<<(pair.J-1)
		want := sub(sub(given(i|j, j), given(i|j, 0)), sub(given(i|j, i|j), given(i|j, i)))
		oracle.Close(t, fmt.Sprint(c.Name, " pair ", pair.I, pair.J), pair.JRI, want, 1e-8)
		if int(pair.Relation()) != want.Sign() {
			t.Errorf("%s pair %d, %d: %v, but the value is %v", c.Name, pair.I, pair.J, pair.Relation(), want)
		}
	}
}

func independent(q []*big.Rat) model.Model {
	chances := make([]model.Chance, len(q))
	for i := range q {
		chances[i] = model.ExactQ(q[i])
	}
	return model.Independent(chances...)
}

func TestIndependentAgainstEnumeration(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 200 {
		c := oracle.Random(rng, 7)
		q := oracle.Chances(rng, c.N)
		if tiny := new(big.Rat).SetFloat64(0x1p-600); trial%2 == 0 {
			q = slices.Repeat([]*big.Rat{[]*big.Rat{q[0], big.NewRat(1, 2), big.NewRat(1, 3), big.NewRat(1, 1e6), oracle.Complement(big.NewRat(1, 1e9)), tiny}[rng.IntN(6)]}, c.N)
		}
		check(t, c, independent(q), oracle.Independent(q), forced(c, q))
	}
}

func TestDependentAgainstEnumeration(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(2, 2))
	for range 25 {
		c := oracle.Random(rng, 6)
		a, b := big.NewRat([]int64{1, 18, 2e9}[rng.IntN(3)], 2), big.NewRat([]int64{1, 6, 2e8}[rng.IntN(3)], 2)
		fa, _ := a.Float64()
		fb, _ := b.Float64()
		check(t, c, model.Beta(fa, fb), oracle.Polya(c.N, a, b), conditional(c, oracle.Polya(c.N, a, b)))
		if chain := oracle.Markov(c.N, big.NewRat(1, 1000), big.NewRat(2, 5)); c.Name[:4] != "circ" {
			check(t, c, model.Bursts(model.Q(0.001), model.Q(0.4)), chain, conditional(c, chain))
		}
	}
	life := model.Lifetimes(model.Group{Count: 2, Law: law.Exponential{Rate: 1}}, model.Group{Count: 3, Law: law.Exponential{Rate: 0.5}})
	hazard := func(set uint, of func(float64) float64) float64 {
		return float64(bits.OnesCount(set&3))*of(1) + float64(bits.OnesCount(set>>2))*of(0.5)
	}
	for _, c := range []oracle.Case{oracle.Window(2, 3, 5, false, false), oracle.Window(2, 2, 5, true, true)} {
		clayton := oracle.ByInclusion(5, func(set uint) float64 { return 1 / (1 + hazard(set, math.Expm1)) })
		check(t, c, life.With(model.Clayton(1)).At(1), clayton, conditional(c, clayton))
		fgm := oracle.ByInclusion(5, func(set uint) float64 {
			return math.Exp(-hazard(set, math.Abs)) * (1 + float64(set/31)*0.8*math.Pow(math.Expm1(-1), 2)*math.Pow(-math.Expm1(-0.5), 3))
		})
		check(t, c, life.With(model.FGM(0.8)).At(1), fgm, conditional(c, fgm))
		lomax := oracle.ByInclusion(5, func(set uint) float64 { return math.Pow(1+float64(bits.OnesCount(set))/2, -2) })
		check(t, c, model.FromSeries(func(j int) law.Law { return law.Lomax{Shape: 2, Scale: 2 / float64(j)} }).At(1), lomax, conditional(c, lomax))
	}
}

// TestLongLinesAgainstFractions reaches the kernels, the checkpoints and the levelling.
func TestLongLinesAgainstFractions(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(3, 3))
	for _, name := range []string{"4-within-8-out-of-700:F", "5-within-9-out-of-300:G", "circular-3-within-8-out-of-90:F", "3-consecutive-3,1-out-of-900:F"} {
		s := oracle.Parse(t, name)
		for _, scale := range []int64{30, 100, 1e7} {
			q := make([]*big.Rat, s.Size())
			for i := range q { // the second half is far better than the first
				q[i] = big.NewRat(1+rng.Int64N(20), scale*int64(1+999*(2*i/len(q))))
			}
			measures := oracle.Must(importance.Of(t.Context(), s, independent(q)))
			for _, i := range []int{0, len(q) / 3, len(q)/2 + 20, len(q) - 1} {
				given := func(state int64) *big.Rat {
					set := slices.Clone(q)
					set[i] = big.NewRat(state, 1)
					return oracle.Must(reliability.Fraction(t.Context(), s, independent(set)))
				}
				oracle.Close(t, fmt.Sprint(name, " scale ", scale, " component ", i+1), measures[i].Birnbaum, sub(given(0), given(1)), 1e-8)
			}
		}
	}
}

func TestALargeBetaMixtureAgainstItsNeighbours(t *testing.T) {
	// Given its own state, one component of a series system updates the beta law of the others.
	got := oracle.Must(importance.Of(t.Context(), oracle.Parse(t, "1-out-of-400:F"), model.Beta(900, 2), 7))
	want := oracle.Must(reliability.Fraction(t.Context(), oracle.Parse(t, "1-out-of-399:F"), model.Beta(901, 2)))
	oracle.Close(t, "Birnbaum", got[0].Birnbaum, want, 1e-8)
}

// byRaces is the Barlow-Proschan importance with exponential components, by following every order of failure.
func byRaces(c oracle.Case, rates []float64) []float64 {
	causes := make([]float64, c.N)
	var race func(state uint, chance float64)
	race = func(state uint, chance float64) {
		total := 0.0
		for i, rate := range rates {
			total += float64(^state>>i&1) * rate
		}
		for i, rate := range rates {
			if next := state | 1<<i; next != state && c.Works(next) {
				race(next, chance*rate/total)
			} else if next != state {
				causes[i] += chance * rate / total
			}
		}
	}
	race(0, 1)
	return causes
}

func TestBarlowProschan(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(4, 4))
	for trial := range 24 {
		c := oracle.Random(rng, 6)
		rates, groups := make([]float64, c.N), make([]model.Group, c.N)
		shape := []float64{0.5, 1, 3}[trial%3] // a common shape only rescales time
		for i := range rates {
			rates[i] = math.Pow(10, float64(trial%2*rng.IntN(4)))
			groups[i] = model.Group{Count: 1, Law: law.Weibull{Shape: shape, Scale: math.Pow(rates[i], -1/shape)}}
		}
		got := oracle.Must(importance.BarlowProschan(t.Context(), c.System(t), model.Lifetimes(groups...)))
		for i, want := range byRaces(c, rates) {
			oracle.Close(t, fmt.Sprint(c.Name, rates, " component ", i+1), got[i], want, 1e-8)
		}
	}
	life := model.Lifetimes(model.Group{Count: 1, Law: law.Uniform{Min: 0.2, Max: 2}}, model.Group{Count: 2, Law: law.Pareto{Shape: 2, Scale: 0.5}})
	for name, joined := range map[string]model.Life{"independent": life, "clayton": life.With(model.Clayton(2)), "fgm": life.With(model.FGM(-0.7))} {
		sum := 0.0
		for _, cause := range oracle.Must(importance.BarlowProschan(t.Context(), oracle.Parse(t, "2-out-of-3:F"), joined)) {
			sum += cause.Float64()
		}
		if math.Abs(sum-1) > 1e-8 {
			t.Errorf("%s: the causes add up to %v", name, sum)
		}
	}
}

func TestChoicesAndRefusals(t *testing.T) {
	s, m := oracle.Parse(t, "consecutive-2-out-of-4:F"), model.Identical(0.9)
	all := oracle.Must(importance.Joint(t.Context(), s, m))
	if got := oracle.Must(importance.Joint(t.Context(), s, m, 4, 2)); len(got) != 1 || got[0].I != 2 || got[0].J != 4 || math.Abs(got[0].JRI.Log()-all[4].JRI.Log()) > 1e-12 {
		t.Errorf("pair 4, 2: got %v, want %v", got, all[4])
	}
	if got := oracle.Must(importance.Joint(t.Context(), s, m, 3)); len(got) != 3 || got[0].I != 1 || got[2].J != 4 {
		t.Errorf("pairs with 3: got %v", got)
	}
	for _, components := range [][]int{{0}, {5}, {2, 2}, {1, 2, 3}} {
		if _, err := importance.Joint(t.Context(), s, m, components...); !errors.As(err, new(*consec.InputError)) {
			t.Errorf("components %v: got %v", components, err)
		}
	}
	half := big.NewRat(1, 2)
	if _, err := importance.Joint(t.Context(), s, model.Exchangeable(half, half, half, half)); !errors.As(err, new(*consec.InputError)) {
		t.Errorf("components that never differ: got %v", err)
	}
	if _, err := importance.Joint(t.Context(), oracle.Parse(t, "consecutive-2-out-of-5000:F"), m); !errors.As(err, new(*consec.LimitError)) {
		t.Errorf("too many pairs: got %v", err)
	}
}

// TestBothHalvesOfALargeWindow is large enough to be swept from both ends.
func TestBothHalvesOfALargeWindow(t *testing.T) {
	rng, s := rand.New(rand.NewPCG(5, 5)), oracle.Parse(t, "9-within-18-out-of-501:F")
	q := make([]*big.Rat, s.Size())
	for i := range q {
		q[i] = big.NewRat(5+rng.Int64N(30), 100)
	}
	measures := oracle.Must(importance.Of(t.Context(), s, independent(q)))
	if !slices.Equal(measures, oracle.Must(importance.Of(consec.WithThreads(t.Context(), 1), s, independent(q)))) {
		t.Error("the threads changed the result")
	}
	for _, i := range []int{0, 100, 249, 250, 500} {
		given := func(state int64) float64 {
			set := slices.Clone(q)
			set[i] = big.NewRat(state, 1)
			return oracle.Must(reliability.Of(t.Context(), s, independent(set))).Reliability.Float64()
		}
		oracle.Close(t, fmt.Sprint("component ", i+1), measures[i].Birnbaum, given(0)-given(1), 1e-8)
	}
}
