package papers

// Navarro and Eryılmaz (2007), Mean residual lifetimes of consecutive-k-out-of-n systems.

import (
	"math"
	"slices"
	"testing"

	"github.com/consec/consec/law"
	"github.com/consec/consec/lifetime"
	"github.com/consec/consec/model"
	"github.com/consec/consec/signature"
	"github.com/consec/consec/system"
)

func inOrder(t *testing.T, comparisons []lifetime.Comparison, order lifetime.Order) lifetime.Comparison {
	t.Helper()
	i := slices.IndexFunc(comparisons, func(c lifetime.Comparison) bool { return c.Order == order })
	if i < 0 {
		t.Fatalf("no %v order in %v", order, comparisons)
	}
	return comparisons[i]
}

// expectProvedShorter is for independent components that share any law.
func expectProvedShorter(t *testing.T, a, b system.System, orders ...lifetime.Order) {
	t.Helper()
	comparisons, err := lifetime.CompareIID(t.Context(), a, b)
	check(t, err)
	for _, order := range orders {
		if got := inOrder(t, comparisons, order); got.Relation != lifetime.Shorter || !got.Proved {
			t.Errorf("%v against %v: got %+v, want a proof of <=", a, b, got)
		}
	}
}

func expectRelation(t *testing.T, a, b system.System, life model.Life, order lifetime.Order, want lifetime.Relation) {
	t.Helper()
	comparisons, err := lifetime.Compare(t.Context(), a, b, life)
	check(t, err)
	if got := inOrder(t, comparisons, order).Relation; got != want {
		t.Errorf("%v against %v in the %v order: got %v, want %v", a, b, order, got, want)
	}
}

func TestNavarroTable1AndExample11(t *testing.T) {
	for kn, want := range map[[2]int]struct{ f, g string }{
		{2, 3}: {"0 4/6 2/6", "2/6 4/6 0"},
		{2, 4}: {"0 1/2 1/2 0", "0 1/2 1/2 0"},
		{2, 5}: {"0 4/10 5/10 1/10 0", "0 1/10 5/10 4/10 0"},
		{3, 5}: {"0 0 3/10 5/10 2/10", "2/10 5/10 3/10 0 0"},
		{2, 6}: {"0 5/15 7/15 3/15 0 0", "0 0 3/15 7/15 5/15 0"},
		{3, 6}: {"0 0 2/10 4/10 4/10 0", "0 4/10 4/10 2/10 0 0"},
	} {
		expectSignature(t, lineF(t, kn[0], kn[1]), signature.Samaniego, want.f)
		expectSignature(t, lineG(t, kn[0], kn[1]), signature.Samaniego, want.g)
	}
}

func TestNavarroTable2(t *testing.T) {
	for name, want := range map[string]struct{ minimal, maximal string }{
		"series(1, 2, 3)":          {"0 0 1", "3 -3 1"},
		"consecutive-2-out-of-3:G": {"0 2 -1", "1 1 -1"},
		"2-out-of-3:G":             {"0 3 -2", "0 3 -2"},
		"consecutive-2-out-of-3:F": {"1 1 -1", "0 2 -1"},
		"parallel(1, 2, 3)":        {"3 -3 1", "0 0 1"},
		"series(1, 2, 3, 4)":       {"0 0 0 1", "4 -6 4 -1"},
		"consecutive-3-out-of-4:G": {"0 0 2 -1", "2 0 -2 1"},
		"3-out-of-4:G":             {"0 0 4 -3", "0 6 -8 3"},
		"consecutive-2-out-of-4:G": {"0 3 -2 0", "0 3 -2 0"},
		"consecutive-2-out-of-4:F": {"0 3 -2 0", "0 3 -2 0"},
		"2-out-of-4:G":             {"0 6 -8 3", "0 0 4 -3"},
		"consecutive-3-out-of-4:F": {"2 0 -2 1", "0 0 2 -1"},
		"parallel(1, 2, 3, 4)":     {"4 -6 4 -1", "0 0 0 1"},
	} {
		expectSignature(t, parse(t, "%s", name), signature.Minimal, want.minimal)
		expectSignature(t, parse(t, "%s", name), signature.Maximal, want.maximal)
	}
	// The table calls these lifetimes T_3:4 and T_2:4, the wrong way round.
	expectSignature(t, parse(t, "3-out-of-4:G"), signature.Samaniego, "0 1 0 0")
	expectSignature(t, parse(t, "2-out-of-4:G"), signature.Samaniego, "0 0 1 0")
}

func TestNavarroProposition21(t *testing.T) {
	const shape, time = 2.0, 0.7
	life, cdf := model.IID(law.Weibull{Shape: shape, Scale: 1}), -math.Expm1(-time*time)
	// area is (1 - F^k) times the mean residual life of k components in parallel.
	area := func(k int) float64 {
		return sum(1, k, func(i int) float64 {
			root := math.Sqrt(float64(i))
			return -power(-1, i) * choose(k, i) * math.SqrtPi / (2 * root) * math.Erfc(root*time)
		})
	}
	eachShortLine(10, func(k, n int) {
		first, second := float64(n-k+1), float64(n-k)
		want := (first*area(k) - second*area(k+1)) / (1 - first*power(cdf, k) + second*power(cdf, k+1))
		expectClose(t, mrlAt(t, lineF(t, k, n), life, time), want, k, n)
	})
}

func TestNavarroProposition31(t *testing.T) {
	eachShortLine(14, func(k, n int) {
		want := make([]float64, n+1)
		want[k-1], want[k] = float64(n-k+1), float64(k-n)
		minimal, maximal := floatSignature(t, lineG(t, k, n), signature.Minimal), floatSignature(t, lineF(t, k, n), signature.Maximal)
		for i := range n {
			expectClose(t, minimal[i], want[i], "minimal", k, n, i+1)
			expectClose(t, maximal[i], want[i], "maximal", k, n, i+1)
		}
	})
}

func TestNavarroCorollary31(t *testing.T) {
	eachShortLine(20, func(k, n int) {
		expectProvedShorter(t, lineG(t, k, n), lineG(t, k, n+1), lifetime.HazardRate, lifetime.MeanResidualLife)
		expectProvedShorter(t, lineF(t, k, n+1), lineF(t, k, n), lifetime.HazardRate, lifetime.MeanResidualLife)
	})
}

// The theorem is for 2k >= n on a line. The paper leaves the other k open.
func TestNavarroTheorem31ForEveryK(t *testing.T) {
	for shape, most := range map[string]int{"linear": 30, "circular": 16} {
		eachLine(most, func(k, n int) {
			if k == n {
				return
			}
			const format = "%s-consecutive-%d-out-of-%d:F"
			a, b := parse(t, format, shape, k, n), parse(t, format, shape, k+1, n)
			expectProvedShorter(t, a, b, lifetime.LikelihoodRatio)
			expectProvedShorter(t, b.Dual(), a.Dual(), lifetime.LikelihoodRatio)
		})
	}
}

func TestNavarroPropositions35And36(t *testing.T) {
	const lambda, late = 2.0, 1e6
	life := model.IID(law.Gamma{Shape: 3, Scale: 1 / lambda}) // whose hazard rises to lambda
	eachLine(7, func(k, n int) {
		for _, c := range []struct {
			system.System
			shortestPath int
		}{{lineG(t, k, n), k}, {lineF(t, k, n), n / k}} {
			want := 1 / (float64(c.shortestPath) * lambda)
			expectClose(t, summaryOf(t, c.System, life).MRLLimit.Float64(), want, c.System)
			expectWithin(t, mrlAt(t, c.System, life, late), want, 2/late*want, c.System, "late")
		}
	})
}

func TestNavarroExample31(t *testing.T) {
	life := UnorderedPair()
	one, series, parallel := lineG(t, 1, 1), lineG(t, 2, 2), lineG(t, 1, 2)
	expectWithin(t, mrlAt(t, one, life, 0), 0.6688, fourDecimals, "one at 0")
	expectClose(t, mrlAt(t, one, life, 1), 0.325, "one at 1")
	expectWithin(t, mrlAt(t, parallel, life, 0), 0.8376, fourDecimals, "parallel at 0")
	expectWithin(t, mrlAt(t, parallel, life, 1), 0.26667, 0.5e-5, "parallel at 1")
	for _, time := range []float64{0, 0.25, 0.9, 1, 1.2, 3} {
		fast := 7 * math.Exp(8-8*time)
		want := (fast + 45) / (10 * (fast + 9))
		if time < 1 {
			want = (15 + 10*time - 12*math.Exp(2*time-2)) / (20 * (1 + time))
		}
		expectClose(t, mrlAt(t, one, life, time), want, "one", time)
		expectClose(t, mrlAt(t, series, life, time), 0.5, "series", time)
	}
}

func TestNavarroExample31HasNoOrder(t *testing.T) {
	one, series, parallel := lineG(t, 1, 1), lineG(t, 2, 2), lineG(t, 1, 2)
	for _, pair := range [][2]system.System{{series, one}, {one, parallel}, {series, parallel}} {
		expectRelation(t, pair[0], pair[1], UnorderedPair(), lifetime.MeanResidualLife, lifetime.Unordered)
		expectRelation(t, pair[0], pair[1], UnorderedPair(), lifetime.Usual, lifetime.Shorter)
	}
}

func TestNavarroExample32(t *testing.T) {
	const lambda = 2.0
	life := exponentials(lambda)
	eachShortLine(10, func(k, n int) {
		expectClose(t, mrlAt(t, lineG(t, k, n), life, 0), float64(n+1)/(float64(k*(k+1))*lambda), k, n)
	})
	expectRelation(t, lineG(t, 3, 6), lineG(t, 2, 2), life, lifetime.MeanResidualLife, lifetime.Unordered)
	expectRelation(t, lineG(t, 3, 6), lineG(t, 2, 2), life, lifetime.HazardRate, lifetime.Unordered)
}

func TestNavarroExample33(t *testing.T) {
	const n, time, late = 5, 0.8, 40
	for _, alpha := range []float64{-0.5, 1} {
		life := exponentials(1).With(model.FGM(alpha))
		for k := 1; k <= n; k++ {
			s := lineG(t, k, n)
			// Only all n components together are dependent.
			a, p := floatSignature(t, s, signature.Minimal), math.Exp(-time)
			want := sum(1, n, func(j int) float64 { return a[j-1] * power(p, j) }) + a[n-1]*alpha*power(p*(1-p), n)
			expectClose(t, reliabilityOf(t, s, life.At(time)), want, alpha, s)
			expectClose(t, mrlAt(t, s, life, late), 1/float64(k), alpha, s, "late")
			expectClose(t, summaryOf(t, s, life).MRLLimit.Float64(), 1/float64(k), alpha, s, "limit")
		}
	}
}

func TestNavarroExample34(t *testing.T) {
	const a, b, late = 0.5, 3.0, 1e6
	life := model.IID(law.Lomax{Shape: 1 / a, Scale: b / a})
	slope := func(s system.System, time float64) float64 { return mrlAt(t, s, life, time) / (a*time + b) }
	eachShortLine(8, func(k, n int) {
		// The ratio for k and k+1 is thus not the (k+1)/k of (3.5), though the paper says that (3.5) "does hold".
		want := 1 / (float64(k) - a)
		expectClose(t, slope(lineG(t, k, k), 2), want, "series", k)
		expectClose(t, slope(lineG(t, k, n), late), want, k, n)
	})
}

func TestNavarroExample35(t *testing.T) {
	const mu = 3.0
	life := exponentials(1 / mu)
	parallelMean := func(k int) float64 {
		return sum(1, k, func(i int) float64 { return -power(-1, i) * choose(k, i) * mu / float64(i) })
	}
	eachShortLine(8, func(k, n int) {
		if shape := summaryOf(t, lineG(t, k, n), life).MRLShape; k < n && shape != lifetime.Decreasing {
			t.Errorf("%v: the mean residual life is %v, want decreasing", lineG(t, k, n), shape)
		}
		if 2*(k-1) >= n {
			expectRelation(t, lineG(t, k, n), lineG(t, k-1, n), life, lifetime.MeanResidualLife, lifetime.Shorter)
		}
		got, limit := summaryOf(t, lineF(t, k, n), life), mu
		if 2*k == n {
			limit = mu / 2 // as Proposition 3.6 has it; the example says mu
		}
		expectClose(t, got.Mean.Float64(), float64(n-k+1)*parallelMean(k)-float64(n-k)*parallelMean(k+1), "mean", k, n)
		expectClose(t, got.MRLLimit.Float64(), limit, "limit", k, n)
	})
}

func TestNavarroFigures1And2(t *testing.T) {
	for k, want := range map[int]lifetime.Shape{3: lifetime.Bathtub, 4: lifetime.Decreasing} {
		s := lineF(t, k, 5)
		for _, lambda := range []float64{2, 3} {
			got := summaryOf(t, s, exponentials(lambda))
			if got.MRLShape != want {
				t.Errorf("%v at the rate %v: the mean residual life is %v, want %v", s, lambda, got.MRLShape, want)
			}
			expectClose(t, got.MRLLimit.Float64(), 1/lambda, s, lambda)
		}
		for time := 0.0; time <= 3; time += 0.25 {
			if upper, lower := mrlAt(t, s, exponentials(2), time), mrlAt(t, s, exponentials(3), time); upper <= lower {
				t.Errorf("%v at %v: %v for the rate 2 is not above %v for the rate 3", s, time, upper, lower)
			}
		}
	}
}

func TestNavarroFigure5(t *testing.T) {
	life := exponentials(2)
	for k := 1; k < 5; k++ {
		above, below := lineG(t, k, 5), lineG(t, k+1, 5)
		expectRelation(t, above, below, life, lifetime.MeanResidualLife, lifetime.Longer)
		for time := 0.0; time <= 3; time += 0.25 {
			if upper, lower := mrlAt(t, above, life, time), mrlAt(t, below, life, time); upper <= lower {
				t.Errorf("at %v: %v for k=%d is not above %v", time, upper, k, lower)
			}
		}
	}
}
