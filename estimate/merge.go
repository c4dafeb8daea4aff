package estimate

import (
	"cmp"
	"math"
	"slices"
)

// exact reports whether the time of failure is known.
func (r Record) exact() bool { return r.From == r.To }

// suspended reports whether the units were last seen working.
func (r Record) suspended() bool { return math.IsInf(r.To, 1) }

// seen is when the units left the test.
func (r Record) seen() float64 {
	if r.suspended() {
		return r.From
	}
	return r.To
}

// merge sorts records in place by the time at which they were last seen, with
// failures before suspensions, joins equal ones and drops empty ones.
func merge(records []Record) []Record {
	slices.SortFunc(records, func(a, b Record) int {
		if order := cmp.Compare(a.seen(), b.seen()); order != 0 {
			return order
		}
		return cmp.Or(cmp.Compare(a.To, b.To), cmp.Compare(a.From, b.From))
	})
	merged := records[:0]
	for _, r := range records {
		if last := len(merged) - 1; last >= 0 && merged[last].From == r.From && merged[last].To == r.To {
			merged[last].Count += r.Count
		} else if r.Count > 0 {
			merged = append(merged, r)
		}
	}
	return merged
}

// countUnits counts all units, and those that failed.
func countUnits(records []Record) (all, failed float64) {
	for _, r := range records {
		if all += float64(r.Count); !r.suspended() {
			failed += float64(r.Count)
		}
	}
	return all, failed
}

// thinned stands in for merged records with about so many of each kind. Each takes
// the count of the neighbours that it replaces.
func thinned(records []Record, about int) []Record {
	kinds := []func(Record) bool{Record.exact, Record.suspended, func(r Record) bool { return !r.exact() && !r.suspended() }}
	var thin []Record
	for _, is := range kinds {
		kind := slices.DeleteFunc(slices.Clone(records), func(r Record) bool { return !is(r) })
		for block := range slices.Chunk(kind, len(kind)/about+1) {
			units, _ := countUnits(block)
			passed, middle := 0, 0
			for ; float64(2*(passed+block[middle].Count)) < units && middle < len(block)-1; middle++ {
				passed += block[middle].Count
			}
			thin = append(thin, Record{block[middle].From, block[middle].To, int(units)})
		}
	}
	return thin
}
