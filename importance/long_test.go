package importance_test

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"testing"

	"github.com/consec/consec"
	"github.com/consec/consec/importance"
	"github.com/consec/consec/internal/check/oracle"
	"github.com/consec/consec/law"
	"github.com/consec/consec/model"
	"github.com/consec/consec/reliability"
)

// reliabilityGiven is exact. It sets some components, numbered from 1, to q = 0 or 1.
func reliabilityGiven(t *testing.T, name string, q []*big.Rat, states map[int]int64) *big.Rat {
	set := slices.Clone(q)
	for component, state := range states {
		set[component-1] = big.NewRat(state, 1)
	}
	return oracle.Must(reliability.Fraction(t.Context(), oracle.Parse(t, name), independent(set)))
}

func TestJointImportanceAtATinyQ(t *testing.T) {
	t.Parallel()
	for _, name := range []string{
		"3-within-6-out-of-40:F", "3-within-5-out-of-30:G", "circular-2-within-4-out-of-30:F", "2-consecutive-3,1-out-of-30:F",
		"2x2-out-of-3x11:F",
	} {
		s := oracle.Parse(t, name)
		for _, decades := range []int64{7, 90} {
			tiny := new(big.Rat).SetFrac(big.NewInt(1), new(big.Int).Exp(big.NewInt(10), big.NewInt(decades), nil))
			q := slices.Repeat([]*big.Rat{tiny}, s.Size())
			pairs := oracle.Must(importance.Joint(t.Context(), s, independent(q)))
			pairs = append(pairs, oracle.Must(importance.Joint(t.Context(), s, independent(q), 17))...)
			for i := 0; i < len(pairs); i += 61 {
				pair := pairs[len(pairs)-1-i]
				given := func(a, b int64) *big.Rat { return reliabilityGiven(t, name, q, map[int]int64{pair.I: a, pair.J: b}) }
				want := sub(sub(given(0, 0), given(0, 1)), sub(given(1, 0), given(1, 1)))
				oracle.Close(t, fmt.Sprint(name, " at 1e-", decades, ", pair ", pair.I, pair.J), pair.JRI, want, 1e-8)
			}
		}
	}
}

// TestGoodStretchesBesideBadOnes has importances far below the risks next to them, and checks all four measures.
func TestGoodStretchesBesideBadOnes(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"7-within-14-out-of-90:F", "7-within-14-out-of-90:G", "circular-3-within-9-out-of-90:F"} {
		s, q := oracle.Parse(t, name), make([]*big.Rat, 90)
		for i := range q {
			q[i] = big.NewRat(1, []int64{4, 1 << 14, 2}[i/30])
		}
		measures := oracle.Must(importance.Of(t.Context(), s, independent(q)))
		f := oracle.Complement(reliabilityGiven(t, name, q, nil))
		for _, component := range []int{3, 44} {
			f0 := oracle.Complement(reliabilityGiven(t, name, q, map[int]int64{component: 0}))
			f1 := oracle.Complement(reliabilityGiven(t, name, q, map[int]int64{component: 1}))
			got, what := measures[component-1], fmt.Sprint(name, " component ", component)
			oracle.Close(t, what+" Birnbaum", got.Birnbaum, sub(f1, f0), 1e-8)
			oracle.Close(t, what+" RAW", got.RAW, f1.Quo(f1, f), 1e-8)
			oracle.Close(t, what+" RRW", got.RRW, f0.Quo(f, f0), 1e-8)
		}
		alone := consec.WithThreads(t.Context(), 1)
		if !slices.Equal(measures, oracle.Must(importance.Of(alone, s, independent(q)))) {
			t.Errorf("%s: the threads changed the result", name)
		}
	}
}

// TestChancesFarBelowAnyFloat has importances of exp(-1e10) beside an unreliability near one half.
func TestChancesFarBelowAnyFloat(t *testing.T) {
	usual, sound := law.Exponential{Rate: 1}, law.Weibull{Shape: 1e10, Scale: math.E}
	life := model.Lifetimes(model.Group{Count: 2, Law: usual}, model.Group{Count: 2, Law: sound})
	// The last component decides if the one before has failed and the second works.
	got := oracle.Must(importance.Of(t.Context(), oracle.Parse(t, "consecutive-2-out-of-4:F"), life.At(1), 4))
	if log := got[0].Birnbaum.Log(); math.Abs(log-(-1e10-1)) > 1e-4 {
		t.Errorf("the log of the importance is %v", log)
	}
	got = oracle.Must(importance.Of(t.Context(), oracle.Parse(t, "cuts(1 3 4, 1, 1 2)"), life.At(1), 3))
	if got[0].Birnbaum.Sign() != 0 {
		t.Errorf("a component that does not matter has %v", got[0].Birnbaum)
	}
}

// TestFGMAtItsEnds has a state whose chance is 1e-42 of what it would be without the copula.
func TestFGMAtItsEnds(t *testing.T) {
	m := model.IID(law.Weibull{Shape: 12.6, Scale: 1}).With(model.FGM(-1)).At(1.437)
	pairs := oracle.Must(importance.Joint(t.Context(), oracle.Parse(t, "1-out-of-2:F"), m))
	oracle.Close(t, "a series pair", pairs[0].JRI, 1.0, 1e-8)
	// Both work with p²(1 - q²), and one alone with pq(1 + pq).
	p := math.Exp(-math.Pow(1.437, 12.6))
	got := oracle.Must(importance.Of(t.Context(), oracle.Parse(t, "1-out-of-2:F"), m))
	oracle.Close(t, "Birnbaum", got[0].Birnbaum, 2*p*p, 1e-8)
}
