package estimate

import (
	"math"
	"slices"
	"testing"
)

var never = math.Inf(1)

func TestMerge(t *testing.T) {
	got := merge([]Record{{5, never, 1, 0}, {5, 5, 2, 0}, {9, 9, 0, 0}, {0, 5, 1, 0}, {2, never, 1, 0}, {5, 5, 1, 0}})
	if want := []Record{{2, never, 1, 0}, {0, 5, 1, 0}, {5, 5, 3, 0}, {5, never, 1, 0}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestThinKeepsTheCounts(t *testing.T) {
	var records []Record
	for i := range 3000 {
		records = append(records, Record{float64(i), []float64{float64(i), float64(i + 1), never}[i%3], 1 + i%4, 0})
	}
	records = merge(records)
	thin := thinned(records, 50)
	all, failed := countUnits(records)
	if thinAll, thinFailed := countUnits(thin); thinAll != all || thinFailed != failed || len(thin) > 150 {
		t.Errorf("%d records of %v and %v units, want %v and %v", len(thin), thinAll, thinFailed, all, failed)
	}
}

func TestEstimates(t *testing.T) {
	censored := merge([]Record{{1, 1, 1, 0}, {2, never, 1, 0}, {3, 3, 1, 0}, {3, never, 1, 0}, {4, 4, 1, 0}})
	// Each unit is looked at once, so the estimate is the share found failed, with 3/4 and 1/4 pooled to keep it rising.
	inspectedOnce := merge([]Record{{0, 1, 1, 0}, {1, never, 4, 0}, {0, 2, 3, 0}, {2, never, 1, 0}, {0, 3, 1, 0}, {3, never, 3, 0}, {0, 4, 9, 0}, {4, never, 1, 0}})
	productLimit := []Step{{1, 0, 0.2}, {3, 0.2, 7.0 / 15}, {4, 7.0 / 15, 1}}
	for _, c := range []struct{ got, want []Step }{
		{kaplanMeier(censored, 0), productLimit},
		{turnbull(censored), productLimit},
		{turnbull(inspectedOnce), []Step{{1, 0, 0.2}, {2, 0.2, 0.5}, {4, 0.5, 0.9}}},
	} {
		if !slices.EqualFunc(c.got, c.want, func(a, b Step) bool {
			return a.Time == b.Time && math.Abs(a.Before-b.Before)+math.Abs(a.After-b.After) < 1e-4
		}) {
			t.Errorf("got %v, want %v", c.got, c.want)
		}
	}
}
