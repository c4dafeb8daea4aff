package sweep

import (
	"context"
	"math"

	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/base/work"
	"github.com/consec/consec/internal/core/diagram"
)

// Along a stretch of identical components the mix of surviving states settles,
// and from then on every step keeps the same fraction. The least and the
// greatest factor by which a step changes any state enclose that fraction for
// all later steps (Collatz and Wielandt), so the sweep stops when they meet.
//
// The factor is too near 1 to be read off, so the vector that settles is the
// chance of failing at exactly the t-th step. Its sum gives the chance of
// having survived, and the ratio of the two is the loss at each step, with no
// subtraction.

// How closely the factors must meet: a little above the rounding noise.
const (
	floatSettled = 1e-14
	wideSettled  = 1e-28
)

// A decay is the fate of a line that starts in diagram.First.
type decay struct {
	steps      int
	settled    bool
	tolerance  float64 // to which the factors met
	due        int     // the step at which it counts as settled, once they have
	failed     sloped  // within those steps
	last, past sloped  // at the last step, and at the one before
}

func (d *decay) record(x sloped) {
	d.past, d.last, d.failed, d.steps = d.last, x, d.failed.add(x), d.steps+1
}

// shortMemory is the longest for which the two tolerances hold as they are.
const shortMemory = 30

// settledAt allows for the noise that builds up along a long memory.
func (p *pass) settledAt(layer *diagram.Layer) float64 {
	noise := math.Sqrt(max(1, float64(layer.Memory)/shortMemory))
	if p.wide {
		return wideSettled * noise
	}
	return floatSettled * noise
}

// afterSettling adds steps for a long memory. There the mix swings slowly, so
// that one step shows only a small part of how far off it is, and the digits
// that this hides take their share of the steps that fourteen took.
func afterSettling(steps int, layer *diagram.Layer) int {
	return steps + int(float64(steps)*2*math.Log10(max(1, float64(layer.Memory)/shortMemory))/10)
}

// settle advances v until it shrinks evenly, or for at most s.count steps. It adds to d.
func (p *pass) settle(ctx context.Context, v vector, s segment, d *decay) error {
	var before sloped
	quiet := work.Quiet(ctx)
	record := func(x sloped) {
		before = d.past
		d.record(x)
	}
	d.tolerance = p.settledAt(s.layer)
	for d.steps < s.count && !d.settled {
		batch := min(fuseDepth*(1+d.steps/(64*fuseDepth)), s.count-d.steps)
		if err := v.advance(quiet, []segment{s.times(batch)}, record); err != nil {
			return err
		}
		// Only when one state looks settled is it worth a lone step to look at them all.
		change := d.last.value.Mul(before.value).Div(d.past.value.Mul(d.past.value)).Complement().Float()
		if d.due == 0 && math.Abs(change) <= d.tolerance && d.steps < s.count {
			if err := v.advance(quiet, []segment{s.times(1)}, record); err != nil {
				return err
			}
			if v.shrankEvenly(d.tolerance) {
				d.due = afterSettling(d.steps, s.layer)
			}
		}
		if p.rough && d.last.value.Float() < RoughFloor && d.steps > 2*s.layer.Memory {
			return nil // what is left may have underflowed, and proves nothing
		}
		d.settled = d.due > 0 && d.steps >= d.due
		if err := work.Progress(ctx, d.steps, s.count); err != nil {
			return err
		}
	}
	return nil
}

// decay follows a fresh line through a segment until it settles.
func (p *pass) decay(ctx context.Context, s segment) (d decay, err error) {
	v := p.newVector(s.layer.States, s.layer.States, func(state int) bool { return state == diagram.Failed })
	if err := v.advance(ctx, []segment{s.times(1)}, nil); err != nil {
		return d, err
	}
	d.record(v.at(diagram.First))
	v.setFailed(0)
	err = p.settle(ctx, v, s, &d)
	return d, err
}

// gentle says whether enough has survived for 1 - failed to be accurate.
func (d decay) gentle() bool { return d.failed.value.Float() < larger }

// rate returns the fractions that each further step keeps and loses.
func (d decay) rate() (keep, lose sloped) {
	if d.gentle() {
		lose = d.last.div(d.failed.complement().add(d.last))
		return lose.complement(), lose
	}
	keep = d.last.div(d.past)
	return keep, keep.complement()
}

// survived is the chance of having come through the steps so far.
func (d decay) survived() sloped {
	if d.gentle() {
		return d.failed.complement()
	}
	keep, lose := d.rate()
	return d.last.mul(keep).div(lose)
}

// over returns the fractions that so many further steps keep and lose.
func (d decay) over(steps int) (keep, lose sloped) {
	keep, lose = d.rate()
	all := numeric.Chance{P: keep.value, Q: lose.value}.All(steps)
	slope := all.P.Mul(numeric.FromInt(steps)).Mul(keep.slope).Div(keep.value)
	return sloped{all.P, slope}, sloped{all.Q, slope.Neg()}
}

// floatError estimates the relative error of over, if the decay was found in float64s.
func (d decay) floatError(steps int) float64 {
	if _, lose := d.rate(); d.gentle() {
		return float64(steps) * lose.value.Float() * 4 * floatSettled
	}
	return float64(steps) * d.tolerance
}
