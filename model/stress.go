package model

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/core/engine"
	"github.com/consec/consec/internal/core/structure"
	"github.com/consec/consec/internal/core/sweep"
	"github.com/consec/consec/law"
)

// StressStrength is components under one random stress. Each works if its own
// strength, which is independent of the others', is greater.
func StressStrength(stress law.Law, strengths ...Group) Model {
	if err := law.Validate(stress); err != nil {
		return failing(fmt.Errorf("stress: %w", err))
	}
	given := newLineup(strengths, "strengths")
	spell := func() string { return fmt.Sprintf("stress=%v; strength=%v", stress, given) }
	return wrap(spell, func(s structure.Structure) (engine.States, error) {
		lineup, err := given.fit(s.Size())
		if err != nil {
			return nil, err
		}
		// The factor is the logit of the stress's own distribution function. On
		// that scale every stress has the same density, however narrow or heavy.
		knots := []float64{-4, 0, 4}
		for _, strength := range lineup.laws[:min(len(lineup.laws), 20)] {
			from, to := strength.Support()
			for _, x := range []float64{from, to} {
				at := stress.At(x)
				kink := at.LogCDF - at.LogSurvival
				knots = append(knots, kink-1, kink, kink+1)
			}
		}
		return engine.Mixture{
			Knots: openKnots(knots...),
			Density: func(x float64) (numeric.Wide, error) {
				return numeric.Exp(-numeric.Log1pExp(x) - numeric.Log1pExp(-x)), nil
			},
			Given: func(x float64) []sweep.Group {
				return lineup.at(law.Quantile(stress, -numeric.Log1pExp(x), -numeric.Log1pExp(-x)), false)
			},
			Draw: func(rng *rand.Rand) float64 { return math.Log(rng.ExpFloat64() / rng.ExpFloat64()) },
		}, nil
	})
}
