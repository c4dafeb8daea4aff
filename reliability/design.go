package reliability

import (
	"context"
	"math"
	"math/big"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/core/engine"
	"github.com/consec/consec/internal/core/structure"
	"github.com/consec/consec/internal/core/sweep"
	"github.com/consec/consec/model"
	"github.com/consec/consec/system"
)

// Solution is the value of an unknown that only just meets a target, with the reliability there.
type Solution struct {
	Value int
	Result
	// Always says that every value meets the target, so Value is just the end of their range.
	Always bool
}

func targetChance(target *big.Rat) (numeric.Chance, error) {
	if target == nil || target.Sign() < 0 || target.Cmp(big.NewRat(1, 1)) > 0 {
		shown := "missing"
		if target != nil {
			shown = numeric.FromRat(target).String()
		}
		return numeric.Chance{}, errs.Inputf("the target is %s; it must be a reliability from 0 to 1, such as 0.999", shown)
	}
	return sweep.ExactComponent(target).Swap(), nil
}

// A search looks for the first value of a template that is past the point where meeting the target changes.
type search struct {
	template system.Template
	model    model.Model
	target   numeric.Chance
	tried    map[int]Result
}

func (s search) past(ctx context.Context, value int) (bool, error) {
	candidate, err := s.template.With(value)
	if err != nil {
		return false, err
	}
	result, known := s.tried[value]
	if !known {
		if result, err = Of(ctx, candidate, s.model); err != nil {
			return false, err
		}
		s.tried[value] = result
	}
	chance := numeric.Chance{P: numeric.Wide(result.Reliability), Q: numeric.Wide(result.Unreliability)}
	// The allowance lets an exact tie, such as 0.99 = 1 - 0.1², count as met.
	meets := !s.target.Smaller().Times(1e-24).Less(s.target.Drop(chance))
	return meets == s.template.Improves(), nil
}

// Design finds the value of the unknown that only just meets a target
// reliability: the least if the system improves with it, or else the greatest.
// If none does, the error is a consec.InputError that gives the best within reach.
func Design(ctx context.Context, t system.Template, m model.Model, target *big.Rat) (Solution, error) {
	goal, err := targetChance(target)
	if err != nil {
		return Solution{}, err
	}
	s := search{t, m, goal, map[int]Result{}}
	least, most := t.Range()
	value, err := s.first(ctx, least, most)
	if err != nil {
		return Solution{}, err
	}
	always := value == least
	if !t.Improves() {
		value, always = value-1, value > most
	}
	if value < least || value > most {
		best := max(least, min(most, value))
		return Solution{}, errs.Inputf("no value of %s in %s meets the target %s: the best is %s = %d, with a reliability of %s (unreliability %.6g); lower the target or improve the components",
			t.Letter(), t, goal.P, t.Letter(), best, s.tried[best].Reliability, s.tried[best].Unreliability)
	}
	return Solution{value, s.tried[value], always}, nil
}

// first returns the first value that is past, or most+1. It gallops up from the
// least, and gently unless the unknown is n, since the states multiply with k and m.
func (s search) first(ctx context.Context, least, most int) (int, error) {
	before, after, growth := least-1, most+1, 8
	if most == system.MaxComponents {
		growth = 1
	} else if s.quickAt(most) {
		if past, err := s.past(ctx, most); err != nil && !errs.IsLimit(err) || err == nil && !past {
			return after, err
		}
	}
	for step := 1; after-before > 1; {
		next := before + min(step, (after-before+1)/2)
		if after > most {
			next = min(before+step, most)
		}
		past, err := s.past(ctx, next)
		switch {
		case errs.IsLimit(err) && next > before+1:
			step, growth = (next-before)/2, math.MaxInt
		case err != nil:
			return 0, err
		case past:
			after = next
		default:
			before, step = next, max(step, 1+next/growth)
		}
	}
	return after, nil
}

// quickAt reports whether a value makes the system a plain count or a short run.
func (s search) quickAt(value int) bool {
	candidate, err := s.template.With(value)
	if err != nil {
		return false
	}
	inner, _ := structure.Handle(candidate).Open()
	traits := inner.Traits()
	return traits.Identical != nil || traits.Window != nil && traits.Window.K == traits.Window.M && traits.Window.K <= 100
}

// LeastP returns the least reliability of identical, independent components at
// which the system meets a target, and the reliability of the system there.
func LeastP(ctx context.Context, s system.System, target *big.Rat) (component, whole Result, err error) {
	goal, err := targetChance(target)
	if err != nil {
		return Result{}, Result{}, err
	}
	e, err := engine.Open(structure.Handle(s))
	if err != nil || goal.Smaller().IsZero() {
		return resultOf(goal), resultOf(goal), err
	}
	x, err := e.Curve(ctx).Solve(goal.Logit())
	if err != nil {
		return Result{}, Result{}, err
	}
	return resultOf(numeric.ChanceOfLogit(x)), resultOf(goal), nil
}
