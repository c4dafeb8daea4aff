package estimate

import (
	"fmt"
	"math"
	"slices"

	"github.com/consec/consec/internal/base/errs"
)

// maxUnits is the most systems that the records of one fit can stand for.
const maxUnits = 1_000_000_000_000_000

// A Record says that Count systems failed after From and no later than To, or
// exactly at From if the two are equal. To is +Inf for systems that were still
// working at From.
type Record struct {
	From, To float64
	Count    int
	// Entry is the age at which the systems came under watch, if they were not
	// new. Any that had failed by then left no record: the data are left-truncated.
	Entry float64
}

// FailedAt records one system that failed at t.
func FailedAt(t float64) Record { return FailedBetween(t, t) }

// SuspendedAt records one system that was last seen working at t.
func SuspendedAt(t float64) Record { return FailedBetween(t, math.Inf(1)) }

// FailedBetween records one system that worked at one inspection, or at time 0,
// and was found failed at the next.
func FailedBetween(from, to float64) Record { return Record{From: from, To: to, Count: 1} }

// Times returns the record of count such systems.
func (r Record) Times(count int) Record {
	r.Count = count
	return r
}

// EnteredAt returns the record of such systems that were watched only from this age on, and were working then.
func (r Record) EnteredAt(age float64) Record {
	r.Entry = age
	return r
}

// exact reports whether the time of failure is known.
func (r Record) exact() bool { return r.From == r.To }

// suspended reports whether the systems were last seen working.
func (r Record) suspended() bool { return math.IsInf(r.To, 1) }

// inspected reports whether the systems failed at some time within an interval.
func (r Record) inspected() bool { return !r.exact() && !r.suspended() }

func (r Record) truncated() bool { return r.Entry > 0 }

// seen is when the systems left the test.
func (r Record) seen() float64 {
	if r.suspended() {
		return r.From
	}
	return r.To
}

// check completes a sentence that starts with the number of the record.
func (r Record) check() error {
	switch {
	case !(r.From >= 0) || math.IsInf(r.From, 1):
		return errs.Inputf("has the time %v: a time must be finite, and not negative", r.From)
	case !(r.To >= r.From):
		return errs.Inputf("ends at %v, which is not after its start at %v: for a suspension, end it at +Inf", r.To, r.From)
	case r.Count < 0:
		return errs.Inputf("has the count %d: a count cannot be negative", r.Count)
	case !(r.Entry >= 0) || r.Entry > r.seen() || r.Entry == r.To && r.inspected():
		return errs.Inputf("enters at %v and is last seen at %v: the age at entry must lie from 0 up to that time",
			r.Entry, r.seen())
	}
	return nil
}

// mergeRecords checks a user's records, and returns a sorted copy.
func mergeRecords(records []Record) ([]Record, error) {
	data := make([]Record, len(records))
	for i, r := range records {
		if err := r.check(); err != nil {
			return nil, fmt.Errorf("record %d %w", i+1, err)
		}
		r.From = max(r.From, r.Entry) // it was seen working then
		data[i] = r
	}
	const most = min(maxUnits, math.MaxInt)
	switch all, failed := countUnits(data); {
	case all > most:
		return nil, errs.Limitf("the records count %.3g systems, and the limit is %.3g: check the counts",
			all, float64(most))
	case failed == 0:
		return nil, errs.Inputf("no failure is among the %.0f systems on record, so no law can be estimated: "+
			"at least one must have failed", all)
	}
	// A system that left as it entered tells nothing.
	data = slices.DeleteFunc(data, func(r Record) bool { return r.truncated() && r.suspended() && r.Entry == r.From })
	return merge(data), nil
}

// lessShift measures merged records from the shift.
func lessShift(data []Record, shift float64) ([]Record, error) {
	if shift == 0 {
		return data, nil
	}
	moved := make([]Record, len(data))
	for i, r := range data {
		if r.To < shift || r.To == shift && !r.exact() {
			return nil, errs.Inputf("a system had failed by %v, which the shift of %v rules out: "+
				"give a shift below the first failure", r.To, shift)
		}
		moved[i] = Record{From: max(0, r.From-shift), To: r.To - shift, Count: r.Count, Entry: max(0, r.Entry-shift)}
	}
	return merge(moved), nil
}

// firstEntry is the earliest age at which any system was watched.
func firstEntry(data []Record) float64 {
	first := math.Inf(1)
	for _, r := range data {
		first = min(first, r.Entry)
	}
	return first
}
