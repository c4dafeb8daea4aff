package survival

import (
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/core/engine"
)

// Moments returns the mean and the variance. Whether each exists follows from
// the tail. Both are integrated outward from a time c near the median, so that little cancels:
//
//	E(T-c)  = ∫ R(t) dt after c - ∫ F(t) dt before c,
//	E(T-c)² = 2 ∫ R(t) (t-c) dt after c + 2 ∫ F(t) (c-t) dt before c.
func (d *Distribution) Moments() (mean, variance numeric.Wide, err error) {
	tail, err := d.Tail()
	if err != nil || !hasMoment(tail.Power, 1) {
		return numeric.Inf(), numeric.Inf(), err
	}
	landmarks, err := d.Landmarks()
	if err != nil {
		return mean, variance, err
	}
	centre, count := landmarks[medianLandmark], 1
	if hasMoment(tail.Power, 2) {
		count = 2
	}
	after, err := d.integrate(d.interpolated, partial{from: centre, to: d.End, about: centre, moments: count})
	if err != nil {
		return mean, variance, err
	}
	early := d.earlyUnreliability(centre, centre.Minus(landmarks[medianLandmark-1]))
	before, err := d.integrate(early, partial{from: d.Start, to: centre, about: centre, moments: count})
	if err != nil {
		return mean, variance, err
	}
	shift := after[0].Sub(before[0])
	variance = numeric.Inf()
	if count == 2 {
		variance = after[1].Add(before[1]).Times(2).Sub(shift.Mul(shift))
	}
	return centre.Plus(shift).Wide(), variance, nil
}

// hasMoment allows for the rounding of a power such as 10 × 0.1.
func hasMoment(power, order float64) bool { return power > order*(1+1e-14) }

// earlyUnreliability returns F for the integrals before the median. The variance is at
// least a tenth of the squared spread, and an error in F counts for the squared distance.
func (d *Distribution) earlyUnreliability(median numeric.Position, spread numeric.Wide) curve {
	return func(times []numeric.Position) ([]numeric.Wide, error) {
		farthest := spread
		for _, t := range times {
			farthest = numeric.Max(farthest, median.Minus(t))
		}
		results, err := d.unreliabilities(times, spread.Div(farthest).Pow(2).Times(nodeTolerance/10))
		values := make([]numeric.Wide, len(results))
		for i, r := range results {
			values[i] = r.Q
		}
		return values, err
	}
}

// A partial names the integrals of f(t) · |t - about|^j between two times, for j below moments.
type partial struct {
	from, to, about numeric.Position
	moments         int
	knots           []numeric.Position // beyond the usual ones
}

// A curve gives a function of time at several times.
type curve func(times []numeric.Position) ([]numeric.Wide, error)

func (d *Distribution) integrate(f curve, p partial) ([]numeric.Wide, error) {
	if p.from.Cmp(p.to) >= 0 {
		return make([]numeric.Wide, p.moments), nil
	}
	domain, err := d.Domain(p.from, p.to, p.knots...)
	if err != nil {
		return nil, err
	}
	rows := func(times []numeric.Position) ([][]numeric.Wide, error) {
		values, err := f(times)
		rows := engine.Rows(len(values), p.moments)
		for i, value := range values {
			rows[i][0] = value
			if p.moments == 2 {
				rows[i][1] = value.Mul(times[i].Minus(p.about).Abs())
			}
		}
		return rows, err
	}
	return numeric.Integral{Values: rows, Tolerance: engine.IntegralTolerance}.Over(domain)
}
