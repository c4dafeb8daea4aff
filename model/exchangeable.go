package model

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/core/engine"
	"github.com/consec/consec/internal/core/structure"
	"github.com/consec/consec/internal/core/sweep"
)

// maxExchangeable is the most components whose exchangeable states are weighed one count at a time.
const maxExchangeable = 3000

// Beta is components that share one random chance of working, which has the
// beta law with shapes a and b, and so the mean a/(a+b). For a random chance of
// failing, exchange the shapes.
func Beta(a, b float64) Model {
	for _, shape := range []float64{a, b} {
		if !(shape >= 1e-9 && shape <= 1e15) {
			return failing(errs.Inputf("a shape of the beta law is %v; both must be positive (from 1e-9 to 1e15), as in beta(9,1)", shape))
		}
	}
	// The factor is log(q/p), less its mode.
	mode, spread := math.Log(b/a), math.Sqrt(1/a+1/b)
	logDensity := func(x float64) float64 {
		small, large := a, b
		if b < a {
			small, large = b, a
		} else {
			x = -x
		}
		if x < 30 {
			return small*x - (a+b)*math.Log1p(small/(a+b)*math.Expm1(x))
		}
		odds := math.Log(small / large)
		return small*x - (a+b)*(numeric.Log1pExp(odds+x)-numeric.Log1pExp(odds))
	}
	spell := func() string { return fmt.Sprintf("p=beta(%v,%v)", a, b) }
	return wrap(spell, func(s structure.Structure) (engine.States, error) {
		return engine.Mixture{
			Knots:   openKnots(-4*spread, 0, 4*spread, -mode),
			Density: func(x float64) (numeric.Wide, error) { return numeric.Exp(logDensity(x)), nil },
			Given: func(x float64) []sweep.Group {
				return sweep.Identical(s.Size(), numeric.ChanceOfLogit(mode+x), numeric.Wide{})
			},
			Draw:    func(rng *rand.Rand) float64 { return drawLogGamma(rng, b) - drawLogGamma(rng, a) - mode },
			Weights: func(context.Context) ([]*big.Rat, error) { return betaWeights(decimal(a), decimal(b), s.Size()) },
		}, nil
	})
}

// openKnots sorts the finite knots of a factor that ranges over the whole line.
func openKnots(knots ...float64) []float64 {
	knots = slices.DeleteFunc(knots, func(x float64) bool { return !(math.Abs(x) < numeric.MaxLog) })
	knots = append(knots, math.Inf(-1), math.Inf(1))
	slices.Sort(knots)
	return slices.Compact(knots)
}

// drawLogGamma goes by way of shape+1, since a draw of a small shape underflows.
func drawLogGamma(rng *rand.Rand, shape float64) float64 {
	return math.Log(distuv.Gamma{Alpha: shape + 1, Beta: 1, Src: rng}.Rand()) - rng.ExpFloat64()/shape
}

func betaWeights(a, b *big.Rat, n int) ([]*big.Rat, error) {
	if n > maxExchangeable {
		return nil, errs.Limitf("exact arithmetic on a beta mixture of %d components is past the limit of %d", n, maxExchangeable)
	}
	plus := func(x *big.Rat, i int) *big.Rat { return new(big.Rat).Add(x, big.NewRat(int64(i), 1)) }
	weights := []*big.Rat{big.NewRat(1, 1)}
	for i := range n {
		weights[0].Mul(weights[0], new(big.Rat).Quo(plus(a, i), plus(new(big.Rat).Add(a, b), i)))
	}
	for j := range n {
		ratio := new(big.Rat).Quo(plus(b, j), plus(a, n-1-j))
		weights = append(weights, ratio.Mul(ratio, weights[j]))
	}
	return weights, nil
}

// Exchangeable is n components of which any j all work with the chance
// allWork[j-1]. A sequence that no distribution has is refused.
func Exchangeable(allWork ...*big.Rat) Model { return exchangeable(allWork, false) }

// ExchangeableFailures is [Exchangeable] given the chances that j components all fail.
func ExchangeableFailures(allFail ...*big.Rat) Model { return exchangeable(allFail, true) }

func exchangeable(moments []*big.Rat, ofFailures bool) Model {
	given := make([]*big.Rat, len(moments))
	for j, moment := range moments {
		c := ExactQ(moment)
		if c.err != nil {
			return failing(c.err)
		}
		given[j] = c.q
	}
	spell := func() string {
		call := "exchangeable(" + spellList(given, spellFraction) + ")"
		if ofFailures {
			return "q=" + call
		}
		return "p=" + call
	}
	return wrap(spell, func(s structure.Structure) (engine.States, error) {
		n := len(given)
		if n != s.Size() {
			return nil, errs.Inputf("the exchangeable sequence has %d values, but the system has %d components; give l1, ..., l%d", n, s.Size(), s.Size())
		}
		above, below, err := differences(given, ofFailures)
		if err != nil {
			return nil, err
		}
		failures := numeric.WideBinomials(n, n)
		for j, weight := range above {
			failures[j] = failures[j].Mul(numeric.FromBigInt(weight)).Div(numeric.FromBigInt(below))
			if weight.Sign() < 0 {
				return nil, errs.Inputf("no distribution has this exchangeable sequence: it would give just %d failures of %d the chance %s; "+
					"check the values, and give them as fractions if they were rounded", j, n, failures[j].Text(3))
			}
		}
		return engine.Exchangeable{Failures: failures, Weights: func(context.Context) (weights []*big.Rat, _ error) {
			for _, weight := range above {
				weights = append(weights, new(big.Rat).SetFrac(weight, below))
			}
			return weights, nil
		}}, nil
	})
}

// differences turns moments into the chance of one state with 0, 1, ..., n
// failures (George and Bowman, 1995), over a common denominator.
func differences(moments []*big.Rat, ofFailures bool) (above []*big.Int, below *big.Int, err error) {
	n := len(moments)
	if n > maxExchangeable {
		return nil, nil, errs.Limitf("an exchangeable sequence of %d values is past the limit of %d; use a beta mixture", n, maxExchangeable)
	}
	below = big.NewInt(1)
	for _, moment := range moments {
		common := new(big.Int).GCD(nil, nil, below, moment.Denom())
		if below.Mul(below, common.Quo(moment.Denom(), common)); below.BitLen() > 100_000 {
			return nil, nil, errs.Limitf("the common denominator of the exchangeable sequence is past the limit of 30,000 digits")
		}
	}
	row := []*big.Int{new(big.Int).Set(below)}
	for _, moment := range moments {
		scaled := new(big.Int).Quo(below, moment.Denom())
		row = append(row, scaled.Mul(scaled, moment.Num()))
	}
	for last := n; last > 0; last-- {
		for i := range last {
			row[i].Sub(row[i], row[i+1])
		}
	}
	if !ofFailures {
		slices.Reverse(row)
	}
	return row, below, nil
}
