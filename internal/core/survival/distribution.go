// Package survival is the law of a system's lifetime: its quantiles, its
// integrals over time, and the times at which it is worth looking at.
package survival

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"
	"sync"

	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/base/work"
	"github.com/consec/consec/internal/core/engine"
	"github.com/consec/consec/internal/core/structure"
	"github.com/consec/consec/internal/core/sweep"
	"github.com/consec/consec/law"
)

// A Distribution is the lifetime of one system, during one question.
type Distribution struct {
	ctx       context.Context
	Evaluator *engine.Evaluator
	Life      engine.Life
	// Start and End are the ends of its support.
	Start, End float64
	// Edges are the ends of the components' supports between those two, where it has kinks.
	Edges []float64
	// Landmarks returns its quantiles at landmarkLogits.
	Landmarks func() ([]float64, error)
	Tail      func() (law.Tail, error)
	pieces    func() []piece
	groups    int // how many stretches of alike components there are
}

// landmarkLogits are the log odds of failure that divide a life into smooth pieces.
func landmarkLogits() []float64 { return []float64{-32, -16, -8, -4, -2, 0, 2, 4, 8, 16, 32} }

// MedianLandmark is the place of the median among the landmarks.
const MedianLandmark = 5

// New fits lifetimes to a system.
func New(ctx context.Context, s structure.Handle, life engine.LifeHandle) (*Distribution, error) {
	e, err := engine.Open(s)
	if err != nil {
		return nil, err
	}
	d := &Distribution{ctx: ctx, Evaluator: e}
	if d.Life, err = life.Bind(e.Structure.Size()); err != nil {
		return nil, err
	}
	e.Curve(ctx)
	d.Tail = sync.OnceValues(func() (law.Tail, error) { return d.Life.Tail(ctx, e) })
	d.Landmarks = sync.OnceValues(func() ([]float64, error) {
		logits := landmarkLogits()
		if d.Life.Dependence().Cancels { // its early unreliability is lost to cancellation
			logits = append([]float64{-8, -6, -4, -3, -2}, logits[MedianLandmark:]...)
		}
		times, err := d.Quantiles(logits)
		slices.Sort(times)
		return times, err
	})
	d.pieces = sync.OnceValue(d.newPieces)
	err = d.findSupport()
	d.groups = len(d.Life.Marginals(d.Start))
	return d, err
}

// Identical reports whether all components have one law.
func (d *Distribution) Identical() bool { return len(d.Life.Laws()) == 1 }

// IID reports whether they are also independent.
func (d *Distribution) IID() bool { return d.Identical() && d.Life.Dependence().Independent }

func (d *Distribution) findSupport() (err error) {
	var starts, ends []float64
	for _, l := range d.Life.Laws() {
		from, to := l.Support()
		starts, ends = append(starts, from), append(ends, to)
	}
	// The system can fail once it would with every component failed that can be, and likewise at the end.
	d.Start, err = d.firstFailing(starts, func(c numeric.Chance) bool { return !c.Q.IsZero() })
	if err != nil {
		return err
	}
	d.End, err = d.firstFailing(ends, func(c numeric.Chance) bool { return c.P.IsZero() })
	d.Edges = slices.DeleteFunc(append(starts, ends...), func(t float64) bool { return t <= d.Start || t >= d.End })
	slices.Sort(d.Edges)
	d.Edges = slices.Compact(d.Edges)
	return err
}

// firstFailing returns the first of the times just after which the components that are down stop the system.
func (d *Distribution) firstFailing(times []float64, down func(numeric.Chance) bool) (_ float64, err error) {
	times = slices.Compact(slices.Sorted(slices.Values(times)))
	first := sort.Search(len(times)-1, func(i int) bool {
		groups := d.Life.Marginals(math.Nextafter(times[i], math.Inf(1)) + (min(times[i+1], 2*times[i]+1)-times[i])/1e6)
		for j := range groups {
			if down(groups[j].Chance) {
				groups[j].Chance = numeric.Chance{Q: numeric.One()}
			} else {
				groups[j].Chance = numeric.Chance{P: numeric.One()}
			}
		}
		result, failure := d.Evaluator.Of(d.ctx, engine.Chain(groups))
		if failure != nil {
			err = failure
		}
		return result.P.IsZero()
	})
	return times[first], err
}

// At returns the chance of the system at each time, with its density if sloping.
func (d *Distribution) At(times []float64, sloping bool, accuracy sweep.Accuracy) ([]sweep.Result, error) {
	// Unequal components take memory at every time, so they go a few times at once.
	batch := max(2*work.Threads(d.ctx), 1_000_000/d.groups)
	results, ctx := make([]sweep.Result, 0, len(times)), d.ctx
	if accuracy == sweep.Nodes {
		ctx = work.Quiet(ctx)
	}
	for part := range slices.Chunk(times, batch) {
		states := make([]engine.States, len(part))
		for i, t := range part {
			states[i] = d.Life.At(t, sloping)
		}
		found, err := d.Evaluator.Each(ctx, states, accuracy)
		if err != nil {
			return nil, err
		}
		results = append(results, found...)
	}
	return results, nil
}

// Nodes is At for an integral or a search, where i.i.d. components can use the interpolated curve.
func (d *Distribution) Nodes(times []float64, sloping bool) (results []sweep.Result, err error) {
	if !d.IID() {
		return d.At(times, sloping, sweep.Nodes)
	}
	results = make([]sweep.Result, len(times))
	for i := 0; i < len(times) && err == nil; i++ {
		results[i], err = d.Evaluator.Curve(d.ctx).Result(d.Life.At(times[i], sloping).Traits().Groups[0])
	}
	if err != nil {
		return nil, err
	}
	return results, d.ctx.Err()
}

// Quantiles returns the times at which the system has the given log odds of having failed.
func (d *Distribution) Quantiles(logits []float64) ([]float64, error) {
	times := make([]float64, len(logits))
	for i, logit := range logits {
		var err error
		if times[i], err = d.quantile(logit); err != nil {
			return nil, err
		}
	}
	return times, nil
}

// earliestAlike is the least quantile of the system with all components independent and of one of its laws.
func (d *Distribution) earliestAlike(logit float64) (float64, error) {
	x, err := d.Evaluator.Curve(d.ctx).Solve(logit)
	earliest := math.Inf(1)
	for _, l := range d.Life.Laws() {
		earliest = min(earliest, engine.TimeAtLogit(l, x))
	}
	return earliest, err
}

// maxLogTime keeps times within a float64.
const maxLogTime = 700

func (d *Distribution) quantile(logit float64) (float64, error) {
	guess, err := d.earliestAlike(logit)
	if d.IID() || err != nil {
		return guess, err
	}
	later, err := d.earliestAlike(logit + 1)
	if err != nil {
		return 0, err
	}
	from, step := math.Log(guess-d.Start), math.Log((later-d.Start)/(guess-d.Start))
	if !(step > 0 && step < maxLogTime) {
		from, step = math.Log(max(d.Start, 1e-300)), 1
	}
	y, err := numeric.Root(func(y float64) (float64, error) {
		results, err := d.Nodes([]float64{d.Start + math.Exp(y)}, false)
		if err != nil {
			return 0, err
		}
		return results[0].Logit() - logit, nil
	}, from, step, -maxLogTime, maxLogTime, 1e-14)
	if errors.Is(err, numeric.ErrNoRoot) {
		return d.Start + math.Exp(y*math.Inf(1)), nil
	}
	return min(d.End, d.Start+math.Exp(y)), err
}

func errRange(what string) error {
	return fmt.Errorf("%w: %s depends on times beyond the range or the precision of a float64", numeric.ErrTolerance, what)
}
