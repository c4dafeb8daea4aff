package numeric

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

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

const (
	maxPanels = 4000
	// inset keeps the end nodes inside their panel, so that a jump at a knot belongs to one side.
	inset = 0x1p-44
)

// Integrate integrates each function from the first knot to the last, to a
// relative tolerance. The knots increase and mark the kinks and the scale of
// the integrand. The first and last may be infinite if two others are finite:
// panels of doubling width then go out until what is left is negligible.
//
// The rule is Clenshaw and Curtis's, whose nodes reach the ends of a panel, so
// no step can hide there. A narrow peak cannot hide either: its flanks do not
// underflow in a Wide, so the panel that holds it has the largest error.
func Integrate(f Integrand, knots []float64, tolerance float64) ([]Wide, error) {
	return quadrature{f: f, tolerance: tolerance}.run(knots)
}

// IntegrateUnder is Integrate for functions that may rise again far out, but
// never above the last of them. The tails go on until that one is negligible.
func IntegrateUnder(f Integrand, knots []float64, tolerance float64) ([]Wide, error) {
	return quadrature{f: f, tolerance: tolerance, enveloped: true}.run(knots)
}

func (q quadrature) run(knots []float64) ([]Wide, error) {
	knots = slices.Compact(slices.Clone(knots))
	if q.openLeft = math.IsInf(knots[0], -1); q.openLeft {
		knots = knots[1:]
	}
	if q.openRight = math.IsInf(knots[len(knots)-1], 1); q.openRight {
		knots = knots[:len(knots)-1]
	}
	if len(knots) == 1 {
		knots = append(knots, knots[0])
	}
	q.leftStep, q.rightStep = knots[1]-knots[0], knots[len(knots)-1]-knots[len(knots)-2]
	for i := 1; i < len(knots); i++ {
		if err := q.insert(i-1, knots[i-1], knots[i]); err != nil {
			return nil, err
		}
	}
	for len(q.panels) < maxPanels+len(knots) {
		total := q.sum(func(p *panel) []Wide { return p.area })
		if improved, err := q.improve(total); err != nil || !improved {
			return total, err
		}
	}
	return nil, fmt.Errorf("%w: an integral did not converge", ErrTolerance)
}

type quadrature struct {
	f                   Integrand
	tolerance           float64
	panels              []*panel // in order along the line
	enveloped           bool
	openLeft, openRight bool
	leftStep, rightStep float64
}

type panel struct {
	from, to         float64
	area, errorBound []Wide
	// The values at the first two and the last two nodes tell how the tails fall.
	left, right [2][]Wide
}

func (q *quadrature) sum(part func(*panel) []Wide) []Wide {
	total := make([]Wide, len(q.panels[0].area))
	for _, p := range q.panels {
		for j, value := range part(p) {
			total[j] = total[j].Add(value)
		}
	}
	return total
}

// improve extends a tail or halves the worst panel, unless all is within tolerance.
func (q *quadrature) improve(total []Wide) (bool, error) {
	first, last := q.panels[0], q.panels[len(q.panels)-1]
	if q.openLeft && q.tailMatters(first, first.left, total) {
		q.leftStep *= 2
		return true, q.insert(0, first.from-q.leftStep, first.from)
	}
	if q.openRight && q.tailMatters(last, last.right, total) {
		q.rightStep *= 2
		return true, q.insert(len(q.panels), last.to, last.to+q.rightStep)
	}
	for j, errorBound := range q.sum(func(p *panel) []Wide { return p.errorBound }) {
		if !total[j].Times(q.tolerance).Less(errorBound) {
			continue
		}
		worst := 0
		for i, p := range q.panels {
			if q.panels[worst].errorBound[j].Less(p.errorBound[j]) {
				worst = i
			}
		}
		from, to := q.panels[worst].from, q.panels[worst].to
		q.panels = slices.Delete(q.panels, worst, worst+1)
		if err := q.insert(worst, from, (from+to)/2); err != nil {
			return false, err
		}
		return true, q.insert(worst+1, (from+to)/2, to)
	}
	return false, nil
}

// tailMatters continues the fall between the two outermost nodes as an exponential.
func (q *quadrature) tailMatters(p *panel, ends [2][]Wide, total []Wide) bool {
	gap := (p.to - p.from) / 2 * (chebyshev().nodes[1] + 1)
	matters := func(j int, total Wide) bool {
		outer := ends[0][j]
		fall := ends[1][j].Div(outer).Log() / gap
		return !outer.IsZero() && (!(fall > 0) || total.Times(q.tolerance/100*min(fall, 1/gap)).Less(outer))
	}
	for j, sum := range total {
		if matters(j, sum) || q.enveloped && !sum.IsZero() && matters(len(total)-1, sum) {
			return true
		}
	}
	return false
}

func (q *quadrature) insert(at int, from, to float64) error {
	if math.IsInf(to-from, 0) {
		return fmt.Errorf("%w: an integrand does not fall off", ErrTolerance)
	}
	rule := chebyshev()
	xs := rule.spread(from, to)
	if nudge := inset * max(math.Abs(from), math.Abs(to), to-from); nudge < (xs[1]-xs[0])*1e-6 {
		xs[0], xs[degree] = from+nudge, to-nudge
	}
	values, err := q.f(xs)
	if err != nil {
		return err
	}
	width := len(values[0])
	p := &panel{from, to, make([]Wide, width), make([]Wide, width),
		[2][]Wide{values[0], values[1]}, [2][]Wide{values[degree], values[degree-1]}}
	for j := range width {
		var peak Wide
		for i, row := range values {
			if !row[j].IsFinite() {
				return fmt.Errorf("%w: an integrand is not finite at %g", ErrTolerance, xs[i])
			}
			peak = Max(peak, row[j])
		}
		if peak.IsZero() {
			continue
		}
		var scaled series
		for i, row := range values {
			scaled[i] = row[j].Div(peak).Float()
		}
		unit := peak.Times((to - from) / 2)
		// A value that came from its logarithm has that logarithm's rounding as noise, which no halving removes.
		noise := min(1e-3, 2e-15*math.Abs(peak.Log()))
		p.area[j], p.errorBound[j] = unit.Times(rule.weights.dot(&scaled)), unit.Times(max(0, rule.remainder(&scaled)-noise))
	}
	q.panels = slices.Insert(q.panels, at, p)
	return nil
}
