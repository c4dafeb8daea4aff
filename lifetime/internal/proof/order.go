// Package proof proves stochastic orders between the lifetimes of two
// systems whose components are independent with one continuous law.
//
// A system survives with h(p), where p is the survival of a component, so each
// order depends only on the sign of a polynomial on (0, 1), whatever the law
// (Navarro and Eryılmaz, 2007). Integer arithmetic settles that sign.
package proof

import (
	"context"
	"math/big"
	"slices"

	"github.com/consec/consec/internal/base/errs"
)

// MaxComponents limits each system, and so the degree to twice as much.
const MaxComponents = 2000

// Relation is how the lifetime of system a stands to that of system b.
type Relation int

// The relations.
const (
	Equal Relation = iota
	Less
	Greater
	Unordered
)

// String returns "=", "<=", ">=" or "none".
func (r Relation) String() string { return [...]string{"=", "<=", ">=", "none"}[r] }

// A Result is a proved relation.
type Result struct {
	Relation Relation
	// For Unordered, LessAt and GreaterAt are short decimal values of p in
	// (0, 1) at which the condition for Less, and that for Greater, holds strictly.
	LessAt, GreaterAt *big.Rat
}

// Usual compares in the usual order: a is Less if ha <= hb. Each system is
// given by the counts of its working states with 0..n failures.
func Usual(ctx context.Context, a, b []*big.Int) (Result, error) {
	return compare(ctx, a, b, func(a, b form) form {
		terms := max(len(a), len(b))
		return a.raised(terms).minus(b.raised(terms))
	})
}

// HazardRate compares in the hazard-rate order: a is Less if ha/hb rises with
// p, which is where a has the higher hazard.
func HazardRate(ctx context.Context, a, b []*big.Int) (Result, error) {
	return compare(ctx, a, b, fallOfRatio)
}

// LikelihoodRatio compares in the likelihood-ratio order: a is Less if ha'/hb'
// rises with p, which is where the ratio of a's density to b's falls with time.
func LikelihoodRatio(ctx context.Context, a, b []*big.Int) (Result, error) {
	return compare(ctx, a, b, func(a, b form) form { return fallOfRatio(a.derivative(), b.derivative()) })
}

// fallOfRatio is positive where a/b falls with p.
func fallOfRatio(a, b form) form {
	return a.times(b.derivative()).minus(a.derivative().times(b))
}

// CheckSize refuses a system of so many components if it is too large to compare.
func CheckSize(components int) error {
	if components > MaxComponents {
		return errs.Limitf("orders are proved for systems of at most %d components, and this one has %d: compare shorter systems", MaxComponents, components)
	}
	return nil
}

// compare finds the signs of a polynomial that is positive where a is Greater.
func compare(ctx context.Context, a, b []*big.Int, excess func(a, b form) form) (Result, error) {
	for _, counts := range [][]*big.Int{a, b} {
		if len(counts) < 2 || slices.Contains(counts, nil) {
			return Result{}, errs.Inputf("a system needs a count of working states for each number of failures from 0 to n, with n at least 1")
		}
		if err := CheckSize(len(counts) - 1); err != nil {
			return Result{}, err
		}
	}
	if err := ctx.Err(); err != nil {
		return Result{}, err
	}
	return decide(ctx, excess(a, b))
}
