package rules

import (
	"context"
	"maps"
	"math"
	"slices"

	"github.com/consec/consec"
	"github.com/consec/consec/internal/base/numeric"
)

// A Simulation estimates the answers from random runs, for any set of rules.
// The same seed gives the same result on any number of threads.
//
// For a [SteadyShift], each run follows a stretch without an alarm of four times
// as many points as any rule looks back, and 32 at least. That is near the steady state, but is not it.
type Simulation struct {
	Samples int
	Seed    uint64
}

// RunLength estimates what the function [RunLength] returns.
func (sim Simulation) RunLength(ctx context.Context, s Set, trials Trials) (Length, error) {
	runs, err := sim.runs(ctx, s, trials, endless)
	if err != nil {
		return Length{}, err
	}
	if len(runs.lengths) == 0 { // no rule can fire
		never := consec.Number(numeric.Inf())
		return Length{Mean: never, SD: never, Median: never}, nil
	}
	lengths, samples := slices.Sorted(maps.Keys(runs.lengths)), float64(sim.Samples)
	var total, ended, median int
	for _, length := range lengths {
		if 2*ended < sim.Samples {
			median = length
		}
		total, ended = total+length*runs.lengths[length], ended+runs.lengths[length]
	}
	mean, squares := float64(total)/samples, 0.0
	for _, length := range lengths {
		gap := float64(length) - mean
		squares += gap * gap * float64(runs.lengths[length])
	}
	sd := math.Sqrt(squares / max(1, samples-1))
	return Length{number(mean), number(sd), number(float64(median)), sd / math.Sqrt(samples)}, nil
}

func number(x float64) consec.Number { return consec.Number(numeric.From(x)) }

// Alarms estimates what the function [Alarms] returns.
func (sim Simulation) Alarms(ctx context.Context, s Set, trials Trials, n ...int) ([]Alarm, error) {
	if err := checkTrials(n); err != nil || len(n) == 0 {
		return nil, err
	}
	runs, err := sim.runs(ctx, s, trials, slices.Max(n))
	if err != nil {
		return nil, err
	}
	lengths := slices.Sorted(maps.Keys(runs.lengths))
	ended := make([]int, len(lengths)+1) // the runs with one of the first so many lengths
	for i, length := range lengths {
		ended[i+1] = ended[i] + runs.lengths[length]
	}
	alarms := make([]Alarm, len(n))
	for i, trials := range n {
		shorter, _ := slices.BinarySearch(lengths, trials+1)
		chance, se := sim.proportion(ended[shorter])
		alarms[i] = Alarm{trials, consec.Number(chance.Q), consec.Number(chance.P), se}
	}
	return alarms, nil
}

// Shares estimates what the function [Shares] returns.
func (sim Simulation) Shares(ctx context.Context, s Set, trials Trials) ([]Share, error) {
	runs, err := sim.runs(ctx, s, trials, endless)
	if err != nil {
		return nil, err
	}
	shares := make([]Share, len(runs.fired))
	for i, count := range runs.fired {
		chance, se := sim.proportion(count)
		shares[i] = Share{s.parsed.rules[i].Text, consec.Number(chance.Q), se}
	}
	return shares, nil
}

// proportion has the part of the samples that a count is as Q.
func (sim Simulation) proportion(count int) (_ numeric.Chance, se float64) {
	chance := numeric.ChanceOfQ(numeric.FromInt(count).Div(numeric.FromInt(sim.Samples)))
	return chance, math.Sqrt(chance.P.Mul(chance.Q).Float() / float64(sim.Samples))
}
