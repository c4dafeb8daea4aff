package estimate

import (
	"testing"

	"github.com/consec/consec/law"
)

// The condensed copy must lead to the maximum of the full likelihood, also where some times are bunched.
func TestCondensedFitIsTheFullOne(t *testing.T) {
	const text = "consecutive-2-out-of-5:F"
	records := suspendAt(90, runFailures(2, 5, law.Weibull{Shape: 2, Scale: 100}, 40_000, seeded(3)))
	for i := range records[:5000] {
		records[i] = SuspendedAt(50 + float64(i)/1e4).Times(1 + i%3)
	}
	data, errData := mergeRecords(records)
	c, errCurve := newCurve(t.Context(), parse(t, text))
	if errData != nil || errCurve != nil {
		t.Fatal(errData, errCurve)
	}
	for _, family := range []Family{Weibull, LogNormal} {
		p := problem{c, Candidate{Family: family}, data}
		dense, settled, errDense := p.solveCondensed(t.Context())
		full, errFull := p.solve(t.Context())
		if !settled || errDense != nil || errFull != nil {
			t.Fatal(settled, errDense, errFull)
		}
		expect(t, "shape", number(dense.values.shape), full.values.shape, 3e-8)
		expect(t, "scale", number(dense.values.scale), full.values.scale, 3e-8)
	}
}

func TestParetoOnTheBoundaryRanksLast(t *testing.T) {
	ranking, err := Rank(t.Context(), parse(t, "1-out-of-1:F"), append(failures(310, 350, 420, 600), SuspendedAt(700).Times(9)), LifeOptions{})
	if err != nil {
		t.Fatal(err)
	}
	first, last := ranking.Fits[0], ranking.Fits[len(ranking.Fits)-1]
	if last.Family != Pareto || !last.AtBoundary || last.AIC >= first.AIC || first.AtBoundary {
		t.Errorf("first %v with AIC %v, last %v with AIC %v", first.Law, first.AIC, last.Law, last.AIC)
	}
}
