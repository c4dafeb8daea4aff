package rules_test

import (
	"fmt"
	"math"
	"math/big"
	"testing"

	"github.com/consec/consec"
	"github.com/consec/consec/internal/check/oracle"
	"github.com/consec/consec/rules"
)

// A rule that is written twice is no lone window, so it goes through the chain.
func TestALoneWindowAgainstItsChain(t *testing.T) {
	const rule = "10 of 20 a|c"
	trials, n := outcomes("a=0.1,b=0.7,c=0.2"), []int{0, 9, 10, 19, 20, 21, 40, 41, 75, 5000}
	lone, twice := set(rule), set(rule+", "+rule)
	agree := func(what string, got, want consec.Number) {
		if !(math.Abs(got.Float64()-want.Float64()) <= 1e-11*want.Float64()) {
			t.Errorf("%s: got %v, want %v", what, got, want)
		}
	}
	got, want := oracle.Must(rules.RunLength(t.Context(), lone, trials)), oracle.Must(rules.RunLength(t.Context(), twice, trials))
	agree("mean", got.Mean, want.Mean)
	agree("sd", got.SD, want.SD)
	agree("median", got.Median, want.Median)
	wanted := oracle.Must(rules.Alarms(t.Context(), twice, trials, n...))
	for i, alarm := range oracle.Must(rules.Alarms(t.Context(), lone, trials, n...)) {
		agree(fmt.Sprint("fired by ", n[i]), alarm.Fired, wanted[i].Fired)
		agree(fmt.Sprint("quiet by ", n[i]), alarm.Quiet, wanted[i].Quiet)
	}
}

func TestALoneTotalIsNegativeBinomial(t *testing.T) {
	length := oracle.Must(rules.RunLength(t.Context(), set("1e9 in total H"), outcomes("H=1/10,T=9/10")))
	oracle.Close(t, "mean", length.Mean, big.NewRat(1e10, 1), 1e-14)
	oracle.Close(t, "sd", length.SD, big.NewRat(3e5, 1), 1e-14)
}
