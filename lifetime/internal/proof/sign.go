package proof

import (
	"context"
	"errors"
	"math"
	"math/big"

	"github.com/consec/consec/internal/base/work"
)

// By Descartes' rule a form has no more roots in (0, 1) than its coefficients
// have changes of sign, and its first and last coefficients give its signs just
// inside the ends. An interval with at most one distinct root therefore shows
// every sign that it holds at its ends; any other is cut in two, each half
// stretched to (0, 1) again. A root on a cut is divided out of both halves.
//
// Around a multiple root the changes of sign never fall below two. So if a few
// cuts do not settle the matter, the roots are counted on the square-free part.

// quickCuts is how deep to cut before paying for the square-free part.
const quickCuts = 10

var errTooDeep = errors.New("the roots are not yet apart")

// An interval is p from index/2^depth to (index+1)/2^depth.
type interval struct {
	index *big.Int
	depth uint
	// values has the signs of the polynomial. roots, if set, has its roots, once each.
	values, roots form
}

// A place is a point beside which the polynomial has a known sign.
type place struct {
	numerator *big.Int
	depth     uint
}

func decide(ctx context.Context, f form) (Result, error) {
	if f = f.trimmed(); len(f) == 0 {
		return Result{Relation: Equal}, nil
	}
	places, err := findSigns(ctx, f, nil, quickCuts)
	if errors.Is(err, errTooDeep) {
		var roots form
		if roots, err = f.squareFree(ctx); err == nil {
			places, err = findSigns(ctx, f, roots, math.MaxInt)
		}
	}
	if err != nil {
		return Result{}, err
	}
	switch {
	case len(places) == 1 && f[0].Sign() < 0:
		return Result{Relation: Less}, nil
	case len(places) == 1:
		return Result{Relation: Greater}, nil
	}
	result := Result{Relation: Unordered}
	if result.LessAt, err = f.witness(ctx, -1, places[-1]); err == nil {
		result.GreaterAt, err = f.witness(ctx, +1, places[+1])
	}
	return result, err
}

// findSigns returns a place for each of the signs -1 and +1 that f takes on (0, 1).
func findSigns(ctx context.Context, f, roots form, cuts int) (map[int]place, error) {
	if len(roots) == len(f) {
		roots = nil
	}
	places := map[int]place{}
	steps := 0.0
	for level := []interval{{new(big.Int), 0, f, roots}}; ; cuts-- {
		var open []interval
		for _, in := range level {
			places[in.values[len(in.values)-1].Sign()] = place{in.index, in.depth}
			places[in.values[0].Sign()] = place{new(big.Int).Add(in.index, big.NewInt(1)), in.depth}
			if in.values.signChanges() > 1 && (in.roots == nil || in.roots.signChanges() > 1) {
				open = append(open, in)
			}
		}
		if len(places) == 2 || len(open) == 0 {
			return places, nil
		}
		if cuts == 0 {
			return nil, errTooDeep
		}
		var err error
		if level, err = halveAll(ctx, open, &steps); err != nil {
			return nil, err
		}
	}
}

// halveAll cuts each interval in two, and adds what that costs to steps.
func halveAll(ctx context.Context, open []interval, steps *float64) ([]interval, error) {
	const task, copies = "proving this order", 8
	bytes := 0.0
	for _, in := range open {
		terms := float64(len(in.values))
		size := terms * float64(in.values.bitLen()+2*len(in.values)) / 8
		bytes, *steps = bytes+copies*size, *steps+terms*size
	}
	if err := work.CheckMemory(ctx, bytes, task); err != nil {
		return nil, err
	}
	if err := work.CheckSteps(*steps, task); err != nil {
		return nil, err
	}
	var halves []interval
	for _, in := range open {
		lower := interval{index: new(big.Int).Lsh(in.index, 1), depth: in.depth + 1}
		upper := interval{index: new(big.Int).SetBit(lower.index, 0, 1), depth: in.depth + 1}
		lower.values, upper.values = in.values.halves(ctx)
		if in.roots != nil {
			lower.roots, upper.roots = in.roots.halves(ctx)
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		halves = append(halves, lower, upper)
	}
	return halves, nil
}

func (f form) signChanges() (changes int) {
	last := 0
	for _, c := range f {
		if sign := c.Sign(); sign != 0 {
			if sign == -last {
				changes++
			}
			last = sign
		}
	}
	return changes
}

// halves returns, up to positive factors, f for p below 1/2 and for p above it,
// each stretched to (0, 1). They are f(p, p+2q) and f(2p+q, q), and mean nothing if ctx ends.
func (f form) halves(ctx context.Context) (lower, upper form) {
	degree := len(f) - 1
	lower, upper = f.minus(nil), f.minus(nil)
	for i := 0; i < degree && ctx.Err() == nil; i++ {
		for j := degree - 1; j >= i; j-- {
			lower[j].Add(lower[j], lower[j+1])
			upper[degree-j].Add(upper[degree-j], upper[degree-j-1])
		}
	}
	for j := range f {
		lower[j].Lsh(lower[j], uint(j))
		upper[j].Lsh(upper[j], uint(degree-j))
	}
	return lower.trimmed(), upper.trimmed()
}

// witness returns a short decimal in (0, 1) at which f has a sign that it is known to have beside a place.
func (f form) witness(ctx context.Context, sign int, near place) (*big.Rat, error) {
	// Tenths from the middle outwards, since those are the values that a reader would try.
	var trials []*big.Int
	for _, tenths := range [...]int64{5, 6, 4, 7, 3, 8, 2, 9, 1} {
		trials = append(trials, big.NewInt(tenths))
	}
	for scale := big.NewInt(10); ; {
		for _, numerator := range trials {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			p := new(big.Rat).SetFrac(numerator, scale)
			if numerator.Sign() > 0 && numerator.Cmp(scale) < 0 && f.signAt(p) == sign {
				return p, nil
			}
		}
		scale.Mul(scale, big.NewInt(10))
		below := new(big.Int).Mul(near.numerator, scale)
		below.Rsh(below, near.depth)
		trials = []*big.Int{below, new(big.Int).Add(below, big.NewInt(1)), new(big.Int).Sub(below, big.NewInt(1))}
	}
}
