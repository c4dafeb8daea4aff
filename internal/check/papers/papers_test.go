package papers

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/consec/consec/law"
	"github.com/consec/consec/lifetime"
	"github.com/consec/consec/model"
	"github.com/consec/consec/reliability"
	"github.com/consec/consec/signature"
	"github.com/consec/consec/system"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func parse(t *testing.T, format string, args ...any) system.System {
	t.Helper()
	s, err := system.Parse(fmt.Sprintf(format, args...))
	check(t, err)
	return s
}

func lineF(t *testing.T, k, n int) system.System {
	t.Helper()
	return parse(t, "consecutive-%d-out-of-%d:F", k, n)
}

func lineG(t *testing.T, k, n int) system.System {
	t.Helper()
	return parse(t, "consecutive-%d-out-of-%d:G", k, n)
}

// eachLine visits every 1 <= k <= n <= most.
func eachLine(most int, visit func(k, n int)) {
	for n := 1; n <= most; n++ {
		for k := 1; k <= n; k++ {
			visit(k, n)
		}
	}
}

// eachShortLine visits those lines with 2k >= n, to which the papers' closed forms are confined.
func eachShortLine(most int, visit func(k, n int)) {
	eachLine(most, func(k, n int) {
		if 2*k >= n {
			visit(k, n)
		}
	})
}

// eachState visits all states of n components, as strings with x for a failed one and o for a working one.
func eachState(n int, visit func(state string)) {
	state := make([]byte, n)
	for bits := range 1 << n {
		for i := range state {
			state[i] = "ox"[bits>>i&1]
		}
		visit(string(state))
	}
}

func exponentials(rate float64) model.Life { return model.IID(law.Exponential{Rate: rate}) }

func reliabilityOf(t *testing.T, s system.System, m model.Model) float64 {
	t.Helper()
	r, err := reliability.Of(t.Context(), s, m)
	check(t, err)
	return r.Reliability.Float64()
}

func pointAt(t *testing.T, s system.System, life model.Life, time float64) lifetime.Point {
	t.Helper()
	points, err := lifetime.Curve(t.Context(), s, life, []float64{time})
	check(t, err)
	return points[0]
}

func mrlAt(t *testing.T, s system.System, life model.Life, time float64) float64 {
	t.Helper()
	return pointAt(t, s, life, time).MRL.Float64()
}

func summaryOf(t *testing.T, s system.System, life model.Life) lifetime.Summary {
	t.Helper()
	summary, err := lifetime.Of(t.Context(), s, life)
	check(t, err)
	return summary
}

func exactSignature(t *testing.T, s system.System, kind signature.Kind) []*big.Rat {
	t.Helper()
	values, err := signature.Exact(t.Context(), s, kind)
	check(t, err)
	return values
}

func floatSignature(t *testing.T, s system.System, kind signature.Kind) []float64 {
	t.Helper()
	values, err := signature.Of(t.Context(), s, kind)
	check(t, err)
	floats := make([]float64, len(values))
	for i, value := range values {
		floats[i] = value.Float64()
	}
	return floats
}

// expectSignature takes fractions that are separated by spaces and need not be in lowest terms.
func expectSignature(t *testing.T, s system.System, kind signature.Kind, want string) {
	t.Helper()
	got := exactSignature(t, s, kind)
	if !slices.EqualFunc(got, strings.Fields(want), func(x *big.Rat, text string) bool {
		y, ok := new(big.Rat).SetString(text)
		return ok && x.Cmp(y) == 0
	}) {
		t.Errorf("%v, %v signature: got %v, want %s", s, kind, got, want)
	}
}

func expectWithin(t *testing.T, got, want, distance float64, what ...any) {
	t.Helper()
	if !(math.Abs(got-want) <= distance) {
		t.Errorf("%v: got %.12g, want %.12g within %.2g", what, got, want, distance)
	}
}

// expectClose allows the relative error that integrals and mixtures are promised to keep.
func expectClose(t *testing.T, got, want float64, what ...any) {
	t.Helper()
	expectWithin(t, got, want, 1e-8*math.Abs(want), what...)
}

// fourDecimals is the error of rounding to four decimals.
const fourDecimals = 0.5e-4

// choose is 0 outside 0 <= k <= n, as the papers' sums assume.
func choose(n, k int) float64 {
	if k < 0 || k > n {
		return 0
	}
	return float64(new(big.Int).Binomial(int64(n), int64(k)).Int64())
}

func power(x float64, n int) float64 { return math.Pow(x, float64(n)) }

// sum adds the terms from first to last, both included.
func sum(first, last int, term func(i int) float64) float64 {
	total := 0.0
	for i := first; i <= last; i++ {
		total += term(i)
	}
	return total
}
