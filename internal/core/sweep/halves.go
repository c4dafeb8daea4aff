package sweep

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/base/work"
	"github.com/consec/consec/internal/core/diagram"
	"github.com/consec/consec/internal/core/markov"
)

// Threads that share each step must pass the whole vector between their caches
// every few steps, which can cost as much as they gain. A window reads the same
// in both directions, so two threads can instead start at the two ends of the
// line and never meet until the middle. The line is split so on one thread
// too, since the digits must not depend on the threads.

// windowLine returns the riffle of a diagram that is one large window on a line, or nil.
func windowLine(d *diagram.Diagram) *diagram.Riffle {
	const worthSplitting = 2e7 // states and steps
	r := d.Stages[0].Riffle
	if len(d.Stages) > 1 || r == nil || r.Size < leastRiffle || d.Area() < worthSplitting {
		return nil
	}
	return r
}

// inParallel runs one job, or two at once, each with half the threads.
func inParallel(ctx context.Context, jobs int, bytesEach float64, job func(ctx context.Context, i int) error) error {
	threads, limit := work.Threads(ctx), work.MaxMemory(ctx)
	if jobs > 1 && threads > 1 && 2*bytesEach <= limit {
		threads, limit = threads/2, limit/2
	}
	return work.Each(ctx, jobs, bytesEach, func(_ context.Context, i int) error {
		own := work.WithMaxMemory(work.WithThreads(ctx, threads), int64(limit))
		if i > 0 {
			own = work.Quiet(own)
		}
		return job(own, i)
	})
}

// splits reports whether the pass is over unequal components and gains by halves.
func (p *pass) splits(ctx context.Context) bool {
	r, n := windowLine(p.diagram), p.diagram.Steps()
	if r == nil || p.wide || p.sloping || len(p.segments) < n/shortSegment || n < 4*r.M || 2*Bytes(p.diagram) > work.MaxMemory(ctx) {
		return false
	}
	var patterns numeric.Wide
	for _, ways := range numeric.WideBinomials(r.M-1, r.K-1) {
		patterns = patterns.Add(ways)
	}
	const nodeCost = 5
	return patterns.Float()*nodeCost*float64(r.M)/float64(r.K) < p.diagram.Area()*riffleCost/4
}

// A junction joins two halves across the m-1 components in the middle, which no window spans.
type junction struct {
	riffle      *diagram.Riffle
	p, q        []float64
	left, right []float64 // the values of the states, and what makes them probabilities
	units       [2]float64
	works       bool
	// mirror[i][j] is what failure number i, after j working components, adds to the state of the left half.
	mirror [][]int
}

// tailByHalves returns nil if the result is too small for the join.
func (p *pass) tailByHalves(ctx context.Context, works bool) (*numeric.Sloped, error) {
	d, r := p.diagram, windowLine(p.diagram)
	if err := work.CheckSteps(d.Area(), "the sweep over this system"); err != nil {
		return nil, err
	}
	all := singleSteps(p.segments)
	cut := (len(all) - r.M) / 2
	halves := [2][]segment{all[:cut], all[cut+r.M-1:]}
	slices.Reverse(halves[1])
	var vectors [2]*floatVector
	// Once the unreliability is sure to be the larger tail, its digits do not matter.
	var failed [2]atomic.Int64 // in thousandths
	doomed := func() bool {
		return (1000-failed[0].Load())*(1000-failed[1].Load()) < 1000*(1000-1000*markov.Larger)-1000
	}
	if err := inParallel(ctx, 2, 0, func(ctx context.Context, half int) error {
		stepper := newStepper(ctx)
		defer stepper.close()
		vectors[half] = newFloatVector(stepper, d.Width(), d.Ends(), endsIn(d, works), numeric.Wide{})
		for from := 0; from < len(halves[half]) && !doomed(); from += maxBatch {
			err := vectors[half].advance(work.Quiet(ctx), halves[half][from:min(from+maxBatch, len(halves[half]))], nil)
			if err = cmp.Or(err, work.Progress(ctx, from, len(halves[half]))); err != nil {
				return err
			}
			if !works {
				failed[half].Store(int64(1000 * vectors[half].at(diagram.First).Value.Float()))
			}
		}
		return nil
	}); err != nil {
		return nil, err
	}
	if doomed() {
		return new(numeric.Constant(1)), nil
	}
	j, scale := junction{riffle: r, works: works, left: vectors[0].value[diagram.First:], right: vectors[1].value[diagram.First:]}, numeric.One()
	for half, v := range vectors {
		if j.units[half] = v.scale.Float(); works { // the start is the best state
			j.units[half], scale = 1/v.value[diagram.First], scale.Mul(v.at(diagram.First).Value)
		}
	}
	for _, s := range all[cut : cut+r.M-1] {
		j.p, j.q = append(j.p, s.chances()[0].P.Float()), append(j.q, s.chances()[0].Q.Float())
	}
	for i := range r.K - 1 {
		j.mirror = append(j.mirror, make([]int, r.M))
		for working := 0; working <= r.M-r.K; working++ {
			j.mirror[i][working] = int(math.Round(numeric.Choose(r.M-1-i-working, r.K-1-i).Float()))
		}
	}
	if sum := j.sum(0, 0, 0, 0); sum > RoughFloor && sum < 2 {
		return &numeric.Sloped{Value: scale.Times(sum)}, nil
	}
	return nil, nil
}

// sum goes through the patterns of the middle from a place on, with the states that both halves would be in.
func (j *junction) sum(place, failures, leftState, rightState int) float64 {
	if place == len(j.p) {
		left, right := j.left[leftState]*j.units[0], j.right[rightState]*j.units[1]
		if j.works {
			return left * right
		}
		return left + (1-left)*right
	}
	work, fail := j.riffle.Next(rightState)
	sum := j.p[place] * j.sum(place+1, failures, leftState, work)
	if fail >= 0 {
		return sum + j.q[place]*j.sum(place+1, failures+1, leftState+j.mirror[failures][place-failures], fail)
	}
	if j.works {
		return sum
	}
	return sum + j.q[place]
}
