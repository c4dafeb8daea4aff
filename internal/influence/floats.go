package influence

import (
	"context"

	"github.com/consec/consec/internal/diagram"
	"github.com/consec/consec/internal/engine"
	"github.com/consec/consec/internal/numeric"
	"github.com/consec/consec/internal/sweep"
	"github.com/consec/consec/internal/work"
)

// force returns the runs with one component surely in the state of the pin, and that component's own chance.
func force(runs []sweep.Run, held pin) (forced []sweep.Run, weight numeric.Wide) {
	weight = numeric.One()
	if held.component < 0 {
		return runs, weight
	}
	before := held.component
	for _, run := range runs {
		pieces := []sweep.Run{run}
		if before >= 0 && before < run.Count {
			pieces = []sweep.Run{run, {Count: 1}, run}
			pieces[0].Count, pieces[2].Count = before, run.Count-before-1
			pieces[1].Chance, weight = numeric.ChanceOfQ(numeric.FromInt(held.side)), [2]numeric.Wide{run.P, run.Q}[held.side]
		}
		for _, piece := range pieces {
			if piece.Count > 0 {
				forced = append(forced, piece)
			}
		}
		before -= run.Count
	}
	return forced, weight
}

// floatRung is the first and fastest rung for independent components.
func floatRung(w weighed, works bool) rung {
	return newRung(wides(), func(ctx context.Context, held pin) ([]split[numeric.Wide], error) {
		runs, _ := force(w.runs, held)
		parts, err := sweep.FloatParts(ctx, w.diagram, runs, works)
		if parts == nil || err != nil {
			return nil, err
		}
		splits := make([]split[numeric.Wide], len(parts))
		for i, part := range parts {
			s := forcedSplit[numeric.Wide](part.Given, w.runs[w.owners[i]].Chance, works)
			if s.gap, s.doubt = part.Gap, part.Doubt; works {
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
func conditionals(ctx context.Context, d *diagram.Diagram, runs []sweep.Run, works, careful bool) ([][2]numeric.Wide, error) {
	if !careful {
		parts, err := sweep.FloatParts(ctx, d, runs, works)
		if parts != nil || err != nil {
			given := make([][2]numeric.Wide, len(parts))
			for i, part := range parts {
				given[i] = [2]numeric.Wide{numeric.Max(part.Given[0], numeric.Wide{}), numeric.Max(part.Given[1], numeric.Wide{})}
			}
			return given, err
		}
	}
	return sweep.Parts(ctx, d, sourceOf(wides(), weighed{diagram: d, runs: runs, owners: ownersOf(runs)}), works, true)
}

// mixtureRung integrates the joint chances of an outcome and the state of a component over the shared factor.
func mixtureRung(d *diagram.Diagram, m engine.Mixture, careful bool) rung {
	// The rule is far better than its own estimate of its error.
	const tolerance, unit = 1e-11, 1e-13
	n := d.Steps()
	joint := func(ctx context.Context, runs []sweep.Run, held pin) (row []numeric.Wide, err error) {
		engine.DropImpossible(runs)
		runs, weight := force(runs, held)
		owners := ownersOf(runs)
		for _, works := range []bool{false, true} {
			given, err := conditionals(ctx, d, runs, works, careful)
			if err != nil {
				return nil, err
			}
			for i, sides := range given {
				run := &runs[owners[i]]
				row = append(row, sides[0].Mul(run.P).Mul(weight), sides[1].Mul(run.Q).Mul(weight))
			}
		}
		return row, nil
	}
	return newRung(wides(), func(ctx context.Context, held pin) ([]split[numeric.Wide], error) {
		total, err := m.Mean(ctx, 4*n, tolerance, func(sets [][]sweep.Run) ([][]numeric.Wide, error) {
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
			if splits[i].doubt = splits[i].doubt.Add(floor); splits[i].impossible || splits[i].given[0].Less(floor) {
				splits[i].known, splits[i].impossible, splits[i].doubt = false, false, numeric.Inf()
			}
		}
		return splits, nil
	})
}
