package survival

import (
	"errors"
	"math"
	"slices"
	"sort"

	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/core/sweep"
)

// A piece interpolates the logit of the system between two neighbouring
// landmarks or edges, by the log of the time since the start. The many
// integrals of a mean residual life then share their sweeps.
type piece struct {
	from, to float64 // logs of times
	logit    *numeric.Interpolant
}

func (d *Distribution) newPieces() (pieces []piece) {
	const halvings = 3 // then a singularity or noise is in the way, and sweeps are cheaper
	landmarks, err := d.Landmarks()
	if err != nil || d.IID() || len(d.Edges) > 10 {
		return nil
	}
	cuts := slices.Compact(slices.Sorted(slices.Values(slices.Concat(landmarks, d.Edges))))
	for i, t := range cuts[1:] {
		p := piece{from: math.Log(cuts[i] - d.Start), to: math.Log(t - d.Start)}
		p.logit = numeric.NewInterpolant(func(xs []float64) ([][2]float64, error) {
			times, logits := make([]float64, len(xs)), make([][2]float64, len(xs))
			for i, x := range xs {
				times[i] = d.Start + math.Exp(p.from+x*(p.to-p.from))
			}
			results, err := d.Nodes(times, false)
			for i, r := range results {
				logits[i][0] = r.Logit()
			}
			return logits, err
		}, 1e-11, halvings)
		if cuts[i] >= landmarks[0] && t <= landmarks[len(landmarks)-1] && !math.IsInf(p.to-p.from, 0) {
			pieces = append(pieces, p)
		}
	}
	return pieces
}

// chances is Nodes without the density, from the pieces where they cover a time.
func (d *Distribution) chances(times []float64) ([]sweep.Result, error) {
	pieces, results := d.pieces(), make([]sweep.Result, len(times))
	var places []int
	var uncovered []float64
	for i, t := range times {
		y := math.Log(t - d.Start)
		if at := sort.Search(len(pieces), func(j int) bool { return y < pieces[j].to }); at < len(pieces) && y >= pieces[at].from {
			p := pieces[at]
			logit, err := p.logit.At(min((y-p.from)/(p.to-p.from), 1-0x1p-52))
			if err == nil {
				results[i].Chance = numeric.ChanceOfLogit(logit[0])
				continue
			}
			if !errors.Is(err, numeric.ErrTolerance) {
				return nil, err
			}
		}
		places, uncovered = append(places, i), append(uncovered, t)
	}
	swept, err := d.Nodes(uncovered, false)
	if err != nil {
		return nil, err
	}
	for i, place := range places {
		results[place] = swept[i]
	}
	return results, nil
}
