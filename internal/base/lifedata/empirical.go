package lifedata

import (
	"math"
	"slices"
	"sort"
)

// A Step is a rise in an estimated distribution function.
type Step struct {
	Time          float64
	Before, After float64 // the fraction that has failed
}

// KaplanMeier estimates the distribution from merged records, as if each
// failure had happened when it was found.
func KaplanMeier(records []Record) []Step {
	var steps []Step
	atRisk, _ := Units(records)
	failed := 0.0
	for _, r := range records {
		if !r.Suspended() {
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

// Turnbull is the nonparametric maximum-likelihood estimate from merged records,
// to the accuracy of a picture. It starts from KaplanMeier, which it equals
// unless inspection intervals overlap other records.
func Turnbull(records []Record) []Step {
	const maxWork, maxRounds, settled = 2e8, 5000, 1e-7
	steps := KaplanMeier(records)
	if len(steps) == 0 {
		return nil
	}
	steps = append(steps, Step{math.Inf(1), steps[len(steps)-1].After, 1})
	covers := make([]span, len(records))
	for i, r := range records {
		after := func(t float64) int { return sort.Search(len(steps), func(j int) bool { return steps[j].Time > t }) }
		if covers[i] = (span{after(r.From), after(r.To) - 1}); r.Exact() {
			covers[i].first--
		}
	}
	for range min(maxRounds, maxWork/len(records)) {
		if reshare(steps, records, covers) < settled {
			break
		}
	}
	units, _ := Units(records)
	return slices.DeleteFunc(steps[:len(steps)-1], func(s Step) bool { return s.After-s.Before < 0.01/units })
}

// A span is the steps at which a record's units may have failed.
type span struct{ first, last int }

// reshare spreads each record over its steps in proportion to their heights,
// and returns the largest change.
func reshare(steps []Step, records []Record, covers []span) (change float64) {
	units, _ := Units(records)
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
