package engine

import (
	"context"
	"math/big"
	"slices"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/core/sweep"
)

// WeightsOf returns the exact weights of exchangeable states, or nil.
func WeightsOf(states States) Weights {
	switch states := states.(type) {
	case Mixture:
		return states.Weights
	case Exchangeable:
		return states.Weights
	}
	return nil
}

// Fraction returns the exact reliability of states that are rational.
func (e *Evaluator) Fraction(ctx context.Context, states States) (*big.Rat, error) {
	if chain, ok := states.(Chain); ok && !slices.ContainsFunc(chain, func(group sweep.Group) bool { return group.ExactQ == nil }) {
		d, err := e.DiagramFor(ctx, chain)
		if err != nil {
			return nil, err
		}
		return sweep.Fraction(ctx, d, chain)
	}
	exact := WeightsOf(states)
	if exact == nil {
		return nil, errs.Inputf("an exact fraction needs rational input (--p or --q), and lifetimes or stresses give none; leave out --exact")
	}
	weights, err := exact(ctx)
	if err != nil {
		return nil, err
	}
	counts, err := e.Counts(ctx)
	sum := new(big.Rat)
	for j := 0; j < len(counts) && err == nil; j++ {
		term := new(big.Rat).SetInt(counts[j])
		sum, err = sum.Add(sum, term.Mul(term, weights[j])), ctx.Err()
	}
	return sum, err
}
