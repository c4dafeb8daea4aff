package main

import (
	"context"
	"fmt"
	"os"

	"github.com/consec/consec"
	"github.com/consec/consec/internal/app/plot"
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/system"
)

type paper struct{ fileName, citation string }

// A figure is some curves over the same values of x.
type figure struct {
	paper          paper
	number         int
	subject        string
	xLabel, yLabel string
	xs             []float64
	mark           plot.Mark
	curves         []curve
}

// A curve is one quantity of one system.
type curve struct {
	name, system string
	at           quantity
}

type quantity func(ctx context.Context, s system.System, xs []float64) ([]consec.Number, error)

func (f figure) fileName() string { return fmt.Sprintf("%s-%d.svg", f.paper.fileName, f.number) }

func (f figure) save(ctx context.Context, path string) error {
	panel := plot.Lines{
		Title: f.subject,
		X:     plot.Axis{Label: f.xLabel, Scale: plot.Linear},
		Y:     plot.Axis{Label: f.yLabel, Scale: plot.Linear},
	}
	for _, c := range f.curves {
		series, err := f.trace(ctx, c)
		if err != nil {
			return err
		}
		panel.Series = append(panel.Series, series)
	}
	picture := plot.Figure{Title: fmt.Sprintf("After %s, Figure %d", f.paper.citation, f.number), Panels: []plot.Panel{panel}}
	return os.WriteFile(path, picture.SVG(), 0o666)
}

func (f figure) trace(ctx context.Context, c curve) (plot.Series, error) {
	s, err := system.Parse(c.system)
	if err != nil {
		return plot.Series{}, err
	}
	ys, err := c.at(ctx, s, f.xs)
	if err != nil {
		return plot.Series{}, err
	}
	series := plot.Series{Name: c.name, Mark: f.mark}
	for i, y := range ys {
		series.X, series.Y = append(series.X, numeric.From(f.xs[i])), append(series.Y, numeric.Wide(y))
	}
	return series, nil
}

// span cuts the way from first to last into equal steps, and returns their ends.
func span(first, last float64, steps int) []float64 {
	xs := make([]float64, steps+1)
	for i := range xs {
		xs[i] = first + (last-first)*float64(i)/float64(steps)
	}
	return xs
}
