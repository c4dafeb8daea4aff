package ranges

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"testing"

	"github.com/consec/consec"
	"github.com/consec/consec/importance"
	"github.com/consec/consec/internal/check/oracle"
	"github.com/consec/consec/law"
	"github.com/consec/consec/model"
	"github.com/consec/consec/reliability"
)

// promised is the relative error of every result here.
const promised = 1e-8

// A reference is the chance of every state of a system.
type reference struct {
	oracle.Case
	bits
	chances []*big.Float
	// rounding is their relative error, which a difference of them multiplies.
	rounding float64
	// forced says that the components are independent, so that importance is not conditional.
	forced bool
}

// sum adds the chances of the states in which the components of a mask are as given, by whether the system fails or works.
func (r reference) sum(mask, failed uint) (fails, works *big.Float) {
	fails, works = r.of(0), r.of(0)
	for state, chance := range r.chances {
		switch {
		case uint(state)&mask != failed:
		case r.Works(uint(state)):
			works = r.add(works, chance)
		default:
			fails = r.add(fails, chance)
		}
	}
	return fails, works
}

// difference returns the sum of the conditional unreliabilities with the given signs,
// and that of their smaller tails. It is nil if a condition has no chance.
func (r reference) difference(mask uint, signs map[uint]float64) (sum, size *big.Float) {
	sum, size = r.of(0), r.of(0)
	ones := 0.0
	for failed, sign := range signs {
		fails, works := r.sum(mask, failed)
		condition := r.add(fails, works)
		if condition.Sign() == 0 {
			return nil, nil
		}
		if works.Cmp(fails) < 0 {
			ones, sign, fails = ones+sign, -sign, works
		}
		term := r.div(fails, condition)
		sum, size = r.add(sum, r.mul(term, r.of(sign))), r.add(size, term)
	}
	return r.add(sum, r.of(ones)), size
}

// closeTo holds a difference against the reference, as far as the reference has digits for it.
func (r reference) closeTo(d draw, what string, got consec.Number, want, size *big.Float) {
	d.Helper()
	tolerance := promised
	if size.Sign() != 0 {
		tolerance += r.rounding * math.Exp(logOf(size)-logOf(want))
	}
	if tolerance < 0.1 && (size.Sign() == 0 || logOf(want) > logOf(size)-0.3*float64(r.bits)) {
		oracle.Close(d, what, got, want, tolerance)
	}
}

// check asks every question about one moment.
func (r reference) check(d draw, m model.Model) {
	s := r.System(d)
	fails, works := r.sum(0, 0)
	result, _ := ask(d, false, func() (reliability.Result, error) { return reliability.Of(d.Context(), s, m) })
	oracle.Close(d, "reliability", result.Reliability, works, promised)
	oracle.Close(d, "unreliability", result.Unreliability, fails, promised)
	r.checkBounds(d, m, fails, works)
	if !r.forced {
		r.checkImportance(d, m, fails)
		r.checkJoint(d, m)
	}
}

func (r reference) checkBounds(d draw, m model.Model, fails, works *big.Float) {
	bounds, _ := ask(d, false, func() (reliability.Enclosure, error) { return reliability.Bounds(d.Context(), r.System(d), m) })
	if bounds.Lower == nil {
		return
	}
	slack := promised + r.rounding
	holds := func(bound consec.Number, value *big.Float, side float64) bool {
		return !(side*(bound.Log()-logOf(value)) < -slack*(1+math.Abs(bound.Log())/1000))
	}
	if !holds(bounds.Lower.Reliability, works, -1) || !holds(bounds.Lower.Unreliability, fails, 1) ||
		!holds(bounds.Upper.Reliability, works, 1) || !holds(bounds.Upper.Unreliability, fails, -1) {
		d.Errorf("the bounds %v and %v miss exp(%v), exp(%v)", *bounds.Lower, *bounds.Upper, logOf(works), logOf(fails))
	}
}

// refused reports whether a question was refused for a state with no chance, and checks that it should be.
func refused(d draw, impossible bool, question func() error) bool {
	d.Helper()
	_, _ = ask(d, false, func() (struct{}, error) {
		err := question()
		if impossible && errors.As(err, new(*consec.InputError)) {
			return struct{}{}, nil
		} else if impossible && err == nil {
			err = errors.New("a state with no chance was not refused")
		}
		return struct{}{}, err
	})
	return impossible
}

func (r reference) checkImportance(d draw, m model.Model, f *big.Float) {
	i := d.IntN(r.N)
	bit := uint(1) << i
	gap, size := r.difference(bit, map[uint]float64{0: -1, bit: 1})
	var measures []importance.Measures
	if refused(d, gap == nil, func() (err error) {
		measures, err = importance.Of(d.Context(), r.System(d), m, i+1)
		return err
	}) {
		return
	}
	got, what := measures[0], fmt.Sprint(" of ", i+1)
	r.closeTo(d, "Birnbaum"+what, got.Birnbaum, gap, size)
	if f.Sign() == 0 {
		return
	}
	fails, works := r.sum(bit, bit)
	q := r.add(fails, works)
	r.closeTo(d, "criticality"+what, got.Criticality, r.div(r.mul(gap, q), f), r.div(r.mul(size, q), f))
	oracle.Close(d, "RAW"+what, got.RAW, r.div(fails, r.mul(q, f)), promised)
	fails, works = r.sum(bit, 0)
	oracle.Close(d, "RRW"+what, got.RRW, r.div(r.mul(f, r.add(fails, works)), fails), promised)
}

func (r reference) checkJoint(d draw, m model.Model) {
	pair := d.Perm(r.N)[:2]
	a, b := uint(1)<<pair[0], uint(1)<<pair[1]
	gap, size := r.difference(a|b, map[uint]float64{0: -1, a: 1, b: 1, a | b: -1})
	var pairs []importance.Pair
	if !refused(d, gap == nil, func() (err error) {
		d.Log("joint", pair[0]+1, pair[1]+1)
		pairs, err = importance.Joint(d.Context(), r.System(d), m, pair[0]+1, pair[1]+1)
		return err
	}) {
		r.closeTo(d, "joint importance", pairs[0].JRI, gap, size)
	}
}

// askAnyway is for a case too deep for the reference, which must still get an answer or meet a stated limit.
func askAnyway(d draw, c oracle.Case, m model.Model) {
	s := c.System(d)
	possible := func(err error) error {
		if errors.As(err, new(*consec.InputError)) {
			return nil
		}
		return err
	}
	ask(d, true, func() (reliability.Result, error) { return reliability.Of(d.Context(), s, m) })
	ask(d, true, func() (reliability.Enclosure, error) { return reliability.Bounds(d.Context(), s, m) })
	ask(d, true, func() ([]importance.Measures, error) {
		measures, err := importance.Of(d.Context(), s, m)
		return measures, possible(err)
	})
	ask(d, true, func() ([]importance.Pair, error) {
		pairs, err := importance.Joint(d.Context(), s, m, 1+d.IntN(c.N))
		return pairs, possible(err)
	})
}

func TestCopulasAtOneTime(t *testing.T) {
	forDraws(t, 60, func(d draw) {
		l := d.lives()
		t := d.time(l.components)
		d.Log("at", t)
		p := pointAt(t, l.components)
		b := l.precisionFor(p)
		if b == 0 {
			askAnyway(d, l.Case, l.life().At(t))
			return
		}
		chances := l.states(b, l.cumulatives(b, p, nil))
		for i, c := range l.components { // where the sums leave only rounding
			for state := range chances {
				if math.IsInf(c.at(p).LogCDF, -1) && state>>i&1 == 1 {
					chances[state] = b.of(0)
				}
			}
		}
		reference{Case: l.Case, bits: b, chances: chances, forced: l.copula.name == "none"}.check(d, l.life().At(t))
	})
}

func TestStress(t *testing.T) {
	forDraws(t, 40, func(d draw) {
		c := oracle.Random(d.Rand, min(*most, 5))
		stress, strengths := d.law(true), d.laws(c.N, true)
		c, spares := d.withSpares(c)
		m := model.StressStrength(stress.law(), groupsOf(strengths, spares)...)
		d.Logf("%q %v", c.Name, m)
		r := reference{Case: c, bits: 200, rounding: 1e-11}
		for state := range uint(1) << c.N {
			log := logStateUnder(stress, strengths, state, 0)
			if math.IsNaN(log) || math.IsInf(log, -1) && possible(stress, strengths, state) {
				askAnyway(d, c, m)
				return
			}
			r.chances = append(r.chances, fromLog(log))
			if log > math.Inf(-1) {
				r.rounding = max(r.rounding, -1e-14*log)
			}
		}
		r.check(d, m)
	})
}

// possible reports whether the supports leave room for a stress that gives a state.
func possible(stress component, strengths []component, state uint) bool {
	from, to := stress.law().Support()
	for i, c := range strengths {
		start, end := c.law().Support()
		if state>>i&1 == 1 {
			from = max(from, start)
		} else {
			to = min(to, end)
		}
	}
	return from < to
}

// TestNarrowStress has a closed form in any precision, so it reaches the importances whose terms cancel:
// exponential strengths of total rate r all outlast a shifted gamma stress with exp(-r·shift)·(1 + r·scale)^-shape.
func TestNarrowStress(t *testing.T) {
	forDraws(t, 20, func(d draw) {
		c := oracle.Random(d.Rand, *most)
		stress := law.Gamma{Shape: d.between(0.2, 50), Scale: d.between(1e-9, 1)}
		shift, rates := oneOf(d, 0.5, 5), make([]float64, c.N)
		var strengths []model.Group
		for i := range rates {
			rates[i] = oneOf(d, d.between(1e-9, 30), 0.2, 20)
			strengths = append(strengths, model.Group{Count: 1, Law: law.Exponential{Rate: rates[i]}})
		}
		m := model.StressStrength(law.Shifted{Law: stress, By: shift}, strengths...)
		d.Logf("%q %v", c.Name, m)
		const b bits = 1000
		chances := b.stateChances(c.N, func(set uint) *big.Float {
			rate := b.of(0)
			for i := range rates {
				rate = b.add(rate, b.of(rates[i]*float64(set>>i&1)))
			}
			spread := b.pow(b.add(b.of(1), b.mul(rate, b.of(stress.Scale))), b.of(-stress.Shape))
			return b.mul(spread, b.exp(b.mul(rate, b.of(-shift))))
		})
		reference{Case: c, bits: b, chances: chances}.check(d, m)
	})
}

func TestBeta(t *testing.T) {
	forDraws(t, 30, func(d draw) {
		c, _ := d.withSpares(oracle.Random(d.Rand, *most))
		shapes := [2]float64{d.between(1e-9, 1e15), d.between(1e-9, 1e15)}
		d.Log(c.Name, shapes)
		weight := oracle.Polya(c.N, new(big.Rat).SetFloat64(shapes[0]), new(big.Rat).SetFloat64(shapes[1]))
		r := reference{Case: c, bits: 1000, rounding: 1e-15}
		for state := range uint(1) << c.N {
			r.chances = append(r.chances, r.of(0).SetRat(weight(state)))
		}
		r.check(d, model.Beta(shapes[0], shapes[1]))
	})
}
