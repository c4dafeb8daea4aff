package ranges

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/consec/consec"
	"github.com/consec/consec/importance"
	"github.com/consec/consec/internal/check/oracle"
	"github.com/consec/consec/law"
	"github.com/consec/consec/lifetime"
	"github.com/consec/consec/model"
)

// power is that of the slowest tail among the series systems: the moments below it exist.
func (l lives) power() float64 {
	if l.copula.name == "clayton" { // in the end any θ makes the lightest tail decide
		l.copula.parameter = 1
	}
	least := math.Inf(1)
	for set, term := range seriesTerms(l.Case) {
		var points []law.Point // so late that only the powers count
		for _, c := range l.components {
			points = append(points, law.Point{LogSurvival: -1e12 * min(c.inner.Tail().Power, 100), LogCDF: -1})
		}
		if term != 0 {
			least = min(least, -l.logSeries(uint(set), points)/1e12)
		}
	}
	return least
}

// checkMoment holds a moment against its integral, where that ends within the range of a float64.
func (l lives) checkMoment(d draw, what string, got consec.Number, order float64, want func() (*big.Float, float64)) {
	d.Helper()
	extraFactor := l.copula == copula{"fgm", -1} // a series system then has a lighter tail
	switch power := l.power(); {
	case power < order-1e-3 && !extraFactor && !math.IsInf(got.Log(), 1):
		d.Errorf("the %s is %v, but the tail has the power %v", what, got, power)
	case power > order+0.06:
		if value, rounding := want(); rounding < 0.01 {
			oracle.Close(d, what, got, value, promised+rounding)
		}
	}
}

// start returns the first time at which the system can fail.
func (l lives) start() (start point) {
	found := false
	for _, c := range l.components {
		edge, failed := c.edges()[0], uint(0)
		for i, other := range l.components {
			if edge.since(other.edges()[0]) >= 0 {
				failed |= 1 << i
			}
		}
		if !l.Works(failed) && (!found || edge.since(start) < 0) {
			start, found = edge, true
		}
	}
	return start
}

func TestLifetimes(t *testing.T) {
	forDraws(t, 30, func(d draw) {
		l := d.lives()
		got, _ := ask(d, false, func() (lifetime.Summary, error) { return lifetime.Of(d.Context(), l.System(d), l.life(), 1, 10) })
		const b bits = 200
		start := l.start()
		mean := func() *big.Float { return fromLog(l.logAfter(start, 0)) }
		l.checkMoment(d, "mean", got.Mean, 1, func() (*big.Float, float64) { return b.add(mean(), b.of(start.shift+start.end)), 0 })
		l.checkMoment(d, "variance", got.Variance, 2, func() (*big.Float, float64) {
			second, first := b.mul(b.of(2), fromLog(l.logAfter(start, 1))), mean()
			variance := b.sub(second, b.mul(first, first))
			return variance, 1e-11 * math.Exp(logOf(second)-logOf(variance))
		})
		terms := seriesTerms(l.Case)
		for share, life := range map[float64]consec.Number{0.5: got.Median, 0.99: got.BLives[0], 0.9: got.BLives[1]} {
			reliability := func(factor float64) float64 {
				return math.Exp(l.logReliability(terms, point{end: life.Float64() * factor}))
			}
			if before, after := reliability(1-promised), reliability(1+promised); before < share-1e-13 || after > share+1e-13 {
				d.Errorf("at %v the reliability goes from %v to %v, and not past %v", life, before, after, share)
			}
		}
		l.checkHazardShape(d, got.HazardShape)
	})
}

// checkHazardShape makes sure that a hazard which is said to be monotone is so, on average over some intervals.
func (l lives) checkHazardShape(d draw, shape lifetime.Shape) {
	direction := map[lifetime.Shape]float64{lifetime.Increasing: 1, lifetime.Decreasing: -1}[shape]
	terms, times := seriesTerms(l.Case), []float64{}
	for range 40 {
		times = append(times, d.time(l.components))
	}
	slices.Sort(times)
	last, before := math.NaN(), math.NaN()
	for i, t := range times {
		log := l.logReliability(terms, point{end: t})
		if log > -1e-3 || log < -30 || i == 0 || t < times[i-1]*(1+1e-6) {
			last, before = math.NaN(), math.NaN()
			continue
		}
		hazard := (before - log) / (t - times[i-1])
		if before-log > 1e-4 && direction*math.Log(hazard/last) < -1e-5 {
			d.Errorf("the hazard is said to be %v, but goes from %v to %v before %v", shape, last, hazard, t)
		}
		last, before = hazard, log
	}
}

func TestCurves(t *testing.T) {
	forDraws(t, 40, func(d draw) {
		l := d.lives()
		times := []float64{d.time(l.components), d.time(l.components), d.time(l.components)}
		d.Log("at", times)
		deep := slices.ContainsFunc(times, func(t float64) bool { return depth(l.components, pointAt(t, l.components)) > 1e7 })
		points, _ := ask(d, deep, func() ([]lifetime.Point, error) { return lifetime.Curve(d.Context(), l.System(d), l.life(), times) })
		for _, got := range points {
			p := pointAt(got.T, l.components)
			log := l.logReliability(seriesTerms(l.Case), p)
			if log < -1e5 {
				continue
			}
			oracle.Close(d, fmt.Sprint("reliability at ", got.T), got.Reliability, fromLog(log), promised)
			l.checkMoment(d, fmt.Sprint("mean residual life at ", got.T), got.MRL, 1, func() (*big.Float, float64) {
				return fromLog(l.logAfter(p, 0) - log), -1e-14 * log
			})
			l.checkDensity(d, got, p)
		}
	})
}

// checkDensity differences the closed form over a step that is far below the digits of a float64.
func (l lives) checkDensity(d draw, got lifetime.Point, p point) {
	b := l.precisionFor(p)
	if b == 0 || slices.ContainsFunc(l.components, func(c component) bool { return p.since(c.edges()[0]) == 0 }) {
		return
	}
	b += 300
	unreliability := func(step *big.Float) *big.Float {
		fails, _ := reference{Case: l.Case, bits: b, chances: l.states(b, l.cumulatives(b, p, step))}.sum(0, 0)
		return fails
	}
	step, now := b.of(got.T*0x1p-200), unreliability(nil)
	if change := b.sub(unreliability(step), now); logOf(change) > -0.69*float64(b-100) {
		oracle.Close(d, fmt.Sprint("unreliability at ", got.T), got.Unreliability, now, promised)
		oracle.Close(d, fmt.Sprint("density at ", got.T), got.Density, b.div(change, step), promised)
	}
}

func TestComparisons(t *testing.T) {
	forDraws(t, 12, func(d draw) {
		a := d.lives()
		b := a
		b.Case = oracle.Cuts(d.Rand, a.N)
		if a.spares > 0 {
			b.Name = strings.TrimSuffix(b.Name, ")") + ", " + members(1<<(a.N+a.spares)-1) + ")"
		}
		d.Log("against", b.Name)
		got, _ := ask(d, false, func() ([]lifetime.Comparison, error) {
			return lifetime.Compare(d.Context(), a.System(d), b.System(d), a.life())
		})
		lead := func(t float64) float64 { // of a over b, in the log of the reliability
			p := pointAt(t, a.components)
			first, second := a.logReliability(seriesTerms(a.Case), p), b.logReliability(seriesTerms(b.Case), p)
			if math.Abs(first-second) < 1e-5*(1-max(first, second)) || max(first, second) < -30 {
				return 0
			}
			return first - second
		}
		usual := got[lifetime.Usual]
		for range 30 {
			t := d.time(a.components)
			longer := usual.Relation == lifetime.Longer || usual.Relation == lifetime.Unordered
			shorter := usual.Relation == lifetime.Shorter || usual.Relation == lifetime.Unordered
			if lead(t) > 0 && !longer || lead(t) < 0 && !shorter {
				d.Errorf("the usual order is %v, but the first leads by %v at %v", usual.Relation, lead(t), t)
			}
		}
		if w := usual.Witness; w != nil && w.Times {
			shorterAt, _ := w.ShorterAt.Float64()
			longerAt, _ := w.LongerAt.Float64()
			if lead(shorterAt) > 0 || lead(longerAt) < 0 {
				d.Errorf("%v is no witness", w)
			}
		}
	})
}

func causes(d draw, c oracle.Case, life model.Life) []consec.Number {
	got, _ := ask(d, false, func() ([]consec.Number, error) { return importance.BarlowProschan(d.Context(), c.System(d), life) })
	return got
}

// TestCauses takes the lifetime of one independent component as a stress on the others. Under a copula the causes must add up.
func TestCauses(t *testing.T) {
	forDraws(t, 30, func(d draw) {
		l := d.lives()
		got, sum := causes(d, l.Case, l.life()), 0.0
		for _, cause := range got {
			sum += cause.Float64()
		}
		if math.Abs(sum-1) > promised/10 {
			d.Errorf("%v add up to 1%+g", got, sum-1)
		}
		if l.copula.name != "none" {
			return
		}
		const b bits = 100
		i, want := d.IntN(l.N), b.of(0)
		for state := range uint(1) << l.N {
			if l.Works(state) && !l.Works(state|1<<i) {
				if log := logStateUnder(l.components[i], l.components, state, 1<<i); !math.IsNaN(log) {
					want = b.add(want, fromLog(log))
				}
			}
		}
		if max(logOf(want), got[i].Log()) > tooDeep/2 {
			oracle.Close(d, fmt.Sprint("cause ", i+1), got[i], want, promised)
		}
	})
}

// TestCausesOfProportionalLoads has laws whose loads keep one ratio, so that a member
// of a series system is its first to fail with its share of the load, however small.
func TestCausesOfProportionalLoads(t *testing.T) {
	forDraws(t, 10, func(d draw) {
		const b bits = 4000
		c, shape, shift := oracle.Random(d.Rand, *most), d.between(0.2, 50), oneOf(d, 0, 5.0)
		gumbel, theta := d.IntN(2) == 0, 1+d.between(1e-3, 10)
		l, loads := lives{Case: c, copula: copula{"clayton", 1 / shape}}, make([]*big.Float, c.N)
		for i := range loads {
			scale := d.anyScale()
			next := component{law.Lomax{Shape: shape, Scale: scale}, shift}
			loads[i] = b.div(b.of(1), b.of(scale))
			if gumbel {
				next.inner, l.copula = law.Weibull{Shape: min(shape, 12/theta), Scale: scale}, copula{"gumbel", theta}
				loads[i] = fromLog(-min(shape, 12/theta) * theta * math.Log(scale))
			}
			l.components = append(l.components, next)
		}
		d.Logf("%q %v", c.Name, l.life())
		for i, got := range causes(d, c, l.life()) {
			want := b.of(0)
			for set, term := range seriesTerms(c) {
				total := b.of(0)
				for j, load := range loads {
					total = b.add(total, b.mul(load, b.of(float64(set>>j&1))))
				}
				if set>>i&1 == 1 {
					want = b.add(want, b.div(b.mul(loads[i], b.of(term)), total))
				}
			}
			if max(got.Log(), logOf(want)) > -0.6*float64(b) {
				oracle.Close(d, fmt.Sprint("cause ", i+1), got, want, promised)
			}
		}
	})
}
