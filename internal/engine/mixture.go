package engine

import (
	"context"
	"math"
	"math/big"
	"math/rand/v2"

	"github.com/consec/consec/internal/numeric"
	"github.com/consec/consec/internal/sweep"
	"github.com/consec/consec/internal/work"
)

// A Mixture is components that are independent given a factor that they share.
type Mixture struct {
	// Knots are those of numeric.Integrate for the factor.
	Knots []float64
	// Density is that of the factor, times any constant.
	Density func(x float64) (numeric.Wide, error)
	// Given returns the components at a value of the factor, with the same counts for all values.
	Given func(x float64) []sweep.Run
	// Draw samples the factor.
	Draw func(rng *rand.Rand) float64
	// Weights, if set, are the exact chances of an Exchangeable with the same law.
	Weights Weights
}

// Weights gives the chance of one particular state with 0, 1, ..., n failures.
type Weights func(ctx context.Context) ([]*big.Rat, error)

// IntegralTolerance is asked of every integral that is reported to 1e-8.
const IntegralTolerance = 1e-10

// Integrate integrates functions of the components against the density of the
// factor, which is not normalised. Each gives width values for a set of runs.
func (m Mixture) Integrate(ctx context.Context, width int, tolerance float64, each func(sets [][]sweep.Run) ([][]numeric.Wide, error)) ([]numeric.Wide, error) {
	return numeric.Integrate(func(xs []float64) ([][]numeric.Wide, error) {
		var sets [][]sweep.Run
		densities, rows := make([]numeric.Wide, len(xs)), make([][]numeric.Wide, len(xs))
		for i, x := range xs {
			var err error
			if densities[i], err = m.Density(x); err != nil {
				return nil, err
			}
			if !densities[i].IsZero() {
				sets = append(sets, m.Given(x))
			}
		}
		values, err := each(sets)
		if err != nil {
			return nil, err
		}
		for i, density := range densities {
			if density.IsZero() {
				rows[i] = make([]numeric.Wide, width)
				continue
			}
			rows[i], values = values[0], values[1:]
			for j := range rows[i] {
				rows[i][j] = rows[i][j].Mul(density)
			}
		}
		return rows, ctx.Err()
	}, m.Knots, tolerance)
}

// Identical reports whether the components are alike.
func (m Mixture) Identical() bool { return len(m.Given(m.Knots[1])) == 1 }

// Mean integrates the results of sets of runs, and normalises them.
func (m Mixture) Mean(ctx context.Context, each func(sets [][]sweep.Run) ([]sweep.Result, error)) (sweep.Result, error) {
	total, err := m.Integrate(ctx, 3, IntegralTolerance, func(sets [][]sweep.Run) ([][]numeric.Wide, error) {
		results, err := each(sets)
		rows := make([][]numeric.Wide, len(results))
		for i, r := range results {
			rows[i] = []numeric.Wide{r.P, r.Q, numeric.Max(r.Slope, numeric.Wide{})}
		}
		return rows, err
	})
	if err != nil {
		return sweep.Result{}, err
	}
	mass := total[0].Add(total[1])
	return sweep.Result{Chance: numeric.Chance{P: total[0].Div(mass), Q: total[1].Div(mass)}, Slope: total[2].Div(mass)}, nil
}

func (m Mixture) evaluate(ctx context.Context, e *Evaluator, _ sweep.Accuracy) (sweep.Result, error) {
	if !m.Identical() {
		return m.Mean(ctx, func(sets [][]sweep.Run) ([]sweep.Result, error) {
			return e.Chains(work.Quiet(ctx), sets, sweep.Nodes)
		})
	}
	// The far tails of a long line are slow to sweep and rarely matter. So the
	// curve is held level beyond some depth, which grows until it is far past the result.
	curve := e.Curve(ctx)
	for depth := 64.0; ; {
		span, err := curve.Span(depth)
		if err != nil {
			return sweep.Result{}, err
		}
		cut := false
		result, err := m.Mean(ctx, func(sets [][]sweep.Run) (results []sweep.Result, err error) {
			results = make([]sweep.Result, len(sets))
			for i := 0; i < len(sets) && err == nil; i++ {
				run := sets[i][0]
				if x := run.Logit(); !math.IsInf(x, 0) && (x < span[0] || x > span[1]) {
					run, cut = heldAt(run, max(span[0], min(span[1], x))), true
				}
				results[i], err = curve.Result(run)
			}
			return results, err
		})
		needed := 32 - result.Smaller().Log()
		if err != nil || !cut || needed <= depth {
			return result, err
		}
		if depth *= 2; depth > numeric.MaxLog {
			return result, sweep.ErrTooSmall()
		}
	}
}

// heldAt moves a run to another logit. Its slope is damped in step, so that it stays bounded.
func heldAt(run sweep.Run, logit float64) sweep.Run {
	damping := min(1, (1+math.Abs(logit))/(1+math.Abs(run.Logit())))
	held := numeric.ChanceOfLogit(logit)
	run.Slope = run.Slope.Times(damping).Mul(held.P.Mul(held.Q)).Div(run.P.Mul(run.Q))
	run.Chance = held
	return run
}

func (m Mixture) sampler() (func(*rand.Rand, []bool), error) {
	return func(rng *rand.Rand, failed []bool) { Chain(m.Given(m.Draw(rng))).draw(rng, failed) }, nil
}
