package sweep

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/base/work"
	"github.com/consec/consec/internal/core/diagram"
	"github.com/consec/consec/internal/core/kernel"
)

// A Part is the chance of one outcome of the system, given that a component
// works and given that it has failed.
type Part struct {
	Given [2]numeric.Wide
	// Gap is Given[1] - Given[0], with a bound on its error.
	Gap, ErrorBound numeric.Wide
}

// FloatFloor is the least Given of FloatParts that underflow cannot have touched.
func FloatFloor() numeric.Wide { return numeric.One().Ldexp(-1400) }

const (
	// Both sweeps start here and never rescale, so their products stay finite.
	halfTop = 0x1p500
	// levelEvery is the number of steps between two levellings.
	levelEvery = 8 * fuseDepth
	rounding   = 0x1p-53
)

// A levelled vector is a backward vector less a constant.
//
// On a long line, most of every value is the chance of failing far away, which
// cancels in a Gap and takes its digits along. Since p + q = 1, a constant can
// be taken off all states, and what is left is local.
type levelled struct {
	values []float64
	level  float64
	// recent holds the last amounts taken off, whose rounding the states have yet to forget.
	recent [4]float64
	// skew is the lasting relative error that all earlier ones have left.
	skew float64
}

type floatParts struct {
	d       *diagram.Diagram
	steps   []segment
	weights []weights
	stepper *stepper
	levels  bool
	spare   []float64

	forward, next []float64
	alive         float64 // at least the sum of the undecided states of forward
}

// FloatParts is Parts for independent components, in float64s with the vector
// kernels. It returns nil if a chance is too small for them.
func FloatParts(ctx context.Context, d *diagram.Diagram, groups []Group, works bool) ([]Part, error) {
	if err := work.CheckSteps(8*d.Area(), "the importance of this system's components"); err != nil {
		return nil, err
	}
	all, parts := singleSteps(segments(d, groups)), make([]Part, d.Steps())
	for _, group := range groups {
		if least := group.Smaller(); !least.IsZero() && least.Float() < 0x1p-1000 {
			return nil, nil
		}
	}
	if windowLine(d) == nil {
		return parts, sweepParts(ctx, d, all, len(all), works, func(step int) *Part { return &parts[d.Component(step)] })
	}
	// The second half of the line is the first half of its mirror image.
	mirrored, n := slices.Clone(all), len(all)
	slices.Reverse(mirrored)
	const vectorsEach = 30
	return parts, inHalves(ctx, vectorsEach*8*float64(d.Width()), func(ctx context.Context, half int) error {
		if half == 0 {
			return sweepParts(ctx, d, all, n/2, works, func(step int) *Part { return &parts[step] })
		}
		return sweepParts(ctx, d, mirrored, n-n/2, works, func(step int) *Part { return &parts[n-1-step] })
	})
}

// sweepParts finds the parts of the first count steps.
func sweepParts(ctx context.Context, d *diagram.Diagram, steps []segment, count int, works bool, place func(step int) *Part) error {
	works = works != d.Dual
	f := &floatParts{d: d, steps: steps, stepper: newStepper(ctx), alive: halfTop, weights: make([]weights, len(steps))}
	defer f.stepper.close()
	f.levels = !works && len(d.Stages) == 1 && d.Stages[0].Riffle != nil && d.Stages[0].Memory <= levelEvery // the start is the best state
	for i, s := range steps {                                                                                // last step first, as the stepper takes them
		chance := s.chances()[0]
		f.weights[len(steps)-1-i] = weights{p: [2]float64{chance.P.Float()}, q: [2]float64{chance.Q.Float()}}
	}
	r := replay[*levelled]{
		fresh: func() *levelled { return &levelled{values: newStates(d.Width())} },
		back: func(dst, src *levelled, from, to int) error {
			return f.back(ctx, dst, src, from, to)
		},
		visit: func(step int, after *levelled) error {
			*place(step) = f.visit(step, after)
			return work.Progress(ctx, step, count)
		},
	}
	return r.run(ctx, count, 8*float64(d.Width()+32), func() (*levelled, error) {
		f.spare, f.forward, f.next = newStates(d.Width()), newStates(d.Width()), newStates(d.Width())
		f.forward[diagram.First] = halfTop
		end := r.fresh()
		for state := range d.Ends() {
			if d.WorksAt(state) == works {
				end.values[state] = halfTop
			}
		}
		return end, f.back(ctx, end, end, count, len(steps))
	})
}

func (f *floatParts) back(ctx context.Context, dst, src *levelled, from, to int) error {
	values, n := src.values, len(f.steps)
	dst.level, dst.recent, dst.skew = src.level, src.recent, src.skew
	for to > from {
		s, count := f.steps[to-1], 1
		for count < fuseDepth && to-count > from && (to-count)%levelEvery != 0 && f.steps[to-count-1].layer == s.layer {
			count++
		}
		to -= len(f.stepper.step(f.spare, values, s, f.weights[n-to:][:count]))
		dst.values, f.spare = f.spare, dst.values
		if values = dst.values; f.levels && to%levelEvery == 0 {
			taken := values[diagram.First]
			floats.AddConst(-taken, values[:s.layer.States])
			dst.level, dst.skew = dst.level+taken, dst.skew+8*rounding*taken/values[diagram.Failed]
			dst.recent = [4]float64{taken, dst.recent[0], dst.recent[1], dst.recent[2]}
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

func (f *floatParts) visit(step int, after *levelled) Part {
	layer, w := f.steps[step].layer, f.weights[len(f.steps)-1-step]
	if step%levelEvery == 0 {
		f.alive = floats.Sum(f.forward[diagram.First:layer.States])
	}
	var sums [2]float64
	if riffled(layer) {
		sums = f.riffleForward(layer.Riffle, after.values, w.p[0], w.q[0])
	} else {
		sums = f.listedForward(layer, after.values, w.p[0], w.q[0])
	}
	// What was decided before this step is the same on both sides.
	decided := after.level*halfTop + f.forward[diagram.Failed]*after.values[diagram.Failed] + f.forward[diagram.Works]*after.values[diagram.Works]
	f.forward, f.next = f.next, f.forward

	memory := float64(len(f.steps))
	if layer.Memory > 0 {
		memory = min(memory, 20*float64(layer.Memory))
	}
	gap := sums[1] - sums[0]
	size := math.Abs(sums[0]) + math.Abs(sums[1]) + f.alive*max(after.recent[0], after.recent[1], after.recent[2], after.recent[3])
	errorBound := rounding*(10+2*math.Sqrt(memory))*size + math.Abs(after.skew*gap)
	wide := func(x float64) numeric.Wide { return numeric.From(x).Times(1 / (halfTop * halfTop)) }
	part := Part{[2]numeric.Wide{wide(decided + sums[0]), wide(decided + sums[1])}, wide(gap), wide(errorBound).Add(FloatFloor().Times(1e-20))}
	if math.IsNaN(errorBound) {
		part.ErrorBound = numeric.Inf()
	}
	if f.d.Dual {
		part.Given[0], part.Given[1], part.Gap = part.Given[1], part.Given[0], part.Gap.Neg()
	}
	return part
}

// listedForward moves the undecided states one step on, and sums them against
// the backward values at the ends of their two arrows.
func (f *floatParts) listedForward(layer *diagram.Layer, after []float64, p, q float64) (sums [2]float64) {
	work, fail := layer.Arrows()
	clear(f.next[:layer.Targets])
	copy(f.next, f.forward[:diagram.First])
	for s := diagram.First; s < layer.States; s++ {
		mass, w, x := f.forward[s], work[s], fail[s]
		sums[0], sums[1] = sums[0]+mass*after[w], sums[1]+mass*after[x]
		f.next[w] += p * mass
		f.next[x] += q * mass
	}
	return sums
}

func (f *floatParts) riffleForward(r *diagram.Riffle, after []float64, p, q float64) (sums [2]float64) {
	copy(f.next, f.forward[:diagram.First])
	add := func(flow kernel.Flow) {
		sums[0], sums[1] = sums[0]+flow.Work, sums[1]+flow.Fail+flow.Lost*after[diagram.Failed]
		f.next[diagram.Failed] += q * flow.Lost
	}
	whole := r.Size / 8
	held := int(r.Before[whole])
	for base := diagram.First; base < diagram.First+r.Copies*r.Size; base += r.Size {
		next, back := f.next[base:base+r.Size], after[base:]
		flow, carry := f.stepper.kernels.Forward(next, next[r.Spent:], f.forward[base:], back, back[r.Spent:], r.Holds[:whole], p, q, 0)
		add(flow)
		// The last few states go through buffers, which take what would spill.
		var src, toWork, toFail [8]float64
		copy(src[:], f.forward[base+8*whole:base+r.Size])
		flow, _ = f.stepper.kernels.Forward(toWork[:], toFail[:], src[:], back[8*whole-held:], back[r.Spent+held:], r.Holds[whole:], p, q, carry)
		add(flow)
		copy(next[8*whole-held:r.Spent], toWork[:])
		copy(next[r.Spent+held:], toFail[:])
	}
	return sums
}
