package proof

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/work"
)

type order func(ctx context.Context, a, b []*big.Int) (Result, error)

func orders() []order { return []order{Usual, HazardRate, LikelihoodRatio} }

func enumerate(n int, works func(failed uint) bool) form {
	counts := zeros(n + 1)
	for failed := range uint(1) << n {
		if c := counts[bits.OnesCount(failed)]; works(failed) {
			c.Add(c, big.NewInt(1))
		}
	}
	return counts
}

func hasRun(set uint, k, n int) bool {
	return strings.Contains(fmt.Sprintf("%0*b", n, set&(1<<n-1)), strings.Repeat("1", k))
}

func lineF(k, n int) form {
	return enumerate(n, func(failed uint) bool { return !hasRun(failed, k, n) })
}

func lineG(k, n int) form {
	return enumerate(n, func(failed uint) bool { return hasRun(^failed, k, n) })
}

// longLineF counts by the failures that come before the first working component.
func longLineF(k, n int) form {
	lines := make([]form, n+1)
	for length := range lines {
		lines[length] = zeros(length + 1)
		if length < k {
			lines[length][length].SetInt64(1)
		}
		for run := range min(k, length) {
			for j, c := range lines[length-run-1] {
				lines[length][j+run].Add(lines[length][j+run], c)
			}
		}
	}
	return lines[n]
}

// derivatives returns h, h' and the second derivative at p, by the product rule on rationals.
func derivatives(counts form, p *big.Rat) (h [3]*big.Rat) {
	q := new(big.Rat).Sub(big.NewRat(1, 1), p)
	h = [3]*big.Rat{new(big.Rat), new(big.Rat), new(big.Rat)}
	for j, c := range counts {
		term := [3]*big.Rat{new(big.Rat).SetInt(c), new(big.Rat), new(big.Rat)}
		for i := range len(counts) - 1 {
			factor, slope := p, int64(1)
			if i < j {
				factor, slope = q, -1
			}
			for d := 2; d >= 0; d-- {
				if term[d].Mul(term[d], factor); d > 0 {
					term[d].Add(term[d], new(big.Rat).Mul(term[d-1], big.NewRat(slope*int64(d), 1)))
				}
			}
		}
		for d := range h {
			h[d].Add(h[d], term[d])
		}
	}
	return h
}

// leaning is +1 where the definition of an order puts a above b, and -1 where below.
func leaning(order int, a, b form, p *big.Rat) int {
	ha, hb := derivatives(a, p), derivatives(b, p)
	if order == 0 {
		return ha[0].Cmp(hb[0])
	}
	return new(big.Rat).Mul(ha[order-1], hb[order]).Cmp(new(big.Rat).Mul(ha[order], hb[order-1]))
}

// relations compares in every order, and holds each result against the definition.
func relations(t *testing.T, a, b form) string {
	t.Helper()
	var found []string
	for i, order := range orders() {
		result, err := order(t.Context(), a, b)
		if err != nil {
			t.Fatal(err)
		}
		found = append(found, result.Relation.String())
		if result.Relation == Unordered {
			if leaning(i, a, b, result.LessAt) != -1 || leaning(i, a, b, result.GreaterAt) != 1 {
				t.Errorf("order %d of %v and %v: false witness %v", i, a, b, result)
			}
			continue
		}
		allowed := []int{Equal: 0, Less: -1, Greater: 1}[result.Relation]
		for _, percent := range []int64{1, 20, 50, 75, 99} {
			if sign := leaning(i, a, b, big.NewRat(percent, 100)); sign != 0 && sign != allowed {
				t.Errorf("order %d of %v and %v is not %v at %d%%", i, a, b, result.Relation, percent)
			}
		}
	}
	return strings.Join(found, " ")
}

func TestKnownOrders(t *testing.T) {
	majority := enumerate(3, func(failed uint) bool { return bits.OnesCount(failed) < 2 })
	firstOfThree := enumerate(3, func(failed uint) bool { return failed&1 == 0 })
	for i, c := range []struct {
		a, b form
		want string
	}{
		{lineF(3, 6), lineF(4, 6), "<= <= <="},
		{lineG(3, 5), lineG(3, 6), "<= <= "},
		{lineF(2, 4), lineG(2, 4), "= = ="},
		{majority, lineG(1, 1), "none none none"},
		{lineG(2, 12), lineG(3, 12), ">= >= >="},
		{lineF(3, 5), lineF(3, 6), ">= >= >="},
		{lineF(2, 5), lineF(2, 6), ">= >= >="},
		{lineF(2, 4), lineF(3, 7), "<= none none"},
		{lineF(3, 5), lineG(2, 6), ">= >= none"},
		{lineF(1, 1), firstOfThree, "= = ="},
		{lineF(1, 1), lineF(1, 1), "= = ="},
		{lineF(1, 1), lineF(1, 2), ">= >= >="},
	} {
		if got := relations(t, c.a, c.b); !strings.HasPrefix(got, c.want) {
			t.Errorf("pair %d: got %s, want %s", i, got, c.want)
		}
	}
}

func TestRandomSystemsMeetTheDefinitions(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	system := func() form {
		n := 1 + random.IntN(7)
		cuts := make([]uint, 1+random.IntN(5))
		for i := range cuts {
			cuts[i] = 1 + random.UintN(1<<n-1)
		}
		return enumerate(n, func(failed uint) bool {
			return !slices.ContainsFunc(cuts, func(cut uint) bool { return failed&cut == cut })
		})
	}
	for range 200 {
		relations(t, system(), system())
	}
}

// Theorem 3.1 of Navarro and Eryılmaz (2007).
func TestLongerRunsLastLonger(t *testing.T) {
	for _, k := range []int{50, 70, 99} {
		for i, order := range orders() {
			if result, err := order(t.Context(), longLineF(k, 100), longLineF(k+1, 100)); err != nil || result.Relation != Less {
				t.Errorf("order %d at k = %d: %v, %v", i, k, result, err)
			}
		}
	}
}

func formOf(coefficients ...int64) form {
	f := zeros(len(coefficients))
	for j, c := range coefficients {
		f[j].SetInt64(c)
	}
	return f
}

// rootAt is positive above p = a/b.
func rootAt(a, b int64) form { return formOf(b-a, -a) }

func product(factors ...form) form {
	f := formOf(1)
	for _, factor := range factors {
		longer := zeros(len(f) + len(factor) - 1)
		for i, x := range f {
			for j, y := range factor {
				longer[i+j].Add(longer[i+j], new(big.Int).Mul(x, y))
			}
		}
		f = longer
	}
	return f
}

func checkSigns(t *testing.T, f form, want Relation) {
	t.Helper()
	result, err := decide(t.Context(), f)
	if err != nil || result.Relation != want {
		t.Fatalf("%v: got %v, %v; want %v", f, result, err, want)
	}
	if want != Unordered {
		return
	}
	for sign, p := range map[int]*big.Rat{-1: result.LessAt, 1: result.GreaterAt} {
		_, decimal := p.FloatPrec()
		if !decimal || p.Sign() <= 0 || p.Cmp(big.NewRat(1, 1)) >= 0 || derivatives(f, p)[0].Sign() != sign {
			t.Errorf("%v: %v is no witness of sign %d", f, p, sign)
		}
	}
}

func TestAwkwardRoots(t *testing.T) {
	third, half, irrational := rootAt(1, 3), rootAt(1, 2), formOf(2, 0, -1)
	nearThird, nearZero := rootAt(1e15+1, 3e15), rootAt(1, 1e18)
	checkSigns(t, formOf(0, 0), Equal)
	checkSigns(t, product(third, third), Greater)
	checkSigns(t, product(third, third, third), Unordered)
	checkSigns(t, product(half, half, formOf(-1)), Less)
	checkSigns(t, product(half, half, half, third, third), Unordered)
	checkSigns(t, product(irrational, irrational, irrational, irrational, rootAt(0, 1), rootAt(1, 1)), Less)
	checkSigns(t, product(third, nearThird), Unordered)
	checkSigns(t, product(third, third, nearThird, nearThird), Greater)
	checkSigns(t, product(third, third, third, nearThird), Unordered)
	checkSigns(t, product(third, third, nearZero), Unordered)
	checkSigns(t, product(third, third, formOf(1e18)).minus(formOf(-1, -2, -1)), Greater)
	checkSigns(t, product(third, third, formOf(1e18)).minus(formOf(1, 2, 1)), Unordered)
	// The first prime divides the leading coefficient of one, and makes two roots of the other meet.
	const prime = 1<<31 - 1
	checkSigns(t, product(third, third, formOf(1, prime)), Greater)
	checkSigns(t, product(third, third, formOf(1, 1), formOf(1+prime, 1)), Greater)
}

func TestRandomRoots(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 300 {
		factors, want := []form{formOf(5, -3, 1), formOf(1, 1)}, Greater
		for _, numerator := range random.Perm(47)[:random.IntN(5)] {
			times := []int{1, 2, 2, 2, 3, 4}[random.IntN(6)]
			factors = append(factors, slices.Repeat([]form{rootAt(int64(numerator+1), 48)}, times)...)
			if times%2 == 1 {
				want = Unordered
			}
		}
		checkSigns(t, product(factors...), want)
	}
}

func TestPackedProduct(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	draw := func() form {
		f, size := zeros(1+random.IntN(9)), random.UintN(130)
		for _, c := range f {
			c.Lsh(big.NewInt(random.Int64N(3)-1), size).Sub(c, big.NewInt(int64(c.Sign())))
		}
		return f
	}
	for range 5000 {
		f, g := draw(), draw()
		if got, want := f.times(g), product(f, g); fmt.Sprint(got) != fmt.Sprint(want) {
			t.Fatalf("%v times %v = %v, want %v", f, g, got, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	if _, err := Usual(t.Context(), zeros(MaxComponents+2), lineF(1, 1)); !errs.IsLimit(err) {
		t.Errorf("too many components: %v", err)
	}
	if _, err := LikelihoodRatio(t.Context(), nil, lineF(1, 1)); !errs.IsInput(err) {
		t.Errorf("no counts: %v", err)
	}
	touching := product(rootAt(1, 3), rootAt(1, 3))
	if _, err := decide(work.WithMaxMemory(t.Context(), 1), touching); !errs.IsLimit(err) {
		t.Errorf("no memory: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := decide(ctx, touching); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
}

func BenchmarkNeighbours(b *testing.B) {
	for _, size := range [][2]int{{3, 100}, {20, 100}, {3, 1000}, {20, 1000}} {
		k, n := size[0], size[1]
		b.Run(fmt.Sprintf("k=%d,n=%d", k, n), func(b *testing.B) {
			shorter, longer := longLineF(k, n), longLineF(k+1, n)
			for b.Loop() {
				for _, order := range orders() {
					if _, err := order(b.Context(), shorter, longer); err != nil {
						b.Fatal(err)
					}
				}
			}
		})
	}
}
