package markov

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/consec/consec/internal/base/numeric"
)

// A median has, as its margin, how near to 1/2 the chance of having stopped is at that step or the one before.
type median struct {
	steps  numeric.Wide
	margin float64
}

// sureMargin is beyond the rounding of float64s.
const sureMargin = 2e-13

func (m median) sure() bool { return m.margin > sureMargin || m.steps.Float() > wholeMedians }

func (c Chain) tie(wide bool) float64 {
	if wide && c.Polish {
		return wideTie
	}
	return floatTie
}

// median finds the median of a chain that has not settled. Its mean wait, until
// it stops or is trapped, tells what each method would cost.
func (c Chain) median(ctx context.Context, e *elimination[numeric.Wide], mean numeric.Wide) (numeric.Wide, error) {
	if c.trapped {
		ever := overHalf(c.fromStart(e.totals(stopping(c.Graph, c.Weights, anyWeight))))
		if ever < -wideTie || ever < wideTie && c.cyclic() { // with a cycle, the last of it never comes
			return numeric.Inf(), nil
		}
	}
	if c.exponential(ctx, mean) {
		return mean.Times(math.Ln2), nil
	}
	wide := mean.Float() > 1e200
	found, err := c.medianWithin(ctx, wide, mean, maxWork)
	if err != nil || wide || found.sure() || !c.Polish {
		return found.steps, err
	}
	again, err := c.medianWithin(ctx, true, found.steps, 8*briefWork)
	if errors.Is(err, errTooMuchWork) {
		return found.steps, nil
	}
	return again.steps, err
}

func (c Chain) medianWithin(ctx context.Context, wide bool, horizon numeric.Wide, budget float64) (median, error) {
	doublings := math.Ceil(horizon.Log()/math.Ln2) + 1
	squaring := c.squaringCost(wide, doublings, 2*doublings)
	found, err := c.medianByWalking(ctx, wide, horizon.Float(), min(budget, squaring))
	if errors.Is(err, errTooMuchWork) && squaring <= budget {
		return c.medianByPowers(ctx, wide, int(doublings))
	}
	return found, err
}

// exponential reports whether the wait is exponential to the last digit. It is,
// if from anywhere the chain stops or is back at its start within a time that
// is nothing beside the mean: the wait is then a geometric number of short rounds.
func (c Chain) exponential(ctx context.Context, mean numeric.Wide) bool {
	const nothing = 1e-18
	if c.trapped || c.Start != nil || mean.Float() < 1/nothing {
		return false
	}
	rounds := *c.Graph
	rounds.arrows = slices.Clone(c.arrows)
	for i, a := range rounds.arrows {
		if a.To == First {
			rounds.arrows[i].To = Stopped
		}
	}
	e, err := Chain{Graph: &rounds, Weights: c.Weights}.eliminate(ctx)
	if err != nil {
		return false
	}
	times := e.totals(slices.Repeat([]numeric.Wide{numeric.One()}, c.States()))
	return slices.MaxFunc(times, numeric.Wide.Cmp).Div(mean).Float() < nothing
}
