package model_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/law"
	"github.com/consec/consec/model"
	"github.com/consec/consec/reliability"
	"github.com/consec/consec/system"
)

func ExampleParseQ() {
	line, _ := system.Parse("consecutive-2-out-of-5:F")
	for _, text := range []string{"10%", "3*0.1, 0.2, 1e-9", "beta(1, 9)"} {
		m, _ := model.ParseQ(text)
		r, _ := reliability.Of(context.Background(), line, m)
		fmt.Printf("%.4f\n", r.Reliability)
	}
	// Output:
	// 0.9631
	// 0.9630
	// 0.9418
}

func ExampleParseLife() {
	line, _ := system.Parse("consecutive-2-out-of-5:F")
	life, _ := model.ParseLife("weibull(shape=2, scale=1000)")
	copula, _ := model.ParseCopula("clayton(theta=2)")
	r, _ := reliability.Of(context.Background(), line, life.With(copula).At(300))
	fmt.Printf("%.4f\n", r.Reliability)
	// Output: 0.9437
}

func ExampleNamed() {
	plant, _ := system.Parse("series(valve, parallel(pump, spare))")
	m, _ := model.Named(plant, map[string]model.Chance{
		"pump":  model.P(0.8),
		"spare": model.P(0.7),
		"valve": model.Q(0.1),
	})
	r, _ := reliability.Of(context.Background(), plant, m)
	fmt.Printf("%.3f\n", r.Reliability)
	// Output: 0.846
}

func ExampleNamedLifetimes() {
	plant, _ := system.Parse("series(valve, pump)")
	life, _ := model.NamedLifetimes(plant, map[string]law.Law{
		"pump":  law.Exponential{Rate: 2},
		"valve": law.Exponential{Rate: 1},
	})
	r, _ := reliability.Of(context.Background(), plant, life.At(1))
	fmt.Printf("%.4f\n", r.Reliability)
	// Output: 0.0498
}

func TestNamedRefusesMissingAndStrayNames(t *testing.T) {
	plant, _ := system.Parse("series(a, b)")
	p := model.P(0.9)
	for says, chances := range map[string]map[string]model.Chance{
		`component "b"`: {"a": p, "bb": p},
		`component "c"`: {"a": p, "b": p, "c": p},
	} {
		if _, err := model.Named(plant, chances); !errs.IsInput(err) || !strings.Contains(err.Error(), says) {
			t.Errorf("got %v, want bad input that says %s", err, says)
		}
	}
}

func TestParsePNamesTheFault(t *testing.T) {
	for text, says := range map[string]string{
		"0.9, 90":               "value 2: 90 is not a probability",
		"bta(1,2)":              "did you mean beta?",
		"beta(1)":               "lacks b",
		"exchangeable(1/2,a=1)": "by position",
		"":                      "missing",
	} {
		if _, err := model.ParseP(text); !errs.IsInput(err) || !strings.Contains(err.Error(), says) {
			t.Errorf("%q: got %v, want bad input that says %q", text, err, says)
		}
	}
}
