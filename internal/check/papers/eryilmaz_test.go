package papers

// Eryılmaz (2008), Consecutive k-out-of-n:G system in stress-strength setup. Package estimate tests its estimators.

import (
	"math"
	"testing"

	"github.com/consec/consec/law"
	"github.com/consec/consec/model"
)

// rates are those of the exponential stress and of the strengths before and after the change, as in Example 2.1.
type rates struct{ theta, alpha, beta float64 }

var someRates = []rates{{4, 2, 3}, {3, 1, 2}, {20, 2, 1}}

func (r rates) unchanged() model.Model {
	return model.StressStrength(law.Exponential{Rate: r.theta}, model.Group{Law: law.Exponential{Rate: r.alpha}})
}

func (r rates) changed(n1, n2 int) model.Model {
	return model.StressStrength(law.Exponential{Rate: r.theta},
		model.Group{Count: n1, Law: law.Exponential{Rate: r.alpha}},
		model.Group{Count: n2, Law: law.Exponential{Rate: r.beta}})
}

// g is (6): the chance that a and b given components of the two groups work, while c and d others fail.
func (r rates) g(a, b, c, d int) float64 {
	return sum(0, c, func(i int) float64 {
		return sum(0, d, func(j int) float64 {
			return power(-1, i+j) * choose(c, i) * choose(d, j) * r.theta / (r.theta + r.alpha*float64(a+i) + r.beta*float64(b+j))
		})
	})
}

func (r rates) lambda(a int) float64 { return r.g(a, 0, 0, 0) }

func TestEryilmazEquation3(t *testing.T) {
	for _, r := range someRates {
		eachLine(9, func(k, n int) {
			want := 1 - sum(0, n, func(l int) float64 {
				return sum(0, min(l/k, n-l+1), func(j int) float64 {
					return sum(0, n-l, func(i int) float64 {
						return power(-1, i+j) * choose(n-l+1, j) * choose(n-k*j, n-l) * choose(n-l, i) * r.lambda(l+i)
					})
				})
			})
			expectClose(t, reliabilityOf(t, lineG(t, k, n), r.unchanged()), want, r, k, n)
		})
	}
}

func TestEryilmazEquation4(t *testing.T) {
	for _, r := range someRates {
		eachShortLine(12, func(k, n int) {
			want := float64(n-k+1)*r.lambda(k) - float64(n-k)*r.lambda(k+1)
			expectClose(t, reliabilityOf(t, lineG(t, k, n), r.unchanged()), want, r, k, n)
		})
	}
}

// theorem21 is the reliability by Theorem 2.1, as printed.
func (r rates) theorem21(k, n1, n2 int) float64 {
	n := n1 + n2
	return sum(k, n, func(j int) float64 {
		if j < n1 {
			return r.g(0, 0, 1, 0) - sum(0, k-1, func(m int) float64 { return r.g(m, 0, 2, 0) })
		}
		next := min(1, n-j) // the failure that ends the run, unless the line does
		return r.g(0, 0, 0, next) -
			sum(j-n1, k-1, func(m int) float64 { return r.g(m+n1-j, j-n1, 1, next) }) -
			sum(0, j-n1-1, func(m int) float64 { return r.g(0, m, 0, 1+next) })
	})
}

func TestEryilmazTheorem21HoldsOnlyIfTheSecondGroupIsAtMostK(t *testing.T) {
	for _, r := range someRates {
		eachShortLine(8, func(k, n int) {
			for n1 := 1; n1 < n; n1++ {
				n2 := n - n1
				got, claimed := reliabilityOf(t, lineG(t, k, n), r.changed(n1, n2)), r.theorem21(k, n1, n2)
				if holds := math.Abs(got-claimed) <= 1e-8*got; holds != (n2 <= k) {
					t.Errorf("%v, k=%d, n1=%d, n2=%d: got %v, and the theorem gives %v", r, k, n1, n2, got, claimed)
				}
			}
		})
	}
}

func TestEryilmazTheorem21Counterexample(t *testing.T) {
	r := rates{4, 2, 3}
	got := reliabilityOf(t, lineG(t, 2, 4), r.changed(1, 3))
	expectWithin(t, r.theorem21(2, 1, 3), 0.5111, fourDecimals, "the theorem")
	expectWithin(t, got, 0.6034188, 0.5e-7, "the reliability")
	// The first working pair is 1 2, or 2 3, or 3 4.
	expectClose(t, got, r.g(1, 1, 0, 0)+r.g(0, 2, 1, 0)+r.g(0, 2, 0, 1), "by disjoint events")
}

func TestEryilmazCorollary21(t *testing.T) {
	for _, r := range someRates {
		for n1 := 1; n1 <= 4; n1++ {
			for n2 := 1; n2 <= 4; n2++ {
				n, m := n1+n2, r.changed(n1, n2)
				expectClose(t, reliabilityOf(t, lineG(t, n, n), m), r.g(n1, n2, 0, 0), "series", r, n1, n2)
				expectClose(t, reliabilityOf(t, lineG(t, 1, n), m), 1-r.g(0, 0, n1, n2), "parallel", r, n1, n2)
			}
		}
	}
}

// The printed values are the true reliabilities of Tables 1 and 2.
func TestEryilmazExample22(t *testing.T) {
	for r, printed := range map[rates]float64{
		{4, 2, 3}: 0.5808, {4, 2, 2}: 0.6000, {3, 1, 2}: 0.6714, {4, 1, 2}: 0.7381, {10, 1, 2}: 0.8883, {20, 2, 1}: 0.9029,
	} {
		got := reliabilityOf(t, lineG(t, 2, 3), r.changed(2, 1))
		expectClose(t, got, 1-r.g(0, 0, 1, 1)-r.g(1, 0, 1, 1)-r.g(0, 1, 1, 0), r)
		expectClose(t, got, r.theta*(1/(r.theta+2*r.alpha)+1/(r.theta+r.alpha+r.beta)-1/(r.theta+2*r.alpha+r.beta)), r)
		expectWithin(t, got, printed, fourDecimals, r)
	}
}
