package sweep

import (
	"context"
	"errors"
	"math"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/base/work"
	"github.com/consec/consec/internal/core/diagram"
	"github.com/consec/consec/internal/core/markov"
)

// Result is the chance of a system, with the derivative of its Q.
type Result struct {
	numeric.Chance
	Slope numeric.Wide
}

// Accuracy says how many digits a pass owes.
type Accuracy int

const (
	// Full is for a value that is reported: 1e-12, or 1e-10 at a time t or past a million components.
	Full Accuracy = iota
	// Nodes is for a value under an integral. Its logarithm is good to about 1e-13.
	Nodes
	// Rough is Nodes down to RoughFloor. What is smaller may come out as anything below that, and so needs no wide numbers.
	Rough
)

// RoughFloor is where Rough results stop being right.
const RoughFloor = 1e-250

// What a state and step cost, in nanoseconds, roughly.
const (
	riffleCost = 0.2
	listedCost = 1.2
	wideCost   = 12
	stepCost   = 30 // on top, for each step
)

// chance returns the chance of the system of a diagram. The groups cover its
// components. With polish set, a small system gets wide numbers for its last digits.
func chance(ctx context.Context, stepper *stepper, d *diagram.Diagram, groups []Group, accuracy Accuracy, polish bool) (Result, error) {
	p := &pass{diagram: d, segments: segments(d, groups), stepper: stepper, tolerance: math.Inf(1)}
	defer stepper.close()
	if err := p.plan(groups, accuracy, polish); err != nil {
		return Result{}, err
	}
	result, err := p.result(ctx)
	if !p.wide && (errors.Is(err, errNeedsWide) || err == nil && p.inputError(result) > p.tolerance) {
		p.wide, p.unsettled = true, false
		result, err = p.result(ctx)
	}
	if d.Dual {
		result.Chance = result.Swap()
	}
	return result, err
}

// ErrTooSmall refuses chances whose product could leave the range of a numeric.Wide.
func ErrTooSmall() error {
	return errs.Limitf("the chances here could fall below exp(-1e18), the smallest number that can be held")
}

// Bytes is the least memory that one pass needs.
func Bytes(d *diagram.Diagram) float64 { return 16 * float64(d.Width()) }

type pass struct {
	diagram     *diagram.Diagram
	segments    []segment
	stepper     *stepper
	tolerance   float64
	wide, rough bool
	unsettled   bool // settling was tried on the whole line, in vain
	sloping     bool
	slopeUnit   numeric.Wide // the greatest slope relative to its weights
}

func (p *pass) plan(groups []Group, accuracy Accuracy, polish bool) error {
	depth, gentlest := 0.0, numeric.Inf()
	for i := range groups {
		group := &groups[i]
		least := group.Smaller()
		if !least.IsZero() && least.Float() < 1e-100 {
			depth -= float64(group.Count) * least.Log()
		}
		if !group.Slope.IsZero() {
			relative := group.Slope.Abs()
			if accuracy != Rough {
				relative = relative.Div(least)
			}
			p.sloping, p.slopeUnit, gentlest = true, numeric.Max(p.slopeUnit, relative), numeric.Min(gentlest, relative)
		}
	}
	if depth > numeric.MaxLog {
		return ErrTooSmall()
	}
	p.rough = accuracy == Rough
	p.wide = p.sloping && !p.rough && !(gentlest.Div(p.slopeUnit).Float() > 0x1p-300)
	if accuracy == Full {
		if p.tolerance = 1e-12; p.diagram.Steps() > 1e6 || groups[0].ExactQ == nil {
			p.tolerance = 1e-10
		}
		area := 0.0
		for _, s := range p.segments {
			area += float64(s.layer.States) * float64(min(s.count, 200))
		}
		p.wide = p.wide || polish && area < 1e5
	}
	return nil
}

// inputError estimates the harm of rounding p and q to float64. It adds up only
// along long groups, and only as far as the result is from the typical.
func (p *pass) inputError(result Result) float64 {
	steps := p.diagram.Steps()
	if len(p.segments) > steps/100 || result.Smaller().IsZero() {
		return 0
	}
	return 1e-16 * min(float64(steps), -20*result.Smaller().Log())
}

func (p *pass) newVector(width, states int, initial func(state int) bool) vector {
	if p.wide {
		return newWideVector(p.stepper, width, states, initial, p.sloping)
	}
	v := newFloatVector(p.stepper, width, states, initial, p.slopeUnit)
	v.rough = p.rough
	return v
}

func (p *pass) checkMemory(ctx context.Context, vectors float64) error {
	bytes := 16 * vectors
	if p.wide {
		bytes = 48 * vectors
	}
	if p.sloping {
		bytes *= 2
	}
	if p.wide || p.diagram.Stages[0].Riffle == nil {
		bytes += 8 // listed arrows
	}
	return work.CheckMemory(ctx, bytes*float64(p.diagram.Width()), "the sweep over this system")
}

// result sums the unreliability, and the reliability only if that is the small one.
func (p *pass) result(ctx context.Context) (Result, error) {
	if err := p.checkMemory(ctx, 1); err != nil {
		return Result{}, err
	}
	failed, survived, err := p.wholeLine(ctx)
	if err == nil && failed == nil {
		failed, err = p.tail(ctx, false)
	}
	if err != nil {
		return Result{}, err
	}
	if failed.Value.Float() < markov.Larger {
		return Result{numeric.ChanceOfQ(failed.Value), failed.Slope}, nil
	}
	if survived == nil {
		if survived, err = p.tail(ctx, true); err != nil {
			return Result{}, err
		}
	}
	return Result{numeric.ChanceOfP(survived.Value), survived.Slope.Neg()}, nil
}

// wholeLine is the common case of one segment, where its decay is the whole
// answer. It returns nil for a tail that it does not find.
func (p *pass) wholeLine(ctx context.Context) (failed, survived *numeric.Sloped, err error) {
	s := p.segments[0]
	if len(p.segments) > 1 || p.diagram.Verdict != nil || !p.worthSettling(s) {
		return nil, nil, nil
	}
	d, err := p.decay(ctx, s.times(p.patience(s)))
	switch left := s.count - d.Steps; {
	case err != nil:
		return nil, nil, err
	case left == 0:
		return &d.Failed, nil, nil
	case !p.trusts(d, left):
		p.unsettled = true
		return nil, nil, p.checkSettled(d, s)
	default:
		keep, lose := d.Over(left)
		return new(keep.Mul(d.Failed).Add(lose)), new(keep.Mul(d.Survived())), nil
	}
}

// tail sums the chance that the system works, or that it fails.
func (p *pass) tail(ctx context.Context, works bool) (*numeric.Sloped, error) {
	if p.splits(ctx) {
		if sum, err := p.tailByHalves(ctx, works); sum != nil || err != nil {
			return sum, err
		}
	}
	d := p.diagram
	v := p.newVector(d.Width(), d.Ends(), endsIn(d, works))
	for left := p.segments; len(left) > 0; {
		short, cost := 0, 0.0
		for ; short < len(left) && left[short].count <= shortSegment; short++ {
			cost += p.steppingCost(left[short])
		}
		err := work.CheckSteps(cost/riffleCost, "the sweep over this system")
		if err == nil && short > 0 {
			err = v.advance(ctx, left[:short], nil)
		} else if err == nil {
			short, err = 1, p.long(ctx, v, left[0])
		}
		if err != nil {
			return nil, err
		}
		left = left[short:]
	}
	return new(v.at(diagram.First)), nil
}
