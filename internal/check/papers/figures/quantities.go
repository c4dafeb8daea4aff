package main

import (
	"context"

	"github.com/consec/consec"
	"github.com/consec/consec/importance"
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/law"
	"github.com/consec/consec/lifetime"
	"github.com/consec/consec/model"
	"github.com/consec/consec/system"
)

func pointwise(at func(ctx context.Context, s system.System, x float64) (consec.Number, error)) quantity {
	return func(ctx context.Context, s system.System, xs []float64) (ys []consec.Number, err error) {
		ys = make([]consec.Number, len(xs))
		for i, x := range xs {
			if ys[i], err = at(ctx, s, x); err != nil {
				return nil, err
			}
		}
		return ys, nil
	}
}

func overTime(life model.Life, pick func(lifetime.Point) consec.Number) quantity {
	return func(ctx context.Context, s system.System, times []float64) (ys []consec.Number, err error) {
		points, err := lifetime.Curve(ctx, s, life, times)
		for _, point := range points {
			ys = append(ys, pick(point))
		}
		return ys, err
	}
}

func density(component law.Law) quantity {
	return overTime(model.IID(component), func(p lifetime.Point) consec.Number { return p.Density })
}

func meanResidualLife(life model.Life) quantity {
	return overTime(life, func(p lifetime.Point) consec.Number { return p.MRL })
}

// momentRatio is the second moment over the square of the first, which is free of the scale.
func momentRatio(component func(x float64) law.Law) quantity {
	return pointwise(func(ctx context.Context, s system.System, x float64) (consec.Number, error) {
		summary, err := lifetime.Of(ctx, s, model.IID(component(x)))
		if err != nil {
			return consec.Number{}, err
		}
		mean := summary.Mean.Float64()
		return consec.Number(numeric.From(1 + summary.Variance.Float64()/(mean*mean))), nil
	})
}

func joint(ctx context.Context, s system.System, m model.Model, i, j int) (consec.Number, error) {
	pairs, err := importance.Joint(ctx, s, m, i, j)
	if err != nil {
		return consec.Number{}, err
	}
	return pairs[0].JRI, nil
}

func jointOverP(i, j int) quantity {
	return pointwise(func(ctx context.Context, s system.System, p float64) (consec.Number, error) {
		return joint(ctx, s, model.Identical(p), i, j)
	})
}

func jointWithFirst(m model.Model) quantity {
	return pointwise(func(ctx context.Context, s system.System, j float64) (consec.Number, error) {
		return joint(ctx, s, m, 1, int(j))
	})
}
