package conditional

import (
	"context"
	"math"
	"slices"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/base/work"
	"github.com/consec/consec/internal/core/diagram"
	"github.com/consec/consec/internal/core/engine"
	"github.com/consec/consec/internal/core/structure"
	"github.com/consec/consec/internal/core/survival"
	"github.com/consec/consec/internal/core/sweep"
)

// causes integrates the rate at which each component stops the system.
type causes struct {
	life    *survival.Distribution
	diagram *diagram.Diagram
	wanted  []int
}

const causeTolerance = 2e-9

// Causes returns, for the wanted components, the chance that its failure is the one that stops the system.
func Causes(ctx context.Context, life *survival.Distribution, wanted []int) ([]numeric.Wide, error) {
	n := life.Evaluator.Structure.Size()
	if err := checkSize(ctx, n); err != nil {
		return nil, err
	}
	if err := work.CheckMemory(ctx, 5000*float64(len(wanted)), "this importance of this many components"); err != nil {
		return nil, err
	}
	d, err := life.Evaluator.Diagram(ctx, structure.AnyOrder)
	if err != nil {
		return nil, err
	}
	c := causes{life, d, wanted}
	if life.Identical() {
		return c.byOrders(ctx)
	}
	return c.overTime(ctx)
}

// rates returns the slope times the Birnbaum importance, for independent components.
func (c causes) rates(ctx context.Context, groups []sweep.Group) ([]numeric.Wide, error) {
	engine.DropImpossible(groups)
	w, rates := weighed{diagram: c.diagram, groups: groups, owners: ownersOf(groups)}, make([]numeric.Wide, len(c.wanted))
	// Where a gap is noise even in wide numbers, it is too small to matter to an integral.
	open := slices.Clone(c.wanted)
	for _, r := range []rung{floatRung(w, c.diagram.Dual), floatRung(w, !c.diagram.Dual), exactRung(wides(), w, false), exactRung(wides(), w, true)} {
		readings, err := r.read(ctx, noPin().component)
		if err != nil {
			return nil, err
		}
		for i := 0; i < len(open) && readings != nil; i++ {
			if open[i] < 0 {
				continue
			}
			s := readings[open[i]]
			if negligible := s.gap.Abs().Add(s.errorBound).Float() < 1e-300; negligible || s.errorBound.Less(s.gap.Times(1e-10)) {
				rates[i], open[i] = numeric.Max(s.gap, numeric.Wide{}).Mul(groups[w.owners[open[i]]].Slope), -1
			}
		}
		if slices.Max(open) < 0 {
			break
		}
	}
	return rates, nil
}

func (c causes) each(ctx context.Context, count int, row func(ctx context.Context, i int) ([]numeric.Wide, error)) ([][]numeric.Wide, error) {
	rows := make([][]numeric.Wide, count)
	bytes := bytesEach*float64(c.diagram.Steps()) + 200*sweep.Bytes(c.diagram)
	return rows, work.Each(work.Quiet(ctx), count, bytes, func(ctx context.Context, i int) (err error) {
		rows[i], err = row(ctx, i)
		return err
	})
}

// byOrders is for exchangeable lifetimes. All orders of failure are then equally
// likely, whatever the law, so it integrates over the logit of independent components.
func (c causes) byOrders(ctx context.Context) ([]numeric.Wide, error) {
	knots := []float64{math.Inf(-1)}
	for _, logit := range []float64{-24, -8, -2, 2, 8, 24} {
		x, err := c.life.Evaluator.Curve(ctx).Solve(logit)
		if err != nil {
			return nil, err
		}
		knots = append(knots, x)
	}
	return numeric.Integrate(func(xs []float64) ([][]numeric.Wide, error) {
		return c.each(ctx, len(xs), func(ctx context.Context, i int) ([]numeric.Wide, error) {
			chance := numeric.ChanceOfLogit(xs[i])
			return c.rates(ctx, sweep.Identical(c.diagram.Steps(), chance, chance.P.Mul(chance.Q)))
		})
	}, append(knots, math.Inf(1)), causeTolerance)
}

// overTime integrates from each edge to the next by the log of the time since,
// since a density may be infinite at an edge.
func (c causes) overTime(ctx context.Context) ([]numeric.Wide, error) {
	landmarks, err := c.life.Landmarks()
	if err != nil {
		return nil, err
	}
	total := make([]numeric.Wide, len(c.wanted))
	edges := slices.Concat([]float64{c.life.Start}, c.life.Edges, []float64{c.life.End})
	for e, from := range edges[:len(edges)-1] {
		to := edges[e+1]
		knots := []float64{math.Inf(-1)}
		for _, t := range append(slices.Clone(landmarks), to) {
			if y := math.Log(t - from); t > from && t <= to && y > knots[len(knots)-1] {
				knots = append(knots, y)
			}
		}
		if math.IsInf(knots[1], 1) {
			knots = slices.Insert(knots, 1, math.Log(from))
		}
		knots = slices.Insert(knots, 1, knots[1]-1)
		areas, err := numeric.Integrate(func(ys []float64) ([][]numeric.Wide, error) {
			return c.each(ctx, len(ys), func(ctx context.Context, i int) ([]numeric.Wide, error) {
				t := max(math.Nextafter(from, to), min(math.Nextafter(to, from), from+math.Exp(ys[i])))
				rates, err := c.ratesAt(ctx, c.life.Life.At(t, true).Traits())
				for j := range rates {
					rates[j] = rates[j].Mul(numeric.Exp(ys[i]))
				}
				return rates, err
			})
		}, knots, causeTolerance)
		if err != nil {
			return nil, err
		}
		for j, area := range areas {
			total[j] = total[j].Add(area)
		}
	}
	return total, nil
}

func (c causes) ratesAt(ctx context.Context, model engine.Traits) ([]numeric.Wide, error) {
	if model.Factor != nil {
		return model.Factor.Mean(ctx, len(c.wanted), causeTolerance/4, func(sets [][]sweep.Group) ([][]numeric.Wide, error) {
			return c.each(ctx, len(sets), func(ctx context.Context, i int) ([]numeric.Wide, error) { return c.rates(ctx, sets[i]) })
		})
	}
	if model.Groups == nil {
		return nil, errs.Inputf("the Barlow-Proschan importance of unequal components needs their single laws, and this model does not give them")
	}
	rates, err := c.rates(ctx, model.Groups)
	if err != nil || model.Correction == nil {
		return rates, err
	}
	domination, err := c.life.Evaluator.Domination(ctx)
	if err != nil {
		return nil, err
	}
	_, slopes := model.Correction.Product()
	owners := ownersOf(model.Groups)
	for j := range rates {
		correction := slopes[owners[c.wanted[j]]].Mul(numeric.FromBigInt(domination)).Times(model.Correction.Alpha)
		rates[j] = numeric.Max(rates[j].Sub(correction), numeric.Wide{})
	}
	return rates, nil
}
