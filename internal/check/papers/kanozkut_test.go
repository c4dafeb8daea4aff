package papers

// Kan and Ozkut (2020), Analysis of joint reliability importance in linear m-consecutive-k,l-out-of-n:F system.

import (
	"math"
	"strings"
	"testing"

	"github.com/consec/consec/importance"
	"github.com/consec/consec/model"
	"github.com/consec/consec/system"
)

// runs is the system that the paper calls Lin/m/Con/k/l/n:F.
type runs struct{ m, k, l, n int }

func (r runs) system(t *testing.T) system.System {
	t.Helper()
	s, err := system.Runs(r.m, r.k, r.l, r.n)
	check(t, err)
	return s
}

func (r runs) joint(t *testing.T, m model.Model, components ...int) []importance.Pair {
	t.Helper()
	pairs, err := importance.Joint(t.Context(), r.system(t), m, components...)
	check(t, err)
	return pairs
}

// expectSigns takes the signs of JRI(1, 2), JRI(1, 3) and so on. The last stands for all that follow.
func (r runs) expectSigns(t *testing.T, m model.Model, signs string) {
	t.Helper()
	got := ""
	for _, pair := range r.joint(t, m, 1) {
		got += string("-0+"[pair.Relation()-importance.Substitutes])
	}
	if want := signs + strings.Repeat(signs[len(signs)-1:], r.n-1-len(signs)); got != want {
		t.Errorf("%v: got the signs %s, want %s", r, got, want)
	}
}

// A stateChance is the paper's g(n, a): the chance of one state of n components in which a work.
type stateChance func(n, a int) float64

func identicalStates(p float64) stateChance {
	return func(n, a int) float64 { return power(p, a) * power(1-p, n-a) }
}

func betaStates(alpha, beta float64) stateChance {
	b := func(x, y float64) float64 { return math.Gamma(x) * math.Gamma(y) / math.Gamma(x+y) }
	return func(n, a int) float64 { return b(alpha+float64(a), beta+float64(n-a)) / b(alpha, beta) }
}

// failedStates counts the states in which the system has failed, by how many of i and j work, and how many of all.
// It reads the line with the runs so far and the length of the last stretch of failures in hand.
func (r runs) failedStates(i, j int) map[[2]int]float64 {
	type reading struct{ runs, stretch, ofPair, working int }
	counts := map[reading]float64{{}: 1}
	for place := 1; place <= r.n; place++ {
		next := map[reading]float64{}
		for now, count := range counts {
			up, down := now, now
			up.stretch, up.working = 0, now.working+1
			if place == i || place == j {
				up.ofPair++
			}
			if down.stretch++; down.stretch == r.k {
				down.runs, down.stretch = min(now.runs+1, r.m), r.l
			}
			next[up] += count
			next[down] += count
		}
		counts = next
	}
	failed := map[[2]int]float64{}
	for end, count := range counts {
		if end.runs == r.m {
			failed[[2]int{end.ofPair, end.working}] += count
		}
	}
	return failed
}

// expectCounted holds pairs against the paper's definition (1), written for the unreliability.
func (r runs) expectCounted(t *testing.T, pairs []importance.Pair, g stateChance) {
	t.Helper()
	for _, pair := range pairs {
		want := 0.0
		for key, count := range r.failedStates(pair.I, pair.J) {
			ofPair, working := key[0], key[1]
			want -= power(-1, ofPair) * count * g(r.n, working) / g(2, ofPair)
		}
		expectWithin(t, pair.JRI.Float64(), want, 1e-8*math.Abs(want)+1e-14, r, pair.I, pair.J)
	}
}

func TestKanOzkutMostFailures(t *testing.T) {
	eachLine(12, func(k, n int) {
		for l := range k {
			for m := 1; m*(k-l)+l <= n; m++ {
				s, least := runs{m, k, l, n}.system(t), m*(k-l)+l
				fewest, most, err := s.FailureRange(t.Context())
				check(t, err)
				if z := n - 1 - (n-least)/k; fewest != least || most != z {
					t.Errorf("%v: got %d and %d, want %d and %d", s, fewest, most, least, z)
				}
			}
		}
	})
}

func TestKanOzkutTable1(t *testing.T) {
	r := runs{2, 2, 1, 5}
	for pair, row := range map[[2]int][]float64{
		{1, 2}: {-0.171, -0.288, -0.357, -0.384, -0.375, -0.336, -0.273, -0.192, -0.099},
		{1, 3}: {0.639, 0.352, 0.133, -0.024, -0.125, -0.176, -0.183, -0.152, -0.089},
		{1, 4}: {0.729, 0.512, 0.343, 0.216, 0.125, 0.064, 0.027, 0.008, 0.001},
		{1, 5}: {-0.081, -0.128, -0.147, -0.144, -0.125, -0.096, -0.063, -0.032, -0.009},
		{2, 3}: {0.549, 0.192, -0.077, -0.264, -0.375, -0.416, -0.393, -0.312, -0.179}, // printed: -0.192, -0.073
		{2, 4}: {0.639, 0.352, 0.133, -0.024, -0.125, -0.176, -0.183, -0.152, -0.089},
	} {
		for column, want := range row {
			p := float64(column+1) / 10
			expectClose(t, r.joint(t, model.Identical(p), pair[0], pair[1])[0].JRI.Float64(), want, pair, p)
			expectClose(t, r.joint(t, model.Identical(p), 6-pair[1], 6-pair[0])[0].JRI.Float64(), want, "mirror of", pair, p)
		}
	}
}

func TestKanOzkutTable2(t *testing.T) {
	for _, row := range []struct {
		p float64
		runs
		signs string
	}{
		{0.85, runs{3, 2, 1, 20}, "-------"},
		{0.9, runs{3, 2, 1, 20}, "-------"},
		{0.9, runs{3, 2, 1, 30}, "-------"},
		{0.9, runs{3, 3, 1, 30}, "-------"}, // printed: ---+---
		{0.9, runs{3, 3, 2, 30}, "----+--"},
		{0.9, runs{4, 3, 1, 30}, "-------"}, // printed: ---+-+-
		{0.9, runs{4, 3, 2, 30}, "-----+-"},
	} {
		row.expectSigns(t, model.Identical(row.p), row.signs)
		row.expectCounted(t, row.joint(t, model.Identical(row.p), 1), identicalStates(row.p))
	}
}

func TestKanOzkutTable3(t *testing.T) {
	for _, row := range []struct {
		alpha, beta float64
		runs
		signs string
	}{
		{4, 6, runs{3, 2, 1, 20}, "++++"},
		{10, 6, runs{3, 2, 1, 20}, "-+++"},
		{10, 4, runs{3, 2, 1, 20}, "----"},
		{4, 6, runs{3, 2, 1, 10}, "-+++"},
		{4, 6, runs{2, 2, 1, 20}, "++++"},
		{4, 6, runs{2, 3, 1, 20}, "--++"},
		{4, 6, runs{2, 3, 2, 20}, "--++"},
	} {
		m := model.Beta(row.alpha, row.beta)
		row.expectSigns(t, m, row.signs)
		row.expectCounted(t, row.joint(t, m, 1), betaStates(row.alpha, row.beta))
	}
}

func TestKanOzkutFigures1And2(t *testing.T) {
	// The paper reads the changes of sign off Figure 1 as about 0.55 and 0.7. Figure 2 has none.
	for r, negativeFrom := range map[runs]int{{3, 2, 0, 20}: 55, {3, 2, 1, 20}: 70, {2, 5, 0, 12}: 0, {2, 5, 1, 12}: 0} {
		for percent := 5; percent < 100; percent += 5 {
			p := float64(percent) / 100
			pairs := r.joint(t, model.Identical(p), 2, 5)
			r.expectCounted(t, pairs, identicalStates(p))
			if negative := pairs[0].Relation() == importance.Substitutes; negative != (percent >= negativeFrom) {
				t.Errorf("%v at p=%v: got %v", r, p, pairs[0].JRI)
			}
		}
	}
}

func TestKanOzkutFigure3(t *testing.T) {
	for r, signs := range map[runs]string{{2, 3, 1, 10}: "-", {2, 3, 2, 10}: "---+-"} {
		r.expectSigns(t, model.Identical(0.9), signs)
		r.expectCounted(t, r.joint(t, model.Identical(0.9), 1), identicalStates(0.9))
	}
}

// The text on Figure 4 gives JRI(1, 5) opposite signs for l = 1 and 2 when m = 3. Both are negative.
func TestKanOzkutFigure4(t *testing.T) {
	for _, r := range []runs{{2, 3, 1, 10}, {2, 3, 2, 10}, {3, 3, 1, 10}, {3, 3, 2, 10}} {
		r.expectSigns(t, model.Beta(9, 1), "-")
		r.expectCounted(t, r.joint(t, model.Beta(9, 1), 1), betaStates(9, 1))
	}
}
