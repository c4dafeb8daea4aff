package ranges

import (
	"math"
	"math/big"

	"github.com/consec/consec/internal/check/oracle"
	"github.com/consec/consec/law"
	"github.com/consec/consec/model"
)

// A component is a law with its shift kept apart.
type component struct {
	inner law.Law
	shift float64
}

func (c component) law() law.Law {
	if c.shift == 0 {
		return c.inner
	}
	return law.Shifted{Law: c.inner, By: c.shift}
}

// A point is the sum of a shift, an end of an unshifted support, and an offset.
type point struct{ shift, end, offset float64 }

func (p point) since(q point) float64 {
	shifts, ends := p.shift-q.shift, p.end-q.end
	lost := (p.end - (ends - (ends - p.end))) + (-q.end - (ends - p.end)) // in rounding the difference of the ends
	return shifts + ends + lost + (p.offset - q.offset)
}

// edges returns the finite ends of the support, or the centre of a normal law.
func (c component) edges() []point {
	if normal, is := c.inner.(law.Normal); is {
		return []point{{c.shift, normal.Mean, 0}}
	}
	from, to := c.inner.Support()
	if math.IsInf(to, 1) {
		return []point{{c.shift, from, 0}}
	}
	return []point{{c.shift, from, 0}, {c.shift, to, 0}}
}

// at reads the law by the distance from its nearest edge.
func (c component) at(p point) law.Point {
	edges := c.edges()
	age := p.since(edges[0])
	switch l := c.inner.(type) {
	case law.Normal:
		return law.Normal{SD: l.SD}.At(age)
	case law.Pareto:
		return law.Lomax(l).At(age)
	case law.Uniform:
		if past := p.since(edges[1]); -past < age {
			return law.Uniform{Min: l.Min - l.Max}.At(past)
		}
		return law.Uniform{Max: l.Max - l.Min}.At(age)
	}
	return c.inner.At(age)
}

// pointAt is a user's time, for which the rounded end of a support stands for that end.
func pointAt(t float64, components []component) point {
	for _, c := range components {
		for _, edge := range c.edges() {
			if edge.shift+edge.end == t {
				return edge
			}
		}
	}
	return point{end: t}
}

type copula struct {
	name      string
	parameter float64
}

// lives is a system with the lifetimes of its components.
type lives struct {
	oracle.Case
	components []component
	copula     copula
	spares     int // more components, which do not matter
}

func (l lives) life() model.Life {
	life := model.Lifetimes(groupsOf(l.components, l.spares)...)
	join := map[string]func(float64) model.Copula{"clayton": model.Clayton, "gumbel": model.Gumbel, "fgm": model.FGM}[l.copula.name]
	if join == nil {
		return life
	}
	return life.With(join(l.copula.parameter))
}

// depth is the sum of the sizes of the logs of the chances of the components, which rounding is relative to.
func depth(components []component, p point) (sum float64) {
	for _, c := range components {
		at := c.at(p)
		inside := p.since(c.edges()[0]) > 0 && (len(c.edges()) == 1 || p.since(c.edges()[1]) < 0)
		if inside {
			sum -= at.LogSurvival + at.LogCDF
		}
	}
	return sum
}

// cumulatives returns the cumulative hazards at a time, each moved on by a step of time. A nil one is infinite.
func (l lives) cumulatives(b bits, p point, step *big.Float) (cumulatives []*big.Float) {
	for _, c := range l.components {
		at := c.at(p)
		if math.IsInf(at.LogSurvival, -1) {
			cumulatives = append(cumulatives, nil)
			continue
		}
		cumulative := b.of(-at.LogSurvival)
		if at.LogCDF < -40 {
			cumulative = fromLog(at.LogCDF)
		}
		if step != nil {
			cumulative = b.add(cumulative, b.mul(step, fromLog(at.LogHazard)))
		}
		cumulatives = append(cumulatives, cumulative)
	}
	return cumulatives
}

// states returns the chance of each state from the copula's closed form.
func (l lives) states(b bits, cumulatives []*big.Float) []*big.Float {
	theta, one := b.of(l.copula.parameter), b.of(1)
	generator, inverse := func(h *big.Float) *big.Float { return h }, func(sum *big.Float) *big.Float { return sum }
	switch l.copula.name {
	case "clayton":
		generator = func(h *big.Float) *big.Float { return b.expm1(b.mul(h, theta)) }
		inverse = func(sum *big.Float) *big.Float { return b.div(b.log(b.add(sum, one)), theta) }
	case "gumbel":
		generator = func(h *big.Float) *big.Float { return b.pow(h, theta) }
		inverse = func(sum *big.Float) *big.Float { return b.pow(sum, b.div(one, theta)) }
	}
	terms, allFail := make([]*big.Float, l.N), one
	for i, h := range cumulatives {
		if h != nil {
			terms[i], allFail = generator(h), b.mul(allFail, b.div(b.expm1(h), b.exp(h)))
		}
	}
	return b.stateChances(l.N, func(set uint) *big.Float {
		sum := b.of(0)
		for i, term := range terms {
			if set>>i&1 == 1 && term == nil {
				return b.of(0)
			} else if set>>i&1 == 1 {
				sum = b.add(sum, term)
			}
		}
		chance := b.div(one, b.exp(inverse(sum)))
		if l.copula.name == "fgm" && set == 1<<l.N-1 {
			return b.mul(chance, b.add(one, b.mul(theta, allFail)))
		}
		return chance
	})
}

// precisionFor is enough bits for the rarest state, or 0 if that would be slow.
func (l lives) precisionFor(p point) bits {
	const mostBits, greatestDepth = 3000, 1e5
	if depth(l.components, p) > greatestDepth {
		return 0
	}
	var logs []float64 // of the terms of the copula
	lost, least, greatest := 0.0, 0.0, 0.0
	for _, c := range l.components {
		at := c.at(p)
		if math.IsInf(at.LogSurvival+at.LogCDF, -1) {
			continue
		}
		lost -= at.LogCDF
		switch theta := l.copula.parameter; l.copula.name {
		case "clayton":
			logs = append(logs, -theta*at.LogSurvival+math.Log(theta))
		case "gumbel":
			logs = append(logs, theta*max(at.LogCDF, math.Log(-at.LogSurvival)))
		case "fgm":
			lost -= at.LogSurvival
		}
	}
	for i, log := range logs {
		if i == 0 {
			least, greatest = log, log
		}
		least, greatest = min(least, log), max(greatest, log)
	}
	for _, log := range logs {
		lost += greatest - log
	}
	if need := 400 + 1.5*(lost+greatest-least); need < mostBits {
		return bits(need)
	}
	return 0
}

// seriesTerms writes the reliability as a sum over sets of the chance that all in the set work.
func seriesTerms(c oracle.Case) []float64 {
	terms := make([]float64, 1<<c.N)
	for set := range terms {
		if c.Works(^uint(set) & (1<<c.N - 1)) {
			terms[set] = 1
		}
	}
	for i := range c.N {
		for set := range terms {
			if set>>i&1 == 1 {
				terms[set] -= terms[set&^(1<<i)]
			}
		}
	}
	return terms
}

// logReliability sums the series systems in float64 logarithms, which is quick enough to integrate.
func (l lives) logReliability(terms []float64, p point) float64 {
	var logs, signs []float64
	points := make([]law.Point, l.N)
	for i, c := range l.components {
		points[i] = c.at(p)
	}
	greatest := math.Inf(-1)
	for set, term := range terms {
		if term != 0 {
			logs, signs = append(logs, l.logSeries(uint(set), points)), append(signs, term)
			greatest = max(greatest, logs[len(logs)-1])
		}
	}
	sum := 0.0
	for i, log := range logs {
		sum += signs[i] * math.Exp(log-greatest)
	}
	if greatest < -1e12 {
		return greatest
	}
	return greatest + math.Log(sum)
}

func (l lives) logSeries(set uint, points []law.Point) float64 {
	var hazards []float64
	greatest, sum, logAllFail := 0.0, 0.0, 0.0
	for i, at := range points {
		if set>>i&1 == 1 {
			hazards = append(hazards, -at.LogSurvival)
			greatest, sum, logAllFail = max(greatest, -at.LogSurvival), sum-at.LogSurvival, logAllFail+at.LogCDF
		}
	}
	if greatest == 0 || greatest > 1e15 {
		return -greatest
	}
	rest, theta := 0.0, l.copula.parameter
	switch l.copula.name {
	case "clayton":
		skipped := false // the greatest
		for _, h := range hazards {
			if h == greatest && !skipped {
				skipped = true
			} else {
				rest -= math.Exp(theta*(h-greatest)) * math.Expm1(-theta*h)
			}
		}
		return -greatest - math.Log1p(rest)/theta
	case "gumbel":
		for _, h := range hazards {
			rest += math.Pow(h/greatest, theta)
		}
		return -greatest * math.Pow(rest, 1/theta)
	case "fgm":
		if set == 1<<l.N-1 {
			return -sum + math.Log(1+theta+theta*math.Expm1(logAllFail))
		}
	}
	return -sum
}
