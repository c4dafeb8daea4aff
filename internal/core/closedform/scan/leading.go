package scan

import (
	"context"
	"math"

	"github.com/consec/consec/internal/base/numeric"
)

// A long line works with the chance A·λⁿ, and a long ring with λⁿ, where λ is
// the largest eigenvalue of the window's automaton. It comes from the roots of
//
//	a^k (1-a)^(m-k) = b.
//
// For a small level b, k roots lie round 0, and one of them is positive. Leave
// that one out, and follow the other k-1 as b grows. Choose b so that
// b / Π|a/(1-a)| = q/p. Then
//
//	λ^m = q^k p^(m-k) / b
//	A   = Π over i≠j of (1 - a_i/a_j) · Π (1-a)^(m-k+2) / (k - ma) / D
//	D   = 1 - Σ 1/(k - ma).
//
// Take 2-within-3 at q = 1/2. The one root is a = -0.46557: then b = a²(1-a) =
// 0.31767, and |a/(1-a)| is the same, so their ratio is q/p = 1. So λ³ =
// 0.125/0.31767, λ = 0.73279, D = 0.70560 and A = 1.31342. A line of 10 has
// 60 working states of 1024, and A·λ¹⁰·1024 = 60.04.

// A leadingTerm is the part of the reliability that the largest eigenvalue gives.
// Its slopes are by the logit log(q/p) of a component.
type leadingTerm struct {
	logAmplitude numeric.Sloped // log A
	loss         numeric.Sloped // -log λ^m, the cumulative hazard of one window
}

// leading returns the leading term, from a series where failures of a window are rare and from the roots elsewhere.
func (s spectrum) leading(ctx context.Context) (leadingTerm, error) {
	if s.rarity > leastRarity {
		return s.solveSeries(s.component).leading(), nil
	}
	return s.polish(s.roots(), s.component).leading(ctx)
}

// maxRoots is the greatest k whose roots are found one by one.
const maxRoots = 40_000

func (w *Window) leadingSteps(c numeric.Chance) float64 {
	k := float64(w.k)
	if w.rare(c) {
		return 1e4 + 1e3*min(math.Sqrt(k), 1e3)
	}
	return 2e4*k + 8*k*k
}

// at returns A·λⁿ for n/m windows.
func (t leadingTerm) at(windows numeric.Wide) answer {
	log := t.logAmplitude.Value.Sub(t.loss.Value.Mul(windows))
	hazardSlope := t.loss.Slope.Mul(windows).Sub(t.logAmplitude.Slope)
	chance := numeric.ChanceOfQ(expm1(log).Neg())
	if chance.Q.Float() > 0.5 {
		chance = numeric.ChanceOfP(log.FullExp())
	}
	return answer{chance, chance.P.Mul(hazardSlope)}
}

// levelOf returns q^k p^(m-k).
func (w *Window) levelOf(c numeric.Chance) numeric.Wide { return c.Q.Pow(w.k).Mul(c.P.Pow(w.m - w.k)) }
