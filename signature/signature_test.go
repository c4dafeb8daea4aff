package signature_test

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/consec/consec"
	"github.com/consec/consec/internal/check/oracle"
	"github.com/consec/consec/signature"
	"github.com/consec/consec/system"
)

func equal(a, b []*big.Rat) bool {
	return slices.EqualFunc(a, b, func(x, y *big.Rat) bool { return x.Cmp(y) == 0 })
}

// byOrders counts, over all orders of failure, the sequences that stop the system at each length.
func byOrders(c oracle.Case) (sequences []int64) {
	sequences = make([]int64, c.N)
	var extend func(state uint)
	extend = func(state uint) {
		for i := range c.N {
			if next := state | 1<<i; next != state && c.Works(next) {
				extend(next)
			} else if next != state {
				sequences[bits.OnesCount(state)]++
			}
		}
	}
	extend(0)
	return sequences
}

// byMoebius returns the coefficients of a Boolean function as a polynomial, summed by degree.
func byMoebius(n int, f func(set uint) bool) (coefficients []int64) {
	coefficients = make([]int64, n+1)
	for set := range uint(1) << n {
		for subset := range set + 1 {
			if subset&set == subset && f(subset) {
				coefficients[bits.OnesCount(set)] += 1 - 2*int64(bits.OnesCount(set^subset)%2)
			}
		}
	}
	return coefficients[1:]
}

func rats(values []int64) (exact []*big.Rat) {
	for _, value := range values {
		exact = append(exact, big.NewRat(value, 1))
	}
	return exact
}

func checkRounded(t *testing.T, s system.System, kind signature.Kind, want []*big.Rat) {
	t.Helper()
	for i, got := range oracle.Must(signature.Of(t.Context(), s, kind)) {
		oracle.Close(t, fmt.Sprint(s, " ", kind, " entry ", i), got, want[i], 1e-10)
	}
}

func TestEveryKindAgainstEnumeration(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		c := oracle.Random(rng, 7)
		s, paths, samaniego, orders := c.System(t), c.Counts(), rats(byOrders(c)), int64(1)
		slices.Reverse(paths)
		for i, sequences := range samaniego {
			orders *= int64(c.N - i)
			sequences.Quo(sequences, big.NewRat(orders, 1))
		}
		for kind, want := range map[signature.Kind][]*big.Rat{
			signature.Samaniego:    samaniego,
			signature.CutSequences: rats(byOrders(c)),
			signature.Paths:        rats(paths),
			signature.Minimal:      rats(byMoebius(c.N, func(working uint) bool { return c.Works(^working & (1<<c.N - 1)) })),
			signature.Maximal:      rats(byMoebius(c.N, func(failed uint) bool { return !c.Works(failed) })),
		} {
			if got := oracle.Must(signature.Exact(t.Context(), s, kind)); !equal(got, want) {
				t.Fatalf("%s %v: got %v, want %v", c.Name, kind, got, want)
			}
			checkRounded(t, s, kind, want)
		}
	}
}

func TestLargeSystemsAndTheirDuals(t *testing.T) {
	for _, name := range []string{"consecutive-3-out-of-1200:F", "circular-consecutive-2-out-of-600:F", "4-consecutive-3,1-out-of-400:F",
		"4-within-9-out-of-300:F", "circular-3-within-5-out-of-400:F", "consecutive-60-out-of-400:F", "300-out-of-900:F"} {
		s := oracle.Parse(t, name)
		exact, dual := oracle.Must(signature.Exact(t.Context(), s, signature.Samaniego)), oracle.Must(signature.Exact(t.Context(), s.Dual(), signature.Samaniego))
		checkRounded(t, s, signature.Samaniego, exact)
		checkRounded(t, s.Dual(), signature.Samaniego, dual)
		if slices.Reverse(dual); !equal(exact, dual) {
			t.Errorf("%s: the dual does not reverse the signature", name)
		}
	}
	s := oracle.Parse(t, "3-within-7-out-of-60:F")
	if !equal(oracle.Must(signature.Exact(t.Context(), s, signature.Maximal)), oracle.Must(signature.Exact(t.Context(), s.Dual(), signature.Minimal))) {
		t.Error("the minimal signature of the dual is not the maximal one")
	}
}

func TestSurvivalAgainstEnumeration(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 100 {
		c := oracle.Random(rng, 8)
		types := make([]string, c.N)
		for i := range types {
			types[i] = string(rune('A' + rng.IntN(3)))
		}
		table := oracle.Must(signature.Survival(t.Context(), c.System(t), types))
		working, all := map[string]int64{}, map[string]int64{}
		for state := range uint(1) << c.N {
			counts := make([]int, len(table.Types))
			for i, name := range types {
				counts[slices.Index(table.Types, name)] += int(^state >> i & 1)
			}
			if all[fmt.Sprint(counts)]++; c.Works(state) {
				working[fmt.Sprint(counts)]++
			}
		}
		for _, row := range table.Rows {
			if key := fmt.Sprint(row.Working); len(table.Rows) != len(all) || row.Value.Cmp(big.NewRat(working[key], all[key])) != 0 {
				t.Fatalf("%s %v at %v: got %v, want %d/%d", c.Name, types, key, row.Value, working[key], all[key])
			}
		}
	}
}

func TestSimulation(t *testing.T) {
	s := oracle.Parse(t, "circular-3-within-5-out-of-14:G")
	estimates := oracle.Must(signature.Simulate(t.Context(), s, 50_000, 1))
	for i, exact := range oracle.Must(signature.Of(t.Context(), s, signature.Samaniego)) {
		if math.Abs(estimates[i].Value-exact.Float64()) > 4*estimates[i].SE {
			t.Errorf("entry %d: simulated %v, exact %v", i+1, estimates[i], exact)
		}
	}
	if !slices.Equal(estimates, oracle.Must(signature.Simulate(consec.WithThreads(t.Context(), 1), s, 50_000, 1))) {
		t.Error("the threads changed the result")
	}
}

func TestRefusals(t *testing.T) {
	small := oracle.Parse(t, "2-out-of-3:G")
	if _, err := signature.Of(t.Context(), small, 17); !errors.As(err, new(*consec.InputError)) {
		t.Errorf("unknown kind: got %v", err)
	}
	if _, err := signature.Survival(t.Context(), small, []string{"A"}); !errors.As(err, new(*consec.InputError)) {
		t.Errorf("too few types: got %v", err)
	}
	for _, name := range []string{"consecutive-3-out-of-1e9:F", "100-within-200-out-of-100000:F"} {
		if _, err := signature.Of(t.Context(), oracle.Parse(t, name), signature.Samaniego); !errors.As(err, new(*consec.LimitError)) {
			t.Errorf("%s: got %v, want a LimitError", name, err)
		}
	}
}
