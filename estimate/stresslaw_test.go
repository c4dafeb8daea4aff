package estimate

import (
	"math"
	"slices"
	"testing"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/law"
)

func narrow(components int, change func(float64) float64) Samples {
	samples := Samples{
		[]float64{96, 100, 103, 99, 110, 92, 105, 101},
		[]Group{{components, []float64{118, 124, 109, 131, 121, 127, 115, 112}}},
	}
	for _, sample := range [][]float64{samples.Stress, samples.Groups[0].Strengths} {
		for i, x := range sample {
			sample[i] = change(x)
		}
	}
	return samples
}

func same(x float64) float64 { return x }

func TestOtherLaws(t *testing.T) {
	// The means and variances are exact, and the Weibull value is from survreg and integrate in R.
	normal := math.Erfc(-(119.625-100.75)/math.Sqrt(2*(26.4375+49.984375))) / 2
	for _, c := range []struct {
		system  string
		samples Samples
		law     Family
		want    float64
	}{
		{"1-out-of-1:F", narrow(1, same), Normal, normal},
		{"1-out-of-1:F", narrow(1, func(x float64) float64 { return 1e100 * (x - 105) }), Normal, normal},
		{"1-out-of-1:F", narrow(1, math.Exp), LogNormal, normal},
		{"consecutive-2-out-of-3:F", narrow(3, same), Weibull, 0.995725282073},
		{"consecutive-2-out-of-3:F", narrow(3, func(x float64) float64 { return math.Pow(x, 40) }), Weibull, 0.995725282073},
	} {
		all, err := StressStrength(t.Context(), parse(t, c.system), c.samples, StressOptions{Law: c.law, Resamples: 100})
		if err != nil || len(all.Fits) != 2 || all.Warnings != nil {
			t.Fatalf("%s: got %v, %v", c.law, all, err)
		}
		expect(t, string(c.law), all.Fits[0].Value, c.want, 1e-9)
	}
}

// The laws that the bootstrap draws must bound the true ones as often as the level says, even for five values.
func TestDrawnPlacementsCover(t *testing.T) {
	const repeats, resamples, size = 1000, 99, 5
	for name, standard := range map[Family]law.Law{Normal: law.Normal{SD: 1}, Weibull: law.Weibull{Shape: 1, Scale: 1}} {
		family, random, hits := placedFamilyOf(name), seeded(4), 0.0
		for range repeats {
			sample, ends := make([]float64, size), make([]float64, resamples)
			for i := range sample {
				sample[i] = draw(standard, random)
			}
			fitted, err := family.place(sample, "values")
			if err != nil {
				t.Fatal(err)
			}
			for i := range ends {
				drawn := family.redraw(fitted, size, random)
				ends[i] = drawn.location - drawn.scale // which is -1 in truth
			}
			slices.Sort(ends)
			if ends[4] < -1 && -1 < ends[94] {
				hits++
			}
		}
		expect(t, "coverage of "+string(name), number(hits/repeats), 0.9, 0.035)
	}
}

func TestWarnsOfTheWrongLaw(t *testing.T) {
	s, random := parse(t, "1-out-of-1:F"), seeded(5)
	apart := Samples{slices.Repeat([]float64{100, 101}, 20), []Group{{1, slices.Repeat([]float64{120, 121}, 20)}}}
	fitting := Samples{exponentials(1, 30, random), []Group{{1, exponentials(1e-5, 30, random)}}}
	for _, c := range []struct {
		samples Samples
		method  Method
		warns   bool
	}{{narrow(1, same), "", true}, {narrow(1, same), MLE, true}, {apart, "", true}, {fitting, "", false}} {
		all, err := StressStrength(t.Context(), s, c.samples, StressOptions{Method: c.method})
		if err != nil || (all.Warnings != nil) != c.warns {
			t.Errorf("got %v, %v", all, err)
		}
	}
}

func TestSamplesThatALawCannotFit(t *testing.T) {
	for _, c := range []struct {
		samples Samples
		options StressOptions
	}{
		{narrow(1, func(x float64) float64 { return x - 100 }), StressOptions{Law: Weibull, Method: MLE}},
		{narrow(1, func(float64) float64 { return 7 }), StressOptions{Law: Normal, Method: MLE}},
		{narrow(1, same), StressOptions{Law: Normal, Method: MVU}},
		{narrow(1, same), StressOptions{Law: Gamma}},
	} {
		if _, err := StressStrength(t.Context(), parse(t, "1-out-of-1:F"), c.samples, c.options); !errs.IsInput(err) {
			t.Errorf("%v: got %v", c.options, err)
		}
	}
}

func TestBootstrapSteps(t *testing.T) {
	s := parse(t, "5-within-10-out-of-1000:F")
	samples := Samples{[]float64{1, 2}, []Group{{500, []float64{9, 20}}, {500, []float64{30, 8}}}}
	all, err := StressStrength(t.Context(), s, samples, StressOptions{Method: MLE})
	if err != nil || all.Fits[0].HasInterval {
		t.Errorf("by default the interval alone is left out: got %v, %v", all, err)
	}
	if _, err := StressStrength(t.Context(), s, samples, StressOptions{Resamples: 1e6}); !errs.IsLimit(err) {
		t.Errorf("got %v", err)
	}
}
