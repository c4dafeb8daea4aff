package estimate

import (
	"cmp"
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
// Kaplan and Meier's if there are no inspections. If no system was watched from
// new, the fractions are of the systems that reach the earliest Entry.
func Empirical(records []Record) ([]Step, error) {
	data, err := mergeRecords(records)
	if err != nil {
		return nil, err
	}
	return turnbull(data), nil
}

// kaplanMeier estimates the distribution from merged records, as if each
// failure had happened when it was found. So many more systems than the records
// hold are taken to be at risk: with 1, the fraction never reaches 1.
func kaplanMeier(records []Record, spare float64) []Step {
	late := slices.DeleteFunc(slices.Clone(records), func(r Record) bool { return !r.truncated() })
	slices.SortFunc(late, func(a, b Record) int { return cmp.Compare(a.riskStart(), b.riskStart()) })
	all, _ := countUnits(records)
	waiting, _ := countUnits(late)
	atRisk, failed := spare+all-waiting, 0.0
	var steps []Step
	for _, r := range records {
		for ; len(late) > 0 && late[0].riskStart() <= r.seen(); late = late[1:] {
			atRisk += float64(late[0].Count)
		}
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

// riskStart is the first time at which a failure of these systems would have
// been seen: just after their entry, unless they failed on entering.
func (r Record) riskStart() float64 { return min(math.Nextafter(r.Entry, math.Inf(1)), r.seen()) }

// turnbull is the nonparametric maximum-likelihood estimate from merged records,
// with its steps at the times when failures were found. It starts from
// kaplanMeier, and shares the records out among the steps until they settle.
func turnbull(records []Record) []Step {
	const maxWork, maxRounds, settled = 2e8, 5000, 1e-7
	if !slices.ContainsFunc(records, Record.inspected) {
		return slices.DeleteFunc(kaplanMeier(records, 0), func(s Step) bool { return s.After == s.Before })
	}
	steps := kaplanMeier(records, 1)
	steps = append(steps, Step{math.Inf(1), steps[len(steps)-1].After, 1})
	after := func(t float64) int { return sort.Search(len(steps), func(j int) bool { return steps[j].Time > t }) }
	spans := make([]span, len(records))
	for i, r := range records {
		spans[i] = span{first: after(r.From), last: after(r.To) - 1}
		if r.exact() {
			spans[i].first--
		}
		spans[i].entered = min(after(r.Entry), spans[i].first)
	}
	for range min(maxRounds, maxWork/len(records)) {
		if reshare(steps, records, spans) < settled {
			break
		}
	}
	units, _ := countUnits(records)
	return slices.DeleteFunc(steps[:len(steps)-1], func(s Step) bool { return !(s.After-s.Before >= 0.01/units) })
}

// A span is the steps at which a record's systems may have failed, and the first step after their entry.
type span struct{ first, last, entered int }

// reshare spreads each record over its steps in proportion to their heights,
// and returns the largest change. A record that entered late also stands for
// the systems like it that failed unseen, which go to the steps before its entry.
func reshare(steps []Step, records []Record, spans []span) (change float64) {
	factorChange := make([]float64, len(steps)+1)
	units := 0.0 // with the unseen ones
	for i, s := range spans {
		count := float64(records[i].Count)
		share := count / (steps[s.last].After - steps[s.first].Before)
		factorChange[s.first] += share
		factorChange[s.last+1] -= share
		started := count / (1 - steps[s.entered].Before)
		if s.entered > 0 {
			factorChange[0] += started
			factorChange[s.entered] -= started
		}
		units += started
	}
	factor, failed := 0.0, 0.0
	for j, s := range steps {
		factor += factorChange[j]
		steps[j].Before = failed
		failed += factor / units * (s.After - s.Before)
		steps[j].After, change = failed, max(change, math.Abs(failed-s.After))
	}
	return change
}
