package arrange_test

import (
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/consec/consec"
	"github.com/consec/consec/arrange"
	"github.com/consec/consec/internal/check/oracle"
	"github.com/consec/consec/model"
	"github.com/consec/consec/reliability"
)

func independent(q []*big.Rat) model.Model {
	chances := make([]model.Chance, len(q))
	for i := range q {
		chances[i] = model.ExactQ(q[i])
	}
	return model.Independent(chances...)
}

func permuted(q []*big.Rat, order []int, base int) []*big.Rat {
	moved := make([]*big.Rat, len(q))
	for position, component := range order {
		moved[position] = q[component-base]
	}
	return moved
}

func TestAgreesWithTryingEveryOrder(t *testing.T) {
	rng := rand.New(rand.NewPCG(17, 1))
	for range 60 {
		c := oracle.Random(rng, 5)
		q := oracle.Chances(rng, c.N)
		failure := func(order []int, base int) *big.Rat {
			return c.Sum(oracle.Independent(permuted(q, order, base)), func(state uint) bool { return !c.Works(state) })
		}
		var all []*big.Rat
		for _, order := range combin.Permutations(c.N, c.N) {
			all = append(all, failure(order, 0))
		}
		best := oracle.Must(arrange.Best(t.Context(), c.System(t), independent(q), 1))
		worst := oracle.Must(arrange.Worst(t.Context(), c.System(t), independent(q), 1))
		for want, got := range map[*big.Rat]arrange.Arrangement{
			slices.MinFunc(all, (*big.Rat).Cmp):                   best,
			new(big.Rat).Set(slices.MaxFunc(all, (*big.Rat).Cmp)): worst,
		} {
			what := fmt.Sprint(c.Name, q)
			oracle.Close(t, what, got.Unreliability, want, 1e-12)
			oracle.Close(t, what, got.Reliability, oracle.Complement(want), 1e-12)
			oracle.Close(t, what+" in the order returned", got.Unreliability, failure(got.Components, 1), 1e-12)
			oracle.Close(t, what+" as given", got.Given.Unreliability, all[0], 1e-12)
			if !got.Proved && got.Reliability.Log() > -400 && got.Unreliability.Log() > -400 {
				t.Errorf("%s is not proved", what)
			}
		}
	}
}

// rising returns chances of failing for components that get better along the line.
func rising(n int) (q []*big.Rat) {
	for i := range n {
		q = append(q, big.NewRat(int64(5*n-4*i), int64(16*n)))
	}
	return q
}

// invariantOrder is 1, n, 3, n-2, ..., n-3, 4, n-1, 2: the best order of a
// consecutive-2:F line, whatever the reliabilities (Malon, 1984; Du and Hwang, 1986). n is even.
func invariantOrder(n int) []int {
	order := make([]int, n)
	for i := range n / 2 {
		order[n-1-i], order[i] = i+2, i+1
		if i%2 == 1 {
			order[n-1-i], order[i] = n-i, n+1-i
		}
	}
	return order
}

func TestFindsTheKnownBestOrderOfALine(t *testing.T) {
	for _, n := range []int{10, 12, 60, 200} {
		s, q := oracle.Parse(t, fmt.Sprintf("consecutive-2-out-of-%d:F", n)), rising(n)
		want := oracle.Must(reliability.Of(t.Context(), s, independent(permuted(q, invariantOrder(n), 1)))).Reliability.Log()
		got := oracle.Must(arrange.Best(t.Context(), s, independent(q), 1))
		given := got.Given.Reliability.Log()
		share := (got.Reliability.Log() - given) / (want - given)
		if got.Proved != (n <= 12) || share > 1+1e-9 || share < 0.995 || got.Proved && share < 1-1e-9 {
			t.Errorf("n = %d: %.6f of the possible gain, proved %v", n, share, got.Proved)
		}
	}
}

func TestProvesWhereFewComponentsDiffer(t *testing.T) {
	s := oracle.Parse(t, "3-within-5-out-of-80:F")
	got := oracle.Must(arrange.Best(t.Context(), s, model.Independent(model.Q(0.01).Times(40), model.Q(0.3).Times(2), model.Q(0.01).Times(38)), 1))
	if !got.Proved || got.Components[0] != 41 || got.Components[79] != 42 {
		t.Errorf("the two weak components belong at the ends, proved; got %v, proved %v", got.Components, got.Proved)
	}
}

func TestSearchesBeyondTheRangeOfAFloat(t *testing.T) {
	m := model.Independent(model.Q(1e-200), model.Q(1e-210), model.Q(1e-290), model.Q(1e-300))
	got := oracle.Must(arrange.Best(t.Context(), oracle.Parse(t, "consecutive-2-out-of-4:F"), m, 1))
	if got.Proved || fmt.Sprintf("%.3g", got.Unreliability) != "2e-500" {
		t.Errorf("got %v, proved %v; want 2e-500, as the best found", got.Unreliability, got.Proved)
	}
}

func TestRefusals(t *testing.T) {
	_, err := arrange.Best(t.Context(), oracle.Parse(t, "2-out-of-3:F"), model.Beta(9, 1), 1)
	if _, ok := errors.AsType[*consec.InputError](err); !ok {
		t.Errorf("dependent components: %v", err)
	}
	_, err = arrange.Best(t.Context(), oracle.Parse(t, "consecutive-2-out-of-1e9:F"), model.Identical(0.9), 1)
	if _, ok := errors.AsType[*consec.LimitError](err); !ok {
		t.Errorf("a billion components: %v", err)
	}
}

func BenchmarkBest(b *testing.B) {
	for _, name := range []string{"3-within-6-out-of-10:F", "circular-3-within-5-out-of-11:F", "consecutive-3-out-of-13:F",
		"consecutive-3-out-of-15:G", "4-within-8-out-of-300:F", "8-within-16-out-of-300:F"} {
		b.Run(name, func(b *testing.B) {
			s := oracle.Parse(b, name)
			for b.Loop() {
				oracle.Must(arrange.Best(b.Context(), s, independent(rising(s.Size())), 1))
			}
		})
	}
}
