package sweep

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/consec/consec/internal/base/work"
)

// progressParts is how finely a fraction is passed on to work.Progress.
const progressParts = 1_000_000

// inTurn returns a context for each of several tasks that follow one another.
// The progress of each fills a share of the whole, in proportion to its cost.
func inTurn(ctx context.Context, costs ...float64) []context.Context {
	if len(costs) == 1 {
		return []context.Context{ctx}
	}
	tasks, total, before := make([]context.Context, len(costs)), max(floats.Sum(costs), 1e-9), 0.0
	for i, cost := range costs {
		from := before
		tasks[i] = work.WithProgress(ctx, func(done float64) {
			_ = work.Progress(ctx, int(progressParts*(from+done*cost)/total), progressParts) // the task sees the same error
		})
		before += cost
	}
	return tasks
}

// A convergence foresees when a sweep will settle. The change in the factor from
// one step to the next swings, under an envelope that falls geometrically. So the
// steps are cut into spans, each a quarter longer than all before it, and the
// line through the logarithms of their peaks is followed down to the tolerance.
//
// If the peak was 1e-3 up to step 100 and 1e-6 up to step 200, the eight digits
// from there to 1e-14 take about 270 steps more.
type convergence struct {
	peaks []peak
	// expected is the step at which it should settle, which may be infinite.
	expected float64
}

type peak struct {
	steps  int // at the start of its span
	change float64
}

// typicalRepeats is how many times its memory a sweep takes to settle at middling chances.
const typicalRepeats = 12

func (c *convergence) record(steps int, change, tolerance float64) {
	if math.IsNaN(change) || math.IsInf(change, 0) {
		return // no failure has been possible yet
	}
	last := len(c.peaks) - 1
	if last >= 0 && 4*steps <= 5*c.peaks[last].steps {
		c.peaks[last].change = max(c.peaks[last].change, change)
		return
	}
	const apart = 3 // spans, which doubles the steps
	if last > apart {
		now := peak{c.peaks[last-1].steps, max(c.peaks[last-1].change, c.peaks[last].change)}
		earlier := peak{c.peaks[last-1-apart].steps, now.change}
		for _, p := range c.peaks[last-1-apart:] {
			earlier.change = max(earlier.change, p.change)
		}
		c.expected = float64(now.steps)
		if change > 100*tolerance { // anything less may be rounding noise
			rate := math.Log(earlier.change/now.change) / float64(now.steps-earlier.steps)
			c.expected += math.Log(now.change/tolerance) / rate
		}
	}
	c.peaks = append(c.peaks, peak{steps, change})
}
