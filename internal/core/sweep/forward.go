package sweep

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/base/work"
	"github.com/consec/consec/internal/core/diagram"
	"github.com/consec/consec/internal/core/kernel"
)

// stepSums is what the forward sweep finds at one step, over the undecided states.
type stepSums struct {
	// along holds the forward values summed against the backward values at the
	// ends of the working arrows, and of the failing ones. gap is along[1] - along[0].
	along [2]float64
	gap   float64
	// undecided is the sum of the forward values, and decided what the step takes to Failed and to Works.
	undecided float64
	decided   [2]float64
}

// visit takes the forward sweep through a span, given the backward vector after it.
func (f *floatSweep) visit(ctx context.Context, span int, after *backward, found func(step int, part Part)) error {
	first, end := int(f.cuts[span]), int(f.cuts[span+1])
	var buffer [fuseDepth]weights
	var sums [fuseDepth]stepSums
	batch := f.batch(buffer[:0], first, end)
	backRoom, err := f.ready(after, first, batch)
	if err != nil {
		return err
	}
	if err := f.spanForward(first, batch, after.values, &sums); err != nil {
		return err
	}
	underflows := min(f.forward.room, backRoom) < productRoom
	for step := first; step < end; step++ {
		sum := &sums[step-first]
		if f.wants(step) {
			found(step, f.part(step, end, sum, after, underflows))
		}
		for state, mass := range sum.decided {
			f.decided[state] = f.decided[state].Add(f.forward.unit.Times(mass))
		}
	}
	if span%64 != 0 && f.width < leastShared {
		return nil
	}
	return work.Progress(ctx, first, f.to)
}

func (f *floatSweep) spanForward(first int, batch []weights, after []float64, sums *[fuseDepth]stepSums) (err error) {
	layer := f.layers[first]
	arrows, probe, states, targets := layer, layer, layer.States, layer.Targets
	if f.hasPairs(first) {
		arrows, probe = f.extended(first), f.pairs.Of[layer].Difference
	}
	// Only the partner's step puts forward values on pairs.
	if f.paired != nil && f.partnerStep >= 0 && first >= f.partnerStep {
		states, targets = arrows.States, f.extended(first).Targets
		onPairs := f.forward.values[layer.States:f.extended(first).States]
		switch {
		case first == f.partnerStep:
			states = layer.States
		case !f.paired[first] && f.paired[first-1] && floats.Sum(onPairs) != 0:
			return errNeedsWide // the layer's Memory is wrong
		}
	}
	if f.forward.room, err = roomAfter(&f.forward, states, batch); err != nil {
		return err
	}
	clear(f.next[:targets])
	if len(batch) > 1 {
		f.stepper.fuse(layer, batch, after[diagram.Failed])
		f.stepper.fusedForward(f.next, f.forward.values, after, sums)
	} else {
		sums[0] = listedForward(f.next, f.forward.values[:states], after, arrows, probe, &batch[0])
	}
	f.forward.values, f.next = f.next, f.forward.values
	return nil
}

// listedForward moves the forward values one step on, along the arrows, and
// sums them against the backward values at the ends of the probe's arrows.
func listedForward(next, forward, after []float64, arrows, probe *diagram.Layer, w *weights) (sums stepSums) {
	work, fail := arrows.Arrows()
	probeWork, probeFail := probe.Arrows()
	p, q := w.p[0], w.q[0]
	for from := diagram.First; from < len(forward); from += termsAtOnce {
		var ifWorks, ifFails, gap, total float64
		for s := from; s < min(from+termsAtOnce, len(forward)); s++ {
			mass := forward[s]
			if mass == 0 {
				continue
			}
			a, b := after[probeWork[s]], after[probeFail[s]]
			ifWorks += mass * a
			ifFails += mass * b
			gap += mass * (b - a)
			total += mass
			next[work[s]] += p * mass
			next[fail[s]] += q * mass
		}
		sums.along = [2]float64{sums.along[0] + ifWorks, sums.along[1] + ifFails}
		sums.gap += gap
		sums.undecided += total
	}
	sums.decided = [2]float64(next)
	clear(next[:diagram.First])
	return sums
}

// termsAtOnce is the length of a partial sum, which keeps the rounding of a long sum small.
const termsAtOnce = 1024

// part puts the sums of a step in true units, given the backward vector before step end.
func (f *floatSweep) part(step, end int, sums *stepSums, after *backward, underflows bool) Part {
	unit := f.forward.unit.Mul(after.unit)
	part := Part{Gap: unit.Times(sums.gap)}
	if underflows {
		part.Underflow = unit.Times(underflowError)
	}
	// What was decided before this step is the same on both sides.
	common := after.baseline
	for state, chance := range f.decided {
		common = common.Add(chance.Mul(after.unit).Times(after.values[state]))
	}
	for arrow, sum := range sums.along {
		part.Given[arrow] = common.Add(unit.Times(sum))
	}
	part.ErrorBound = unit.Times(f.roundingError(step, end, sums, after)).Add(part.Underflow)
	if !part.ErrorBound.IsFinite() {
		part.ErrorBound = numeric.Inf()
	}
	return part
}

// roundingError bounds the rounding error of a gap, in its own units.
//
// A step rounds each value by at most 3 parts in 2^53. While the states remember the
// component, those errors differ between its two histories, and count in proportion to
// the two sums. Later, and in the forward sweep, they only count in proportion to the gap,
// which is a sum of positive terms there.
func (f *floatSweep) roundingError(step, end int, sums *stepSums, after *backward) float64 {
	const (
		perStep = 3
		summing = 64 // for the sums of a tile, and the steps fused with this one
	)
	n, memory := len(f.layers), f.memory(step)
	size := math.Abs(sums.along[0]) + math.Abs(sums.along[1])
	whole := float64(perStep*2*n + termsAtOnce + f.width/termsAtOnce)
	switch {
	case f.paired != nil:
		return rounding * whole * size
	case memory == 0:
		memory = n - step
	}
	near := float64(perStep*min(2*memory, n-step)+summing) * size
	if !after.baseline.IsZero() {
		// What went to the baseline was part of both sums, for the steps of one move.
		const stepsOfMove = baselineEvery + fuseDepth
		near += 2 * perStep * stepsOfMove * sums.undecided * f.movedBetween(end, step+memory+1, after)
		// Values are rounded relative to the reliability before a move, which may dwarf that after it.
		near *= 1 + f.movedBetween(end, step+2*memory+1, after)/math.Abs(after.values[diagram.Failed])
		whole += 16 * perStep * stepsOfMove * after.odds
	}
	return rounding * (near + whole*math.Abs(sums.gap))
}

// movedBetween returns what went to the baseline between two steps, in the unit of a vector.
func (f *floatSweep) movedBetween(from, to int, v *backward) float64 {
	total := v.baseline
	if to < len(f.layers) {
		total = numeric.Wide{}
		for _, moved := range f.moved[from/baselineEvery : max(from, to)/baselineEvery+1] {
			total = total.Add(moved.Abs())
		}
	}
	return total.Div(v.unit).Float()
}

// fusedForward is listedForward for the fused steps. It adds to next.
func (t *stepper) fusedForward(next, forward, after []float64, sums *[fuseDepth]stepSums) {
	f, w := t.fused, t.forwardWorkspace()
	classes, depth := f.window.Fusion().Classes, f.window.Depth
	clear(w.rowMass[:2<<depth])
	clear(w.along[:])
	for base := diagram.First; base < diagram.First+f.window.Copies*f.window.Size; base += f.window.Size {
		for tokens := range classes {
			for i := range classes[tokens].Tiles() {
				t.tileForward(next[base:], forward[base:], after[base:], &classes[tokens], i)
			}
		}
	}
	for step := range depth {
		// A tile's forward values hold the p from this step on, and its backward values those up to it.
		extra := f.allWork * f.p[step]
		sum := f.lossesForward(w.rowMass[:], step, after[diagram.Failed])
		for arrow := range sum.along {
			sum.along[arrow] += w.along[step][arrow].Float() / extra
		}
		sum.gap = sum.along[1] - sum.along[0]
		sums[step] = sum
	}
}

// tileForward takes one tile back through the steps, keeping the values that they
// overwrite, and then forward again beside the forward values.
func (t *stepper) tileForward(next, forward, after []float64, class *diagram.Class, i int) {
	f, w := t.fused, t.forward
	values, depth := t.workspace(0), f.window.Depth
	before, targets := class.Tile(i)
	t.loadTile(values, after, class, targets)
	for step := depth - 1; step >= 0; step-- {
		t.kernels.Combine(values, w.saved[step][:], class.Links[step], f.odds[step])
	}

	loaded := 0
	for _, bases := range class.Bases {
		loaded += len(bases)
	}
	mass := w.mass[:len(class.Rows)]
	t.kernels.Load(mass, forward, w.ascending[:len(mass)], before, f.allWork)
	clear(w.mass[len(mass):loaded])
	columns := min(kernel.Lanes, class.Columns-i*kernel.Lanes)
	for row, mask := range class.Rows {
		if columns < kernel.Lanes {
			clear(mass[row][columns:])
		}
		w.rowMass[1<<depth+int(mask)] += kernel.Total(&mass[row])
	}

	for step := range depth {
		ifFails := t.kernels.Spread(&w.mass, values, w.saved[step][:], class.Links[step], f.odds[step])
		ifWorks := t.kernels.Dot(&w.mass, values, class.Targets[step])
		along := &w.along[step]
		along[0], along[1] = along[0].Add(numeric.From(ifWorks)), along[1].Add(numeric.From(ifFails))
	}
	rows := w.mass[:]
	for left, bases := range class.Bases {
		kernel.Accumulate(next, rows, bases, &targets[left])
		rows = rows[len(bases):]
	}
}

// lossesForward sums what fails during the fused steps. It moves the forward values
// of the rows, which are laid out as f.losses and hold a factor f.allWork, one step on.
func (f *fusedSteps) lossesForward(rowMass []float64, step int, failed float64) (sums stepSums) {
	left := f.window.Depth - 1 - step
	before, next, losses := rowMass[2<<left:4<<left], rowMass[1<<left:2<<left], f.losses[1<<left:2<<left]
	p, q, scale := f.p[step], f.q[step], 1.0
	if step == 0 {
		scale = 1 / f.allWork
	}
	noToken := 0.0
	for rest, loss := range losses {
		without, with, kept := scale*before[2*rest], scale*before[2*rest+1], tokenKept(rest, left)
		sums.along[0] += without*loss + with*losses[kept]
		sums.along[1] += with * loss
		sums.undecided += with
		noToken += without
		next[rest] += p*without + q*with
		next[kept] += p * with
	}
	sums.along[1] += noToken * failed
	sums.undecided += noToken
	sums.decided[diagram.Failed] = q * noToken
	return sums
}

// A forwardWorkspace is what fusedForward needs beside a tile of backward values.
type forwardWorkspace struct {
	mass kernel.Tile
	// saved holds the backward values that each step overwrites. At most half the rows have a token.
	saved     [fuseDepth][kernel.TileRows / 2]kernel.Row
	ascending [kernel.TileRows]uint32 // 0, 1, 2, ...
	rowMass   [2 << fuseDepth]float64 // the forward values of each row, summed over the columns
	along     [fuseDepth][2]numeric.Wide
}

func (t *stepper) forwardWorkspace() *forwardWorkspace {
	if t.forward == nil {
		t.forward = new(forwardWorkspace)
		for i := range t.forward.ascending {
			t.forward.ascending[i] = uint32(i)
		}
	}
	return t.forward
}
