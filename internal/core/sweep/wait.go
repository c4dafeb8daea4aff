package sweep

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/base/work"
	"github.com/consec/consec/internal/core/diagram"
	"github.com/consec/consec/internal/core/markov"
)

// Waiting describes the number of steps until the arrows reach diagram.Failed.
type Waiting struct{ Mean, SD, Median numeric.Wide }

// A waiter follows an endless line of one layer.
type waiter struct {
	pass
	step segment
	// starts weighs the states at the start. A stationary chain begins as if
	// after a component that worked, or one that failed.
	starts map[int]numeric.Wide
}

// Wait takes a diagram of one stage, and groups that are one group or a stationary chain.
func Wait(ctx context.Context, d *diagram.Diagram, groups []Group) (Waiting, error) {
	w := waiter{pass: pass{diagram: d, stepper: newStepper(ctx), wide: d.Width() < 2000}}
	defer w.stepper.close()
	w.step = segment{d.Stages[0].Layer, &groups[len(groups)-1], 1, d.Dual}
	w.starts = map[int]numeric.Wide{diagram.First: numeric.One()}
	if after := w.step.layer.AfterFailure; after != 0 {
		first := segment{group: &groups[0], dual: d.Dual}.chances()[0]
		w.starts = map[int]numeric.Wide{diagram.First: first.P, after: first.Q}
	}
	ctx = work.Quiet(ctx)
	waiting, done, err := w.bySteps(ctx)
	if errors.Is(err, errNeedsWide) {
		w.wide = true
		waiting, done, err = w.bySteps(ctx)
	}
	if done || err != nil {
		return waiting, err
	}
	if d.Width() > markov.MaxSquared {
		return waiting, errs.Limitf("the waiting time does not settle, and its %d states are more than the %d whose matrix can be squared", d.Width(), markov.MaxSquared)
	}
	return w.byPowers(ctx)
}

func (w *waiter) fromStart(value func(state int) numeric.Wide) (sum numeric.Wide) {
	for state, weight := range w.starts { // at most two terms, so their order cannot matter
		sum = sum.Add(weight.Mul(value(state)))
	}
	return sum
}

// half allows for rounding where the chance is exactly 1/2.
func half() numeric.Wide { return numeric.From(0.5).Sub(numeric.From(1e-26)) }

// moments sums chances times powers of the time since origin, the first with any chance.
type moments struct {
	origin int
	sums   [3]numeric.Wide
}

func (m *moments) add(chance, mean, meanSquare numeric.Wide) {
	m.sums = [3]numeric.Wide{m.sums[0].Add(chance), m.sums[1].Add(chance.Mul(mean)), m.sums[2].Add(chance.Mul(meanSquare))}
}

func (m *moments) waiting(median numeric.Wide) Waiting {
	mean := m.sums[1].Div(m.sums[0])
	variance := numeric.Max(m.sums[2].Div(m.sums[0]).Sub(mean.Mul(mean)), numeric.Wide{})
	return Waiting{mean.Add(numeric.FromInt(m.origin)), variance.Sqrt(), median}
}

// bySteps sums the chance of stopping at each step, until that is geometric or gone.
func (w *waiter) bySteps(ctx context.Context) (_ Waiting, done bool, err error) {
	if err := w.checkMemory(ctx, 1); err != nil {
		return Waiting{}, false, err
	}
	states, tolerance := w.step.layer.States, w.settledAt(w.step.layer)
	patience := max(4*states+1000, int(min(2e10, w.squaringCost(w.step.times(1<<30)))/w.steppingCost(w.step)))
	v := w.newVector(states, states, func(state int) bool { return state == diagram.Failed })
	var d markov.Decay
	var m moments
	median := numeric.Inf()
	for d.Steps < patience {
		if err := errors.Join(v.advance(ctx, []segment{w.step}, nil), ctx.Err()); err != nil {
			return Waiting{}, false, err
		}
		v.setFailed(0)
		chance := w.fromStart(func(state int) numeric.Wide { return v.at(state).Value })
		if d.Record(numeric.Sloped{Value: chance}); m.sums[0].IsZero() {
			m.origin = d.Steps
		}
		since := numeric.FromInt(d.Steps - m.origin)
		if m.add(chance, since, since.Mul(since)); !median.IsFinite() && !m.sums[0].Less(half()) {
			median = numeric.FromInt(d.Steps)
		}
		if d.Steps%16 != 0 {
			continue
		}
		if d.Due == 0 && w.step.layer.Memory > 0 && v.shrankEvenly(tolerance) {
			d.Due = afterSettling(d.Steps, w.step.layer)
		}
		if d.Due > 0 && d.Steps >= d.Due {
			return geometric(d, m, median), true, nil
		}
		if d.Gentle() && !chance.IsZero() {
			continue
		}
		var left numeric.Wide // bounds the chance of stopping at any later step
		for state := diagram.First; state < states; state++ {
			left = left.Add(v.at(state).Value)
		}
		complete := m.sums[0].Complement().Float() < 100*tolerance
		if left.IsZero() && !complete {
			return Waiting{numeric.Inf(), numeric.Inf(), median}, true, nil
		}
		if complete && !m.sums[2].Times(1e-16).Less(left.Mul(numeric.FromInt(d.Steps).Pow(3))) {
			return m.waiting(median), true, nil
		}
	}
	return Waiting{}, false, nil
}

func geometric(d markov.Decay, m moments, median numeric.Wide) Waiting {
	keep, lose := d.Rate()
	survived, since := d.Survived().Value, numeric.FromInt(d.Steps-m.origin)
	mean := since.Add(numeric.One().Div(lose.Value))
	m.add(survived, mean, mean.Mul(mean).Add(keep.Value.Div(lose.Value.Mul(lose.Value))))
	if !median.IsFinite() {
		more := numeric.From(survived.Times(2).Log()).Div(numeric.Chance{P: keep.Value, Q: lose.Value}.Hazard())
		if more.Float() < 0x1p53 {
			more = numeric.From(math.Ceil(more.Float()))
		}
		median = more.Add(numeric.FromInt(d.Steps))
	}
	return m.waiting(median)
}

// byPowers doubles the horizon until nothing survives it. For each state, first
// sums the chances of surviving t steps over t, and second those times t.
func (w *waiter) byPowers(ctx context.Context) (Waiting, error) {
	const (
		kept         = 64 // powers; the smaller ones are past the last digit of the median
		maxDoublings = 40_000
	)
	states := w.step.layer.States
	if err := markov.CheckMatrices(ctx, states, kept+1); err != nil {
		return Waiting{}, err
	}
	first := newWideVector(nil, states, states, func(state int) bool { return state >= diagram.First }, false)
	second := newWideVector(nil, states, states, func(int) bool { return false }, false)
	powers, horizon := []markov.Matrix{stepMatrix(w.step, false)}, numeric.One()
	var median numeric.Wide
	for range maxDoublings {
		power := powers[len(powers)-1]
		survived := w.fromStart(func(state int) (sum numeric.Wide) {
			for _, x := range power.Rows[state][diagram.First:] {
				sum = sum.Add(x.Value)
			}
			return sum
		})
		if median.IsZero() && !survived.Complement().Less(half()) {
			median = w.median(powers, horizon)
		}
		if survived.Float() < 1e-40 {
			mean := w.fromStart(func(state int) numeric.Wide { return first.value[state] })
			square := w.fromStart(func(state int) numeric.Wide { return second.value[state] }).Times(2).Add(mean)
			return Waiting{mean, numeric.Max(square.Sub(mean.Mul(mean)), numeric.Wide{}).Sqrt(), median}, nil
		}
		laterFirst, laterSecond := first.clone().(*wideVector), second.clone().(*wideVector)
		laterFirst.apply(power)
		laterSecond.apply(power)
		for s, later := range laterFirst.value {
			first.value[s], second.value[s] = first.value[s].Add(later), second.value[s].Add(laterSecond.value[s]).Add(later.Mul(horizon))
		}
		squared, err := power.Squared(ctx)
		if err != nil {
			return Waiting{}, err
		}
		powers, horizon = append(slices.Delete(powers, 0, max(0, len(powers)-kept)), squared), horizon.Times(2)
	}
	return Waiting{}, errs.Limitf("the waiting time is past the limit of 2^%d trials", maxDoublings)
}

// median takes each power, largest first, that leaves the chance of having stopped below 1/2.
func (w *waiter) median(powers []markov.Matrix, horizon numeric.Wide) numeric.Wide {
	states := w.step.layer.States
	stopped := newWideVector(nil, states, states, func(state int) bool { return state == diagram.Failed }, false)
	median := numeric.One()
	for _, power := range slices.Backward(powers) {
		further := stopped.clone().(*wideVector)
		further.apply(power)
		if w.fromStart(func(state int) numeric.Wide { return further.value[state] }).Less(half()) {
			stopped, median = further, median.Add(horizon)
		}
		horizon = horizon.Times(0.5)
	}
	return median
}
