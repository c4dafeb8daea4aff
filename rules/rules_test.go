package rules_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/consec/consec"
	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/check/oracle"
	"github.com/consec/consec/law"
	"github.com/consec/consec/rules"
)

func set(text string) rules.Set           { return oracle.Must(rules.Parse(text)) }
func outcomes(text string) rules.Outcomes { return oracle.Must(rules.ParseOutcomes(text)) }

// chain takes its rows as "1/2 1/2; 0 1", for the outcomes a, b and so on.
func chain(rows string, first rules.Outcomes) rules.Chain {
	c := rules.Chain{First: first}
	for i, row := range strings.Split(rows, ";") {
		c.Names, c.Transitions = append(c.Names, string(rune('a'+i))), append(c.Transitions, nil)
		for _, cell := range strings.Fields(row) {
			chance, _ := new(big.Rat).SetString(cell)
			c.Transitions[i] = append(c.Transitions[i], chance)
		}
	}
	return c
}

func upTo(n int) (counts []int) {
	for i := range n + 1 {
		counts = append(counts, i)
	}
	return counts
}

func TestAlarmsAgainstAllShortSequences(t *testing.T) {
	const n = 7
	rng := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		c := randomCase(rng)
		s := set(c.text())
		firstAt, _ := c.enumerate(n)
		alarms := oracle.Must(rules.Alarms(t.Context(), s, c.trials, upTo(n)...))
		fractions, err := rules.FiredFractions(t.Context(), s, c.trials, upTo(n)...)
		if _, measured := c.trials.(rules.Points); measured != errs.IsInput(err) {
			t.Fatalf("%v: fractions gave %v", c, err)
		}
		fired := new(big.Rat)
		for i, alarm := range alarms {
			fired.Add(fired, &firstAt[i])
			oracle.Close(t, fmt.Sprint(c, " fired by ", i), alarm.Fired, fired, 1e-14)
			oracle.Close(t, fmt.Sprint(c, " quiet by ", i), alarm.Quiet, oracle.Complement(fired), 1e-14)
			if err == nil && fractions[i].Cmp(fired) != 0 {
				t.Errorf("%v: fired by %d is %v, want %v", c, i, fractions[i], fired)
			}
		}
	}
}

// A last rule that fires at trial n lets enumeration see every run to its end.
func TestBoundedRunsAgainstAllSequences(t *testing.T) {
	const n = 7
	rng := rand.New(rand.NewPCG(3, 4))
	for range 300 {
		c := randomCase(rng)
		anything := what{"a|b|c", [][]int{{0, 1, 2}}}
		_, measured := c.trials.(rules.Points)
		if measured {
			anything.text = "outside 0"
		}
		c.definitions = append(c.definitions, counted(fmt.Sprint(n, " in total"), n, n, anything))
		s := set(c.text())
		firstAt, wantShares := c.enumerate(n)
		mean, square, fired, median := new(big.Rat), new(big.Rat), new(big.Rat), 0.0
		for i := range int64(n + 1) {
			mean.Add(mean, new(big.Rat).Mul(&firstAt[i], big.NewRat(i, 1)))
			square.Add(square, new(big.Rat).Mul(&firstAt[i], big.NewRat(i*i, 1)))
			if fired.Add(fired, &firstAt[i]).Cmp(big.NewRat(1, 2)) < 0 {
				median++
			}
		}
		variance, _ := square.Sub(square, new(big.Rat).Mul(mean, mean)).Float64()
		length := oracle.Must(rules.RunLength(t.Context(), s, c.trials))
		oracle.Close(t, fmt.Sprint(c, " mean"), length.Mean, mean, 1e-14)
		oracle.Close(t, fmt.Sprint(c, " sd"), length.SD, math.Sqrt(variance), 1e-13)
		oracle.Close(t, fmt.Sprint(c, " median"), length.Median, median, 0)
		for i, share := range oracle.Must(rules.Shares(t.Context(), s, c.trials)) {
			oracle.Close(t, fmt.Sprint(c, " share of ", share.Rule), share.Share, &wantShares[i], 1e-12)
		}
		if measured {
			continue
		}
		if got := oracle.Must(rules.MeanFraction(t.Context(), s, c.trials)); got.Cmp(mean) != 0 {
			t.Errorf("%v: the mean is %v, want %v", c, got, mean)
		}
		for i, got := range oracle.Must(rules.ShareFractions(t.Context(), s, c.trials)) {
			if got.Cmp(&wantShares[i]) != 0 {
				t.Errorf("%v: share %d is %v, want %v", c, i, got, &wantShares[i])
			}
		}
	}
}

func TestSimulationAgreesWithTheExactAnswer(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	simulation := rules.Simulation{Samples: 4000, Seed: 1}
	for range 150 {
		c := randomCase(rng)
		s := set(c.text())
		want := oracle.Must(rules.Alarms(t.Context(), s, c.trials, 2, 5, 12))
		for i, got := range oracle.Must(simulation.Alarms(t.Context(), s, c.trials, 2, 5, 12)) {
			chance := want[i].Fired.Float64()
			if math.Abs(got.Fired.Float64()-chance) > 4.5*math.Sqrt(chance*(1-chance)/4000)+2.0/4000 {
				t.Errorf("%v: simulated %v, want %v", c, got, want[i])
			}
		}
	}
	simulation.Samples = 40_000
	for _, trials := range []rules.Trials{rules.Shift(1), rules.SteadyShift(1)} {
		s := set("western-electric")
		got := oracle.Must(simulation.RunLength(t.Context(), s, trials))
		want := oracle.Must(rules.RunLength(t.Context(), s, trials))
		oracle.Close(t, "mean", got.Mean, want.Mean.Float64(), 4*got.SE/got.Mean.Float64())
		oracle.Close(t, "sd", got.SD, want.SD.Float64(), 0.03)
		if alone := oracle.Must(simulation.RunLength(consec.WithThreads(t.Context(), 1), s, trials)); alone != got {
			t.Errorf("one thread gives %v, and more give %v", alone, got)
		}
		exact := oracle.Must(rules.Shares(t.Context(), s, trials))
		for i, share := range oracle.Must(simulation.Shares(t.Context(), s, trials)) {
			oracle.Close(t, share.Rule, share.Share, exact[i].Share.Float64(), 4*share.SE/share.Share.Float64())
		}
	}
}

// Of the n! orders of n points, one rises, and twice Euler's zigzag number alternate.
func TestSimulatedTrends(t *testing.T) {
	for text, want := range map[string]float64{
		"4 in a row rising": 1.0 / 24, "4 in a row falling": 1.0 / 24, "4 in a row rising or falling": 2.0 / 24,
		"4 in a row alternating": 2 * 5.0 / 24,
	} {
		points := rules.Points{Law: law.Exponential{Rate: 1}}
		got := oracle.Must(rules.Simulation{Samples: 100_000, Seed: 2}.Alarms(t.Context(), set(text), points, 3, 4))
		oracle.Close(t, text+" by 3", got[0].Fired, 0.0, 0)
		oracle.Close(t, text, got[1].Fired, want, 4*got[1].SE/want)
	}
}

// Table 1 of Champ and Woodall (1987), as the manual of R's spc quotes it.
func TestChampAndWoodall(t *testing.T) {
	published := map[string][]float64{
		"1 beyond 3": {
			370.40, 308.43, 200.08, 119.67, 71.55, 43.89, 27.82, 18.25, 12.38, 8.69, 6.30, 4.72, 3.65, 2.90, 2.38, 2.00},
		"1 beyond 3, 2 of 3 beyond 2": {
			225.44, 177.56, 104.46, 57.92, 33.12, 20.01, 12.81, 8.69, 6.21, 4.66, 3.65, 2.96, 2.48, 2.13, 1.87, 1.68},
		"1 beyond 3, 4 of 5 beyond 1": {
			166.05, 120.70, 63.88, 33.99, 19.78, 12.66, 8.84, 6.62, 5.24, 4.33, 3.68, 3.18, 2.78, 2.43, 2.14, 1.89},
		"1 beyond 3, 8 in a row beyond 0": {
			152.73, 110.52, 59.76, 33.64, 21.07, 14.58, 10.90, 8.60, 7.03, 5.85, 4.89, 4.08, 3.38, 2.81, 2.35, 1.99},
	}
	for text, means := range published {
		s := set(text)
		for i, want := range means {
			got := oracle.Must(rules.RunLength(t.Context(), s, rules.Shift(float64(i)/5)))
			oracle.Close(t, fmt.Sprint(text, " at ", float64(i)/5), got.Mean, want, 0.00501/want)
		}
	}
}

func TestRunLengthsAtTheExtremes(t *testing.T) {
	inf, coin := math.Inf(1), outcomes("H=1/2,T=1/2")
	nines := "0." + strings.Repeat("9", 40)
	for _, c := range []struct {
		text             string
		trials           rules.Trials
		mean, sd, median float64
	}{
		{"1 H", coin, 2, math.Sqrt2, 1},
		{"1 above 0", rules.Shift(0), 2, math.Sqrt2, 1},
		{"1 a|b|c", outcomes("a=1/6,b=1/6,c=1/6,d=1/2"), 2, math.Sqrt2, 1},
		{"1 outside 1", rules.Points{Law: law.Uniform{Min: -2, Max: 2}}, 2, math.Sqrt2, 1},
		{"2000 in total H", coin, 4000, math.Sqrt(4000), 3999},
		{"600 in a row H", coin, 0x1p601, 0x1p601, 0x1p601 * math.Ln2},
		{"2 in total x", outcomes("x=1e-40,y=" + nines), 2e40, math.Sqrt2 * 1e40, 1.6783469900166606e40},
		{"4 in a row y", outcomes("x=1e-40,y=" + nines), 4, math.Sqrt(30e-40), 4},
		{"1 x, 5 in a row y", outcomes("x=1e-40,y=" + nines), 5, math.Sqrt(30e-40), 5},
		{"3000 in total alike|H|T", outcomes("H=1/3,T=2/3"), 3000, 0, 3000},
		{"1 below -1", rules.Points{Law: law.Exponential{Rate: 1}}, inf, inf, inf},
		{"1 between 1 and 1.000000000001", rules.Points{Law: law.Exponential{Rate: 1}},
			math.E * 1e12, math.E * 1e12, math.E * 1e12 * math.Ln2},
		// A period of 2, a chain that may be trapped, and two regimes that all but never meet.
		{"1 c", chain("0 1 0; 0.999 0 0.001; 1 0 0", outcomes("a=1")), 2001, 2 * math.Sqrt(999_000), 1387},
		{"2 in a row a", chain("0.6 0.4; 0 1", outcomes("a=1")), inf, inf, 2},
		{"2 in a row a", chain("0.5 0.5; 0 1", outcomes("a=1")), inf, inf, 2},
		{"1 c", chain("0.5 0.25 0.25; 0 1 0; 0 0 1", outcomes("a=1")), inf, inf, inf},
		{"1 c", chain("0.99999999999999999999 0 1e-20; 0 0.99999999999999999997 3e-20; 0 0 1", outcomes("a=1/2,b=1/2")),
			2e20 / 3, 1e20 * math.Sqrt(2.0/3), -1e20 * math.Log(0.6823278038280193)},
	} {
		got, name := oracle.Must(rules.RunLength(t.Context(), set(c.text), c.trials)), fmt.Sprint(c.text, " ", c.trials)
		oracle.Close(t, name+" mean", got.Mean, c.mean, 1e-11)
		oracle.Close(t, name+" sd", got.SD, c.sd, 1e-11)
		oracle.Close(t, name+" median", got.Median, c.median, 1e-11)
	}
}

func TestTheFirstTrialFollowsTheStationaryLaw(t *testing.T) {
	// The outcome a is passing, and b and c share the rest as 2 to 1.
	trials := chain("1/2 1/2 0; 0 3/4 1/4; 0 1/2 1/2", nil)
	oracle.Close(t, "1 c", oracle.Must(rules.Alarms(t.Context(), set("1 c"), trials, 1))[0].Fired, 1.0/3, 1e-15)
	if got := oracle.Must(rules.MeanFraction(t.Context(), set("1 c"), trials)); got.Cmp(big.NewRat(11, 3)) != 0 {
		t.Errorf("the mean is %v, want 11/3", got)
	}
	if got := oracle.Must(rules.MeanFraction(t.Context(), set("1 a"), trials)); got != nil {
		t.Errorf("the mean is %v, want none", got)
	}
}

func TestSteadyStates(t *testing.T) {
	// At shift 0 a steady run is geometric. With a fair coin, the chance of no
	// two heads in a row falls by half the golden ratio at each step.
	tail := 0.5 * math.Erfc(1/math.Sqrt2)
	for text, keep := range map[string]float64{
		"2 in a row above 0":                     math.Phi / 2,
		"2 in a row above 1, 2 in a row below 1": math.Sqrt(tail * (1 - tail)), // with a period of 2
		"above 0 then below 0":                   0.5,                          // which is slow to settle
		"above 1 then below 1":                   1 - tail,
	} {
		got := oracle.Must(rules.RunLength(t.Context(), set(text), rules.SteadyShift(0)))
		oracle.Close(t, text, got.Mean, 1/(1-keep), 1e-13)
		quiet := oracle.Must(rules.Alarms(t.Context(), set(text), rules.SteadyShift(0), 5))[0].Quiet
		oracle.Close(t, text, quiet, math.Pow(keep, 5), 1e-13)
	}
	// After a long calm the last point is surely above the limit, so all later ones must be.
	for text, keep := range map[string]float64{"above 0 then below 0": tail, "above -1 then below -1": 0.5} {
		quiet := oracle.Must(rules.Alarms(t.Context(), set(text), rules.SteadyShift(-1), 300))[0].Quiet
		oracle.Close(t, text, quiet, math.Pow(keep, 300), 1e-12)
	}
}

func TestCalibrate(t *testing.T) {
	for _, target := range []float64{1.01, 100, 1e18, 1e300} {
		got := oracle.Must(rules.Calibrate(t.Context(), set("shewhart"), rules.Shift(0), target))
		oracle.Close(t, "mean", got.Mean, target, 1e-10)
		oracle.Close(t, "mean at the scale", got.Mean, 1/math.Erfc(3*got.Scale/math.Sqrt2), 1e-10)
	}
	for _, c := range []struct {
		text   string
		trials rules.Trials
		target float64
	}{
		{"15 in a row inside 1", rules.Shift(0), 5000},
		{"1 beyond 3, 15 in a row inside 1", rules.Shift(0), 273},
		{"western-electric", rules.SteadyShift(0.5), 40},
		{"1 above 0.5", rules.Points{Law: law.Uniform{Max: 1}}, 1000},
	} {
		got := oracle.Must(rules.Calibrate(t.Context(), set(c.text), c.trials, c.target))
		oracle.Close(t, c.text, got.Mean, c.target, 1e-10)
	}
	_, err := rules.Calibrate(t.Context(), set("1 beyond 3, 8 in a row beyond 0"), rules.Shift(0), 370)
	if !errs.IsInput(err) || !strings.Contains(err.Error(), "nearest is 255") {
		t.Errorf("a mean past that of 8 in a row gave %v", err)
	}
}

func TestMistakes(t *testing.T) {
	coin, normal := outcomes("heads=1/2,tails=1/2"), rules.Shift(0)
	for _, c := range []struct {
		text   string
		trials rules.Trials
		want   string
	}{
		{"", normal, "character 1: a rule is missing"},
		{"1 beyond 3,", normal, "character 12: a rule is missing"},
		{"western-electirc", normal, "did you mean western-electric?"},
		{"western electric", normal, "did you mean western-electric?"},
		{"1 beyond 3, 2 of 3 beyound 2", normal, `character 20: "beyound" is not known here; did you mean beyond?`},
		{"8 in a rwo above 0", normal, "did you mean row?"},
		{"8 ni a row above 0", normal, "did you mean in?"},
		{"4 in totl above 0", normal, "did you mean total?"},
		{"2 fo 3 above 0", normal, "did you mean of?"},
		{"1 between 1 adn 2", normal, "did you mean and?"},
		{"6 in a row risng", normal, "did you mean rising?"},
		{"heads thne tails", coin, "did you mean then?"},
		{"heads then tails thne heads", coin, "did you mean then?"},
		{"3 above 2", normal, "3 in a row, 3 of 4, or 3 in total"},
		{"3 of 2 above 2", normal, "smaller number first"},
		{"0 in a row above 2", normal, "from 1 up"},
		{"1 above", normal, "needs a limit"},
		{"1 above x", normal, "not a number"},
		{"1 beyond -3", normal, "leave out the minus"},
		{"2 of 3 rising", normal, "6 in a row rising"},
		{"3 in a row heads or tails", coin, "join outcomes with |"},
		{"1 heads 2 of 3 tails", coin, "comma between rules"},
		{`1 "heads`, coin, "never closed"},
		{"3 in a row haeds", coin, `character 12: "haeds" is not an outcome; did you mean heads?`},
		{"3 in a row heads", normal, "give the outcomes"},
		{"1 above 2", coin, "for measured points"},
		{"nelson", normal, "needs a simulation"},
		{"4 in total above 2", rules.SteadyShift(1), "no steady state"},
		{"1 above 0, 3 in a row below 0", rules.SteadyShift(1), "no steady state"},
		{"1 a", chain("1 0; 0 1", nil), "more than one stationary law"},
		{"1 a", chain("1 0; 0.5 0.4", nil), `row of "b" sum to 0.9`},
		{"1 a", chain("1 0; 1", nil), "a row and a column"},
		{"1 a", rules.Outcomes{{Name: "a"}}, "must all be given"},
		{"1 a", nil, "trials are missing"},
	} {
		s, err := rules.Parse(c.text)
		if err == nil {
			_, err = rules.RunLength(t.Context(), s, c.trials)
		}
		if !errs.IsInput(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q gave %v, want %q", c.text, err, c.want)
		}
	}
}

func TestLimits(t *testing.T) {
	for _, text := range []string{"50 of 100 beyond 0", "1e9 in total above 0, 1 above 9", "1 beyond 1e7"} {
		if _, err := rules.RunLength(t.Context(), set(text), rules.Shift(0)); !errs.IsLimit(err) {
			t.Errorf("%s gave %v, want a limit", text, err)
		}
	}
	_, err := rules.Simulation{Samples: 10}.RunLength(t.Context(), set("1 beyond 9"), rules.Shift(0))
	if !errs.IsLimit(err) {
		t.Errorf("simulating a run of 1e18 trials gave %v, want a limit", err)
	}
}

// The chance of a point inside the limits, to the power 1e15, in 60-digit arithmetic.
func TestQuietKeepsItsDigits(t *testing.T) {
	quiets := map[rules.Shift]string{0: "2.29310034249e-1174092151340", 0.1: "1.613910649399e-1232283768975"}
	for shift, want := range quiets {
		quiet := oracle.Must(rules.Alarms(t.Context(), set("shewhart"), shift, rules.MaxTrials))[0].Quiet
		if got := fmt.Sprintf("%.13g", quiet); got != want {
			t.Errorf("at shift %v got %s, want %s", shift, got, want)
		}
	}
}

func TestOutcomesMayHaveAnyName(t *testing.T) {
	trials := outcomes(`6=1/6,light rain=1/6,rising=1/6,above=1/6,alike=1/6,or=1/6`)
	for _, text := range []string{`6 then 6`, `2 in a row 6`, `2 IN A ROW "light rain"`, `2 in a row rising`,
		`above then above`, `2 of 2 alike`, `2 in a row "or"`} {
		oracle.Close(t, text, oracle.Must(rules.RunLength(t.Context(), set(text), trials)).Mean, 42.0, 0)
	}
}

func TestValuesSurviveJSON(t *testing.T) {
	type all struct {
		Set        rules.Set
		Shift      rules.SteadyShift
		Points     rules.Points
		Chain      rules.Chain
		Simulation rules.Simulation
		Length     rules.Length
	}
	want := all{set("shewhart or 2 of 3 above 2"), 0.5, rules.Points{Law: law.Weibull{Shape: 2, Scale: 3}},
		chain("1/3 2/3; 1/2 1/2", outcomes("a=1/2,b=1/2")), rules.Simulation{Samples: 9, Seed: 8},
		oracle.Must(rules.RunLength(t.Context(), set("1 b"), outcomes("a=1,b=0")))}
	var got all
	if err := json.Unmarshal(oracle.Must(json.Marshal(want)), &got); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("read back %v (%v), want %v", got, err, want)
	}
}

func BenchmarkRunLength(b *testing.B) {
	for _, text := range []string{"1 beyond 3, 4 of 5 beyond 1", "western-electric"} {
		s := set(text)
		b.Run(text, func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				oracle.Must(rules.RunLength(b.Context(), s, rules.Shift(float64(i%31)/10)))
			}
		})
	}
	b.Run("long windows", func(b *testing.B) {
		for b.Loop() {
			s := set("1 beyond 3, 10 of 11 beyond 0, 12 of 14 beyond 0, 14 of 17 beyond 0, 16 of 20 beyond 0")
			oracle.Must(rules.RunLength(b.Context(), s, rules.Shift(0)))
		}
	})
}
