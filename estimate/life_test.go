package estimate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/mat"

	"github.com/consec/consec"
	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/law"
	"github.com/consec/consec/system"
)

const single, line = "1-out-of-1:F", "consecutive-2-out-of-5:F"

func parse(t testing.TB, text string) system.System {
	t.Helper()
	s, err := system.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func tryFit(t testing.TB, text string, records []Record, candidate string, options LifeOptions) (Fit, error) {
	t.Helper()
	c, err := ParseCandidate(candidate)
	if err != nil {
		return Fit{}, err
	}
	return Life(t.Context(), parse(t, text), records, c, options)
}

func mustFit(t testing.TB, text string, records []Record, candidate string, options LifeOptions) Fit {
	t.Helper()
	fit, err := tryFit(t, text, records, candidate, options)
	if err != nil {
		t.Fatalf("%s, %s: %v", text, candidate, err)
	}
	return fit
}

func expect(t *testing.T, what string, got consec.Number, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got.Float64()-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func failures(times ...float64) (records []Record) {
	for _, t := range times {
		records = append(records, FailedAt(t))
	}
	return records
}

// runFailures simulates consecutive-k-out-of-n:F by its definition.
func runFailures(k, n int, component law.Law, size int, random *rand.Rand) (records []Record) {
	lives := make([]float64, n)
	for range size {
		for i := range lives {
			lives[i] = draw(component, random)
		}
		life := math.Inf(1)
		for i := range n - k + 1 {
			life = min(life, slices.Max(lives[i:i+k]))
		}
		records = append(records, FailedAt(life))
	}
	return records
}

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 7)) }

func suspendAt(end float64, records []Record) []Record {
	for i, r := range records {
		if r.To > end {
			records[i] = SuspendedAt(end)
		}
	}
	return records
}

// The example of the NIST/SEMATECH e-Handbook, section 8.4.1.3.
func nist() []Record {
	return append(failures(54, 187, 216, 240, 244, 335, 361, 373, 375, 386), SuspendedAt(500).Times(10))
}

func TestOrdinaryLifeData(t *testing.T) {
	for _, c := range []struct {
		records                        []Record
		shape, shapeSE, scale, scaleSE float64
	}{
		{nist(), 1.720797260801357, 0.502150603, 606.52755800357209, 124.910656},
		{[]Record{FailedAt(2), FailedAt(8).Times(9), FailedAt(9).Times(5), FailedAt(20).Times(10), SuspendedAt(20).Times(75)},
			1.8093642917072449, 0.347902574, 40.072452278406984, 7.12284212},
		{[]Record{FailedBetween(1, 10), FailedBetween(10, 100), FailedBetween(100, 1000)}, 0.65305590288601915, 0.355909006, 73.393135865845848, 76.4229085},
	} {
		for _, unit := range []float64{1, 1e-3, 1e9, 1e-200} {
			records := slices.Clone(c.records)
			for i, r := range records {
				records[i] = FailedBetween(r.From*unit, r.To*unit).Times(r.Count)
			}
			p := mustFit(t, single, records, "weibull", LifeOptions{}).Parameters
			expect(t, "shape", p[0].Value, c.shape, 1e-7)
			expect(t, "se of the shape", p[0].SE, c.shapeSE, 2e-5)
			expect(t, "scale", p[1].Value, c.scale*unit, 1e-7)
			expect(t, "se of the scale", p[1].SE, c.scaleSE*unit, 2e-5)
		}
	}
}

// With exponential components in series, everything has a closed form.
func TestExponentialSeries(t *testing.T) {
	const n, exposure, z = 1e6, 7771, 1.6448536269514722
	fit := mustFit(t, "1-out-of-1000000:F", nist(), "exponential", LifeOptions{Level: 0.9, Times: []float64{100, 1e6, 0}, BLives: []float64{10}})
	rate, spread := 10.0/exposure, math.Exp(z/math.Sqrt(10))
	expect(t, "rate", fit.Parameters[0].Value, rate/n, 1e-7)
	expect(t, "its se", fit.Parameters[0].SE, rate/n/math.Sqrt(10), 1e-5)
	expect(t, "its upper bound", fit.Parameters[0].Upper, rate/n*spread, 1e-5)
	expect(t, "AIC", number(fit.AIC), 2-20*(math.Log(rate)-1), 1e-10)
	expect(t, "R(100)", fit.Reliability[0].Value, math.Exp(-100*rate), 1e-7)
	expect(t, "its se", fit.Reliability[0].SE, math.Exp(-100*rate)*100*rate/math.Sqrt(10), 1e-5)
	expect(t, "its lower bound", fit.Reliability[0].Lower, math.Exp(-100*rate*spread), 1e-5)
	expect(t, "log R(1e6)", number(fit.Reliability[1].Value.Log()), -1e6*rate, 1e-7)
	expect(t, "R(0)", fit.Reliability[2].Value, 1, 0)
	expect(t, "b10", fit.BLives[0].Value, -math.Log(0.9)/rate, 1e-7)
	expect(t, "its lower bound", fit.BLives[0].Lower, -math.Log(0.9)/rate/spread, 1e-5)

	atZero := mustFit(t, "1-out-of-3:F", failures(0, 1, 5), "exponential", LifeOptions{})
	expect(t, "rate with a failure at 0", atZero.Parameters[0].Value, 1.0/6, 1e-7)
}

// lineLogLikelihood uses the polynomial of consecutive-2-out-of-5:F.
func lineLogLikelihood(component law.Law, records []Record) (sum float64) {
	survival := func(t float64) float64 {
		p := math.Exp(component.At(t).LogSurvival)
		return p * p * (1 + p*(3+p*(-4+p)))
	}
	for _, r := range records {
		chance := survival(r.From) - survival(r.To)
		if at := component.At(r.From); r.From == r.To {
			p := math.Exp(at.LogSurvival)
			chance = p * p * (2 + p*(9+p*(-16+5*p))) * math.Exp(at.LogHazard)
		}
		sum += float64(r.Count) * math.Log(chance)
	}
	return sum
}

func eachLaw() []law.Law {
	return []law.Law{law.Exponential{Rate: 0.5}, law.Weibull{Shape: 1.7, Scale: 3}, law.Gamma{Shape: 0.6, Scale: 4},
		law.LogNormal{Mu: 0.8, Sigma: 1.2}, law.Lomax{Shape: 0.8, Scale: 2}, law.Pareto{Shape: 0.7, Scale: 0.5}}
}

// mixedRecords has every kind of record, with narrow intervals among them.
func mixedRecords(component law.Law, random *rand.Rand) []Record {
	records := suspendAt(6, runFailures(2, 5, component, 200, random))
	for i, r := range records {
		switch {
		case r.From != r.To:
		case i%5 == 0:
			records[i] = FailedBetween(math.Floor(r.To), math.Ceil(r.To))
		case i%5 == 1:
			records[i] = FailedBetween(r.To, r.To*1.001).Times(2)
		}
	}
	return records
}

func TestMaximumAgainstThePolynomial(t *testing.T) {
	fivePoint := fd.Formula{Derivative: 1, Step: 1, Stencil: []fd.Point{
		{Loc: -2, Coeff: 1.0 / 12}, {Loc: -1, Coeff: -8.0 / 12}, {Loc: 1, Coeff: 8.0 / 12}, {Loc: 2, Coeff: -1.0 / 12}}}
	for _, component := range eachLaw() {
		family, _, _, _ := familyOf(component)
		records := mixedRecords(component, seeded(1))
		fit := mustFit(t, line, records, string(family), LifeOptions{})
		_, found, _, _ := familyOf(fit.Law)
		size := len(fit.Parameters)
		f := func(logFactors []float64) float64 {
			v := values{found.shape * math.Exp(logFactors[0]), found.scale * math.Exp(logFactors[size-1])}
			return lineLogLikelihood(family.law(v), records)
		}
		origin, step := make([]float64, size), 1e-3
		if family == Pareto {
			step = 2e-5 // it must stay below the first failure
		}
		expect(t, "log-likelihood", number(fit.LogLikelihood), f(origin), 1e-10)
		var hessian mat.SymDense
		var inverse mat.Dense
		var move mat.VecDense
		fd.Hessian(&hessian, f, origin, &fd.Settings{Formula: fd.Central, Step: step})
		if err := inverse.Inverse(&hessian); err != nil {
			t.Fatal(err)
		}
		move.MulVec(&inverse, mat.NewVecDense(size, fd.Gradient(nil, f, origin, &fd.Settings{Formula: fivePoint, Step: step})))
		if distance := mat.Norm(&move, 2); !(distance < 1e-7) {
			t.Errorf("%v is %v from the maximum", fit.Law, distance)
		}
		for _, p := range fit.Parameters {
			i := 0
			if p.Name == family.scaleName() {
				i = size - 1
			}
			if family != Pareto || p.Name != Scale {
				expect(t, fmt.Sprint("se of ", family, " ", p.Name), p.SE, p.Value.Float64()*math.Sqrt(-inverse.At(i, i)), 1e-4)
			}
		}
	}
}

func TestFixingAParameterAtItsEstimateChangesNothing(t *testing.T) {
	for _, component := range eachLaw() {
		family, _, _, _ := familyOf(component)
		records := mixedRecords(component, seeded(2))
		free := mustFit(t, line, records, string(family), LifeOptions{})
		for i, held := range free.Parameters {
			fit := mustFit(t, line, records, fmt.Sprintf("%s(%s=%v)", family, held.Name, held.Value), LifeOptions{})
			for j, p := range fit.Parameters {
				expect(t, fmt.Sprint(family, " ", p.Name), p.Value, free.Parameters[j].Value.Float64(), 1e-6)
			}
			expect(t, "AIC", number(fit.AIC), free.AIC-2, 1e-10)
			if p := fit.Parameters[i]; !p.Fixed || p.HasSE || p.HasInterval {
				t.Errorf("%s: a fixed parameter is %+v", family, p)
			}
		}
	}
}

func TestShift(t *testing.T) {
	records := nist()
	for i, r := range records {
		records[i] = FailedBetween(r.From+1000, r.To+1000).Times(r.Count)
	}
	plain := mustFit(t, line, nist(), "gamma", LifeOptions{Times: []float64{100}, BLives: []float64{10}})
	fit := mustFit(t, line, append(records, SuspendedAt(3)), "gamma(shift=1000)", LifeOptions{Times: []float64{1100}, BLives: []float64{10}})
	expect(t, "shape", fit.Parameters[0].Value, plain.Parameters[0].Value.Float64(), 1e-7)
	expect(t, "lower bound on R", fit.Reliability[0].Lower, plain.Reliability[0].Lower.Float64(), 1e-6)
	expect(t, "upper bound on b10", fit.BLives[0].Upper, plain.BLives[0].Upper.Float64()+1000, 1e-6)
	if from, _ := fit.Law.Support(); from != 1000 || fit.Parameters[2].Name != Shift {
		t.Errorf("got %v, %v", fit.Law, fit.Parameters)
	}
}

func TestParetoOnItsBoundary(t *testing.T) {
	fit := mustFit(t, "1-out-of-4:F", failures(2, 3, 5, 11), "pareto", LifeOptions{})
	shape := 1 / math.Log(3*5*11/8.0)
	expect(t, "shape", fit.Parameters[0].Value, shape, 1e-7)
	expect(t, "its se", fit.Parameters[0].SE, shape/2, 1e-5)
	expect(t, "scale", fit.Parameters[1].Value, 2, 0)
	if fit.Parameters[1].HasInterval {
		t.Error("the scale has a Wald interval")
	}
}

func TestParetoAtAKink(t *testing.T) {
	// The first interval holds too few for the law to start before it, and too many for it to start later.
	records := []Record{FailedBetween(0, 4).Times(2), FailedBetween(2, 4).Times(30), FailedBetween(4, 8).Times(16), SuspendedAt(8).Times(14)}
	fit := mustFit(t, single, records, "pareto(shape=1)", LifeOptions{})
	expect(t, "scale", fit.Parameters[1].Value, 2, 1e-6)
}

func TestHardData(t *testing.T) {
	for name, c := range map[string]struct {
		k, n, size int
		component  law.Law
		end        float64
	}{
		"many decades":     {1, 1, 300, law.Weibull{Shape: 0.08, Scale: 1}, math.MaxFloat64},
		"hardly a scatter": {2, 5, 300, law.Weibull{Shape: 3e4, Scale: 1e9}, math.MaxFloat64},
		"95% suspended":    {3, 30, 1000, law.Weibull{Shape: 2, Scale: 1e-3}, 3.7e-4},
		"a long line":      {2, 3000, 100, law.LogNormal{Mu: 20, Sigma: 3}, math.MaxFloat64},
		"parallel":         {200, 200, 200, law.Gamma{Shape: 30, Scale: 1e-3}, math.MaxFloat64},
		"a small shape":    {2, 5, 3000, law.Gamma{Shape: 0.05, Scale: 1}, math.MaxFloat64},
		"a heavy tail":     {3, 30, 3000, law.Lomax{Shape: 0.1, Scale: 1e9}, math.MaxFloat64},
	} {
		family, truth, _, _ := familyOf(c.component)
		records := suspendAt(c.end, runFailures(c.k, c.n, c.component, c.size, seeded(3)))
		s := parse(t, fmt.Sprintf("consecutive-%d-out-of-%d:F", c.k, c.n))
		ranking, err := Rank(t.Context(), s, records, LifeOptions{Level: 0.999})
		at := slices.IndexFunc(ranking.Fits, func(fit Fit) bool { return fit.Family == family })
		if at < 0 || len(ranking.Fits) < 4 || ranking.Fits[at].AIC > ranking.Fits[0].AIC+6 {
			t.Errorf("%s: %v, %v, %v", name, err, ranking.Failures, ranking.Fits)
			continue
		}
		for _, p := range ranking.Fits[at].Parameters {
			if !covers(p.Estimate, truth.of(p.Name)) {
				t.Errorf("%s: got %+v for %v", name, p, c.component)
			}
		}
	}
}

func covers(e Estimate, truth float64) bool {
	return e.HasInterval && e.Lower.Float64() <= truth && truth <= e.Upper.Float64()
}

func TestRankGoesOnAfterAFailure(t *testing.T) {
	ranking, err := Rank(t.Context(), parse(t, single), nist(), LifeOptions{})
	if err != nil || len(ranking.Fits) != 5 || len(ranking.Failures) != 1 || !strings.HasPrefix(ranking.Failures[0].Error(), "lomax") {
		t.Fatalf("got %v, %v", ranking, err)
	}
	if !slices.IsSortedFunc(ranking.Fits, func(a, b Fit) int { return number(a.AIC).Cmp(number(b.AIC)) }) {
		t.Errorf("not in order: %v", ranking.Fits)
	}
}

func TestWarnings(t *testing.T) {
	for want, records := range map[string][]Record{
		"times the longest observation": append(failures(1e-6, 0.5), SuspendedAt(1).Times(1000)),
		"almost no scatter":             failures(1000, 1000.1, 1000.2),
	} {
		if got := mustFit(t, single, records, "weibull", LifeOptions{}).Warnings; !strings.Contains(fmt.Sprint(got), want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	if got := mustFit(t, line, nist(), "weibull", LifeOptions{}).Warnings; got != nil {
		t.Errorf("sound data got %q", got)
	}
}

func TestRefusals(t *testing.T) {
	moments := LifeOptions{Method: Moments}
	fewerLater := []Record{FailedBetween(0, 1).Times(6), SuspendedAt(1).Times(4), FailedBetween(0, 2).Times(4), SuspendedAt(2).Times(6)}
	for _, c := range []struct {
		records   []Record
		candidate string
		options   LifeOptions
		want      string
	}{
		{nil, "weibull", LifeOptions{}, "no failure"},
		{failures(1, -4), "weibull", LifeOptions{}, "record 2 has the time -4"},
		{failures(math.NaN()), "weibull", LifeOptions{}, "NaN"},
		{[]Record{FailedBetween(3, 2)}, "weibull", LifeOptions{}, "ends at 2"},
		{[]Record{FailedAt(1).Times(-1)}, "weibull", LifeOptions{}, "count -1"},
		{failures(10, 10), "weibull", LifeOptions{}, "weibull(shape=2)"},
		{failures(10, 10+1e-9), "gamma", LifeOptions{}, "give a shift"},
		{failures(10, 10), "weibull", moments, "weibull(shape=2)"},
		{[]Record{SuspendedAt(400), FailedAt(900)}, "lognormal", LifeOptions{}, "lognormal(sigma=2)"},
		{[]Record{FailedBetween(0, 3)}, "exponential", LifeOptions{}, "survivors"},
		{fewerLater, "weibull", LifeOptions{}, "no finite maximum"},
		{fewerLater, "gamma", LifeOptions{}, "no finite maximum"},
		{fewerLater, "lognormal", LifeOptions{}, "no finite maximum"},
		{fewerLater, "pareto", LifeOptions{}, "no finite maximum"},
		{failures(0, 1, 2), "weibull", LifeOptions{}, "failed at time 0"},
		{failures(0, 1, 2), "exponential", LifeOptions{}, "no single component"},
		{nist(), "weibull(shift=60)", LifeOptions{}, "failed by 54"},
		{nist(), "pareto(scale=60)", LifeOptions{}, "failed by 54"},
		{nist(), "weibull", moments, "suspensions"},
		{failures(1, 2), "gamma", moments, "by mle"},
		{failures(1, 2), "pareto(shape=0.5)", moments, "no finite mean"},
		{nist(), "weibul", LifeOptions{}, "did you mean weibull"},
		{nist(), "weibull(shape=-1)", LifeOptions{}, "above 0"},
		{nist(), "exponential(mean=0)", LifeOptions{}, "above 0"},
		{nist(), "weibull", LifeOptions{Method: "moment"}, "did you mean moments"},
		{nist(), "weibull", LifeOptions{Level: 95}, "level is 95"},
		{nist(), "weibull", LifeOptions{BLives: []float64{100}}, "B-life 100"},
		{nist(), "weibull", LifeOptions{Times: []float64{-1}}, "time -1"},
	} {
		if _, err := tryFit(t, line, c.records, c.candidate, c.options); !errs.IsInput(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s, %v: got %v, want %q", c.candidate, c.records, err, c.want)
		}
	}
}

// Examples 1 and 2 of Aki and Hirano (1996) give the moments of consecutive-2-out-of-5:F.
func TestMomentsMatchTheClosedForms(t *testing.T) {
	moment := func(fit Fit, order float64) float64 {
		shape, scale, sum := fit.Parameters[0].Value.Float64(), fit.Parameters[1].Value.Float64(), 0.0
		for size, weight := range map[float64]float64{2: 1, 3: 3, 4: -4, 5: 1} {
			if fit.Family == Weibull {
				sum += weight * math.Gamma(1+order/shape) * math.Pow(size, -order/shape)
			} else {
				sum += weight * size * shape / (size*shape - order)
			}
		}
		return math.Pow(scale, order) * sum
	}
	for _, times := range [][]float64{{1, 2, 3, 7}, {100, 101, 103}, append(slices.Repeat([]float64{1}, 50), 1e4)} {
		var mean, square float64
		for _, x := range times {
			mean, square = mean+x/float64(len(times)), square+x*x/float64(len(times))
		}
		for _, family := range []string{"weibull", "pareto"} {
			fit := mustFit(t, line, failures(times...), family, LifeOptions{Method: Moments})
			expect(t, family+" mean", number(moment(fit, 1)), mean, 1e-9)
			expect(t, family+" variance", number(moment(fit, 2)-mean*mean), square-mean*mean, 1e-8)
			fit = mustFit(t, line, failures(times...), family+"(shape=3)", LifeOptions{Method: Moments})
			expect(t, family+" mean at a fixed shape", number(moment(fit, 1)), mean, 1e-9)
		}
	}
}

func TestIntervalsCover(t *testing.T) {
	const repeats, time = 500, 1.0
	for _, c := range []struct {
		component law.Law
		method    Method
		end       float64
	}{
		{law.Weibull{Shape: 1.7, Scale: 3}, MLE, 2.5},
		{law.LogNormal{Mu: 0.8, Sigma: 1.2}, MLE, 3},
		{law.Exponential{Rate: 0.5}, Moments, math.MaxFloat64},
	} {
		family, truth, _, _ := familyOf(c.component)
		reliability := math.Exp(lineLogLikelihood(c.component, []Record{SuspendedAt(time)}))
		options := LifeOptions{Method: c.method, Times: []float64{time}, BLives: []float64{100 * (1 - reliability)}}
		random, hits := seeded(4), map[Parameter]float64{}
		for range repeats {
			fit := mustFit(t, line, suspendAt(c.end, runFailures(2, 5, c.component, 80, random)), string(family), options)
			count := func(name Parameter, e Estimate, truth float64) {
				if hits[name] += 0; covers(e, truth) {
					hits[name]++
				}
			}
			for _, p := range fit.Parameters {
				count(p.Name, p.Estimate, truth.of(p.Name))
			}
			count(Reliability, fit.Reliability[0], reliability)
			count("B-life", fit.BLives[0], time)
		}
		for name, hit := range hits {
			expect(t, fmt.Sprint("coverage of ", family, " ", name), number(hit/repeats), 0.95, 0.03)
		}
	}
}

func TestLargeFitIsTheSameOnAnyThreads(t *testing.T) {
	s, records := parse(t, line), runFailures(2, 5, law.Weibull{Shape: 2, Scale: 1}, 10_000, seeded(5))
	fitOn := func(ctx context.Context) (Fit, error) {
		return Life(ctx, s, records, Candidate{Family: Weibull}, LifeOptions{})
	}
	one, err := fitOn(consec.WithThreads(t.Context(), 1))
	if many, _ := fitOn(t.Context()); err != nil || !reflect.DeepEqual(one, many) {
		t.Errorf("got %v, %v, and %v", one, err, many)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := fitOn(cancelled); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: got %v", err)
	}
}

func BenchmarkWeibullFit(b *testing.B) {
	records := runFailures(3, 100, law.Weibull{Shape: 2, Scale: 1000}, 100_000, seeded(6))
	for b.Loop() {
		mustFit(b, "consecutive-3-out-of-100:F", records, "weibull", LifeOptions{})
	}
}

// FuzzLife wants a sound fit or an error of a known kind, whatever the data.
func FuzzLife(f *testing.F) {
	f.Add(1.0, 2.0, 3.0, 4.0, uint32(1), uint32(1), uint8(0))
	f.Add(1e-300, 1e300, 1e308, 5e-324, uint32(1e9), uint32(1), uint8(1))
	f.Add(1.0, 1+1e-15, 1+2e-15, 1.0, uint32(3), uint32(0), uint8(2))
	f.Add(0.0, 0.0, 7.0, 0.0, uint32(2), uint32(4e9), uint8(3))
	f.Fuzz(func(t *testing.T, a, b, c, d float64, many, more uint32, choice uint8) {
		records := []Record{FailedAt(a), FailedAt(b).Times(int(many)), FailedAt(c)}
		options := LifeOptions{Method: Moments, Times: []float64{d}, BLives: []float64{10}}
		if choice&1 == 0 {
			records, options.Method = append(records[:1+choice>>2&1], FailedBetween(b, c).Times(int(many)), SuspendedAt(d).Times(int(more))), MLE
		}
		ranking, err := Rank(t.Context(), parse(t, []string{single, line}[choice>>1&1]), records, options)
		if err != nil && !inapplicable(err) {
			t.Fatalf("an error of no kind: %v", err)
		}
		for _, fit := range ranking.Fits {
			if law.Validate(fit.Law) != nil || strings.Contains(fmt.Sprint(fit), "NaN") || fit.Method == MLE && math.IsInf(fit.AIC, 0) {
				t.Fatalf("got %+v", fit)
			}
		}
	})
}
