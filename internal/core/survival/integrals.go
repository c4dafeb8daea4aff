package survival

import (
	"cmp"
	"math"
	"slices"

	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/core/engine"
	"github.com/consec/consec/internal/core/sweep"
)

// A stretch of time is integrated over y, where t = from + width · (e^y - 1):
// evenly near its start, and by decades far from it. A negative width goes back in time.
type stretch struct {
	from, to, width float64
	moments         int     // how many of ∫ chance · |t - from|^j dt, for j = 0, 1
	depth           float64 // -log of the reliability at the start
}

const (
	// bottomless is the depth past which the hazard alone gives the mean residual life to 1e-10.
	bottomless = 1e5
	// lastTime is where only the power of a heavy tail is left.
	lastTime = 1e300
)

// knots returns the values of y at the landmarks and the edges.
func (d *Distribution) knots(s stretch) ([]float64, error) {
	landmarks, err := d.Landmarks()
	place := func(t float64) float64 { return math.Log1p((t - s.from) / s.width) }
	end, knots := place(s.to), []float64{0}
	if s.depth > 2 { // the landmarks may all be behind
		knots = append(knots, math.Log(5), math.Log(17), math.Log(41))
	}
	for _, t := range slices.Concat(landmarks, d.Edges) {
		knots = append(knots, place(t))
	}
	knots = slices.DeleteFunc(knots, func(y float64) bool { return !(y >= 0 && y < end) })
	slices.Sort(knots)
	if knots = slices.Compact(knots); len(knots) == 1 && math.IsInf(end, 1) {
		knots = append(knots, 1)
	}
	return append(knots, end), err
}

// integrate integrates the reliability forward in time, or the unreliability backward.
func (d *Distribution) integrate(s stretch) ([]numeric.Wide, error) {
	if s.from == s.to {
		return make([]numeric.Wide, s.moments), nil
	}
	// Rounding the times, and the logs of the chances, is noise that no rule can beat.
	tolerance := max(engine.IntegralTolerance, 2e-14*s.depth, 1e-15*s.from/math.Abs(s.width))
	if !(tolerance < 3e-8) || s.from > lastTime {
		return nil, errRange("this lifetime")
	}
	knots, err := d.knots(s)
	if err != nil {
		return nil, err
	}
	tail, err := d.Tail()
	if err != nil {
		return nil, err
	}
	var cutOff numeric.Wide // the greatest moment's integrand at lastTime
	total, err := numeric.Integrate(func(ys []float64) ([][]numeric.Wide, error) {
		times, offsets := make([]float64, len(ys)), make([]numeric.Wide, len(ys))
		for i, y := range ys {
			offsets[i] = numeric.Exp(y).Times(-math.Expm1(-y) * math.Abs(s.width))
			times[i] = max(0, min(lastTime, s.from+math.Copysign(offsets[i].Float(), s.width)))
		}
		results, err := d.chances(times)
		rows := make([][]numeric.Wide, len(results))
		for i, r := range results {
			chance := r.P
			if s.width < 0 {
				chance = r.Q
			} else if times[i] == lastTime {
				cutOff = chance.Mul(numeric.From(lastTime).Pow(s.moments))
				chance = chance.Mul(numeric.Exp(-tail.Power * max(1e-300, offsets[i].Times(1/lastTime).Log())))
			}
			area := chance.Mul(numeric.Exp(ys[i])).Times(math.Abs(s.width))
			rows[i] = []numeric.Wide{area, area.Mul(offsets[i])}[:s.moments]
		}
		return rows, err
	}, knots, tolerance)
	if err == nil && math.IsInf(tail.Power, 1) && total[s.moments-1].Times(1e-12).Less(cutOff) {
		err = errRange("a moment of this lifetime")
	}
	return total, err
}

// Moments returns the mean and the variance. Whether each exists follows from
// the tail. Both are integrated outward from the median, so that little cancels.
func (d *Distribution) Moments() (mean, variance numeric.Wide, err error) {
	tail, err := d.Tail()
	if err != nil || !hasMoment(tail.Power, 1) {
		return numeric.Inf(), numeric.Inf(), err
	}
	landmarks, err := d.Landmarks()
	if err != nil {
		return mean, variance, err
	}
	median, moments := landmarks[MedianLandmark], 1
	if hasMoment(tail.Power, 2) {
		moments = 2
	}
	after, err := d.integrate(stretch{from: median, to: d.End, width: min(landmarks[MedianLandmark+1]-median, median-d.Start), moments: moments})
	if err != nil {
		return mean, variance, err
	}
	before, err := d.integrate(stretch{from: median, to: d.Start, width: landmarks[MedianLandmark-1] - median, moments: moments})
	if err != nil {
		return mean, variance, err
	}
	shift := after[0].Sub(before[0])
	if variance = numeric.Inf(); moments == 2 {
		variance = after[1].Add(before[1]).Times(2).Sub(shift.Mul(shift))
	}
	return shift.Add(numeric.From(median)), variance, nil
}

// hasMoment allows for the rounding of a power such as 10 × 0.1.
func hasMoment(power, order float64) bool { return power > order*(1+1e-14) }

// MeanResidualLives returns the mean residual life at each time, given the system there with its density.
func (d *Distribution) MeanResidualLives(times []float64, at []sweep.Result) ([]numeric.Wide, error) {
	tail, err := d.Tail()
	if err != nil || !hasMoment(tail.Power, 1) {
		return slices.Repeat([]numeric.Wide{numeric.Inf()}, len(times)), err
	}
	landmarks, err := d.Landmarks()
	if err != nil {
		return nil, err
	}
	latestFirst := make([]int, len(times))
	for i := range latestFirst {
		latestFirst[i] = i
	}
	slices.SortFunc(latestFirst, func(i, j int) int { return cmp.Compare(times[j], times[i]) })
	lives := make([]numeric.Wide, len(times))
	later, beyond := d.End, numeric.Wide{} // the integral of the reliability from later on
	for _, i := range latestFirst {
		if lives[i] = at[i].P; at[i].P.Sign() == 0 { // dead, or unknown
			continue
		}
		s := stretch{from: times[i], to: later, moments: 1, depth: -at[i].P.Log()}
		if s.width = landmarks[MedianLandmark+1] - min(s.from, landmarks[MedianLandmark]); s.depth > 2 {
			s.width = min(at[i].P.Div(at[i].Slope).Float(), s.from)
		}
		if s.depth > bottomless {
			next, err := d.At([]float64{s.from + s.width}, true, sweep.Full)
			if err != nil {
				return nil, err
			}
			lives[i] = next[0].P.Div(next[0].Slope)
			continue
		}
		// Just past an edge the hazard may be all but infinite, and no guide to the scale.
		if next, _ := slices.BinarySearch(d.Edges, s.from*(1-1e-6)); next < len(d.Edges) && d.Edges[next] <= s.from {
			s.width = max(s.width, 1e-5*s.from)
		}
		if s.depth > 2 && later-s.from > 100*s.width { // what lies between may be too deep to sweep
			s.to, beyond = d.End, numeric.Wide{}
		}
		area, err := d.integrate(s)
		if err != nil {
			return nil, err
		}
		// Deep in the tail an interpolated reliability is off by a factor that only its like cancels.
		start, err := d.chances(times[i : i+1])
		if err != nil {
			return nil, err
		}
		later, beyond = s.from, beyond.Add(area[0])
		lives[i] = beyond.Div(start[0].P)
	}
	return lives, nil
}
