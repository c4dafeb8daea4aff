package estimate

import (
	"cmp"
	"math"
	"slices"
)

// merge sorts records in place by the time at which they were last seen, with
// failures before suspensions, joins equal ones and drops empty ones.
func merge(records []Record) []Record {
	slices.SortFunc(records, func(a, b Record) int {
		if order := cmp.Compare(a.seen(), b.seen()); order != 0 {
			return order
		}
		return cmp.Or(cmp.Compare(a.To, b.To), cmp.Compare(a.From, b.From), cmp.Compare(a.Entry, b.Entry))
	})
	merged := records[:0]
	for _, r := range records {
		if last := len(merged) - 1; last >= 0 && merged[last].Times(r.Count) == r {
			merged[last].Count += r.Count
		} else if r.Count > 0 {
			merged = append(merged, r)
		}
	}
	return merged
}

// countUnits counts all systems, and those that failed.
func countUnits(records []Record) (all, failed float64) {
	for _, r := range records {
		all += float64(r.Count)
		if !r.suspended() {
			failed += float64(r.Count)
		}
	}
	return all, failed
}

// thinned is a rough stand-in for merged records, with about so many of each
// kind. Each takes the count of the neighbours that it replaces.
func thinned(records []Record, about int) []Record {
	var thin []Record
	for _, is := range []func(Record) bool{Record.exact, Record.suspended, Record.inspected} {
		kind := slices.DeleteFunc(slices.Clone(records), func(r Record) bool { return !is(r) })
		for block := range slices.Chunk(kind, len(kind)/about+1) {
			units, _ := countUnits(block)
			passed, middle := 0, 0
			for ; float64(2*(passed+block[middle].Count)) < units && middle < len(block)-1; middle++ {
				passed += block[middle].Count
			}
			thin = append(thin, block[middle].Times(int(units)))
		}
	}
	return thin
}

// condensed is a close stand-in for many merged records. The log-likelihood is a
// sum of a smooth function of the time, so a narrow bin of times can give way to
// two with the same count, mean and variance: the error is of the third order
// in the width of the bin. Failures at 100, 100.1, 100.2 and 100.3 become two
// at 100.038 and two at 100.262.
func condensed(records []Record) []Record {
	const (
		binsPerDeviation = 400 // of the log times of failure
		keptFirst        = 200 // a law may start just before the first failure, and bend sharply there
	)
	if len(records) <= keptFirst {
		return records
	}
	ratio := math.Exp(min(1, logDeviation(records)) / binsPerDeviation)
	dense := slices.Clone(records[:keptFirst])
	var failures, suspensions []Record // the bins that are being filled
	for _, r := range records[keptFirst:] {
		bin := &failures
		if r.suspended() {
			bin = &suspensions
		}
		switch {
		case r.inspected():
			dense = append(dense, r)
		case len(*bin) > 0 && (r.From > (*bin)[0].From*ratio || r.Entry != (*bin)[0].Entry):
			dense = appendBin(dense, *bin)
			*bin = append((*bin)[:0], r)
		default:
			*bin = append(*bin, r)
		}
	}
	return merge(appendBin(appendBin(dense, failures), suspensions))
}

// logDeviation is the standard deviation of the log times of a sample of the failures.
func logDeviation(records []Record) float64 {
	var count, sum, squares float64
	for i := 0; i < len(records); i += 1 + len(records)/5000 {
		if r := records[i]; !r.suspended() && r.To > 0 {
			x := math.Log(r.To / records[len(records)/2].seen())
			count, sum, squares = count+1, sum+x, squares+x*x
		}
	}
	deviation := math.Sqrt(squares/count - sum*sum/(count*count))
	if math.IsNaN(deviation) {
		return 0
	}
	return deviation
}

// appendBin appends at most two records that match the count, mean and variance of a bin of one kind.
func appendBin(dense, bin []Record) []Record {
	if len(bin) <= 2 {
		return append(dense, bin...)
	}
	origin := bin[0].From
	units, sum, squares := 0, 0.0, 0.0
	for _, r := range bin {
		x := r.From/origin - 1
		units, sum, squares = units+r.Count, sum+float64(r.Count)*x, squares+float64(r.Count)*x*x
	}
	mean := sum / float64(units)
	deviation := math.Sqrt(max(0, squares/float64(units)-mean*mean))
	early, late := units/2, units-units/2
	lean := math.Sqrt(float64(late) / float64(early))
	at := func(x float64, count int) Record {
		r := FailedAt(origin * (1 + x))
		if bin[0].suspended() {
			r = SuspendedAt(r.From)
		}
		return r.Times(count).EnteredAt(bin[0].Entry)
	}
	return append(dense, at(mean-deviation*lean, early), at(mean+deviation/lean, late))
}
