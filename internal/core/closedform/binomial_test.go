package closedform_test

import (
	"math"
	"testing"

	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/check/oracle"
	"github.com/consec/consec/internal/core/closedform"
)

func near(got, want numeric.Wide, tolerance float64) bool {
	return math.Abs(got.Sub(want).Div(want).Float()) < tolerance
}

func TestWideTailsAreTheSumsOfTheirTerms(t *testing.T) {
	for _, q := range []float64{0.5, 0.9999, 1e-9} {
		c := numeric.ChanceOfQ(numeric.From(q))
		const deviation = 1000
		n := int(deviation * deviation / (q * (1 - q)))
		for _, score := range []float64{-40, -3, -0.2, 0, 0.001, 1, 8} {
			k := int(float64(n)*q + score*deviation)
			var fewer, shortfall numeric.Wide
			term, odds := closedform.Exactly(k, n, c), c.P.Div(c.Q)
			for j := k; j > k-25*deviation; j-- {
				term = term.Mul(odds).Mul(numeric.FromInt(j)).Div(numeric.FromInt(n - j + 1))
				fewer, shortfall = fewer.Add(term), shortfall.Add(term.Times(float64(k-j+1)))
			}
			chance, _, _ := closedform.AtLeast(t.Context(), k, n, c)
			got := oracle.Must(closedform.Shortfall(t.Context(), k, n, c))
			if !near(chance.P, fewer, 1e-14) || !near(got, shortfall, 1e-14) {
				t.Errorf("%d of %d at %g: got %v and %v, want %v and %v", k, n, q, chance.P, got, fewer, shortfall)
			}
		}
	}
}

func TestAMajorityOfAVastOddNumberIsEven(t *testing.T) {
	chance, _, err := closedform.AtLeast(t.Context(), 5e14, 1e15-1, numeric.ChanceOfQ(numeric.From(0.5)))
	if err != nil || !near(chance.Q, numeric.From(0.5), 1e-14) {
		t.Errorf("got %v, %v", chance, err)
	}
}

func TestTheMedianWaitForACount(t *testing.T) {
	for _, c := range []struct {
		k         int
		q, median float64
	}{
		{1, 0.5, 1}, {7, 0.5, 13}, {3, 1, 3}, {1e12, 0.5, 2e12 - 1},
		{1, 1e-40, math.Ln2 * 1e40},
		{1e6, 1e-20, (1e6 - 1.0/3 + 8.0/405e6) * 1e20}, // the median of the gamma law
	} {
		got := oracle.Must(closedform.CountWait(t.Context(), c.k, numeric.ChanceOfQ(numeric.From(c.q))))
		if !near(got.Median, numeric.From(c.median), 1e-12) {
			t.Errorf("%v: got %v", c, got.Median)
		}
	}
}
