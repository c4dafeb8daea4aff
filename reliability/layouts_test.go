package reliability_test

import (
	"fmt"
	"math"
	"math/big"
	"testing"

	"github.com/consec/consec"
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/check/oracle"
	"github.com/consec/consec/model"
	"github.com/consec/consec/reliability"
	"github.com/consec/consec/system"
)

// columnStep goes from one column of a strip to the next. The pair is the same
// system on two columns, and q has the chance of failing in each row.
func columnStep(pair oracle.Case, q []*big.Rat) matrix {
	step, weight := newMatrix(1<<len(q), 0), oracle.Independent(q)
	for left := range uint(len(step)) {
		for right := range uint(len(step)) {
			var state uint
			for row := range q {
				state |= (left>>row&1 | right>>row&1<<1) << (2 * row)
			}
			if pair.Works(state) {
				step[left][right].SetRat(weight(right))
			}
		}
	}
	return step
}

// checkBothTails asks once alone, and once among many, since a small system alone gets wide numbers.
func checkBothTails(t *testing.T, name string, m model.Model, want *big.Float) {
	t.Helper()
	s, tolerance := oracle.Parse(t, name), 1e-12
	if s.Size() > 1e6 {
		tolerance = 1e-10
	}
	many := []model.Model{m}
	for len(many) < 16 {
		many = append(many, model.Identical(1))
	}
	for _, models := range [][]model.Model{many[:1], many} {
		got := oracle.Must(reliability.Each(t.Context(), s, models))[0]
		for tail, pair := range map[string]struct {
			got  consec.Number
			want *big.Float
		}{"reliability": {got.Reliability, want}, "unreliability": {got.Unreliability, long(0).Sub(long(1), want)}} {
			mantissa := long(0)
			twos := pair.want.MantExp(mantissa)
			wanted, _ := mantissa.Float64()
			if scaled := numeric.Wide(pair.got).Ldexp(-twos).Float(); !(math.Abs(scaled-wanted) <= tolerance*wanted) {
				t.Errorf("%s of %s, among %d: got %v, off by %.2g", tail, name, len(models), pair.got, scaled/wanted-1)
			}
		}
	}
}

func TestLongStripsAndCylinders(t *testing.T) {
	t.Parallel()
	const rows = 3
	for _, block := range [][2]int{{4, 2}, {4, 3}} {
		k, height := block[0], block[1]
		pair := oracle.Grid(k, height, 2, rows, 2, false, false)
		for _, text := range []string{"1e-30", "0.003", "0.3", "0.95"} {
			for _, columns := range []int{40, 3000, 1e8} {
				q, half := rat(text), new(big.Rat).Quo(rat(text), big.NewRat(2, 1))
				name := oracle.Grid(k, height, 2, rows, columns, false, false).Name
				step := columnStep(pair, []*big.Rat{q, q, q})
				whole := step.power(columns)
				checkBothTails(t, name, model.Independent(model.ExactQ(q)), whole.line())
				checkBothTails(t, "circular-"+name, model.Independent(model.ExactQ(q)), whole.ring())
				turned := oracle.Grid(k, 2, height, columns, rows, false, false).Name
				checkBothTails(t, turned, model.Independent(model.ExactQ(q)), whole.line())

				// The second group begins a third of the way along the middle row.
				first := columns + columns/3
				groups := model.Independent(model.ExactQ(q).Times(first), model.ExactQ(half).Times(rows*columns-first))
				both := columnStep(pair, []*big.Rat{q, q, half}).power(columns / 3).
					times(columnStep(pair, []*big.Rat{q, half, half}).power(columns - columns/3))
				checkBothTails(t, name, groups, both.line())
				checkBothTails(t, "circular-"+name, groups, both.ring())
			}
		}
	}
}

func TestFarTailsOfSeveralLongGroups(t *testing.T) {
	t.Parallel()
	for _, chances := range [][]string{{"0.1", "0.2"}, {"0.6", "1e-4", "0.3"}, {"1e-3", "2e-3", "0", "1e-3"}} {
		for _, length := range []int{2000, 200_000, 3e8} {
			product := newMatrix(8, 1)
			var groups []model.Chance
			for _, text := range chances {
				product = product.times(windowStep(3, 4, rat(text), rat(text)).power(length))
				groups = append(groups, model.ExactQ(rat(text)).Times(length))
			}
			name := fmt.Sprintf("3-within-4-out-of-%d:F", length*len(chances))
			checkBothTails(t, name, model.Independent(groups...), product.line())
			checkBothTails(t, "circular-"+name, model.Independent(groups...), product.ring())
		}
	}
}

// Two patterns occur together as often as each does, less the times that either does.
func TestLongCombinedPatterns(t *testing.T) {
	t.Parallel()
	for _, text := range []string{"1e-20", "1e-4", "0.2"} {
		for _, n := range []int{300, 1e9} {
			q := rat(text)
			run, window := windowStep(2, 2, q, q), windowStep(3, 5, q, q)
			either := windowStep(3, 5, q, q)
			for past := 1; past < len(either); past += 2 { // a failure after a failure
				either[past][(past<<1|1)%len(either)].SetInt64(0)
			}
			run, window, either = run.power(n), window.power(n), either.power(n)
			for prefix, sum := range map[string]func(matrix) *big.Float{"": matrix.line, "circular-": matrix.ring} {
				name := func(by string) string { return fmt.Sprintf("%sconsecutive-2-%s-3-within-5-out-of-%d:F", prefix, by, n) }
				checkBothTails(t, name("or"), model.Independent(model.ExactQ(q)), sum(either))
				both := long(0).Add(sum(run), sum(window))
				checkBothTails(t, name("and"), model.Independent(model.ExactQ(q)), both.Sub(both, sum(either)))
			}
		}
	}
}

// These are just long enough, or just too short, to be taken from the leading eigenvalue of their line.
func TestCylindersAndJoinedRingsAgainstFractions(t *testing.T) {
	t.Parallel()
	for _, name := range []string{
		"circular-2x2-out-of-6x20:F", "circular-2x2-out-of-6x70:F", "circular-3-within-2x2-or-1x3-out-of-4x120:F",
		"circular-3-within-6-or-4-within-9-out-of-400:F",
	} {
		for _, text := range []string{"1/1000", "1/4", "9/10"} {
			m := model.Independent(model.ExactQ(rat(text)))
			want := oracle.Must(reliability.Fraction(t.Context(), oracle.Parse(t, name), m))
			checkBothTails(t, name, m, long(0).SetRat(want))
		}
	}
}

// The chain is too large to square and the median too far to walk to. The window almost
// never comes first, so the wait is all but that for the count, a negative binomial.
func TestAFarMedianOfJoinedPatterns(t *testing.T) {
	for kind, m := range map[string]model.Model{"F": model.Independent(model.Q(1e-7)), "G": model.Independent(model.P(1e-7))} {
		joined := oracle.Must(reliability.Wait(t.Context(), oracle.Must(system.ParseTemplate("5-within-12-or-10-out-of-n:"+kind)), m))
		count := oracle.Must(reliability.Wait(t.Context(), oracle.Must(system.ParseTemplate("10-out-of-n:"+kind)), m))
		if joined.Median != count.Median {
			t.Errorf(":%s has the median %v, want %v", kind, joined.Median, count.Median)
		}
	}
}
