package reliability

import (
	"context"

	"github.com/consec/consec"
	"github.com/consec/consec/internal/engine"
	"github.com/consec/consec/internal/fault"
	"github.com/consec/consec/internal/structure"
	"github.com/consec/consec/internal/sweep"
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
		return Waiting{}, fault.Inputf("in %s the unknown must be the number of trials, as in consecutive-3-out-of-n:F", line)
	}
	if err != nil {
		return Waiting{}, err
	}
	e, states, err := open(endless, m)
	if err != nil {
		return Waiting{}, err
	}
	if e.Structure.Traits().Layout == structure.Ring {
		return Waiting{}, fault.Inputf("a waiting time is along a line, and %s is a ring; leave out circular-", line)
	}
	chain, ok := states.(engine.Chain)
	if !ok || len(chain) > 1 && !engine.Markov(chain) {
		return Waiting{}, fault.Inputf("a waiting time needs trials that are identical and independent, or in bursts; give one --p or --q, with or without --burst")
	}
	d, err := e.DiagramFor(ctx, chain)
	if err != nil {
		return Waiting{}, err
	}
	w, err := sweep.Wait(ctx, d, chain)
	return Waiting{consec.Number(w.Mean), consec.Number(w.SD), consec.Number(w.Median)}, err
}
