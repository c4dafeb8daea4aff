// Package oracle is what the tests hold the library against: the definitions
// of the systems, written out again, and sums over all their states in exact
// arithmetic. It shares no code with the library.
package oracle

import (
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/consec/consec"
	"github.com/consec/consec/system"
)

// A Case is a system with its definition. Bit i of a state says that component i has failed.
type Case struct {
	Name  string
	N     int
	Works func(state uint) bool
}

// System parses the name.
func (c Case) System(t testing.TB) system.System { return Parse(t, c.Name) }

// Parse parses a system that must be valid.
func Parse(t testing.TB, name string) system.System {
	t.Helper()
	s, err := system.Parse(name)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// named wraps a test for a pattern in a text of "x" (marked) and "." into a system.
func named(name string, n int, ring, good bool, occurs func(text string) bool) Case {
	prefix, letter := map[bool]string{true: "circular-"}[ring], map[bool]string{false: "F", true: "G"}[good]
	return Case{fmt.Sprintf("%s%s-out-of-%d:%s", prefix, name, n, letter), n, func(state uint) bool {
		text := make([]byte, n)
		for i := range text {
			if text[i] = '.'; (state>>i&1 == 1) != good {
				text[i] = 'x'
			}
		}
		return occurs(string(text)) == good
	}}
}

// Window is k within m.
func Window(k, m, n int, ring, good bool) Case {
	return named(fmt.Sprintf("%d-within-%d", k, m), n, ring, good, func(text string) bool {
		if ring {
			text += text[:m-1]
		}
		for i := 0; i+m <= len(text); i++ {
			if strings.Count(text[i:i+m], "x") >= k {
				return true
			}
		}
		return false
	})
}

// Runs is m runs of k that overlap by l.
func Runs(m, k, l, n int, ring, good bool) Case {
	return named(fmt.Sprintf("%d-consecutive-%d,%d", m, k, l), n, ring, good, func(text string) bool {
		if before, after, broken := strings.Cut(text, "."); ring && broken {
			text = after + before
		}
		found := 0
		for stretch := range strings.SplitSeq(text, ".") {
			if len(stretch) >= k {
				found += (len(stretch) - l) / (k - l)
			}
		}
		return found >= m
	})
}

// Cuts is a system of random cut sets in which every component appears.
func Cuts(rng *rand.Rand, n int) Case {
	var sets []uint
	var texts []string
	for covered := uint(0); covered != 1<<n-1; {
		set := (rng.Uint()&rng.Uint() | 1<<rng.IntN(n)) & (1<<n - 1)
		var members []string
		for i := range n {
			if set>>i&1 == 1 {
				members = append(members, fmt.Sprint(i+1))
			}
		}
		sets, texts, covered = append(sets, set), append(texts, strings.Join(members, " ")), covered|set
	}
	return Case{"cuts(" + strings.Join(texts, ", ") + ")", n, func(state uint) bool {
		for _, set := range sets {
			if state&set == set {
				return false
			}
		}
		return true
	}}
}

// Random returns a system of any kind with 2 to most components.
func Random(rng *rand.Rand, most int) Case {
	n := 2 + rng.IntN(most-1)
	ring, good, upTo := rng.IntN(3) == 0, rng.IntN(2) == 0, func(n int) int { return 1 + rng.IntN(n) }
	switch rng.IntN(4) {
	case 0:
		return Cuts(rng, n)
	case 1:
		k := upTo(min(n, 4))
		l := rng.IntN(k)
		return Runs(upTo(min(3, (n-l)/(k-l))), k, l, n, ring, good)
	}
	m := upTo(n)
	return Window(upTo(m), m, n, ring, good)
}

// A Weight is the chance of one state.
type Weight func(state uint) *big.Rat

// Sum adds the weights of the states that a test picks.
func (c Case) Sum(weight Weight, picks func(state uint) bool) *big.Rat {
	sum := new(big.Rat)
	for state := range uint(1) << c.N {
		if picks(state) {
			sum.Add(sum, weight(state))
		}
	}
	return sum
}

// Counts returns the number of working states with 0..N failures.
func (c Case) Counts() []int64 {
	counts := make([]int64, c.N+1)
	for state := range uint(1) << c.N {
		if c.Works(state) {
			counts[bits.OnesCount(state)]++
		}
	}
	return counts
}

// Complement returns 1 - x.
func Complement(x *big.Rat) *big.Rat { return new(big.Rat).Sub(big.NewRat(1, 1), x) }

// side is the chance of the state in the lowest bit.
func side(q *big.Rat, state uint) *big.Rat {
	if state&1 == 1 {
		return q
	}
	return Complement(q)
}

// Independent weighs components that fail with the chances q.
func Independent(q []*big.Rat) Weight {
	return func(state uint) *big.Rat {
		weight := big.NewRat(1, 1)
		for i := range q {
			weight.Mul(weight, side(q[i], state>>i))
		}
		return weight
	}
}

// Markov weighs a stationary chain of n.
func Markov(n int, q, burst *big.Rat) Weight {
	afterWorking := new(big.Rat).Mul(q, Complement(burst))
	afterWorking.Quo(afterWorking, Complement(q))
	return func(state uint) *big.Rat {
		weight := new(big.Rat).Set(side(q, state))
		for i := 1; i < n; i++ {
			weight.Mul(weight, side([]*big.Rat{afterWorking, burst}[state>>(i-1)&1], state>>i))
		}
		return weight
	}
}

// Polya weighs n components that share a beta(a, b) chance of working, as draws from an urn.
func Polya(n int, a, b *big.Rat) Weight {
	return func(state uint) *big.Rat {
		weight, balls := big.NewRat(1, 1), [2]*big.Rat{new(big.Rat).Set(a), new(big.Rat).Set(b)}
		for i := range n {
			drawn := balls[state>>i&1]
			weight.Mul(weight, drawn).Quo(weight, new(big.Rat).Add(balls[0], balls[1]))
			drawn.Add(drawn, big.NewRat(1, 1))
		}
		return weight
	}
}

// ByInclusion weighs n components, given the chance that all of a set (a bit mask) work.
func ByInclusion(n int, allWork func(set uint) float64) Weight {
	weights := make([]*big.Rat, 1<<n)
	for state := range weights {
		weights[state] = new(big.Rat).SetFloat64(allWork(^uint(state) & (1<<n - 1)))
	}
	for i := range n {
		for state, weight := range weights {
			if state>>i&1 == 1 {
				weight.Sub(weight, weights[state&^(1<<i)])
			}
		}
	}
	return func(state uint) *big.Rat { return weights[state] }
}

// Chances returns n random chances: mostly moderate, and some tiny, nearly 1, 0 or 1.
func Chances(rng *rand.Rand, n int) []*big.Rat {
	q := make([]*big.Rat, n)
	for i := range q {
		q[i] = big.NewRat(1+rng.Int64N(19), 20)
		switch tiny := big.NewRat(1, 1e12); rng.IntN(24) {
		case 0, 1:
			q[i] = tiny
		case 2:
			q[i] = Complement(tiny)
		case 3:
			q[i] = big.NewRat(rng.Int64N(2), 1)
		}
	}
	return q
}

// Close fails the test unless got is within a relative tolerance of want.
func Close[W *big.Rat | *big.Float | float64](t testing.TB, what string, got consec.Number, want W, tolerance float64) {
	t.Helper()
	exact := new(big.Float).SetPrec(200)
	switch want := any(want).(type) {
	case *big.Rat:
		exact.SetRat(want)
	case *big.Float:
		exact.Set(want)
	case float64:
		exact.SetFloat64(want)
	}
	value, _, err := big.ParseFloat(got.String(), 10, 200, big.ToNearestEven)
	if err == nil && value.Cmp(exact) == 0 {
		return
	}
	off := math.Inf(1)
	if err == nil && exact.Sign() != 0 && !exact.IsInf() {
		off, _ = value.Quo(value, exact).Sub(value, big.NewFloat(1)).Float64()
	}
	if !(math.Abs(off) <= tolerance) {
		mantissa := new(big.Float)
		twos := exact.MantExp(mantissa)
		t.Errorf("%s: got %v, want %.17g·2^%d: off by %.2g", what, got, mantissa, twos, off)
	}
}

// Must unwraps a result. An error panics, which fails the test with its place.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
