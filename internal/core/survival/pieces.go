package survival

import (
	"errors"
	"slices"
	"sort"

	"github.com/consec/consec/internal/base/numeric"
)

// A piece interpolates the log of the reliability between two neighbouring
// landmarks or edges, by the log of the system's age, the time since its start.
// The many integrals of a mean residual life then share their sweeps.
type piece struct {
	from, to    numeric.Wide // ages
	logWidth    float64
	reliability *numeric.Interpolant
}

func (d *Distribution) newPieces() (pieces []piece) {
	const manyEdges = 20
	landmarks, err := d.Landmarks()
	quick := d.IID() || d.Evaluator.Circuit(d.ctx) != nil && !d.Life.Dependence().SharedFactor
	if err != nil || quick || len(d.Edges) > manyEdges {
		return nil
	}
	var cuts []numeric.Wide
	for _, t := range landmarks {
		cuts = append(cuts, t.Minus(d.Start))
	}
	first, last := cuts[0], cuts[len(cuts)-1]
	for _, edge := range d.Edges {
		if age := edge.Sub(d.Start.Origin); first.Less(age) && age.Less(last) {
			cuts = append(cuts, age)
		}
	}
	slices.SortFunc(cuts, numeric.Wide.Cmp)
	for i, to := range cuts[1:] {
		// A piece that is a smaller part of its age than this is not resolved by a Wide.
		if width := to.Div(cuts[i]).Log(); width > 1e-15 && width < 1e4 {
			pieces = append(pieces, d.newPiece(cuts[i], to, width))
		}
	}
	return pieces
}

func (d *Distribution) newPiece(from, to numeric.Wide, logWidth float64) piece {
	const halvings = 3 // then a singularity or noise is in the way, and sweeps are cheaper
	sweep := func(xs []float64) ([][2]float64, error) {
		times, logs := make([]numeric.Position, len(xs)), make([][2]float64, len(xs))
		for i, x := range xs {
			times[i] = d.Start.Plus(from.Mul(numeric.ExpNear1(x * logWidth)))
		}
		results, err := d.reliabilities(times)
		for i, r := range results {
			logs[i][0] = r.P.Log()
		}
		return logs, err
	}
	return piece{from, to, logWidth, numeric.NewInterpolant(sweep, 1e-11, halvings)}
}

// interpolated returns the reliability at each time, from the pieces where they cover it.
func (d *Distribution) interpolated(times []numeric.Position) ([]numeric.Wide, error) {
	pieces, values := d.pieces(), make([]numeric.Wide, len(times))
	var places []int
	var uncovered []numeric.Position
	for i, t := range times {
		age := t.Minus(d.Start)
		at := sort.Search(len(pieces), func(j int) bool { return age.Less(pieces[j].to) })
		if at < len(pieces) && !age.Less(pieces[at].from) {
			p := pieces[at]
			log, err := p.reliability.At(min(age.Div(p.from).Log()/p.logWidth, 1-0x1p-52))
			if err == nil {
				values[i] = numeric.Exp(log[0])
				continue
			}
			if !errors.Is(err, numeric.ErrTolerance) {
				return nil, err
			}
		}
		places, uncovered = append(places, i), append(uncovered, t)
	}
	swept, err := d.reliabilities(uncovered)
	if err != nil {
		return nil, err
	}
	for i, place := range places {
		values[place] = swept[i].P
	}
	return values, nil
}
