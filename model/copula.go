package model

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/core/engine"
	"github.com/consec/consec/law"
)

// Copula is a survival copula: with u the survival functions of the components
// at their times, it gives the chance that all outlive them.
type Copula struct {
	joiner   joiner
	spelling string
	err      error
}

// The limits of θ.
const (
	minTheta = 1e-12
	maxTheta = 1e4
)

// Clayton is (u1^-θ + ... + un^-θ - n + 1)^(-1/θ), for θ from 1e-12 to 1e4.
func Clayton(theta float64) Copula {
	switch {
	case !(theta > 0):
		return Copula{err: errs.Inputf("clayton has theta = %v; theta must be positive, as in clayton(theta=2)", theta)}
	case theta < minTheta || theta > maxTheta:
		return Copula{err: errPastLimits("clayton has theta", theta, minTheta, maxTheta)}
	}
	return Copula{joiner: shared{gammaFrailty{theta}}, spelling: fmt.Sprintf("clayton(theta=%v)", theta)}
}

// errPastLimits refuses a parameter that has a meaning, but is outside the range that is worked out.
func errPastLimits(what string, value, least, most float64) error {
	return errs.Limitf("%s = %v, which is past the limits; give a value from %v to %v", what, value, least, most)
}

// Gumbel is exp(-((-ln u1)^θ + ... + (-ln un)^θ)^(1/θ)), for θ from 1 to 1e4.
func Gumbel(theta float64) Copula {
	switch {
	case !(theta >= 1):
		return Copula{err: errs.Inputf("gumbel has theta = %v; theta must be at least 1, as in gumbel(theta=1.5)", theta)}
	case theta > maxTheta:
		return Copula{err: errPastLimits("gumbel has theta", theta, 1, maxTheta)}
	case theta == 1:
		return Copula{joiner: independence{}, spelling: "gumbel(theta=1)"}
	}
	return Copula{joiner: shared{newStableFrailty(theta)}, spelling: fmt.Sprintf("gumbel(theta=%v)", theta)}
}

// FGM is u1···un (1 + α (1-u1)···(1-un)), for α from -1 to 1.
func FGM(alpha float64) Copula {
	if !(math.Abs(alpha) <= 1) {
		return Copula{err: errs.Inputf("fgm has alpha = %v; alpha must be from -1 to 1, as in fgm(alpha=0.5)", alpha)}
	}
	return Copula{joiner: fgm{alpha}, spelling: fmt.Sprintf("fgm(alpha=%v)", alpha)}
}

// With joins independent lifetimes by a copula.
func (l Life) With(c Copula) Life {
	spell := func() string { return fmt.Sprintf("%v; copula=%v", l, c) }
	return Life(engine.WrapLife(spell, func(n int) (engine.Life, error) {
		if c.err != nil {
			return nil, c.err
		}
		bound, err := engine.LifeHandle(l).Bind(n)
		switch {
		case err != nil:
			return nil, err
		case c.joiner == nil:
			return nil, errs.Inputf("the copula is empty: make one with model.Clayton, model.Gumbel or model.FGM")
		case !bound.Dependence().Independent:
			return nil, errs.Inputf("these lifetimes are dependent already, and cannot take a copula as well; leave one of the two out")
		case n == 1: // one lifetime has nothing to depend on
			return bound, nil
		}
		return life{bound.(life).lineup, c.joiner}, nil
	}))
}

// MultiPareto is the multivariate Pareto law: all components outlive the times
// t1, ..., tn >= 1 with the chance (t1 + ... + tn - n + 1)^-a.
func MultiPareto(a float64) Life {
	c := Clayton(1 / a)
	switch {
	case !(a > 0):
		c.err = errs.Inputf("multipareto has a = %v; a must be positive, as in multipareto(a=1.5)", a)
	case c.err != nil:
		c.err = errPastLimits("multipareto has a", a, 1/maxTheta, 1/minTheta)
	}
	return IID(law.Pareto{Shape: a, Scale: 1}).With(c)
}

type fgm struct{ alpha float64 }

func (fgm) dependence() engine.Dependence { return engine.Dependence{VariesWithSize: true} }
func (fgm) norm() float64                 { return 1 }

func (f fgm) states(g lineup, t numeric.Position, sloping bool) engine.States {
	return engine.FGM{Groups: g.at(t, sloping), Alpha: f.alpha}
}

func (f fgm) draw(rng *rand.Rand, keys []float64) func(float64) float64 {
	draw := engine.NewFGMDraw(f.alpha, len(keys))
	for i := range keys {
		keys[i] = -draw.Next(rng)
	}
	return func(key float64) float64 { return -math.Log(-key) }
}
