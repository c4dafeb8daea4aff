package estimate

import (
	"math"
	"slices"
	"sort"
)

// A Step is a rise in an estimated distribution function.
type Step struct {
	Time          float64
	Before, After float64 // the fraction that has failed, just before Time and at it
}

// Empirical estimates the distribution of the lifetimes without a law, to the
// accuracy that a probability plot needs. It is Turnbull's estimate, which is
// Kaplan and Meier's if there are no inspections.
func Empirical(records []Record) ([]Step, error) {
	data, err := mergeRecords(records)
	if err != nil {
		return nil, err
	}
	return turnbull(data), nil
}

// kaplanMeier estimates the distribution from merged records, as if each
// failure had happened when it was found.
func kaplanMeier(records []Record) []Step {
	var steps []Step
	atRisk, _ := countUnits(records)
	failed := 0.0
	for _, r := range records {
		if !r.suspended() {
			if len(steps) == 0 || steps[len(steps)-1].Time != r.To {
				steps = append(steps, Step{Time: r.To, Before: failed})
			}
			failed += (1 - failed) * float64(r.Count) / atRisk
			steps[len(steps)-1].After = failed
		}
		atRisk -= float64(r.Count)
	}
	return steps
}

// turnbull is the nonparametric maximum-likelihood estimate from merged records,
// to the accuracy of a picture. It starts from kaplanMeier, which it equals
// unless inspection intervals overlap other records.
func turnbull(records []Record) []Step {
	const maxWork, maxRounds, settled = 2e8, 5000, 1e-7
	steps := kaplanMeier(records)
	if len(steps) == 0 {
		return nil
	}
	steps = append(steps, Step{math.Inf(1), steps[len(steps)-1].After, 1})
	covers := make([]span, len(records))
	for i, r := range records {
		after := func(t float64) int { return sort.Search(len(steps), func(j int) bool { return steps[j].Time > t }) }
		if covers[i] = (span{after(r.From), after(r.To) - 1}); r.exact() {
			covers[i].first--
		}
	}
	for range min(maxRounds, maxWork/len(records)) {
		if reshare(steps, records, covers) < settled {
			break
		}
	}
	units, _ := countUnits(records)
	return slices.DeleteFunc(steps[:len(steps)-1], func(s Step) bool { return s.After-s.Before < 0.01/units })
}

// A span is the steps at which a record's units may have failed.
type span struct{ first, last int }

// reshare spreads each record over its steps in proportion to their heights,
// and returns the largest change.
func reshare(steps []Step, records []Record, covers []span) (change float64) {
	units, _ := countUnits(records)
	gainChange := make([]float64, len(steps)+1)
	for i, c := range covers {
		share := float64(records[i].Count) / units / (steps[c.last].After - steps[c.first].Before)
		gainChange[c.first] += share
		gainChange[c.last+1] -= share
	}
	gain, failed := 0.0, 0.0
	for j, s := range steps {
		gain += gainChange[j]
		steps[j].Before = failed
		failed += gain * (s.After - s.Before)
		steps[j].After, change = failed, max(change, math.Abs(failed-s.After))
	}
	return change
}
