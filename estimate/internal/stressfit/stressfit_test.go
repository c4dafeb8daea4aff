package stressfit

import (
	"math"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/numeric"
)

// twoInARow works when two neighbours do. A bit of the state is set for a working component.
func twoInARow(state uint) bool { return state&(state>>1) != 0 }

func enumerate(sizes ...int) Counts {
	counts, n, cells := Counts{Sizes: sizes}, 0, 1
	for _, size := range sizes {
		n, cells = n+size, cells*(size+1)
	}
	for range cells {
		counts.Working = append(counts.Working, new(big.Int))
	}
	for state := range uint(1) << n {
		index, rest := 0, state
		for _, size := range sizes {
			index, rest = index*(size+1)+size-bits.OnesCount(rest&(1<<size-1)), rest>>size
		}
		if twoInARow(state) {
			counts.Working[index].Add(counts.Working[index], big.NewInt(1))
		}
	}
	return counts
}

// atLeast counts a system that needs k of n components.
func atLeast(k, n int) Counts {
	working := numeric.Binomials(n)
	for _, count := range working[n-k+1:] {
		count.SetInt64(0)
	}
	return Counts{[]int{n}, working}
}

func mustSeries(t *testing.T, counts Counts) *Series {
	t.Helper()
	s, err := NewSeries(t.Context(), counts)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func check(t *testing.T, got numeric.Wide, err error, want numeric.Wide) {
	t.Helper()
	if err != nil || !(math.Abs(got.Div(want).Float()-1) < 1e-12) {
		t.Errorf("got %v, %v, want %v", got, err, want)
	}
}

func TestReliability(t *testing.T) {
	// Example 2.2 of Eryılmaz (2008).
	got, err := mustSeries(t, enumerate(2, 1)).Reliability(t.Context(), []float64{0.5, 0.75})
	check(t, got, err, numeric.From(1/2.0+1/2.25-1/2.75))

	// The stress must come after each of the first n-k+1 failures for the system to fail.
	for _, rate := range []float64{0.3, 1e-3, 1e40} {
		const k, n = 150, 400
		fails := numeric.One()
		for alive := k; alive <= n; alive++ {
			total := numeric.From(rate).Times(float64(alive))
			fails = fails.Mul(total).Div(total.Add(numeric.One()))
		}
		got, err := mustSeries(t, atLeast(k, n)).Reliability(t.Context(), []float64{rate})
		if rate > 1 {
			want := 0.0
			for alive := k; alive <= n; alive++ {
				want += 1 / (rate * float64(alive))
			}
			check(t, got, err, numeric.From(want))
		} else {
			check(t, got.Complement(), err, fails)
		}
	}
}

// exactUnbiased integrates the polynomial of Theorem 3.1 term by term, in rationals.
func exactUnbiased(s *Series, totals Totals) numeric.Wide {
	total := new(big.Rat)
	for _, term := range s.terms {
		polynomial, end := []*big.Rat{big.NewRat(int64(totals.Stresses-1), 1)}, big.NewRat(1, 1)
		times := func(slope *big.Rat, power int) {
			if slope.Sign() > 0 && new(big.Rat).Inv(slope).Cmp(end) < 0 {
				end.Inv(slope)
			}
			for range power {
				polynomial = append(polynomial, new(big.Rat))
				for i := len(polynomial) - 1; i > 0; i-- {
					polynomial[i].Sub(polynomial[i], new(big.Rat).Mul(slope, polynomial[i-1]))
				}
			}
		}
		times(big.NewRat(1, 1), totals.Stresses-2)
		for g, count := range term.components {
			slope := new(big.Rat).SetFloat64(totals.Ratios[g])
			times(slope.Mul(slope, big.NewRat(int64(count), 1)), totals.Strengths[g]-1)
		}
		integral := new(big.Rat)
		for i, coefficient := range slices.Backward(polynomial) {
			integral.Add(integral, coefficient.Quo(coefficient, big.NewRat(int64(i+1), 1))).Mul(integral, end)
		}
		total.Add(total, integral.Mul(integral, new(big.Rat).SetInt(term.coefficient)))
	}
	return numeric.FromRat(total)
}

func TestUnbiasedAgainstRationals(t *testing.T) {
	for _, c := range []struct {
		counts Counts
		totals Totals
	}{
		{enumerate(2, 1), Totals{10, []int{10, 10}, []float64{0.25, 1.5}}},
		{enumerate(2, 1), Totals{2, []int{2, 2}, []float64{0.5, 1}}},
		{enumerate(3, 2, 4), Totals{7, []int{3, 9, 5}, []float64{0.125, 3, 0.5}}},
		{enumerate(4), Totals{150, []int{160}, []float64{0.375}}},
		{enumerate(2, 2), Totals{90, []int{70, 60}, []float64{0.5, 0.4375}}},
		{atLeast(40, 100), Totals{12, []int{30}, []float64{0.03125}}},
	} {
		s := mustSeries(t, c.counts)
		got, err := s.Unbiased(t.Context(), c.totals)
		check(t, got, err, exactUnbiased(s, c.totals))
	}
}

func TestUnbiasedNearsTheLikelihoodEstimate(t *testing.T) {
	s, totals := mustSeries(t, atLeast(100, 200)), Totals{1e6, []int{2e6}, []float64{0.3}}
	unbiased, err := s.Unbiased(t.Context(), totals)
	likeliest, _ := s.Reliability(t.Context(), totals.Rates())
	if gap := unbiased.Sub(likeliest).Abs().Float(); err != nil || gap > 1e-6 {
		t.Errorf("got %v, %v, against %v", unbiased, err, likeliest)
	}
}

func TestRefusals(t *testing.T) {
	for _, samples := range []Samples{
		{[]float64{1, -1}, [][]float64{{1}}},
		{[]float64{1}, [][]float64{{0, 0}}},
		{[]float64{1e300}, [][]float64{{1e-300}}},
	} {
		if _, err := TotalsOf(samples); !errs.IsInput(err) {
			t.Errorf("%v: got %v", samples, err)
		}
	}
	if _, err := mustSeries(t, enumerate(2)).Unbiased(t.Context(), Totals{1, []int{5}, []float64{1}}); !errs.IsInput(err) {
		t.Errorf("one stress: got %v", err)
	}
	if _, err := mustSeries(t, atLeast(2000, 4000)).Unbiased(t.Context(), Totals{1e6, []int{1e6}, []float64{1}}); !errs.IsLimit(err) {
		t.Errorf("a large system: got %v", err)
	}
}

// listSystems tries every way to fill the places with distinct strengths of their groups.
func listSystems(stress float64, places []int, strengths [][]float64, state uint) (working, all int) {
	if len(places) == 0 {
		if twoInARow(state) {
			return 1, 1
		}
		return 0, 1
	}
	for i, strength := range strengths[places[0]] {
		rest, next := slices.Clone(strengths), state<<1
		rest[places[0]] = slices.Delete(slices.Clone(rest[places[0]]), i, i+1)
		if strength > stress {
			next++
		}
		w, a := listSystems(stress, places[1:], rest, next)
		working, all = working+w, all+a
	}
	return working, all
}

func TestNonparametricAgainstListing(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	tied := func(size int) (sample []float64) {
		for range size {
			sample = append(sample, float64(random.IntN(8)-2))
		}
		return sample
	}
	for _, sizes := range [][]int{{4}, {2, 1}, {1, 3}, {2, 1, 2}} {
		samples := Samples{Stress: tied(9)}
		var places, observed []int
		for g, size := range sizes {
			observed = append(observed, size+random.IntN(4))
			samples.Strengths, places = append(samples.Strengths, tied(observed[g])), append(places, slices.Repeat([]int{g}, size)...)
		}
		want := 0.0
		for _, stress := range samples.Stress {
			working, all := listSystems(stress, places, samples.Strengths, 0)
			want += float64(working) / float64(all) / 9
		}
		u := NewNonparametric(enumerate(sizes...), observed)
		for range 2 {
			got, err := u.Estimate(t.Context(), RanksOf(samples))
			check(t, numeric.From(got), err, numeric.From(want))
			u.known = nil
		}
	}
}
