package estimate

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/consec/consec"
	"github.com/consec/consec/internal/base/errs"
)

func exponentials(rate float64, size int, random *rand.Rand) []float64 {
	sample := make([]float64, size)
	for i := range sample {
		sample[i] = random.ExpFloat64() / rate
	}
	return sample
}

func TestStressIntervalsCover(t *testing.T) {
	const repeats, size = 400, 40
	s, random := parse(t, "consecutive-2-out-of-3:G"), seeded(8)
	for truth, groups := range map[float64]func() []Group{
		0.6: func() []Group { return []Group{{3, exponentials(2, size, random)}} },
		4.0/8 + 4.0/9 - 4.0/11: func() []Group {
			return []Group{{2, exponentials(2, size, random)}, {1, exponentials(3, size-10, random)}}
		},
	} {
		random = seeded(8)
		hits := map[Method]float64{MLE: 0, MVU: 0, Nonparametric: 0}
		for i := range repeats {
			all, err := StressStrength(t.Context(), s, Samples{exponentials(4, size+10, random), groups()}, StressOptions{Resamples: 199, Seed: uint64(i)})
			if err != nil {
				t.Fatal(err)
			}
			for _, fit := range all.Fits {
				if covers(fit.Estimate, truth) {
					hits[fit.Method]++
				}
			}
		}
		for method, hit := range hits {
			expect(t, fmt.Sprint("coverage of ", method), number(hit/repeats), 0.95, 0.035)
		}
	}
}

// A series system of n has the reliability 1/(1 + n·ratio), and with one value
// in each sample the estimated ratio over the true one is u/(1-u) for a uniform u.
func TestExactInterval(t *testing.T) {
	for _, n := range []int{4, 1_000_000} {
		samples := Samples{[]float64{1}, []Group{{n, []float64{8}}}}
		all, err := StressStrength(t.Context(), parse(t, fmt.Sprintf("1-out-of-%d:F", n)), samples, StressOptions{Level: 0.9})
		if err != nil || len(all.Fits) != 1 || len(all.Failures) != 2 {
			t.Fatalf("got %v, %v", all, err)
		}
		load := float64(n) / 8
		expect(t, "estimate", all.Fits[0].Value, 1/(1+load), 1e-8)
		expect(t, "lower", all.Fits[0].Lower, 1/(1+load*19), 1e-8)
		expect(t, "upper", all.Fits[0].Upper, 1/(1+load/19), 1e-8)
	}
}

func TestLargeSamples(t *testing.T) {
	const size = 200_000
	random := seeded(9)
	samples := Samples{exponentials(1, size, random), []Group{{1, exponentials(1, size, random)}}}
	all, err := StressStrength(t.Context(), parse(t, single), samples, StressOptions{Resamples: 100})
	if err != nil || len(all.Fits) != 3 {
		t.Fatalf("got %v, %v", all, err)
	}
	mle := all.Fits[0]
	expect(t, "width", number(mle.Upper.Float64()-mle.Lower.Float64()), 2*1.959964*math.Sqrt(2.0/size)/4, 1e-4)
	expect(t, "mvu", all.Fits[1].Value, mle.Value.Float64(), 1e-6)
	expect(t, "nonparametric", all.Fits[2].Value, mle.Value.Float64(), 0.005)
}

func TestBootstrapIsTheSameOnAnyThreads(t *testing.T) {
	s, random := parse(t, line), seeded(10)
	samples := Samples{exponentials(4, 9, random), []Group{{2, exponentials(2, 8, random)}, {3, exponentials(3, 7, random)}}}
	one, err := StressStrength(consec.WithThreads(t.Context(), 1), s, samples, StressOptions{})
	if many, _ := StressStrength(t.Context(), s, samples, StressOptions{}); err != nil || !reflect.DeepEqual(one, many) {
		t.Errorf("got %v, %v, and %v", one, err, many)
	}
}

func TestSamplesThatDoNotOverlap(t *testing.T) {
	all, err := StressStrength(t.Context(), parse(t, line), Samples{[]float64{-1, 2}, []Group{{5, []float64{3, 4, 5, 6, 7}}}}, StressOptions{})
	if err != nil || len(all.Fits) != 1 || all.Fits[0].Value.Float64() != 1 || all.Fits[0].HasInterval {
		t.Errorf("got %v, %v", all, err)
	}
}

func TestStressRefusals(t *testing.T) {
	some := []float64{1, 2, 3}
	for _, c := range []struct {
		samples Samples
		options StressOptions
		want    string
	}{
		{Samples{some, nil}, StressOptions{}, "0 components"},
		{Samples{some, []Group{{2, some}, {2, some}}}, StressOptions{}, "4 components"},
		{Samples{some, []Group{{6, some}, {-1, some}}}, StressOptions{}, "-1"},
		{Samples{nil, []Group{{5, some}}}, StressOptions{}, "no stresses"},
		{Samples{some, []Group{{5, []float64{1, math.NaN()}}}}, StressOptions{}, "value 2 of the strengths"},
		{Samples{some, []Group{{5, some}}}, StressOptions{Method: Nonparametric}, "3 strengths for 5 components"},
		{Samples{some, []Group{{5, some}}}, StressOptions{Method: Moments}, "mle, mvu, nonparametric"},
		{Samples{some, []Group{{5, some}}}, StressOptions{Resamples: 3}, "at least 100"},
	} {
		if _, err := StressStrength(t.Context(), parse(t, line), c.samples, c.options); !errs.IsInput(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v: got %v, want %q", c.samples, err, c.want)
		}
	}
}
