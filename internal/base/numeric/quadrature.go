package numeric

import (
	"errors"
	"fmt"
	"math"
)

// This file integrates several non-negative functions at once, each to a
// relative tolerance, however small it is beside the others.
//
// The domain is covered by panels. Each has an area by the rule of Clenshaw and
// Curtis, and a bound on its error from the last Chebyshev coefficients. While
// the bounds of some function add up to too much, its worst panels are cut up.
//
// Take exp(-10000·(x-7)²) on [0, 16]. No node is near 7, but the values are
// Wide numbers, which do not underflow: the node that is nearest to
// it holds the largest, so the stretch between its two neighbours is cut out, and so on until
// the peak is resolved. Beside a broad function of height 1e-30 those flanks could be
// overlooked, so a panel that is not resolved also answers for the peak that
// its nodes point to (see hiddenPeak).

// ErrTolerance says that a numerical method could not vouch for its digits.
var ErrTolerance = errors.New("the result cannot be computed to the stated accuracy")

// An Integrand gives, for each of several points, the values of one or more
// non-negative functions. It gets many points at a time so that it can share work.
type Integrand func(xs []float64) ([][]Wide, error)

// Pointwise makes an Integrand of a function that takes one point at a time.
func Pointwise(f func(x float64) ([]Wide, error)) Integrand {
	return func(xs []float64) (values [][]Wide, err error) {
		values = make([][]Wide, len(xs))
		for i, x := range xs {
			if values[i], err = f(x); err != nil {
				return nil, err
			}
		}
		return values, nil
	}
}

// Integrate integrates each function from the first knot to the last, to a
// relative tolerance. The knots increase and mark the kinks and the scale of
// the integrand. The first and last may be infinite if two others are finite.
func Integrate(f Integrand, knots []float64, tolerance float64) ([]Wide, error) {
	integral := Integral{Tolerance: tolerance, Values: func(xs []Position) ([][]Wide, error) {
		rounded := make([]float64, len(xs))
		for i, x := range xs {
			rounded[i] = x.Float()
		}
		return f(rounded)
	}}
	spans := linearSpans(knots)
	if len(spans) == 0 { // an empty interval still has a 0 for each function
		spans = []span{{origin: From(knots[0])}}
	}
	q := quadrature{Integral: integral}
	err := q.run(spans)
	return q.total, err
}

// An Integral is of one or more non-negative functions, over positions.
type Integral struct {
	// Values returns the functions at each of several points.
	Values func(xs []Position) ([][]Wide, error)
	// Weight, if set, multiplies the functions, which must then be at most about 1.
	// It should be cheap: they are asked for only where the weight could make them matter.
	Weight func(x Position) (Wide, error)
	// Tolerance is the relative error allowed in each result.
	Tolerance float64
	// Floor, if set, is the size below which a result needs no digits. It is still positive if its function is.
	Floor Wide
	// Noise is the relative rounding error of the functions, for each unit of their logarithm.
	// It is taken to be at least leastNoise.
	Noise float64
}

// leastNoise allows for values that are products of several, each from a float64 logarithm.
const leastNoise = 3e-14

// Over returns the integral of each function. The domain must not be empty.
func (i Integral) Over(d Domain) ([]Wide, error) {
	q := quadrature{Integral: i}
	err := q.run(d.spans())
	return q.total, err
}

type quadrature struct {
	Integral
	// resolved, if set, is the error relative to its own area with which any panel is good enough.
	resolved float64
	panels   []*panel
	total    []Wide
}

// A panel is a span with what is known of the integrals over it.
type panel struct {
	span
	stage stage
	// xs and weights are the nodes, and mass a bound on every area, until the panel is evaluated.
	xs      []Position
	weights []Wide
	mass    Wide
	// area and errorBound have an entry for each function.
	area, errorBound []Wide
	// bulk holds, for each function, the nodes outside which it is negligible.
	bulk []nodeRange
}

type stage int

const (
	// weighed is a panel of which only the Weight is known.
	weighed stage = iota
	evaluated
	// tail stands for all that lies beyond an open span. It has an error bound, and no area.
	tail
)

func (p *panel) bound(j int) Wide {
	if p.stage == weighed {
		return p.mass
	}
	return p.errorBound[j]
}

func (q *quadrature) run(spans []span) error {
	const extraPanels = 5000
	for _, s := range spans {
		if err := q.add(s); err != nil {
			return err
		}
	}
	for len(q.panels) < extraPanels+30*len(spans) {
		chosen := q.worst()
		if len(chosen) == 0 {
			return nil
		}
		panels := q.panels
		q.panels = make([]*panel, 0, len(panels)+2*len(chosen))
		for _, p := range panels {
			function, is := chosen[p]
			if !is {
				q.panels = append(q.panels, p)
			} else if err := q.refine(p, function); err != nil {
				return err
			}
		}
	}
	return fmt.Errorf("%w: an integral did not converge", ErrTolerance)
}

// worst adds up the areas, and returns the panels that hold most of the error of the functions
// that have too much, each with one such function.
func (q *quadrature) worst() map[*panel]int {
	clear(q.total)
	for _, p := range q.panels {
		for j, area := range p.area {
			q.total[j] = q.total[j].Add(area)
		}
	}
	chosen := map[*panel]int{}
	for j := range max(1, len(q.total)) {
		var allowed, sum, largest Wide
		if j < len(q.total) && !q.total[j].IsZero() {
			allowed = Max(q.total[j], q.Floor).Times(q.Tolerance)
		}
		for _, p := range q.panels {
			sum, largest = sum.Add(p.bound(j)), Max(largest, p.bound(j))
		}
		if !allowed.Less(sum) {
			continue
		}
		threshold := largest.Times(0.25)
		for _, p := range q.panels {
			if !p.bound(j).Less(threshold) && (threshold.IsFinite() || !p.bound(j).IsFinite()) {
				chosen[p] = j
			}
		}
	}
	return chosen
}

// refine puts better panels in the place of one that is not good enough for a function.
func (q *quadrature) refine(p *panel, function int) error {
	switch {
	case p.stage == weighed:
		return q.evaluate(p)
	case p.outOfRange():
		return fmt.Errorf("%w: an integrand does not fall off", ErrTolerance)
	case p.stage == tail:
		return q.add(p.beyond())
	}
	for _, part := range p.parts(p.bulk[function]) {
		if err := q.add(part); err != nil {
			return err
		}
	}
	return nil
}

func (q *quadrature) add(s span) (err error) {
	p := &panel{span: s}
	if p.xs, p.weights, err = q.weigh(s); err != nil {
		return err
	}
	if q.Weight == nil {
		return q.evaluate(p)
	}
	for _, weight := range p.weights {
		p.mass = Max(p.mass, weight)
	}
	p.mass = p.mass.Times(4)
	q.panels = append(q.panels, p)
	return nil
}

// weigh returns the nodes of a span, and what the functions are multiplied by at each.
func (q *quadrature) weigh(s span) ([]Position, []Wide, error) {
	xs, weights := s.nodes()
	if q.Weight == nil {
		return xs, weights, nil
	}
	least := q.Floor.Pow(4) // a weight that underflows must not make a result 0
	for i, x := range xs {
		weight, err := q.Weight(x)
		if err != nil {
			return nil, nil, err
		}
		weights[i] = Max(weights[i].Mul(weight), least)
	}
	return xs, weights, nil
}

func (q *quadrature) evaluate(p *panel) error {
	rows, err := q.Values(p.xs)
	if err != nil {
		return err
	}
	width := len(rows[0])
	if q.total == nil {
		q.total = make([]Wide, width)
	}
	p.stage, p.area, p.errorBound = evaluated, make([]Wide, width), make([]Wide, width)
	p.bulk, q.panels = make([]nodeRange, width), append(q.panels, p)
	var beyond []Wide
	for j := range width {
		var column [degree + 1]Wide
		for i, row := range rows {
			if column[i] = row[j].Mul(p.weights[i]); !column[i].IsFinite() {
				return fmt.Errorf("%w: an integrand is not finite at %v", ErrTolerance, p.xs[i].Wide())
			}
		}
		q.estimate(p, j, &column)
		if p.isOpen() {
			beyond = append(beyond, q.tailBound(&column))
		}
	}
	if p.isOpen() {
		q.panels = append(q.panels, &panel{span: p.span, stage: tail, errorBound: beyond})
	}
	p.xs, p.weights = nil, nil
	return nil
}

// estimate fills in what the values of one function tell of a panel.
func (q *quadrature) estimate(p *panel, j int, values *[degree + 1]Wide) {
	var peak Wide
	for _, value := range values {
		peak = Max(peak, value)
	}
	if peak.IsZero() {
		return
	}
	var scaled series
	inverse := One().Div(peak)
	for i, value := range values {
		scaled[i] = value.Mul(inverse).Float()
	}
	rule := chebyshev()
	p.area[j], p.bulk[j] = peak.Times(rule.weights.dot(&scaled)), bulkOf(&scaled)
	// A value that came from its logarithm has that logarithm's rounding as noise, which no halving removes.
	noise := min(5e-3, max(q.Noise, leastNoise)*(1+math.Abs(peak.Log())))
	switch remainder := rule.remainder(&scaled); {
	case q.resolved > 0 && p.touchesEdge(): // a singular part may be too small to show, and yet be what the caller wants
		p.errorBound[j] = p.area[j]
	case remainder < noise+q.resolved:
	case remainder < 1e-2:
		p.errorBound[j] = peak.Times(remainder)
	default:
		hidden := hiddenPeak(values)
		if q.Weight != nil {
			hidden = Min(hidden, p.mass)
		}
		p.errorBound[j] = Max(peak.Times(remainder), hidden)
	}
}

// bulkOf takes values of which the largest is 1.
func bulkOf(scaled *series) nodeRange {
	const negligible = 1e-13
	bulk := nodeRange{0, degree}
	for scaled[bulk.first] < negligible && scaled[bulk.first+1] < negligible {
		bulk.first++
	}
	for scaled[bulk.last] < negligible && scaled[bulk.last-1] < negligible {
		bulk.last--
	}
	return bulk
}

// hiddenPeak bounds what may lie between the nodes. Near a peak the logarithm of
// a function is close to a parabola, which rises above its highest node by less
// than half of the falls from that node to its two neighbours.
func hiddenPeak(values *[degree + 1]Wide) (highest Wide) {
	for i := 1; i < degree; i++ {
		left, here, right := values[i-1], values[i], values[i+1]
		if !left.Less(here) || !right.Less(here) || left.IsZero() || right.IsZero() {
			continue
		}
		rise := here.Log() - (left.Log()+right.Log())/2
		// Far out the logarithm is no parabola, and a peak that climbs back more than this has flanks that show.
		highest = Max(highest, here.Mul(Exp(min(rise, math.Abs(here.Log())/4))))
	}
	return highest
}

// tailBound continues the fall between the two outermost nodes as an exponential, with a wide margin.
func (q *quadrature) tailBound(values *[degree + 1]Wide) Wide {
	const margin = 100
	outer := values[degree]
	if outer.IsZero() || outer.Less(q.Floor.Pow(2)) {
		return Wide{}
	}
	gap := chebyshev().nodes[1] + 1
	fall := values[degree-1].Div(outer).Log() / gap
	if !(fall > 0) {
		return Inf()
	}
	return outer.Times(margin / min(fall, 1/gap))
}
