package sweep

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/consec/consec/internal/base/work"
	"github.com/consec/consec/internal/core/diagram"
	"github.com/consec/consec/internal/core/markov"
)

// shortSegment is the most steps that are always taken one by one.
const shortSegment = 64

// long takes v back through a long segment in the cheapest way that is right:
// settling, squaring the matrix, or step by step.
func (p *pass) long(ctx context.Context, v vector, s segment) error {
	if certain(s) && !p.sloping {
		targets, err := certainTargets(ctx, s)
		if err == nil {
			v.redirect(targets)
		}
		return err
	}
	// Settling from a given vector takes three sweeps of a hundred steps or more.
	if p.worthSettling(s) && !p.unsettled && s.count > 450 {
		if done, err := p.bySettling(ctx, v, s); done || err != nil {
			return err
		}
	}
	cost := min(p.steppingCost(s), p.squaringCost(s))
	if err := work.CheckSteps(cost/riffleCost, fmt.Sprintf("a stretch of %d components that does not settle", s.count)); err != nil {
		return err
	}
	if cost == p.steppingCost(s) {
		return v.advance(ctx, []segment{s}, nil)
	}
	if err := markov.CheckMatrices(ctx, s.layer.States, 2); err != nil {
		return err
	}
	return v.square(ctx, s)
}

func (p *pass) steppingCost(s segment) float64 {
	each := listedCost
	if p.wide {
		each = wideCost
	} else if riffled(s.layer) {
		each = riffleCost
	}
	return float64(s.count) * (float64(s.layer.States)*each + stepCost)
}

func (p *pass) squaringCost(s segment) float64 {
	if s.layer.States > markov.MaxSquared {
		return math.Inf(1)
	}
	size, product, entry := float64(s.layer.States), riffleCost, 4*listedCost
	if p.wide { // most such matrices are triangular
		product, entry = wideCost/4, 2*wideCost
	}
	return (size*product + entry) * size * size * float64(bits.Len(uint(s.count)))
}

func (p *pass) worthSettling(s segment) bool {
	return s.layer.Memory > 0 && s.count > shortSegment && !certain(s) && p.patience(s) >= shortSegment
}

// patience is how many steps a segment gets to settle: no more than the other
// ways would cost, or, if they are out of reach, about twenty seconds' worth.
func (p *pass) patience(s segment) int {
	each := p.steppingCost(s.times(1))
	if other := min(p.steppingCost(s), p.squaringCost(s)); other/riffleCost <= work.MaxSteps {
		return min(s.count, int(other/each+0.5))
	}
	return min(s.count, max(5000, int(2e10/each)))
}

func (p *pass) trusts(d markov.Decay, steps int) bool {
	return d.Settled && (p.wide || floatError(d, steps) <= p.tolerance)
}

// checkSettled asks for wide numbers if a segment settled too coarsely in
// float64s and is too long to step through in them.
func (p *pass) checkSettled(d markov.Decay, s segment) error {
	if d.Settled && float64(s.count)*1e-16 > p.tolerance/2 || d.Settled && s.count > 100*d.Steps {
		return errNeedsWide
	}
	return nil
}

// bySettling uses that, once both the surviving part of v and that of a fresh
// line shrink evenly, each step moves v the same fraction of the way to Failed.
func (p *pass) bySettling(ctx context.Context, v vector, s segment) (done bool, err error) {
	if p.checkMemory(ctx, 2) != nil {
		return false, nil // stepping needs only the one vector
	}
	patience := s.times(min(p.patience(s), s.count/3))
	single := patience
	single.layer = s.layer.OneCopy()
	d, err := p.decay(ctx, single)
	if err != nil {
		return false, err
	}
	if !p.trusts(d, s.count) {
		return false, p.checkSettled(d, s)
	}
	steps := d.Steps
	// The first segment of a line's unreliability has no surviving part.
	if s != p.segments[0] || p.diagram.Verdict != nil || v.at(diagram.Failed).Value.IsZero() {
		surviving, own := v.clone(), markov.Decay{}
		surviving.setFailed(0)
		if err := p.settle(ctx, surviving, patience, &own); err != nil || !own.Settled {
			return false, err
		}
		steps = max(steps, own.Steps)
	}
	if err := v.advance(ctx, []segment{s.times(steps)}, nil); err != nil {
		return false, err
	}
	v.blend(d.Over(s.count - steps))
	return true, nil
}

// certain reports whether every state has just one arrow with any weight.
func certain(s segment) bool {
	chances := s.chances()
	return chances[0].Smaller().IsZero() && chances[1].Smaller().IsZero()
}

// certainTargets follows those arrows to the end of the segment by doubling.
func certainTargets(ctx context.Context, s segment) ([]int32, error) {
	if err := work.CheckMemory(ctx, 44*float64(s.layer.States), "the sweep over this system"); err != nil {
		return nil, err
	}
	work, fail := s.layer.Arrows()
	jump, targets, chances := slices.Clone(work), make([]int32, len(work)), s.chances()
	for state := range jump {
		if targets[state] = int32(state); state >= diagram.First && chances[s.side(state)].P.IsZero() {
			jump[state] = fail[state]
		}
	}
	doubled := make([]int32, len(jump))
	for left := s.count; left > 0 && ctx.Err() == nil; left >>= 1 {
		if left&1 == 1 {
			pick(targets, jump, targets)
		}
		pick(doubled, jump, jump)
		jump, doubled = doubled, jump
	}
	return targets, ctx.Err()
}
