package papers

// Aki and Hirano (1996), Lifetime distribution and estimation problems of consecutive-k-out-of-n:F systems.
// Package estimate tests its Tables 1 and 3.

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mathext"

	"github.com/consec/consec/law"
	"github.com/consec/consec/model"
	"github.com/consec/consec/signature"
	"github.com/consec/consec/system"
)

func factorial(n int) float64 { return math.Round(math.Gamma(float64(n + 1))) }

// cutSequences is Hwang's r_mk, as section 1 gives it.
func cutSequences(m, k, n int) float64 {
	harmless := func(m int) float64 {
		return sum(0, n/k, func(i int) float64 { return power(-1, i) * choose(n-m+1, i) * choose(n-k*i, n-m) })
	}
	return float64(n-m+1)*factorial(m-1)*harmless(m-1) - factorial(m)*harmless(m)
}

// weighted mixes a property of the order statistics by the weights of Theorem 1.1.
func weighted(k, n int, ofOrderStatistic func(i int) float64) float64 {
	return sum(1, n, func(i int) float64 {
		return cutSequences(i, k, n) * factorial(n-i) / factorial(n) * ofOrderStatistic(i)
	})
}

func moments(t *testing.T, s system.System, component law.Law) (first, second float64) {
	t.Helper()
	summary := summaryOf(t, s, model.IID(component))
	mean := summary.Mean.Float64()
	return mean, summary.Variance.Float64() + mean*mean
}

func TestAkiHiranoReliability(t *testing.T) {
	eachLine(14, func(k, n int) {
		for _, p := range []float64{0.5, 0.9} {
			qk := power(1-p, k)
			// The sign inside the braces is that of the Remark; section 1 first prints (-1)^r there.
			want := sum(0, n/k, func(r int) float64 { return power(-p*qk, r) * (choose(n-r*k, r) - choose(n-k*(r+1), r)*qk) })
			expectClose(t, reliabilityOf(t, lineF(t, k, n), model.Identical(p)), want, k, n, p)
		}
	})
}

func TestAkiHiranoCutSequences(t *testing.T) {
	expectSignature(t, lineF(t, 2, 5), signature.CutSequences, "0 8 30 12 0")
	eachLine(12, func(k, n int) {
		for i, got := range floatSignature(t, lineF(t, k, n), signature.CutSequences) {
			expectClose(t, got, cutSequences(i+1, k, n), k, n, i+1)
		}
	})
}

func TestAkiHiranoTable2(t *testing.T) {
	for kn, want := range map[[2]int]string{
		{2, 4}:  "0 1/2 1/2 0",
		{3, 4}:  "0 0 1/2 1/2",
		{4, 4}:  "0 0 0 1",
		{2, 5}:  "0 4/10 5/10 1/10 0",
		{3, 5}:  "0 0 3/10 5/10 2/10",
		{4, 5}:  "0 0 0 2/5 3/5",
		{5, 5}:  "0 0 0 0 1",
		{2, 10}: "0 42/210 70/210 63/210 30/210 5/210 0 0 0 0",
		{3, 10}: "0 0 14/210 35/210 56/210 60/210 38/210 7/210 0 0",
		{4, 10}: "0 0 0 7/210 23/210 45/210 65/210 56/210 14/210 0",
		{5, 10}: "0 0 0 0 1/42 4/42 9/42 14/42 14/42 0",
	} {
		expectSignature(t, lineF(t, kn[0], kn[1]), signature.Samaniego, want)
	}
}

// The laws are those of Figures 1, 2 and 4.
func TestAkiHiranoTheorem11AndCorollary11(t *testing.T) {
	const time = 2.25
	for component, at := range map[law.Law]struct{ survival, hazard float64 }{
		law.Exponential{Rate: 0.5}:      {math.Exp(-time / 2), 0.5},
		law.Weibull{Shape: 2, Scale: 1}: {math.Exp(-time * time), 2 * time},
		law.Pareto{Shape: 3, Scale: 2}:  {power(2/time, 3), 3 / time},
	} {
		eachLine(7, func(k, n int) {
			exactlyFailed := func(j int) float64 { return choose(n, j) * power(1-at.survival, j) * power(at.survival, n-j) }
			got := pointAt(t, lineF(t, k, n), model.IID(component), time)
			cdf := weighted(k, n, func(i int) float64 { return sum(i, n, exactlyFailed) })
			density := weighted(k, n, func(i int) float64 { return exactlyFailed(i-1) * float64(n-i+1) * at.hazard })
			expectClose(t, got.Unreliability.Float64(), cdf, component, k, n)
			expectClose(t, got.Density.Float64(), density, component, k, n)
		})
	}
}

func TestAkiHiranoMoments(t *testing.T) {
	const mu, alpha, c, beta = 0.5, 2.0, 3.0, 5.0
	eachLine(7, func(k, n int) {
		for component, ofOrderStatistic := range map[law.Law]func(i int, l float64) float64{
			law.Exponential{Rate: mu}: func(i int, l float64) float64 {
				mean := sum(n-i+1, n, func(j int) float64 { return 1 / (mu * float64(j)) })
				variance := sum(n-i+1, n, func(j int) float64 { return power(mu*float64(j), -2) })
				return math.Pow(mean, l) + (l-1)*variance
			},
			law.Weibull{Shape: c, Scale: alpha}: func(i int, l float64) float64 {
				return float64(i) * choose(n, i) * math.Pow(alpha, l) * math.Gamma(1+l/c) * sum(0, i-1, func(j int) float64 {
					return choose(i-1, j) * power(-1, j) * math.Pow(float64(n-i+1+j), -1-l/c)
				})
			},
			law.Pareto{Shape: beta - 1, Scale: alpha}: func(i int, l float64) float64 {
				top := float64(n+1) - l/(beta-1)
				return factorial(n) / factorial(n-i) * math.Pow(alpha, l) * math.Gamma(top-float64(i)) / math.Gamma(top)
			},
		} {
			first, second := moments(t, lineF(t, k, n), component)
			expectClose(t, first, weighted(k, n, func(i int) float64 { return ofOrderStatistic(i, 1) }), component, k, n)
			expectClose(t, second, weighted(k, n, func(i int) float64 { return ofOrderStatistic(i, 2) }), component, k, n)
		}
	})
}

func TestAkiHiranoExample1(t *testing.T) {
	s := lineF(t, 2, 5)
	terms := func(of func(j float64) float64) float64 { return of(2) + 3*of(3) - 4*of(4) + of(5) }
	phi := func(c float64) float64 {
		first, second := moments(t, s, law.Weibull{Shape: c, Scale: 7})
		return second / (first * first)
	}
	for _, c := range []float64{0.5, 1, 2, 3, 5} {
		f := func(l float64) float64 { return terms(func(j float64) float64 { return math.Pow(j, -l/c) }) }
		gammas := math.Gamma(1+2/c) / power(math.Gamma(1+1/c), 2)
		expectClose(t, phi(c), gammas*f(2)/(f(1)*f(1)), "phi", c)

		// The paper has a minus before f1' and f2', and f2 squared under the first term of phi'.
		slope := func(l float64) float64 {
			return l / (c * c) * terms(func(j float64) float64 { return math.Pow(j, -l/c) * math.Log(j) })
		}
		digammas := mathext.Digamma(1+1/c) - mathext.Digamma(1+2/c)
		want := gammas / (f(1) * f(1)) * (2*f(2)/(c*c)*digammas + slope(2) - 2*slope(1)*f(2)/f(1))
		step := c / 1000
		expectWithin(t, (phi(c+step)-phi(c-step))/(2*step), want, -1e-4*want, "phi' is negative", c)
	}
}

func TestAkiHiranoExample2(t *testing.T) {
	const alpha = 2.0
	previous := math.Inf(1)
	for _, beta := range []float64{2.5, 3, 4, 5, 6, 10} {
		shape := beta - 1
		terms := func(l float64) float64 { return 5/(5*shape-l) - 16/(4*shape-l) + 9/(3*shape-l) + 2/(2*shape-l) }
		first, second := moments(t, lineF(t, 2, 5), law.Pareto{Shape: shape, Scale: alpha})
		expectClose(t, first, shape*alpha*terms(1), "m1", beta)
		expectClose(t, second, shape*alpha*alpha*terms(2), "m2", beta)
		phi := second / (first * first)
		if phi >= previous {
			t.Errorf("phi1(%v) = %v, after %v: want it to fall", beta, phi, previous)
		}
		previous = phi
	}
}
