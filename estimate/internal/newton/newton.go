// Package newton maximises a smooth function of at most two variables, such as
// a mean log-likelihood, and measures its curvature there.
//
// Derivatives are central differences. They are taken along the principal
// directions of the last Hessian, with steps scaled to its curvatures, so that a
// narrow ridge costs no digits. Unlike the optimisers of gonum, it tells a
// maximum from a function that levels off for ever.
package newton

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/numeric"
)

// ErrNoMaximum says that the function levels off, or rises to the edge of its range.
var ErrNoMaximum = errors.New("the function has no maximum")

// A Point has coordinates in which 1 is a large change, such as logarithms.
type Point [2]float64

// Plus returns p + times·direction.
func (p Point) Plus(times float64, direction Point) Point {
	return Point{p[0] + times*direction[0], p[1] + times*direction[1]}
}

// An Objective has values of about 1 in size, and is -Inf outside its range.
type Objective func(Point) (float64, error)

const (
	searchStep    = 1e-4 // of a difference, in widths: small for a true gradient
	curvatureStep = 3e-3 // larger, so that rounding stays out of the Hessian
	settled       = 1e-4 // a Newton step of so many widths leaves an error of its square
	maxWidth      = 3
	maxMove       = 2
	maxIterations = 200
	flatCurvature = 1e-6 // below it, rounding would decide where the maximum is
	flatSlope     = 1e-5
)

// A Search is the state of a climb, which may go on with another objective.
type Search struct {
	At    Point
	Value float64 // at the last point that was evaluated in full
	axes  []axis
}

// An axis is a unit direction, and the shape of the objective along it.
type axis struct {
	direction               Point
	width, slope, curvature float64 // the curvature is positive at a maximum
}

// Start begins a search. The widths are rough distances over which the
// objective bends by 1; a coordinate of width 0 stays as it is.
func Start(at, widths Point) *Search {
	s := &Search{At: at}
	for i, width := range widths {
		if width > 0 {
			var direction Point
			direction[i] = 1
			s.axes = append(s.axes, axis{direction: direction, width: min(width, maxWidth)})
		}
	}
	return s
}

// Climb moves to the nearest maximum.
func (s *Search) Climb(f Objective) (err error) {
	if s.Value, err = f(s.At); err != nil {
		return err
	}
	for range maxIterations {
		if err := s.survey(f, searchStep); err != nil {
			return err
		}
		var move Point
		done := true
		for i := range s.axes {
			a := &s.axes[i]
			if a.width >= 1 && math.Abs(a.curvature) < flatCurvature && math.Abs(a.slope) < flatSlope {
				return ErrNoMaximum
			}
			distance := a.slope / max(math.Abs(a.curvature), math.Abs(a.slope)/maxMove, 1e-300)
			move = move.Plus(distance, a.direction)
			fitting := min(1/math.Sqrt(math.Abs(a.curvature)), maxWidth)
			done = done && a.curvature > 0 && math.Abs(distance) < settled*fitting && a.width < 3*fitting
			a.width = max(a.width/1000, min(fitting, 10*a.width))
		}
		if done {
			s.At = s.At.Plus(1, move)
			return nil
		}
		if err := s.advance(f, move); err != nil {
			return err
		}
	}
	return fmt.Errorf("%w: the search for a maximum did not settle", numeric.ErrTolerance)
}

// advance halves a move until it does no harm beyond rounding. It also backs
// away from a point that is too far out to be evaluated.
func (s *Search) advance(f Objective, move Point) error {
	for part := 1.0; part > 1e-15; part /= 2 {
		next := s.At.Plus(part, move)
		value, err := f(next)
		if errs.IsLimit(err) || errors.Is(err, numeric.ErrTolerance) {
			continue
		}
		if err != nil {
			return err
		}
		if value >= s.Value-1e-13*(1+math.Abs(s.Value)) {
			s.At, s.Value = next, value
			return nil
		}
	}
	return nil // the narrower widths of the next round may find the way
}

// survey measures the slopes and the Hessian, and turns the axes to its principal directions.
func (s *Search) survey(f Objective, step float64) error {
	var err error
	across := func(offset Point) (rise, bend float64) {
		ahead, errAhead := f(s.At.Plus(1, offset))
		behind, errBehind := f(s.At.Plus(-1, offset))
		rise, bend = (ahead-behind)/2, (s.Value-ahead)+(s.Value-behind)
		if err = cmp.Or(err, errAhead, errBehind); err == nil && (math.IsNaN(bend) || math.IsInf(bend, 0)) {
			err = ErrNoMaximum
		}
		return rise, bend
	}
	var diagonal Point
	bends := 0.0
	for i := range s.axes {
		a := &s.axes[i]
		h := step * a.width
		rise, bend := across(Point{}.Plus(h, a.direction))
		a.slope, a.curvature = rise/h, bend/(h*h)
		diagonal, bends = diagonal.Plus(h, a.direction), bends+bend
	}
	if len(s.axes) == 2 && err == nil {
		_, bend := across(diagonal)
		rotate(&s.axes[0], &s.axes[1], (bend-bends)/(2*step*step*s.axes[0].width*s.axes[1].width))
	}
	return err
}

// rotate is the Jacobi rotation that removes the mixed curvature of two axes.
func rotate(a, b *axis, mixed float64) {
	if mixed == 0 || math.IsNaN(mixed) || math.IsInf(mixed, 0) {
		return
	}
	ratio := (b.curvature - a.curvature) / (2 * mixed)
	tan := math.Copysign(1, ratio) / (math.Abs(ratio) + math.Hypot(1, ratio))
	cos := 1 / math.Hypot(1, tan)
	sin := tan * cos
	a.curvature, b.curvature = a.curvature-tan*mixed, b.curvature+tan*mixed
	a.slope, b.slope = cos*a.slope-sin*b.slope, sin*a.slope+cos*b.slope
	a.direction, b.direction = Point{}.Plus(cos, a.direction).Plus(-sin, b.direction), Point{}.Plus(sin, a.direction).Plus(cos, b.direction)
}

// Spread returns a square root of the inverse of minus the Hessian at a
// maximum: that matrix is the sum of each vector's product with itself.
func (s *Search) Spread(f Objective) (vectors []Point, err error) {
	if s.Value, err = f(s.At); err != nil {
		return nil, err
	}
	if err := s.survey(f, curvatureStep); err != nil {
		return nil, err
	}
	for _, a := range s.axes {
		if !(a.curvature > 0) {
			return nil, ErrNoMaximum
		}
		vectors = append(vectors, Point{}.Plus(1/math.Sqrt(a.curvature), a.direction))
	}
	return vectors, nil
}
