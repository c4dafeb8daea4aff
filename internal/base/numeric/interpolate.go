package numeric

import (
	"fmt"
	"math"
	"sync"
	"sync/atomic"
)

// An Interpolant stands in for a pair of smooth functions on the real line
// that are costly to evaluate. It fits Chebyshev series to pieces of the line
// as they are first asked for, and halves a piece until its series converge.
// The pieces are fixed in advance, so a value does not depend on what was
// asked before. It is safe for concurrent use.
type Interpolant struct {
	f         func(xs []float64) ([][2]float64, error)
	tolerance float64
	halvings  int
	pieces    [2][maxOctave]piece // to the right and to the left of 0
}

const maxOctave = 64

type piece struct {
	mutex sync.Mutex
	fit   atomic.Pointer[fit]
}

type fit struct {
	series [2]series
	halves *[2]piece // set where the series did not converge
}

// AllHalvings takes a piece down to the spacing of float64s.
const AllHalvings = 47

// NewInterpolant interpolates f with an error of about tolerance · (1 + |f|).
// Where so many halvings do not reach that, At returns ErrTolerance.
func NewInterpolant(f func(xs []float64) ([][2]float64, error), tolerance float64, halvings int) *Interpolant {
	return &Interpolant{f: f, tolerance: tolerance, halvings: halvings}
}

// At returns both functions at x.
func (p *Interpolant) At(x float64) ([2]float64, error) {
	// The outermost pieces end at 0, ±1, ±3, ±7, ...
	_, octave := math.Frexp(math.Abs(x) + 1)
	if !(math.Abs(x) < 0x1p62) {
		return [2]float64{}, fmt.Errorf("%w: cannot interpolate at %g", ErrTolerance, x)
	}
	to := float64(uint64(1)<<octave) - 1
	from, at := (to-1)/2, &p.pieces[0][octave]
	if x < 0 {
		from, to, at = -to, -from, &p.pieces[1][octave]
	}
	for range p.halvings + 1 {
		fitted, err := p.fitted(at, from, to)
		if err != nil {
			return [2]float64{}, err
		}
		switch middle := (from + to) / 2; {
		case fitted.halves == nil:
			u := (x - middle) / (to - middle)
			return [2]float64{fitted.series[0].at(u), fitted.series[1].at(u)}, nil
		case x < middle:
			at, to = &fitted.halves[0], middle
		default:
			at, from = &fitted.halves[1], middle
		}
	}
	return [2]float64{}, fmt.Errorf("%w: a curve is not smooth near %g", ErrTolerance, x)
}

func (p *Interpolant) fitted(at *piece, from, to float64) (*fit, error) {
	if done := at.fit.Load(); done != nil {
		return done, nil
	}
	at.mutex.Lock()
	defer at.mutex.Unlock()
	if done := at.fit.Load(); done != nil {
		return done, nil
	}
	rule := chebyshev()
	values, err := p.f(rule.spread(from, to))
	if err != nil {
		return nil, err
	}
	done := new(fit)
	for j := range done.series {
		// Working from the middle value keeps a large constant out of the sums.
		var offsets series
		middle, least, most := values[degree/2][j], math.Inf(1), 0.0
		for i, pair := range values {
			offsets[i] = pair[j] - middle
			least, most = min(least, math.Abs(pair[j])), max(most, math.Abs(pair[j]))
		}
		// A steep function turns the rounding of x into noise that no halving removes.
		noise := 1e-15 * (1 + math.Abs(to)) * math.Abs(offsets[degree]-offsets[0]) / (to - from)
		if !(rule.remainder(&offsets) <= p.tolerance*(1+least)+noise) || most > 100*(1+least) {
			done.halves = new([2]piece)
			break
		}
		for k := range rule.transform {
			done.series[j][k] = rule.transform[k].dot(&offsets)
		}
		done.series[j][0] += middle
	}
	at.fit.Store(done)
	return done, nil
}
