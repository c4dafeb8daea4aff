package conditional

import (
	"context"
	"sync"

	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/base/work"
	"github.com/consec/consec/internal/core/diagram"
	"github.com/consec/consec/internal/core/engine"
	"github.com/consec/consec/internal/core/sweep"
)

// mixtureLadder integrates, and counts the failures instead if that is exact and quicker, or is needed.
func mixtureLadder(ctx context.Context, d *diagram.Diagram, m engine.Mixture) []rung {
	const countingIsQuicker = 150 // components
	integrals := []rung{mixtureRung(d, m, false), mixtureRung(d, m, true)}
	if m.Weights == nil {
		return integrals
	}
	counting := sync.OnceValue(func() []rung {
		exact, err := m.Weights(ctx)
		if err != nil {
			return nil
		}
		return exactLadder(weighed{diagram: d, exact: exact})
	})
	if d.Steps() <= countingIsQuicker && d.Width() < 1000 {
		return counting()
	}
	// The weights are found only if a rung needs them.
	for i, r := range exactLadder(weighed{diagram: d}) {
		r.read = func(ctx context.Context, first int) ([]split[numeric.Wide], error) {
			if counting() == nil {
				return nil, nil
			}
			return counting()[i].read(ctx, first)
		}
		integrals = append(integrals, r)
	}
	return integrals
}

// mixtureRung integrates the joint chances of an outcome and the state of a component over the shared factor.
func mixtureRung(d *diagram.Diagram, m engine.Mixture, careful bool) rung {
	// The rule is far better than its own estimate of its error.
	const tolerance, unit = 1e-11, 1e-13
	n := d.Steps()
	joint := func(ctx context.Context, groups []sweep.Group, held pin) (row []numeric.Wide, err error) {
		engine.DropImpossible(groups)
		groups, weight := force(groups, held)
		owners := ownersOf(groups)
		for _, works := range []bool{false, true} {
			given, err := conditionals(ctx, d, groups, works, careful)
			if err != nil {
				return nil, err
			}
			for i, sides := range given {
				group := &groups[owners[i]]
				row = append(row, sides[0].Mul(group.P).Mul(weight), sides[1].Mul(group.Q).Mul(weight))
			}
		}
		return row, nil
	}
	return newRung(wides(), func(ctx context.Context, held pin) ([]split[numeric.Wide], error) {
		total, err := m.Mean(ctx, 4*n, tolerance, func(sets [][]sweep.Group) ([][]numeric.Wide, error) {
			rows := make([][]numeric.Wide, len(sets))
			return rows, work.Each(work.Quiet(ctx), len(sets), 200*sweep.Bytes(d), func(ctx context.Context, i int) (err error) {
				rows[i], err = joint(ctx, sets[i], held)
				return err
			})
		})
		if err != nil {
			return nil, err
		}
		parts := make([][2]numeric.Wide, 2*n)
		for i := range parts {
			parts[i] = [2]numeric.Wide(total[2*i:])
		}
		splits, floor := conditioned(wides(), parts[:n], parts[n:], numeric.From(unit)), sweep.FloatFloor().Times(1e10)
		for i := 0; i < n && !careful; i++ {
			if splits[i].errorBound = splits[i].errorBound.Add(floor); splits[i].impossible || splits[i].given[0].Less(floor) {
				splits[i].known, splits[i].impossible, splits[i].errorBound = false, false, numeric.Inf()
			}
		}
		return splits, nil
	})
}
