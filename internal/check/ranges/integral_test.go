package ranges

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/integrate/quad"
)

// This is the reference integral. It cannot miss a peak, because its integrand is
// a product of parts that are monotone, which bound it between any two points.

// A sample holds the logs of the parts of an integrand at one point.
type sample struct {
	density, rising, falling float64
	// below and above are the logs of the mass of the density on each side, or +Inf if it is monotone and has no finite mass.
	below, above float64
}

// A stretch is the points edge + side·e^y, for y from near to far.
type stretch struct {
	edge            point
	side, near, far float64
}

func (s stretch) at(y float64) point {
	return point{s.edge.shift, s.edge.end, s.edge.offset + s.side*math.Exp(y)}
}

func (s stretch) halves() (stretch, stretch) {
	middle := (s.near + s.far) / 2
	return stretch{s.edge, s.side, s.near, middle}, stretch{s.edge, s.side, middle, s.far}
}

type integrand func(point) sample

// bound returns the log of a bound on the integral over a stretch, and by how much the monotone parts vary in it.
func (f integrand) bound(s stretch) (bound, variation float64) {
	left, right := f(s.at(s.near)), f(s.at(s.far))
	if s.side < 0 {
		left, right = right, left
	}
	mass := min(right.below, left.above)
	spread := math.Abs(right.below-left.below) + math.Abs(right.above-left.above)
	if !(spread > 0.5) { // the density has no peak of its own in between
		mass = min(mass, max(left.density, right.density)+s.far+math.Log(-3*math.Expm1(s.near-s.far)))
	}
	variation = right.rising - left.rising + left.falling - right.falling + math.Abs(right.density-left.density) + s.far - s.near
	if !math.IsNaN(spread) {
		variation += spread
	}
	return mass + right.rising + left.falling, variation
}

var gauss = sync.OnceValue(func() (rule [2][]float64) {
	rule[0], rule[1] = make([]float64, 12), make([]float64, 12)
	quad.Legendre{}.FixedLocations(rule[0], rule[1], 0, 1)
	return rule
})

// area applies Gauss's rule, and divides by e^unit.
func (f integrand) area(s stretch, unit float64) (sum float64) {
	for i, node := range gauss()[0] {
		y := s.near + node*(s.far-s.near)
		if at := f(s.at(y)); !math.IsInf(at.rising, -1) && !math.IsInf(at.falling, -1) {
			sum += gauss()[1][i] * (s.far - s.near) * math.Exp(at.density+at.rising+at.falling+y-unit)
		}
	}
	return sum
}

// stretchesBetween covers the line from the first edge to the last, and beyond on the sides that are open.
func stretchesBetween(edges []point, openLeft, openRight bool) (stretches []stretch) {
	const reach = 690
	edges = slices.Clone(edges)
	slices.SortFunc(edges, func(a, b point) int { return int(math.Copysign(1, a.since(b))) })
	for i, edge := range edges[1:] {
		if gap := edge.since(edges[i]); gap > 0 {
			stretches = append(stretches, stretch{edges[i], 1, -reach, math.Log(gap / 2)}, stretch{edge, -1, -reach, math.Log(gap / 2)})
		}
	}
	if openLeft {
		stretches = append(stretches, stretch{edges[0], -1, -reach, reach})
	}
	if openRight {
		stretches = append(stretches, stretch{edges[len(edges)-1], 1, -reach, reach})
	}
	return stretches
}

// tooDeep is the log of the smallest integral that the reference works out.
const tooDeep = -1e6

// logIntegral returns the log of the integral, which is -Inf for 0, or NaN if it is below e^tooDeep.
func (f integrand) logIntegral(stretches []stretch) float64 {
	const smooth = 12 // the most that the log may vary where Gauss's rule is tried
	type bounded struct {
		stretch
		bound, variation float64
	}
	var open []bounded // by increasing bound
	push := func(s stretch) {
		b := bounded{stretch: s}
		if b.bound, b.variation = f.bound(s); b.bound > math.Inf(-1) {
			at, _ := slices.BinarySearchFunc(open, b, func(a, b bounded) int { return int(math.Copysign(1, a.bound-b.bound)) })
			open = slices.Insert(open, at, b)
		}
	}
	for _, s := range stretches {
		push(s)
	}
	unit, sum := math.Inf(-1), 0.0
	for len(open) > 0 {
		top := open[len(open)-1]
		open = open[:len(open)-1]
		if top.bound < unit+math.Log(sum)-34 {
			break
		}
		if top.bound < tooDeep && sum == 0 {
			return math.NaN()
		}
		first, second := top.halves()
		if top.variation < smooth || top.far-top.near < 1e-12 {
			if sum == 0 {
				unit = top.bound
			}
			halves := f.area(first, unit) + f.area(second, unit)
			noise := 1e-14 * (10 + math.Abs(unit))
			if math.Abs(halves-f.area(top.stretch, unit)) <= 1e-14*sum+noise*halves || top.far-top.near < 1e-7 {
				sum += halves
				continue
			}
		}
		push(first)
		push(second)
	}
	return unit + math.Log(sum)
}

// logStateUnder returns the log of the chance that just the components of a state
// are below a random stress. A component in ignored may be in either state.
func logStateUnder(stress component, components []component, state, ignored uint) float64 {
	edges := stress.edges()
	for _, c := range components {
		edges = append(edges, c.edges()...)
	}
	f := integrand(func(p point) sample {
		at := stress.at(p)
		s := sample{density: at.LogSurvival + at.LogHazard, below: at.LogCDF, above: at.LogSurvival}
		if math.IsInf(at.LogSurvival, -1) {
			s.density = at.LogSurvival
		}
		for i, c := range components {
			switch {
			case ignored>>i&1 == 1:
			case state>>i&1 == 1:
				s.rising += c.at(p).LogCDF
			default:
				s.falling += c.at(p).LogSurvival
			}
		}
		return s
	})
	return f.logIntegral(stretchesBetween(edges, true, true))
}

// logAfter returns the log of the integral of R(t)·(t-from)^power from a time on.
func (l lives) logAfter(from point, power float64) float64 {
	edges, terms := []point{from}, seriesTerms(l.Case)
	for _, c := range l.components {
		for _, edge := range c.edges() {
			if edge.since(from) > 0 {
				edges = append(edges, edge)
			}
		}
	}
	f := integrand(func(p point) sample {
		return sample{density: power * math.Log(p.since(from)), falling: l.logReliability(terms, p), below: math.Inf(1), above: math.Inf(1)}
	})
	return f.logIntegral(stretchesBetween(edges, false, true))
}
