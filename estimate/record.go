package estimate

import (
	"math"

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
}

// FailedAt records one system that failed at t.
func FailedAt(t float64) Record { return Record{t, t, 1} }

// SuspendedAt records one system that was last seen working at t.
func SuspendedAt(t float64) Record { return Record{t, math.Inf(1), 1} }

// FailedBetween records one system that worked at one inspection, or at time 0,
// and was found failed at the next.
func FailedBetween(from, to float64) Record { return Record{from, to, 1} }

// Times returns the record of count such systems.
func (r Record) Times(count int) Record { return Record{r.From, r.To, count} }

// mergeRecords checks a user's records, and returns a sorted copy.
func mergeRecords(records []Record) ([]Record, error) {
	data := make([]Record, len(records))
	for i, r := range records {
		switch {
		case !(r.From >= 0) || math.IsInf(r.From, 1):
			return nil, errs.Inputf("record %d has the time %v: a time must be finite, and not negative", i+1, r.From)
		case !(r.To >= r.From):
			return nil, errs.Inputf("record %d ends at %v, which is not after its start at %v: for a suspension, end it at +Inf", i+1, r.To, r.From)
		case r.Count < 0:
			return nil, errs.Inputf("record %d has the count %d: a count cannot be negative", i+1, r.Count)
		}
		data[i] = r
	}
	switch all, failed := countUnits(data); {
	case all > min(maxUnits, math.MaxInt):
		return nil, errs.Limitf("the records count %.3g systems, and the limit is %.3g: check the counts", all, float64(min(maxUnits, math.MaxInt)))
	case failed == 0:
		return nil, errs.Inputf("no failure is among the %.0f systems on record, so no law can be estimated: at least one must have failed", all)
	}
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
			return nil, errs.Inputf("a system had failed by %v, which the shift of %v rules out: give a shift below the first failure", r.To, shift)
		}
		moved[i] = Record{From: max(0, r.From-shift), To: r.To - shift, Count: r.Count}
	}
	return merge(moved), nil
}
