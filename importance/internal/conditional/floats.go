package conditional

import (
	"context"

	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/base/work"
	"github.com/consec/consec/internal/core/diagram"
	"github.com/consec/consec/internal/core/engine"
	"github.com/consec/consec/internal/core/sweep"
)

// force returns the groups with one component surely in the state of the pin, and that component's own chance.
func force(groups []sweep.Group, held pin) (forced []sweep.Group, weight numeric.Wide) {
	weight = numeric.One()
	if held.component < 0 {
		return groups, weight
	}
	before := held.component
	for _, group := range groups {
		pieces := []sweep.Group{group}
		if before >= 0 && before < group.Count {
			pieces = []sweep.Group{group, {Count: 1}, group}
			pieces[0].Count, pieces[2].Count = before, group.Count-before-1
			pieces[1].Chance, weight = numeric.ChanceOfQ(numeric.FromInt(held.side)), [2]numeric.Wide{group.P, group.Q}[held.side]
		}
		for _, piece := range pieces {
			if piece.Count > 0 {
				forced = append(forced, piece)
			}
		}
		before -= group.Count
	}
	return forced, weight
}

// floatRung is the first and fastest rung for independent components.
func floatRung(w weighed, works bool) rung {
	return newRung(wides(), func(ctx context.Context, held pin) ([]split[numeric.Wide], error) {
		groups, _ := force(w.groups, held)
		parts, err := sweep.FloatParts(ctx, w.diagram, groups, works)
		if parts == nil || err != nil {
			return nil, err
		}
		splits := make([]split[numeric.Wide], len(parts))
		for i, part := range parts {
			s := forcedSplit[numeric.Wide](part.Given, w.groups[w.owners[i]].Chance, works)
			if s.gap, s.errorBound = part.Gap, part.ErrorBound; works {
				s.gap = s.gap.Neg()
			}
			s.known = s.known && sweep.FloatFloor().Less(s.given[0])
			splits[i] = s
		}
		return splits, nil
	})
}

// conditionals returns the chance of an outcome given each state of each
// independent component. They are right only to about 1e-420 unless careful is set.
func conditionals(ctx context.Context, d *diagram.Diagram, groups []sweep.Group, works, careful bool) ([][2]numeric.Wide, error) {
	if !careful {
		parts, err := sweep.FloatParts(ctx, d, groups, works)
		if parts != nil || err != nil {
			given := make([][2]numeric.Wide, len(parts))
			for i, part := range parts {
				given[i] = [2]numeric.Wide{numeric.Max(part.Given[0], numeric.Wide{}), numeric.Max(part.Given[1], numeric.Wide{})}
			}
			return given, err
		}
	}
	return sweep.Parts(ctx, d, sourceOf(wides(), weighed{diagram: d, groups: groups, owners: ownersOf(groups)}), works, true)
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
