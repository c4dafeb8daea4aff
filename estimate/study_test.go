package estimate

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/consec/consec"
	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/law"
	"github.com/consec/consec/model"
)

func mustStudy(t *testing.T, text string, component law.Law, options StudyOptions) []StudyRow {
	t.Helper()
	study, err := StudyLife(t.Context(), parse(t, text), component, options)
	if err != nil {
		t.Fatal(err)
	}
	return study.Rows
}

// Aki and Hirano (1996), Tables 1 and 3. The second has a million repeats.
func TestAkiAndHiranoTables(t *testing.T) {
	const repeats = 10_000
	for _, c := range []struct {
		k, n                                int
		asymptotic, information, efficiency float64
		means, variances                    []float64
	}{
		{2, 4, 13.0 / 25, 1.924683, 0.999165, []float64{1.054876, 1.026671, 1.017747}, []float64{0.064066, 0.028729, 0.018592}},
		{2, 5, 11.0 / 21, 1.921233, 0.993680, []float64{1.055115, 1.026638, 1.017793}, []float64{0.063852, 0.028865, 0.018623}},
		{3, 5, 31.0 / 64, 2.206517, 0.935645, []float64{1.048967, 1.024190, 1.016042}, []float64{0.054820, 0.025702, 0.016801}},
		{2, 10, 116784.0 / 267289, 2.292570, 0.998332, []float64{1.045644, 1.022090, 1.014673}, []float64{0.052803, 0.023969, 0.015453}},
		{3, 10, 6401.0 / 20480, 3.203936, 0.998616, []float64{1.032516, 1.015980, 1.010493}, []float64{0.035400, 0.016641, 0.010869}},
		{4, 10, 3641.0 / 13467, 3.739892, 0.988988, nil, nil},
		{5, 10, 61.0 / 261, 4.308889, 0.992991, []float64{1.023943, 1.011847, 1.007628}, []float64{0.025398, 0.012180, 0.008001}},
	} {
		name := fmt.Sprintf("consecutive-%d-out-of-%d:F", c.k, c.n)
		rows := mustStudy(t, name, law.Exponential{Rate: 1}, StudyOptions{Sizes: []int{10, 20, 30}, Repeats: repeats, Method: Moments})
		expect(t, name+" asymptotic variance", rows[0].AsymptoticVariance, c.asymptotic, 1e-9)
		expect(t, name+" information", rows[0].FisherInformation, c.information, 1e-6)
		expect(t, name+" efficiency", rows[0].Efficiency, c.efficiency, 1e-6)
		for i, mean := range c.means {
			expect(t, name+" mean", rows[i].Mean, mean, 4*math.Sqrt(c.variances[i]/repeats))
			expect(t, name+" variance", rows[i].Variance, c.variances[i], 4*math.Sqrt(4.0/repeats))
		}
	}
}

func TestInformationAgainstClosedForms(t *testing.T) {
	const euler, zeta2 = 0.57721566490153286, math.Pi * math.Pi / 6
	const trigamma2 = zeta2 - 1
	for component, want := range map[law.Law][2]float64{
		law.Weibull{Shape: 3, Scale: 1e6}:                           {9 / zeta2, 1e12 / 9 * (1 + (1-euler)*(1-euler)/zeta2)},
		law.Gamma{Shape: 2, Scale: 5}:                               {2 / (2*trigamma2 - 1), 25 * trigamma2 / (2*trigamma2 - 1)},
		law.Lomax{Shape: 2, Scale: 3}:                               {4 * 9, 9 * 9 * 4 / 2},
		law.Shifted{Law: law.LogNormal{Mu: -4, Sigma: 0.5}, By: 10}: {0.25, 0.125},
	} {
		for i, row := range mustStudy(t, single, component, StudyOptions{Sizes: []int{200}, Repeats: 4, Method: MLE}) {
			expect(t, fmt.Sprint(component, " ", row.Parameter), row.AsymptoticVariance, want[i], 1e-8)
			expect(t, fmt.Sprint(component, " ", row.Parameter), row.FisherInformation, 1/want[i], 1e-8)
		}
	}
}

func TestAsymptoticVariancesAgainstSimulation(t *testing.T) {
	const size = 300
	for component, options := range map[law.Law]StudyOptions{
		law.Weibull{Shape: 1.5, Scale: 10}: {Sizes: []int{size}, Repeats: 600},
		law.Pareto{Shape: 40, Scale: 2}:    {Sizes: []int{size}, Repeats: 600, Method: Moments},
	} {
		for _, row := range mustStudy(t, line, component, options) {
			what := fmt.Sprint(component, " ", row.Method, " ", row.Parameter)
			expect(t, what, row.AsymptoticVariance, size*row.Variance.Float64(), 0.2)
			expect(t, what, row.Mean, row.True.Float64(), 0.02)
		}
	}
}

func TestStudyCountsSamplesWithoutAnEstimate(t *testing.T) {
	s, options := parse(t, line), StudyOptions{Sizes: []int{10}, Repeats: 60, Seed: 3}
	study, err := StudyLife(t.Context(), s, law.Lomax{Shape: 2, Scale: 1}, options)
	if err != nil || len(study.Notes) != 1 || !strings.Contains(study.Notes[0], fmt.Sprint(60-study.Rows[0].Repeats, " of 60")) {
		t.Fatalf("got %v, %v", study, err)
	}
	if alone, _ := StudyLife(consec.WithThreads(t.Context(), 1), s, law.Lomax{Shape: 2, Scale: 1}, options); !reflect.DeepEqual(alone, study) {
		t.Errorf("one thread gives %v, and more give %v", alone, study)
	}
}

func TestStudyRefusals(t *testing.T) {
	s, weibull := parse(t, line), law.Weibull{Shape: 1, Scale: 1}
	for _, c := range []struct {
		component law.Law
		options   StudyOptions
		is        func(error) bool
	}{
		{weibull, StudyOptions{}, errs.IsInput},
		{weibull, StudyOptions{Sizes: []int{1}}, errs.IsInput},
		{weibull, StudyOptions{Sizes: []int{5}, Repeats: 1}, errs.IsInput},
		{weibull, StudyOptions{Sizes: []int{5}, Method: MVU}, errs.IsInput},
		{nil, StudyOptions{Sizes: []int{5}}, errs.IsInput},
		{law.Uniform{Min: 0, Max: 1}, StudyOptions{Sizes: []int{5}}, errs.IsInput},
		{weibull, StudyOptions{Sizes: []int{MaxSampleSize + 1}}, errs.IsLimit},
		{weibull, StudyOptions{Sizes: []int{1000}, Repeats: 1e9}, errs.IsLimit},
	} {
		if _, err := StudyLife(t.Context(), s, c.component, c.options); !c.is(err) {
			t.Errorf("%v, %v: got %v", c.component, c.options, err)
		}
	}
}

// Eryılmaz (2008), Tables 1 to 5, which have 5,000 repeats.
func TestEryilmazTables(t *testing.T) {
	const three, two, four, threeOfFour = "consecutive-2-out-of-3:G", "consecutive-1-out-of-2:G", "consecutive-2-out-of-4:G", "consecutive-3-out-of-4:G"
	const repeats = 10_000
	type cell struct{ mean, mse float64 }
	for _, c := range []struct {
		system                  string
		size                    int
		stress, first, second   float64
		truth                   float64
		mvu, mle, nonparametric cell
	}{
		{three, 10, 4, 2, 3, 0.5808, cell{0.5796, 0.01250}, cell{0.5793, 0.01170}, cell{}},
		{three, 10, 4, 2, 2, 0.6000, cell{0.5973, 0.01210}, cell{0.5972, 0.01120}, cell{}},
		{three, 10, 3, 1, 2, 0.6714, cell{0.6712, 0.01110}, cell{0.6660, 0.01020}, cell{}},
		{three, 10, 4, 1, 2, 0.7381, cell{0.7391, 0.00868}, cell{0.7288, 0.00841}, cell{}},
		{three, 10, 10, 1, 2, 0.8883, cell{0.8888, 0.00245}, cell{0.8795, 0.00262}, cell{}},
		{three, 10, 20, 2, 1, 0.9029, cell{0.9034, 0.00179}, cell{0.8954, 0.00201}, cell{}},
		{three, 20, 4, 2, 3, 0.5808, cell{0.5807, 0.00636}, cell{0.5793, 0.00611}, cell{}},
		{three, 20, 4, 2, 2, 0.6000, cell{0.5995, 0.00582}, cell{0.5975, 0.00589}, cell{}},
		{three, 20, 3, 1, 2, 0.6714, cell{0.6701, 0.00513}, cell{0.6668, 0.00495}, cell{}},
		{three, 20, 4, 1, 2, 0.7381, cell{0.7381, 0.00410}, cell{0.7335, 0.00402}, cell{}},
		{three, 20, 10, 1, 2, 0.8883, cell{0.8882, 0.00115}, cell{0.8840, 0.00120}, cell{}},
		{three, 20, 20, 2, 1, 0.9029, cell{0.9033, 0.00086}, cell{0.8988, 0.00089}, cell{}},
		{two, 5, 10, 1, 1, 0.9848, cell{0.9844, 0.00059}, cell{0.9735, 0.00119}, cell{}},
		{two, 5, 8, 1, 1, 0.9778, cell{0.9779, 0.00097}, cell{0.9640, 0.00180}, cell{}},
		{two, 5, 5, 1, 1, 0.9524, cell{0.9528, 0.00384}, cell{0.9318, 0.00508}, cell{}},
		{two, 5, 5, 2, 2, 0.8730, cell{0.8733, 0.01396}, cell{0.8451, 0.01391}, cell{}},
		{four, 20, 5, 3, 3, 0.6494, cell{}, cell{}, cell{0.6488, 0.0113}},
		{four, 20, 10, 2, 2, 0.8929, cell{}, cell{}, cell{0.8926, 0.0044}},
		{four, 20, 10, 1, 1, 0.9615, cell{}, cell{}, cell{0.9606, 0.0012}},
		{threeOfFour, 20, 5, 3, 3, 0.4202, cell{}, cell{}, cell{0.4182, 0.0125}},
		{threeOfFour, 20, 10, 2, 2, 0.6944, cell{}, cell{}, cell{0.6920, 0.0128}},
		{threeOfFour, 20, 10, 1, 1, 0.8242, cell{}, cell{}, cell{0.8265, 0.0083}},
	} {
		s := parse(t, c.system)
		groups := []model.Group{{Count: s.Size(), Law: law.Exponential{Rate: c.first}}}
		if c.system == three {
			groups = []model.Group{{Count: 2, Law: law.Exponential{Rate: c.first}}, {Count: 1, Law: law.Exponential{Rate: c.second}}}
		}
		for method, want := range map[Method]cell{MVU: c.mvu, MLE: c.mle, Nonparametric: c.nonparametric} {
			if want == (cell{}) {
				continue
			}
			study, err := StudyStress(t.Context(), s, law.Exponential{Rate: c.stress}, groups, StudyOptions{Sizes: []int{c.size}, Repeats: repeats, Method: method})
			if err != nil {
				t.Fatal(err)
			}
			row, what := study.Rows[0], fmt.Sprint(c.system, " ", c.size, c.stress, c.first, c.second, " ", method)
			expect(t, what+" truth", row.True, c.truth, 0.00005/c.truth)
			expect(t, what+" mean", row.Mean, want.mean, 3.5*math.Sqrt(want.mse/5000+want.mse/repeats)/want.mean)
			// Estimates near 1 are skewed, and their squared errors vary the more.
			tolerance := 0.1
			if c.truth > 0.95 {
				tolerance = 0.25
			}
			expect(t, what+" mse", row.MSE, want.mse, tolerance)
			if method != MLE {
				expect(t, what+" is unbiased", row.Mean, row.True.Float64(), 3.5*math.Sqrt(want.mse/repeats)/c.truth)
			}
		}
	}
}

func TestStudyOfOtherLaws(t *testing.T) {
	groups := []model.Group{{Count: 2, Law: law.Normal{Mean: 5, SD: 1}}, {Count: 3, Law: law.Uniform{Min: 2, Max: 7}}}
	study, err := StudyStress(t.Context(), parse(t, line), law.Normal{Mean: 4, SD: 1}, groups, StudyOptions{Sizes: []int{2, 4}})
	if err != nil || len(study.Rows) != 1 || study.Rows[0].Size != 4 || study.Rows[0].Method != Nonparametric {
		t.Fatalf("got %v, %v", study, err)
	}
	row := study.Rows[0]
	expect(t, "the mean", row.Mean, row.True.Float64(), 3.5*math.Sqrt(row.Variance.Float64()/DefaultRepeats)/row.True.Float64())
}
