package ranges

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/consec/consec"
	"github.com/consec/consec/internal/check/oracle"
	"github.com/consec/consec/law"
	"github.com/consec/consec/model"
)

var (
	seed   = flag.Uint64("seed", 1, "the seed of the draws")
	times  = flag.Int("times", 1, "how many times the usual number of draws")
	spared = flag.Int("large", 10, "one in so many systems is made large")
	most   = flag.Int("components", 5, "the most components of a system")
)

// A draw is one random case, with its own generator, so that -run can repeat it.
type draw struct {
	*testing.T
	*rand.Rand
	// scale, if set, is near that of all laws of the case, so that their lives overlap.
	scale float64
}

// forDraws runs a check on so many cases.
func forDraws(t *testing.T, count int, check func(d draw)) {
	t.Parallel()
	for i := range count * *times {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			d := draw{T: t, Rand: rand.New(rand.NewPCG(*seed, uint64(i)))}
			if d.IntN(2) == 0 {
				d.scale = d.between(1e-9, 1e9)
			}
			check(d)
		})
	}
}

// ask returns the answer to a question, and false if it was past a stated limit, which only a deep case may be.
func ask[T any](d draw, deep bool, question func() (T, error)) (T, bool) {
	d.Helper()
	answer, err := question()
	if err != nil && !(deep && errors.As(err, new(*consec.LimitError))) {
		d.Fatal(err)
	}
	return answer, err == nil
}

// between draws a number of three digits, evenly in its logarithm, and often one of the two ends.
func (d draw) between(least, most float64) float64 {
	switch d.IntN(8) {
	case 0:
		return least
	case 1:
		return most
	}
	var x float64
	fmt.Sscan(fmt.Sprintf("%.2e", least*math.Pow(most/least, d.Float64())), &x)
	return x
}

func oneOf[T any](d draw, choices ...T) T { return choices[d.IntN(len(choices))] }

func (d draw) anyScale() float64 {
	if d.scale == 0 {
		return d.between(1e-9, 1e9)
	}
	return d.scale * d.between(0.3, 3)
}

// law draws a lifetime or, if signed, perhaps a normal law.
func (d draw) law(signed bool) component {
	shape, scale := d.between(0.2, 50), d.anyScale()
	c := component{inner: oneOf[law.Law](d,
		law.Exponential{Rate: 1 / scale}, law.Weibull{Shape: shape, Scale: scale}, law.Weibull{Shape: shape, Scale: scale},
		law.Gamma{Shape: shape, Scale: scale}, law.Lomax{Shape: shape, Scale: scale}, law.Pareto{Shape: shape, Scale: scale},
		law.LogNormal{Mu: math.Log(scale), Sigma: 1 / shape}, law.Uniform{Min: oneOf(d, 0, scale), Max: scale * oneOf(d, 1.01, 2, 30)},
	)}
	if signed && d.IntN(6) == 0 {
		c.inner = law.Normal{Mean: scale, SD: oneOf(d, scale/shape, d.anyScale())}
	}
	if d.IntN(3) == 0 {
		c.shift = oneOf(d, 0.5, 5, 5, scale)
	}
	return c
}

// laws draws those of n components: all alike, in a few groups, or all different.
func (d draw) laws(n int, signed bool) (components []component) {
	change := oneOf(d, 0, 0.4, 0.4, 1)
	for i := range n {
		if i == 0 || d.Float64() < change {
			components = append(components, d.law(signed))
		} else {
			components = append(components, components[i-1])
		}
	}
	return components
}

// groupsOf gives the spares the law of the last component.
func groupsOf(components []component, spares int) (groups []model.Group) {
	for _, c := range components {
		groups = append(groups, model.Group{Count: 1, Law: c.law()})
	}
	groups[len(groups)-1].Count += spares
	return groups
}

func (d draw) copula() copula {
	return oneOf(d,
		copula{"none", 0}, copula{"fgm", oneOf(d, -1, 1, 2*d.Float64()-1)},
		copula{"clayton", d.between(1e-12, 1e4)}, copula{"clayton", d.between(0.1, 100)},
		copula{"gumbel", min(1e4, 1+d.between(1e-9, 1e4))}, copula{"gumbel", d.between(1.1, 100)},
	)
}

// lives draws a system with its lifetimes.
func (d draw) lives() lives {
	c := oracle.Random(d.Rand, *most)
	l := lives{Case: c, components: d.laws(c.N, false), copula: d.copula()}
	if l.copula.name != "fgm" { // which depends on how many components there are
		l.Case, l.spares = d.withSpares(c)
	}
	d.Logf("%q %v", l.Name, l.life())
	return l
}

// withSpares now and then adds components that do not matter. The answers stay
// the same, but the system is too large for the methods of small ones.
func (d draw) withSpares(c oracle.Case) (_ oracle.Case, spares int) {
	const size = 21
	if d.IntN(*spared) != 0 {
		return c, 0
	}
	var cuts []string
	for state := range uint(1) << c.N {
		if !c.Works(state) {
			cuts = append(cuts, members(state))
		}
	}
	c.Name = "cuts(" + strings.Join(append(cuts, members(1<<size-1)), ", ") + ")"
	return c, size - c.N
}

func members(set uint) (text string) {
	for i := 0; set>>i != 0; i++ {
		if set>>i&1 == 1 {
			text += fmt.Sprint(" ", i+1)
		}
	}
	return text[1:]
}

// time draws one in the life of some component, or at the end of a support.
func (d draw) time(components []component) float64 {
	l := oneOf(d, components...).law()
	if d.IntN(12) == 0 {
		from, _ := l.Support()
		return from
	}
	logit := oneOf(d, -1.0, 1) * d.between(0.1, 100)
	return law.Quantile(l, -math.Log1p(math.Exp(logit)), -math.Log1p(math.Exp(-logit)))
}
