package survival

import (
	"math"
	"slices"

	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/core/engine"
	"github.com/consec/consec/internal/core/structure"
	"github.com/consec/consec/internal/core/sweep"
)

// Points returns the chance and the density at each time, to the digits of a reported value.
func (d *Distribution) Points(times []float64) ([]sweep.Result, error) {
	var regular []float64
	singular := make([]bool, len(times))
	for i, t := range times {
		if err := engine.CheckTime(d.Evaluator.Structure, d.Life, t); err != nil {
			return nil, err
		}
		if singular[i] = d.singular(t); !singular[i] {
			regular = append(regular, t)
		}
	}
	found, err := d.At(regular, true, sweep.Full)
	results := make([]sweep.Result, len(times))
	for i := 0; i < len(times) && err == nil; i++ {
		if singular[i] {
			results[i], err = d.limitAt(times[i])
		} else {
			results[i], found = found[0], found[1:]
		}
	}
	return results, err
}

// singular reports whether the density at t could be 0 times infinity: at the
// start of a law with an infinite hazard, or under a factor with no mean.
func (d *Distribution) singular(t float64) bool {
	for _, l := range d.Life.Laws() {
		if from, _ := l.Support(); t == from && (d.Life.Dependence().SharedFactor || math.IsInf(l.At(t).LogHazard, 1)) {
			return true
		}
	}
	return false
}

// limitAt finds the density from the right. So close to t it is a power of the distance.
func (d *Distribution) limitAt(t float64) (sweep.Result, error) {
	results, err := d.At([]float64{t}, false, sweep.Full)
	if err != nil {
		return sweep.Result{}, err
	}
	near, far := t+max(1e-300, t*0x1p-52), t+max(1e-280, t*0x1p-48)
	beside, err := d.At([]float64{near, far}, true, sweep.Nodes)
	if err != nil {
		return sweep.Result{}, err
	}
	switch power := beside[1].Slope.Div(beside[0].Slope).Log() / math.Log((far-t)/(near-t)); {
	case power < -1e-4:
		results[0].Slope = numeric.Inf()
	case power < 1e-4:
		results[0].Slope = beside[0].Slope
	}
	return results[0], nil
}

// Hazard returns the density over the reliability, which is infinite once the system has surely failed.
func Hazard(r sweep.Result) numeric.Wide {
	if r.P.IsZero() {
		return numeric.Inf()
	}
	return r.Slope.Div(r.P)
}

// Scan returns increasing times within the support that show every turn of the
// curves: so many between landmarks, on both sides of each edge, and on
// through the lives of the components, where the system is long dead.
func (d *Distribution) Scan(between int) ([]float64, error) {
	landmarks, err := d.Landmarks()
	if err != nil {
		return nil, err
	}
	var times []float64
	for i, t := range landmarks[1:] {
		from, to := landmarks[i]-d.Start, t-d.Start
		for j := range between {
			times = append(times, d.Start+from*math.Pow(to/from, float64(j)/float64(between)))
		}
	}
	for _, edge := range d.Edges[:min(len(d.Edges), 50)] {
		times = append(times, edge*(1-1e-9), edge*(1+1e-9))
	}
	for _, l := range d.Life.Laws()[:min(len(d.Life.Laws()), 8)] {
		for _, logit := range []float64{-8, -6, -4, -3, -2, -1, 0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32} {
			times = append(times, engine.TimeAtLogit(l, logit))
		}
	}
	reach, err := d.reach()
	times = slices.DeleteFunc(times, func(t float64) bool {
		return !(t >= landmarks[0] && t > d.Start*(1+1e-7) && t > 0 && t < min(d.End*(1-1e-7), lastTime) && t <= reach)
	})
	slices.Sort(times)
	return slices.Compact(times), err
}

// reach is the latest time that is quick to sweep. A long line of many states
// does not settle once nearly all its components have failed.
func (d *Distribution) reach() (float64, error) {
	const manyStates, largeArea = 100, 5e7
	landmarks, err := d.Landmarks()
	if err != nil {
		return 0, err
	}
	last, reach := landmarks[len(landmarks)-1], math.Inf(1)
	diagram, err := d.Evaluator.Diagram(d.ctx, structure.AnyOrder)
	costly := err == nil && diagram.Width() > manyStates && diagram.Area() > largeArea
	for _, l := range d.Life.Laws() {
		if reach = min(reach, engine.TimeAtLogit(l, 1e4)); costly {
			reach = min(reach, engine.TimeAtLogit(l, 1))
		}
	}
	// Nearer the end of a bounded life, a float64 cannot tell the times apart well enough.
	return max(last, min(reach, d.End*(1-2e-3))), d.ctx.Err()
}

// Scanned returns the system with its density at the times of a scan.
// Its reliability is NaN where that is too small to be found.
func (d *Distribution) Scanned(times []float64) ([]sweep.Result, error) {
	landmarks, err := d.Landmarks()
	if err != nil {
		return nil, err
	}
	// The few late times would each need a piece of the interpolant.
	split, _ := slices.BinarySearch(times, landmarks[len(landmarks)-1])
	early, err := d.Nodes(times[:split], true)
	if err != nil {
		return nil, err
	}
	late, err := d.At(times[split:], true, sweep.Nodes)
	for i, r := range late {
		if r.P.IsZero() && times[split+i] < d.End { // too deep to be worked out
			late[i] = sweep.Result{Chance: numeric.Chance{P: numeric.From(math.NaN()), Q: numeric.One()}}
		}
	}
	return append(early, late...), err
}
