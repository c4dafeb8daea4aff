package numeric

import (
	"math"
	"slices"
)

// A Domain is an interval of integration, with what is known of the integrand.
//
// It is cut at its edges, and again halfway between them. Each part is measured
// from its own edge, on a logarithmic scale. With edges at 0 and 5 and no end,
// the parts are 0 + (0, 2.5], 5 - (0, 2.5] and 5 + (0, ∞). A density such as
// (t-5)^-0.8 is smooth on that scale, and so is a law of width 1e-9 that starts at 5.
type Domain struct {
	// From and To are its ends. The origin of an infinite end is infinite.
	From, To Position
	// Edges are the points at which the integrand may have a kink, a jump or a
	// pole, in increasing order. There is at least one, in the interval or not.
	Edges []Wide
	// Knots are points, in any order, that mark where the integrand changes.
	Knots []Position
}

// A span is the points origin + x, for x from near to far, which have one sign.
type span struct {
	origin, near, far Wide
	scale             spacing
	// step is the logarithmic width of the next span of a tail, or 0 if there is none.
	// The tail runs from far to infinity or, if near is 0, from far to the origin.
	step float64
}

// A spacing is how the nodes of a span are spread.
type spacing int

const (
	linear spacing = iota
	geometric
)

const (
	// inset keeps an end node inside its span, so that a jump at a knot belongs to one side.
	inset = 0x1p-44
	// tailGrowth is how much wider each span of a tail is than the one before.
	tailGrowth = 3
	// farthestLog keeps the offsets of a tail within the range of a Wide.
	farthestLog = MaxLog / 10
)

// nodes returns the Chebyshev nodes of the span, and at each the derivative of
// the position by the variable of the rule, which runs from -1 to 1.
func (s span) nodes() (xs []Position, stretches []Wide) {
	xs, stretches = make([]Position, degree+1), make([]Wide, degree+1)
	half := s.far.Sub(s.near).Times(0.5)
	if s.scale == geometric {
		half = From(s.logWidth() / 2)
	}
	for i, node := range chebyshev().nodes {
		var offset Wide
		switch {
		case s.scale == linear:
			offset = s.near.Add(half.Times(max(inset, min(2-inset, node+1))))
		case node < 0:
			offset = s.near.Mul(ExpNear1(half.Float() * (node + 1)))
		default:
			offset = s.far.Mul(ExpNear1(half.Float() * (node - 1)))
		}
		xs[i], stretches[i] = Position{s.origin, offset}, half.Abs()
		if s.scale == geometric {
			stretches[i] = half.Mul(offset).Abs()
		}
	}
	return xs, stretches
}

func (s span) logWidth() float64 { return s.far.Div(s.near).Log() }

// touchesEdge reports whether the span runs all the way to its origin, where the integrand may be singular.
func (s span) touchesEdge() bool { return s.step > 0 && s.near.IsZero() }

// isOpen reports whether a tail lies beyond the span.
func (s span) isOpen() bool { return s.step > 0 && !s.near.IsZero() }

// split cuts the span in two. One that touches an edge gives up all but a sliver.
func (s span) split() (inner, outer span) {
	if !s.touchesEdge() {
		return s.cutAt(0.5)
	}
	inner, outer = s, s
	inner.far, inner.step = s.far.Mul(ExpNear1(-s.step)), s.step*tailGrowth
	outer.near, outer.scale, outer.step = inner.far, geometric, 0
	return inner, outer
}

// cutAt cuts the span at a share of its width. Neither part has a tail.
func (s span) cutAt(share float64) (inner, outer span) {
	s.step = 0
	inner, outer = s, s
	if s.scale == geometric {
		inner.far = s.near.Mul(ExpNear1(s.logWidth() * share))
	} else {
		inner.far = s.near.Add(s.far.Sub(s.near).Times(share))
	}
	outer.near = inner.far
	return inner, outer
}

// parts cuts the span for a function that is negligible outside a range of its nodes. If that range
// is narrow, cutting it out closes in on a peak far sooner than halving would.
func (s span) parts(nodes nodeRange) (parts []span) {
	from, to := (chebyshev().nodes[nodes.first]+1)/2, (chebyshev().nodes[nodes.last]+1)/2
	if s.touchesEdge() || to-from > 0.4 {
		inner, outer := s.split()
		return []span{inner, outer}
	}
	if nodes.last < degree {
		var outer span
		s, outer = s.cutAt(to)
		parts = append(parts, outer)
	}
	if nodes.first > 0 {
		var inner span
		inner, s = s.cutAt(from / to)
		parts = append(parts, inner)
	}
	return append(parts, s)
}

// A nodeRange names two nodes of a span by their places.
type nodeRange struct{ first, last int8 }

// beyond returns the next span of an open tail.
func (s span) beyond() span {
	next := span{origin: s.origin, near: s.far, scale: s.scale, step: s.step * tailGrowth}
	if s.scale == geometric {
		next.far = s.far.Mul(ExpNear1(s.step))
	} else {
		next.far = s.far.Add(From(s.step).Times(float64(s.far.Sign())))
	}
	return next
}

// outOfRange reports whether the span is so far along a tail that it cannot be refined.
func (s span) outOfRange() bool {
	if s.scale == linear && !s.touchesEdge() {
		return s.step > 1e300
	}
	return s.step > farthestLog
}

// spans cuts the domain at its edges, halfway between them, and at its knots.
func (d Domain) spans() (spans []span) {
	knots := slices.DeleteFunc(slices.Clone(d.Knots), func(p Position) bool { return !p.Wide().IsFinite() })
	slices.SortFunc(knots, Position.Cmp)
	before, _ := slices.BinarySearchFunc(d.Edges, d.From, func(edge Wide, from Position) int { return -from.Since(edge).Sign() })
	for i := max(0, before-1); i < len(d.Edges); i++ {
		origin, left, right := d.Edges[i], Inf(), Inf()
		if i > 0 {
			left = origin.Sub(d.Edges[i-1]).Times(0.5)
		}
		if i+1 < len(d.Edges) {
			right = d.Edges[i+1].Sub(origin).Times(0.5)
		}
		from, to := d.From.Since(origin), d.To.Since(origin)
		if to.Less(left.Neg()) {
			break
		}
		var offsets [2][]Wide // of the knots before the edge, and after it
		for len(knots) > 0 && knots[0].Since(origin).Less(right) {
			offset := knots[0].Since(origin)
			side := (offset.Sign() + 1) / 2
			offsets[side], knots = append(offsets[side], offset.Abs()), knots[1:]
		}
		slices.Reverse(offsets[0])
		spans = append(spans, ray(origin, -1, Max(Wide{}, to.Neg()), Min(left, from.Neg()), offsets[0])...)
		spans = append(spans, ray(origin, 1, Max(Wide{}, from), Min(right, to), offsets[1])...)
	}
	return spans
}

// ray returns the spans on one side of an edge, at the distances from near to far.
func ray(origin Wide, side float64, near, far Wide, knots []Wide) (spans []span) {
	if !near.Less(far) {
		return nil
	}
	cuts := []Wide{near}
	for _, knot := range knots {
		if cuts[len(cuts)-1].Less(knot) && knot.Less(far) {
			cuts = append(cuts, knot)
		}
	}
	if far.IsFinite() {
		cuts = append(cuts, far)
	}
	for !far.IsFinite() && (len(cuts) < 2 || cuts[len(cuts)-2].IsZero()) { // a tail needs a geometric span to start from
		next := cuts[len(cuts)-1].Times(4)
		if next.IsZero() {
			next = Max(One(), origin.Abs())
		}
		cuts = append(cuts, next)
	}
	for i, cut := range cuts[1:] {
		spans = append(spans, span{origin: origin, near: cuts[i].Times(side), far: cut.Times(side), scale: geometric})
	}
	if near.IsZero() {
		spans[0].scale, spans[0].step = linear, 4
		if len(spans) > 1 {
			spans[0].step = min(4, tailGrowth*spans[1].logWidth())
		}
	}
	if last := &spans[len(spans)-1]; !far.IsFinite() {
		last.step = 2 * last.logWidth()
	}
	return spans
}

// linearSpans returns the spans between increasing knots, of which the first and the last may be infinite.
func linearSpans(knots []float64) (spans []span) {
	knots = slices.Compact(slices.Clone(knots))
	for i, to := range knots[1:] {
		from := knots[i]
		switch {
		case math.IsInf(from, -1):
			width := knots[2] - to
			spans = append(spans, span{origin: From(knots[2]), near: From(-width), far: From(-2 * width), step: 2 * width})
		case math.IsInf(to, 1):
			width := from - knots[i-1]
			spans = append(spans, span{origin: From(knots[i-1]), near: From(width), far: From(2 * width), step: 2 * width})
		default:
			spans = append(spans, span{near: From(from), far: From(to)})
		}
	}
	return spans
}
