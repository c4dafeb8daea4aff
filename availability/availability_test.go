package availability_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/consec/consec"
	"github.com/consec/consec/availability"
	"github.com/consec/consec/internal/check/oracle"
	"github.com/consec/consec/system"
)

func ExampleOf() {
	line, _ := system.Consecutive(2, 8)
	r, _ := availability.Of(context.Background(), line, availability.Group{MTTF: 1000, MTTR: 8})
	fmt.Printf("up %.4f of the time, for %.0f hours at a stretch\n", r.Availability, r.MeanUp)
	// Output: up 0.9996 of the time, for 9163 hours at a stretch
}

// The frequency is the flow from the working states to the failed ones, in the Markov chain of all components.
func TestAgreesWithTheFlowBetweenAllStates(t *testing.T) {
	rng := rand.New(rand.NewPCG(17, 2))
	for trial := range 150 {
		c := oracle.Random(rng, 7)
		decades := []float64{0, 1, 4, 30}[trial%4]
		draw := func(typical float64) float64 { return typical * math.Pow(10, decades*(rng.Float64()-0.5)) }
		groups, q := make([]availability.Group, c.N), make([]*big.Rat, c.N)
		for i := range groups {
			groups[i] = availability.Group{Count: 1, MTTF: draw(1000), MTTR: draw(8)}
			down, up := new(big.Rat).SetFloat64(groups[i].MTTR), new(big.Rat).SetFloat64(groups[i].MTTF)
			q[i] = down.Quo(down, up.Add(up, down))
		}
		flow := new(big.Rat)
		for i, group := range groups {
			critical := c.Sum(oracle.Independent(q), func(state uint) bool { return c.Works(state) && !c.Works(state|1<<i) })
			flow.Add(flow, critical.Quo(critical, new(big.Rat).SetFloat64(group.MTTF)))
		}
		up := c.Sum(oracle.Independent(q), c.Works)
		got, what := oracle.Must(availability.Of(t.Context(), c.System(t), groups...)), fmt.Sprint(c.Name, groups)
		oracle.Close(t, what, got.Availability, up, 1e-12)
		oracle.Close(t, what, got.Unavailability, oracle.Complement(up), 1e-12)
		oracle.Close(t, what, got.Frequency, flow, 1e-8)
		oracle.Close(t, what, got.MeanUp, new(big.Rat).Quo(up, flow), 1e-8)
		oracle.Close(t, what, got.MeanDown, new(big.Rat).Quo(oracle.Complement(up), flow), 1e-8)
	}
}

func TestALongSeriesIsUpUntilItsFirstFailure(t *testing.T) {
	s := oracle.Parse(t, "1-out-of-1e12:F")
	got := oracle.Must(availability.Of(t.Context(), s, availability.Group{MTTF: 1e9, MTTR: 1}))
	oracle.Close(t, "identical", got.MeanUp, 1e-3, 1e-10)
	got = oracle.Must(availability.Of(t.Context(), s, availability.Group{Count: 5e11, MTTF: 1e12, MTTR: 1}, availability.Group{Count: 5e11, MTTF: 5e11, MTTR: 2}))
	oracle.Close(t, "two groups", got.MeanUp, 1/1.5, 1e-8)
}

func TestInstantRepair(t *testing.T) {
	instant := availability.Group{MTTF: 100}
	got := oracle.Must(availability.Of(t.Context(), oracle.Parse(t, "series(a, b)"), instant))
	oracle.Close(t, "series", got.MeanUp, 50.0, 1e-12)
	got = oracle.Must(availability.Of(t.Context(), oracle.Parse(t, "parallel(a, b)"), instant))
	if text := fmt.Sprint(got); text != "{1 0 0 Inf 0}" {
		t.Errorf("a redundant pair never fails, but got %s", text)
	}
}

func TestRefusals(t *testing.T) {
	for _, groups := range [][]availability.Group{
		nil, {{MTTR: 1}}, {{MTTF: 1, MTTR: -1}}, {{MTTF: math.NaN()}}, {{Count: 2, MTTF: 1}},
		{{Count: math.MaxInt, MTTF: 1}, {Count: math.MaxInt, MTTF: 1}, {Count: 5, MTTF: 1}},
	} {
		_, err := availability.Of(t.Context(), oracle.Parse(t, "2-out-of-3:F"), groups...)
		if _, ok := errors.AsType[*consec.InputError](err); !ok {
			t.Errorf("%v: %v", groups, err)
		}
	}
}
