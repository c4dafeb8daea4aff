// Package lifedata orders censored lifetimes, and estimates their distribution
// without a law, for starting values and for probability plots.
package lifedata

import (
	"cmp"
	"math"
	"slices"
)

// A Record is Count units that failed in (From, To], or at From if the two are
// equal. To is infinite for a suspension.
type Record struct {
	From, To float64
	Count    int
}

// Exact reports whether the time of failure is known.
func (r Record) Exact() bool { return r.From == r.To }

// Suspended reports whether the units were last seen working.
func (r Record) Suspended() bool { return math.IsInf(r.To, 1) }

// seen is when the units left the test.
func (r Record) seen() float64 {
	if r.Suspended() {
		return r.From
	}
	return r.To
}

// Merge sorts records in place by the time at which they were last seen, with
// failures before suspensions, joins equal ones and drops empty ones.
func Merge(records []Record) []Record {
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

// Units counts all units, and those that failed.
func Units(records []Record) (all, failed float64) {
	for _, r := range records {
		if all += float64(r.Count); !r.Suspended() {
			failed += float64(r.Count)
		}
	}
	return all, failed
}

// Thin stands in for merged records with about so many of each kind. Each takes
// the count of the neighbours that it replaces.
func Thin(records []Record, about int) []Record {
	kinds := []func(Record) bool{Record.Exact, Record.Suspended, func(r Record) bool { return !r.Exact() && !r.Suspended() }}
	var thin []Record
	for _, is := range kinds {
		kind := slices.DeleteFunc(slices.Clone(records), func(r Record) bool { return !is(r) })
		for block := range slices.Chunk(kind, len(kind)/about+1) {
			units, _ := Units(block)
			passed, middle := 0, 0
			for ; float64(2*(passed+block[middle].Count)) < units && middle < len(block)-1; middle++ {
				passed += block[middle].Count
			}
			thin = append(thin, Record{block[middle].From, block[middle].To, int(units)})
		}
	}
	return thin
}
