package conditional

import (
	"context"

	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/core/diagram"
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
