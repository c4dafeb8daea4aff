package sweep

import (
	"context"
	"math"

	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/base/work"
	"github.com/consec/consec/internal/core/diagram"
	"github.com/consec/consec/internal/core/markov"
)

// How closely the factors must meet: a little above the rounding noise.
const (
	floatSettled = 1e-14
	wideSettled  = 1e-28
)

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
func (p *pass) settle(ctx context.Context, v vector, s segment, d *markov.Decay) error {
	var before numeric.Sloped
	quiet := work.Quiet(ctx)
	record := func(x numeric.Sloped) {
		before = d.Past
		d.Record(x)
	}
	d.Tolerance = p.settledAt(s.layer)
	for d.Steps < s.count && !d.Settled {
		batch := min(fuseDepth*(1+d.Steps/(64*fuseDepth)), s.count-d.Steps)
		if err := v.advance(quiet, []segment{s.times(batch)}, record); err != nil {
			return err
		}
		// Only when one state looks settled is it worth a lone step to look at them all.
		change := d.Last.Value.Mul(before.Value).Div(d.Past.Value.Mul(d.Past.Value)).Complement().Float()
		if d.Due == 0 && math.Abs(change) <= d.Tolerance && d.Steps < s.count {
			if err := v.advance(quiet, []segment{s.times(1)}, record); err != nil {
				return err
			}
			if v.shrankEvenly(d.Tolerance) {
				d.Due = afterSettling(d.Steps, s.layer)
			}
		}
		if p.rough && d.Last.Value.Float() < RoughFloor && d.Steps > 2*s.layer.Memory {
			return nil // what is left may have underflowed, and proves nothing
		}
		d.Settled = d.Due > 0 && d.Steps >= d.Due
		if err := work.Progress(ctx, d.Steps, s.count); err != nil {
			return err
		}
	}
	return nil
}

// decay follows a fresh line through a segment until it settles.
func (p *pass) decay(ctx context.Context, s segment) (d markov.Decay, err error) {
	v := p.newVector(s.layer.States, s.layer.States, func(state int) bool { return state == diagram.Failed })
	if err := v.advance(ctx, []segment{s.times(1)}, nil); err != nil {
		return d, err
	}
	d.Record(v.at(diagram.First))
	v.setFailed(0)
	err = p.settle(ctx, v, s, &d)
	return d, err
}

// floatError estimates the relative error of over, if the decay was found in float64s.
func floatError(d markov.Decay, steps int) float64 {
	if _, lose := d.Rate(); d.Gentle() {
		return float64(steps) * lose.Value.Float() * 4 * floatSettled
	}
	return float64(steps) * d.Tolerance
}
