package reliability_test

import (
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/consec/consec"
	"github.com/consec/consec/internal/check/oracle"
	"github.com/consec/consec/model"
	"github.com/consec/consec/reliability"
)

// The reference for long lines is the plain automaton of the last m-1
// components, in 1200-bit arithmetic, which leaves digits for 1 - x.

type matrix [][]*big.Float

func long(x float64) *big.Float { return new(big.Float).SetPrec(1200).SetFloat64(x) }

func newMatrix(size int, diagonal float64) matrix {
	m := make(matrix, size)
	for i := range m {
		for range size {
			m[i] = append(m[i], long(0))
		}
		m[i][i].SetFloat64(diagonal)
	}
	return m
}

func (a matrix) times(b matrix) matrix {
	product, term := newMatrix(len(a), 0), long(0)
	for i := range a {
		for k, x := range a[i] {
			for j := 0; j < len(a) && x.Sign() != 0; j++ {
				product[i][j].Add(product[i][j], term.Mul(x, b[k][j]))
			}
		}
	}
	return product
}

func (a matrix) power(n int) matrix {
	power := newMatrix(len(a), 1)
	for ; n > 0; n, a = n>>1, a.times(a) {
		if n&1 == 1 {
			power = power.times(a)
		}
	}
	return power
}

// windowStep takes the chances of failing after a working and after a failed component.
func windowStep(k, m int, q, afterFailure *big.Rat) matrix {
	step := newMatrix(1<<(m-1), 0)
	for past := range step {
		fails := []*big.Rat{q, afterFailure}[past&1]
		for failed, chance := range []*big.Rat{oracle.Complement(fails), fails} {
			if window := past<<1 | failed; bits.OnesCount(uint(window)) < k {
				step[past][window%len(step)].SetRat(chance)
			}
		}
	}
	return step
}

func (a matrix) line() *big.Float {
	sum := long(0)
	for _, x := range a[0] {
		sum.Add(sum, x)
	}
	return sum
}

func (a matrix) ring() *big.Float {
	sum := long(0)
	for i := range a {
		sum.Add(sum, a[i][i])
	}
	return sum
}

func checkLong(t *testing.T, name string, m model.Model, want *big.Float) {
	t.Helper()
	s, tolerance := oracle.Parse(t, name), 1e-12
	if s.Size() > 1e6 {
		tolerance = 1e-10
	}
	got := oracle.Must(reliability.Of(t.Context(), s, m))
	oracle.Close(t, name+" unreliability", got.Unreliability, long(0).Sub(long(1), want), tolerance)
	if want.MantExp(nil) > -1e6 && want.Sign() > 0 { // printing a smaller big.Float takes too long
		oracle.Close(t, name+" reliability", got.Reliability, want, tolerance)
	}
}

func rat(text string) *big.Rat {
	x, _ := new(big.Rat).SetString(text)
	return x
}

func TestLongLinesRingsGroupsAndBursts(t *testing.T) {
	t.Parallel()
	for _, w := range [][2]int{{2, 2}, {3, 3}, {2, 4}, {3, 4}} {
		for _, text := range []string{"1e-30", "1e-5", "0.003", "0.3", "0.999"} {
			for _, n := range []int{70, 5000, 999_999, 1e15} {
				q, half := rat(text), new(big.Rat).Quo(rat(text), big.NewRat(2, 1))
				step, name := windowStep(w[0], w[1], q, q), fmt.Sprintf("%d-within-%d-out-of-%d:F", w[0], w[1], n)
				whole := step.power(n)
				checkLong(t, name, model.Independent(model.ExactQ(q)), whole.line())
				checkLong(t, "circular-"+name, model.Independent(model.ExactQ(q)), whole.ring())
				groups := step.power(n / 3).times(windowStep(w[0], w[1], half, half).power(n - n/3))
				checkLong(t, name, model.Independent(model.ExactQ(q).Times(n/3), model.ExactQ(half).Times(n-n/3)), groups.line())
				burst := big.NewRat(3, 5)
				afterWorking := new(big.Rat).Mul(half, oracle.Complement(burst))
				chain := windowStep(w[0], w[1], half, half).times(windowStep(w[0], w[1], afterWorking.Quo(afterWorking, oracle.Complement(half)), burst).power(n - 1))
				checkLong(t, name, model.Bursts(model.ExactQ(half), model.ExactQ(burst)), chain.line())
			}
		}
	}
}

func TestLongCountsAreBinomial(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		k, n int
		q    string
	}{{3, 1e15, "1e-15"}, {200, 1e9, "1e-7"}, {1500, 3000, "0.3"}, {1500, 3000, "0.9"}, {700, 2000, "0.35"}} {
		p, q := long(0).SetRat(oracle.Complement(rat(c.q))), long(0).SetRat(rat(c.q))
		term, sum := matrix{{p}}.power(c.n)[0][0], long(0)
		for j := range c.k {
			sum.Add(sum, term)
			term.Mul(term, q).Quo(term, p).Mul(term, long(float64(c.n-j))).Quo(term, long(float64(j+1)))
		}
		name := fmt.Sprintf("%d-out-of-%d:F", c.k, c.n)
		for _, m := range []model.Model{
			model.Independent(model.ExactQ(rat(c.q))),
			// Two runs that are all but equal go through the diagram, not the closed form.
			model.Independent(model.ExactQ(rat(c.q)).Times(c.n-1), model.ExactQ(new(big.Rat).Add(rat(c.q), rat("1e-60")))),
		} {
			checkLong(t, name, m, sum)
		}
	}
}

// plainSweep is the reliability of a line by the plain automaton in float64.
func plainSweep(k, m int, q []float64) (survived, failed float64) {
	mass, next := make([]float64, 1<<(m-1)), make([]float64, 1<<(m-1))
	mass[0] = 1
	for _, q := range q {
		clear(next)
		lost := 0.0
		for past, x := range mass {
			if next[past<<1&(len(mass)-1)] += (1 - q) * x; bits.OnesCount(uint(past)) == k-1 {
				lost += q * x
			} else {
				next[(past<<1|1)&(len(mass)-1)] += q * x
			}
		}
		mass, next, failed = next, mass, failed+lost
	}
	for _, x := range mass {
		survived += x
	}
	return survived, failed
}

func TestLargeWindowsAgainstThePlainAutomaton(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	for _, c := range [][3]int{{9, 19, 300}, {13, 19, 500}, {4, 16, 400}, {15, 17, 300}, {7, 14, 20}, {9, 18, 40}, {8, 16, 1200}} {
		k, m, n := c[0], c[1], c[2]
		for _, spread := range []float64{0, 0.5} {
			q, chances := make([]float64, n), make([]model.Chance, n)
			for i := range q {
				q[i] = float64(k) / float64(m) * (0.45 + spread*rng.Float64())
				chances[i] = model.Q(q[i])
			}
			name := fmt.Sprintf("%d-within-%d-out-of-%d:F", k, m, n)
			got := oracle.Must(reliability.Of(t.Context(), oracle.Parse(t, name), model.Independent(chances...)))
			survived, failed := plainSweep(k, m, q)
			oracle.Close(t, name+" reliability", got.Reliability, survived, 1e-12)
			oracle.Close(t, name+" unreliability", got.Unreliability, failed, 1e-12)
		}
	}
}

// TestTunedPathAgainstFractions covers sizes at which float64s, settling and lanes take over.
func TestTunedPathAgainstFractions(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"5-within-12-out-of-500:F", "3-within-70-out-of-260:G", "circular-3-within-8-out-of-1100:F", "30-consecutive-20,3-out-of-600:F", "30-within-100-out-of-130:F"} {
		s := oracle.Parse(t, name)
		var models []model.Model
		for _, q := range []string{"1e-20", "0.001", "0.1", "0.5", "0.96"} {
			models = append(models, model.Independent(model.ExactQ(rat(q))))
		}
		many := append(append(append(models, models...), models...), models...)
		together := oracle.Must(reliability.Each(t.Context(), s, many))
		for i, m := range models {
			want := oracle.Must(reliability.Fraction(t.Context(), s, m))
			for _, got := range []reliability.Result{oracle.Must(reliability.Of(t.Context(), s, m)), together[i], together[i+15]} {
				oracle.Close(t, fmt.Sprint(name, " reliability ", i), got.Reliability, want, 1e-12)
				oracle.Close(t, fmt.Sprint(name, " unreliability ", i), got.Unreliability, oracle.Complement(want), 1e-12)
			}
		}
	}
}

func TestTheClosedFormStandsInForADiagramThatDoesNotFit(t *testing.T) {
	s := oracle.Parse(t, "7-within-18-out-of-90:F")
	want := oracle.Must(reliability.Fraction(t.Context(), s, model.Identical(0.9)))
	got := oracle.Must(reliability.Of(consec.WithMaxMemory(t.Context(), 250_000), s, model.Identical(0.9)))
	oracle.Close(t, "unreliability", got.Unreliability, oracle.Complement(want), 1e-14)
}

// TestLongRingsAgainstTheirOwnDiagram parts one run into two that are all but equal, which takes the shortcut away.
func TestLongRingsAgainstTheirOwnDiagram(t *testing.T) {
	t.Parallel()
	for _, window := range []string{"3-within-8", "6-within-8", "2-within-45", "consecutive-25"} {
		for _, text := range []string{"1e-9", "0.01", "0.2", "0.6", "0.9"} {
			for n := 70; n < 20_000; n *= 2 {
				s, q := oracle.Parse(t, fmt.Sprintf("circular-%s-out-of-%d:F", window, n)), rat(text)
				got := oracle.Must(reliability.Of(t.Context(), s, model.Independent(model.ExactQ(q))))
				want := oracle.Must(reliability.Of(t.Context(), s, model.Independent(model.ExactQ(q).Times(n-1), model.ExactQ(new(big.Rat).Add(q, rat("1e-60"))))))
				if math.Abs(got.Unreliability.Log()-want.Unreliability.Log())+math.Abs(got.Reliability.Log()-want.Reliability.Log()) > 1e-12-4e-16*want.Reliability.Log() {
					t.Errorf("%s at %s: got %v, want %v", s, text, got, want)
				}
			}
		}
	}
}

// TestLongMemoriesSettle holds windows of hundreds against the recurrence R(n) = p·R(n-1) + q·p^(m-1)·R(n-m) of 2-within-m.
func TestLongMemoriesSettle(t *testing.T) {
	t.Parallel()
	for _, m := range []int{100, 700} {
		for _, text := range []string{"1e-7", "0.0001", "0.001"} {
			const n = 60_000
			p, q := long(0).SetRat(oracle.Complement(rat(text))), long(0).SetRat(rat(text))
			powers, r := []*big.Float{long(1)}, []*big.Float{long(1)}
			for i := 1; i <= n; i++ {
				powers = append(powers, long(0).Mul(powers[min(i, m)-1], p))
				alone := long(0).Mul(q, powers[min(i, m)-1])
				r = append(r, alone.Add(alone.Mul(alone, r[max(0, i-m)]), long(0).Mul(p, r[i-1])))
			}
			checkLong(t, fmt.Sprintf("2-within-%d-out-of-%d:F", m, n), model.Independent(model.ExactQ(rat(text))), r[n])
		}
	}
}
