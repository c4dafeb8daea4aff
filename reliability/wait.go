package reliability

import (
	"context"

	"github.com/consec/consec"
	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/core/structure"
	"github.com/consec/consec/internal/core/sweep"
	"github.com/consec/consec/model"
	"github.com/consec/consec/system"
)

// Waiting describes the number of trials until a pattern first occurs. All is
// infinite for a pattern that never does.
type Waiting struct {
	// Mean is the average run length.
	Mean, SD consec.Number
	// Median is the least number by which it has occurred with a chance of 1/2 or more.
	Median consec.Number
}

// Wait returns the waiting time for the pattern of a line whose n is the
// unknown: among the failed trials for :F, and among the working ones for :G.
// The trials are identical and independent, or come in bursts.
func Wait(ctx context.Context, line system.Template, m model.Model) (Waiting, error) {
	endless, err := line.With(system.MaxComponents)
	if _, most := line.Range(); most != 0 && (err != nil || endless.Size() != most) {
		return Waiting{}, errs.Inputf("in %s the unknown must be the number of trials, as in consecutive-3-out-of-n:F", line)
	}
	if err != nil {
		return Waiting{}, err
	}
	e, states, err := open(endless, m)
	if err != nil {
		return Waiting{}, err
	}
	if e.Structure.Traits().Layout == structure.Ring {
		return Waiting{}, errs.Inputf("a waiting time is along a line, and %s is a ring; leave out circular-", line)
	}
	trials := states.Traits()
	chain := trials.Groups
	if !trials.Product() || len(chain) > 1 && !trials.Markov() {
		return Waiting{}, errs.Inputf("a waiting time needs trials that are identical and independent, or in bursts; give one chance for all trials, with or without a burst")
	}
	if traits := e.Structure.Traits(); traits.Identical != nil && len(chain) == 1 {
		if w, ok, err := countWait(ctx, line, m, *traits.Window, chain[0].Chance); ok || err != nil {
			return w, err
		}
	}
	d, err := e.DiagramFor(ctx, chain)
	if err != nil {
		return Waiting{}, err
	}
	w, err := sweep.Wait(ctx, d, chain)
	return Waiting{consec.Number(w.Mean), consec.Number(w.SD), consec.Number(w.Median)}, err
}

// countWait is the negative binomial law of the k-th event. It reports false if the median could be past the longest line.
func countWait(ctx context.Context, line system.Template, m model.Model, count structure.Window, trial numeric.Chance) (Waiting, bool, error) {
	if count.Good {
		trial = trial.Swap()
	}
	k := numeric.FromInt(count.K)
	mean := k.Div(trial.Q)
	if !(mean.Float() < system.MaxComponents/2) {
		return Waiting{}, false, nil
	}
	// A line that just fails a target of a hair over 1/2, or its dual that just meets 1/2, is the median.
	half := numeric.From(0.5)
	if !count.Good {
		half = half.Add(numeric.From(1e-20))
	}
	least, most := line.Range()
	median, err := search{line, m, numeric.ChanceOfP(half), map[int]Result{}}.first(ctx, least, most)
	if err == nil && median == least && least > count.K {
		return Waiting{}, false, nil // the template's least n hides the shorter lines
	}
	return Waiting{consec.Number(mean), consec.Number(k.Mul(trial.P).Sqrt().Div(trial.Q)), consec.Number(numeric.FromInt(median))}, true, err
}
