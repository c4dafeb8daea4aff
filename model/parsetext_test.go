package model_test

import (
	"context"
	"encoding/json"
	"fmt"
	"math/big"
	"testing"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/law"
	"github.com/consec/consec/model"
	"github.com/consec/consec/reliability"
	"github.com/consec/consec/system"
)

func ExampleParse() {
	line, _ := system.Parse("consecutive-2-out-of-5:F")
	bursts, _ := model.Parse("p=90%; burst=1/2")
	r, _ := reliability.Of(context.Background(), line, bursts)
	fmt.Printf("%v gives %.4f\n", bursts, r.Reliability)
	// Output: q=0.1; burst=0.5 gives 0.8757
}

func throughJSON[T any](t *testing.T, before T) (after T) {
	t.Helper()
	text, err := json.Marshal(before)
	if err == nil {
		err = json.Unmarshal(text, &after)
	}
	if err != nil {
		t.Fatalf("%v as %s: %v", before, text, err)
	}
	return after
}

func TestModelsMeanTheSameAfterJSON(t *testing.T) {
	line, _ := system.Consecutive(2, 3)
	wear, third := law.Weibull{Shape: 2, Scale: 1000}, big.NewRat(1, 3)
	unequal := model.Lifetimes(throughJSON(t, model.Group{Count: 2, Law: wear}), model.Group{Count: 1, Law: law.Exponential{Rate: 1e-3}})
	for _, before := range []model.Model{
		model.Identical(0.9),
		model.Independent(model.ExactP(third).Times(2), model.Q(1e-300)),
		model.Independent(model.Q(0.1), model.Q(0.1), model.Q(0.1)),
		model.Bursts(model.Q(0.1), model.ExactQ(third)),
		model.Beta(9, 1),
		model.Exchangeable(big.NewRat(1, 2), third, big.NewRat(1, 4)),
		model.ExchangeableFailures(big.NewRat(1, 4), big.NewRat(1, 10), big.NewRat(1, 20)),
		model.StressStrength(law.Normal{Mean: 300, SD: 100}, model.Group{Law: wear}),
		model.MultiPareto(1.5).At(2),
		unequal.With(model.Clayton(2)).At(300),
		throughJSON(t, unequal.With(throughJSON(t, model.FGM(0.5)))).At(300),
	} {
		want, err := reliability.Of(t.Context(), line, before)
		got, errAfter := reliability.Of(t.Context(), line, throughJSON(t, before))
		if err != nil || errAfter != nil || got != want {
			t.Errorf("%v: got %v and %v, want %v and %v", before, got, errAfter, want, err)
		}
	}
	if got := throughJSON(t, model.P(0.99).Times(10)).String(); got != "q=10*0.01" {
		t.Errorf("the chance came back as %s", got)
	}
	if got := throughJSON(t, struct{ Zero model.Model }{}).Zero.String(); got != "" {
		t.Errorf("the zero model came back as %s", got)
	}
}

func TestExamplesFitTheirSystem(t *testing.T) {
	line, _ := system.Consecutive(2, 4)
	for _, text := range model.Examples(line.Size()) {
		m, errParse := model.Parse(text)
		r, err := reliability.Of(t.Context(), line, m)
		if errParse != nil || err != nil || r.Reliability.Sign() <= 0 || r.Unreliability.Sign() <= 0 {
			t.Errorf("%s: got %v, with %v and %v", text, r, errParse, err)
		}
	}
}

func TestWhatCannotBeReadBackIsNotWritten(t *testing.T) {
	series := model.FromSeries(func(j int) law.Law { return law.Exponential{Rate: float64(j)} })
	for _, m := range []model.Model{model.Identical(2), series.At(1)} {
		if text, err := json.Marshal(m); !errs.IsInput(err) {
			t.Errorf("got %s and %v, want a refusal", text, err)
		}
	}
	for _, text := range []string{"", "0.9", "p=0.9; q=0.1", "p=0.9; p=0.8", "q=0.1,0.2; burst=0.5", "life=exponential(rate=1)"} {
		if _, err := model.Parse(text); !errs.IsInput(err) {
			t.Errorf("%q: got %v, want bad input", text, err)
		}
	}
}
