package engine

import (
	"context"
	"math/rand/v2"

	"github.com/consec/consec/internal/core/sweep"
)

// Chain is components that are independent, or that each depend on the one before.
type Chain []sweep.Group

func (c Chain) evaluate(ctx context.Context, e *Evaluator, accuracy sweep.Accuracy) (sweep.Result, error) {
	results, err := e.Chains(ctx, [][]sweep.Group{c}, accuracy)
	if err != nil {
		return sweep.Result{}, err
	}
	return results[0], nil
}

func (c Chain) sampler() (func(*rand.Rand, []bool), error) { return c.draw, nil }

func (c Chain) draw(rng *rand.Rand, failed []bool) {
	last := false
	for i := range c {
		group := &c[i]
		q := group.Q.Float()
		afterFailure := q
		if group.AfterFailure != nil {
			afterFailure = group.AfterFailure.Q.Float()
		}
		for j := range failed[:group.Count] {
			if u := rng.Float64(); last {
				last = u < afterFailure
			} else {
				last = u < q
			}
			failed[j] = last
		}
		failed = failed[group.Count:]
	}
}

// Traits offers the product.
func (c Chain) Traits() Traits { return Traits{Groups: c} }
