package scan

import (
	"math"

	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/core/closedform"
)

// Where a window seldom fails, A and λ are so near 1 that the roots would lose
// the unreliability to cancellation. But sums over the k roots round 0 are
// power series in b, so only the positive root a is needed. It is a little more
// than q. With E(j) the chance of just kj failures among mj components that
// each fail with a, and E their sum:
//
//	s        = Σ E(j)/j, which is log(a/(1-a)) - log(q/p)
//	-log λ^m = k·s - m·log(1 + q(e^s - 1))
//	log A    = -log(1 - (k-ma)E) + (1 - 2k/m)s + k(1 - k/m) Σ Σ E(i)E(j)/(i+j)
//	           - 2 Σ P(at least kj failures among mj-1)/j.
//
// For 6-within-10 at q = 0.1, E(1) = 1.379e-4, and that term alone gives
// -log λ^10 = (k-mq)·E(1) = 6.89e-4. With all terms, λ = 0.99993105163669.

const (
	// The series serves while q^k p^(m-k) is below its greatest value by this much in the logarithm.
	leastRarity = 2.5
	// seriesTerms then takes it to the last digit of a Wide.
	seriesTerms = 44
)

// rarity is the log of the factor by which each term of the series is less than the last, nearly.
func (w *Window) rarity(c numeric.Chance) float64 {
	k, m := float64(w.k), float64(w.m)
	excess := c.Q.Times(m).Sub(numeric.From(k)).Float()
	if excess >= 0 {
		return 0
	}
	rarity := -k * c.Q.Times(m).Div(numeric.From(k)).Log()
	if w.k < w.m {
		rarity -= (m - k) * math.Log1p(-excess/(m-k))
	}
	return rarity
}

func (w *Window) rare(c numeric.Chance) bool { return w.rarity(c) > leastRarity }

// seriesCoefficients returns C(mj, kj) for j = 1, 2, ...
func (w *Window) seriesCoefficients() []numeric.Wide {
	coefficients := make([]numeric.Wide, seriesTerms)
	for i := range coefficients {
		coefficients[i] = numeric.Choose(w.m*(i+1), w.k*(i+1))
	}
	return coefficients
}

// A series holds the sums at one value of s.
type series struct {
	*Window
	component numeric.Chance
	root      numeric.Chance // 1-a and a
	s         numeric.Wide
	shift     numeric.Wide   // a - q
	loss      numeric.Wide   // -log λ^m
	room      numeric.Wide   // k - ma
	terms     []numeric.Wide // E(1), E(2), ...
	sum       numeric.Wide   // E
}

// solveSeries finds s by Newton's method, which rises to it from 0.
func (w *Window) solveSeries(c numeric.Chance) *series {
	r := &series{Window: w, component: c}
	level := w.levelOf(c)
	for range 20 {
		excess := r.sumTerms(level).Sub(r.s)
		if !r.s.Abs().Times(1e-29).Less(excess.Abs()) {
			break
		}
		r.s = r.s.Add(excess.Div(r.sum.Mul(r.room).Complement()))
	}
	return r
}

// sumTerms fills in all that follows from s, and returns Σ E(j)/j.
func (r *series) sumTerms(componentLevel numeric.Wide) (s numeric.Wide) {
	k, m := numeric.FromInt(r.k), numeric.FromInt(r.m)
	growth := r.component.Q.Mul(expm1(r.s))
	r.shift = r.component.P.Mul(growth).Div(growth.Add(numeric.One()))
	r.root = numeric.Chance{P: r.component.P.Sub(r.shift), Q: r.component.Q.Add(r.shift)}
	r.loss = k.Mul(r.s).Sub(m.Mul(log1p(growth)))
	r.room = k.Sub(m.Mul(r.root.Q))

	level := componentLevel.Add(componentLevel.Mul(expm1(r.loss)))
	power := level
	r.terms, r.sum = r.terms[:0], numeric.Wide{}
	for i, coefficient := range r.coefficients() {
		term := coefficient.Mul(power)
		r.terms, r.sum = append(r.terms, term), r.sum.Add(term)
		s = s.Add(term.Div(numeric.From(float64(i + 1))))
		if term.Less(r.sum.Times(lastDigit)) || r.sum.Float() < lastDigit*lastDigit {
			break
		}
		power = power.Mul(level)
	}
	return s
}

func (r *series) leading() leadingTerm {
	k, m := float64(r.k), float64(r.m)
	room, sum := r.room.Float(), r.sum.Float()
	feedback := r.sum.Mul(r.room)
	levelSlope := room / (1 - feedback.Float()) // of log b by the logit
	lossSlope := feedback.Times(levelSlope).Sub(r.shift.Times(m))

	// These sums need only the digits of a float64, once E is taken out of them.
	var tails, pairs, moment float64
	shares := r.shares()
	for i, share := range shares {
		j := float64(i + 1)
		tails += share * r.tailOverTerm(i+1) / j
		moment += share * j
		for other, otherShare := range shares {
			pairs += share * otherShare * sum / (j + float64(other+1))
		}
	}
	variance, skew := k*(m-k)/m, (m-2*k)/m
	logAmplitude := r.s.Times(skew).Sub(log1p(feedback.Neg())).Add(r.sum.Times(variance*pairs - 2*tails))

	roomSlope := -m * r.root.P.Mul(r.root.Q).Float() / room
	amplitudeSlope := (moment*room+roomSlope)/(1-feedback.Float()) + skew + variance*(sum-2/room)
	return leadingTerm{
		logAmplitude: numeric.Sloped{Value: logAmplitude, Slope: r.sum.Times(amplitudeSlope * levelSlope)},
		loss:         numeric.Sloped{Value: r.loss, Slope: lossSlope},
	}
}

// shares returns E(j)/E, as far as a float64 feels it.
func (r *series) shares() (shares []float64) {
	for _, term := range r.terms {
		share := term.Div(r.sum).Float()
		if share < 1e-19 {
			break
		}
		shares = append(shares, share)
	}
	return shares
}

// tailOverTerm returns P(at least kj failures among mj-1) / E(j).
func (r *series) tailOverTerm(j int) float64 {
	if r.k == r.m {
		return 0
	}
	term := float64(r.m-r.k) / float64(r.m) / r.root.P.Float()
	return term * closedform.TailOverTerm(r.k*j, r.m*j-1, r.root).Float()
}
