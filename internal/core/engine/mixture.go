package engine

import (
	"context"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/base/work"
	"github.com/consec/consec/internal/core/sweep"
)

// A Mixture is components that are independent given a factor that they share.
type Mixture struct {
	// Knots are those of numeric.Integrate for the factor.
	Knots []float64
	// Density is that of the factor, times any constant.
	Density func(x float64) (numeric.Wide, error)
	// Given returns the components at a value of the factor, with the same counts for all values.
	Given func(x float64) []sweep.Group
	// Draw samples the factor.
	Draw func(rng *rand.Rand) float64
	// Weights, if set, are the exact chances of an Exchangeable with the same law.
	Weights Weights
}

// Traits offers the factor, and the fractions if there are any.
func (m Mixture) Traits() Traits { return Traits{Factor: &m, Exact: m.Weights} }

// Weights gives the chance of one particular state with 0, 1, ..., n failures.
type Weights func(ctx context.Context) ([]*big.Rat, error)

// IntegralTolerance is asked of every integral that is reported to 1e-8.
const IntegralTolerance = 1e-10

// Mean averages functions of the components over the factor. Each gives width
// values for a set of groups: chances, or rates that are not much greater.
func (m Mixture) Mean(ctx context.Context, width int, tolerance float64, each func(sets [][]sweep.Group) ([][]numeric.Wide, error)) ([]numeric.Wide, error) {
	total, err := numeric.IntegrateUnder(func(xs []float64) ([][]numeric.Wide, error) {
		var sets [][]sweep.Group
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
				rows[i] = make([]numeric.Wide, width+1)
				continue
			}
			rows[i], values = append(values[0], numeric.One()), values[1:]
			for j := range rows[i] {
				rows[i][j] = rows[i][j].Mul(density)
			}
		}
		return rows, ctx.Err()
	}, m.Knots, tolerance)
	if err != nil {
		return nil, err
	}
	for j := range width {
		total[j] = total[j].Div(total[width])
	}
	return total[:width], nil
}

// Identical reports whether the components are alike.
func (m Mixture) Identical() bool { return len(m.Given(m.Knots[1])) == 1 }

// result averages the results of sets of groups. Each
// result is raised to a floor, so that no work goes into what lies below that.
func (m Mixture) result(ctx context.Context, floor numeric.Wide, each func(sets [][]sweep.Group) ([]sweep.Result, error)) (sweep.Result, error) {
	var slopeFloor numeric.Wide // 0 until there is a slope, so that none is looked for in the tails
	total, err := m.Mean(ctx, 3, IntegralTolerance, func(sets [][]sweep.Group) ([][]numeric.Wide, error) {
		results, err := each(sets)
		rows, cells := make([][]numeric.Wide, len(results)), make([]numeric.Wide, 0, 4*len(results))
		for i, r := range results {
			if !r.Slope.IsZero() {
				slopeFloor = floor
			}
			cells = append(cells, r.P.Add(floor), r.Q.Add(floor), r.Slope.Abs().Add(slopeFloor), numeric.Wide{})
			rows[i] = cells[4*i:][:3:4] // with room for the density
		}
		return rows, err
	})
	if err != nil {
		return sweep.Result{}, err
	}
	for i, mean := range total {
		if mean.Less(floor.Times(1e15)) {
			total[i] = numeric.Wide{}
		}
	}
	return sweep.Result{Chance: numeric.Chance{P: total[0], Q: total[1]}.Balance(), Slope: total[2]}, nil
}

// How small a tail is worked out, as -log: under another integral, and at all.
const (
	nodeDepth = 3e5
	MaxDepth  = 1e11
)

func (m Mixture) evaluate(ctx context.Context, e *Evaluator, accuracy sweep.Accuracy) (result sweep.Result, err error) {
	deepest, complete := nodeDepth, false
	if accuracy == sweep.Full {
		deepest = MaxDepth
	}
	if m.Identical() {
		result, complete, err = m.overCurve(ctx, e.Curve(ctx), deepest)
	} else {
		result, complete, err = m.overSweeps(work.Quiet(ctx), e, deepest)
	}
	if err == nil && !complete && accuracy == sweep.Full {
		err = errs.Limitf("a chance of this system is below exp(-%g), the smallest that is worked out for dependent components", MaxDepth)
	}
	return result, err
}

// overSweeps tries float64s first, since the far ends of the factor would need wide numbers and rarely matter.
func (m Mixture) overSweeps(ctx context.Context, e *Evaluator, deepest float64) (_ sweep.Result, complete bool, _ error) {
	sloping := false
	result, err := m.result(ctx, numeric.From(sweep.RoughFloor*1e15), func(sets [][]sweep.Group) ([]sweep.Result, error) {
		for _, groups := range sets {
			sloping = sloping || slices.ContainsFunc(groups, func(group sweep.Group) bool { return !group.Slope.IsZero() })
		}
		return e.Chains(ctx, sets, sweep.Rough)
	})
	if err != nil || !result.Smaller().IsZero() && sloping != result.Slope.IsZero() {
		return result, true, err
	}
	certain := true // whether the smaller tail is exactly 0 at every node
	result, err = m.result(ctx, numeric.Exp(-deepest), func(sets [][]sweep.Group) ([]sweep.Result, error) {
		results, err := e.Chains(ctx, sets, sweep.Nodes)
		certain = certain && !slices.ContainsFunc(results, func(r sweep.Result) bool { return !r.Smaller().IsZero() })
		return results, err
	})
	return result, certain || !result.Smaller().IsZero(), err
}

// overCurve holds the curve level beyond some depth, which grows until it is far
// past the result. The far tails of a long line are slow to sweep and rarely matter.
func (m Mixture) overCurve(ctx context.Context, curve *Curve, deepest float64) (_ sweep.Result, complete bool, _ error) {
	for depth := 64.0; ; depth *= 4 {
		span, err := curve.Span(depth)
		if err != nil {
			return sweep.Result{}, false, err
		}
		held := false
		result, err := m.result(ctx, numeric.Exp(-8*deepest), func(sets [][]sweep.Group) (results []sweep.Result, err error) {
			results = make([]sweep.Result, len(sets))
			for i := 0; i < len(sets) && err == nil; i++ {
				group := sets[i][0]
				if x := group.Logit(); !math.IsInf(x, 0) && (x < span[0] || x > span[1]) {
					group, held = heldAt(group, max(span[0], min(span[1], x))), true
				}
				results[i], err = curve.Result(group)
			}
			return results, err
		})
		if err != nil || !held || 32-result.Smaller().Log() <= depth {
			return result, true, err
		}
		if depth > deepest {
			return sweep.Result{Chance: numeric.ChanceOfLogit(math.Inf(1) * result.Logit())}, false, nil
		}
	}
}

// heldAt moves a group to another logit. Its slope is damped in step, so that it stays bounded.
func heldAt(group sweep.Group, logit float64) sweep.Group {
	damping := min(1, (1+math.Abs(logit))/(1+math.Abs(group.Logit())))
	held := numeric.ChanceOfLogit(logit)
	group.Slope = group.Slope.Times(damping).Mul(held.P.Mul(held.Q)).Div(group.P.Mul(group.Q))
	group.Chance = held
	return group
}

func (m Mixture) sampler() (func(*rand.Rand, []bool), error) {
	return func(rng *rand.Rand, failed []bool) { Chain(m.Given(m.Draw(rng))).draw(rng, failed) }, nil
}
