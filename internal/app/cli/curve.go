package cli

import (
	"context"
	"slices"

	"github.com/spf13/cobra"

	"github.com/consec/consec/internal/app/table"
	"github.com/consec/consec/lifetime"
	"github.com/consec/consec/model"
	"github.com/consec/consec/reliability"
)

func (s *session) curveCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "curve SYSTEM...",
		Short: "Reliability, density, hazard and mean residual life over time",
		Long: `The lifetime of a system over time. The mean residual life, mrl, is how much
longer a system that works at t lasts on average. Without --t, the times cover
the life of the system.`,
		Example: `  consec curve 6-within-10-out-of-30:F --life 'weibull(shape=2,scale=1000)'
  consec curve consecutive-3-out-of-5:F --life 'exponential(rate=2)' --t 0:3:0.1 --plot -
  consec curve 3-within-5-out-of-20:F --life 'exponential(mean=500)' --copula 'clayton(theta=2)' --t 50,600`,
	}
	flags := addComponentFlags(c, lifeFlags, timeFlag, fileFlag)
	return s.drawn(s.command(c, func(ctx context.Context, systems []string) (answer, error) {
		given, err := s.readComponents(ctx, flags)
		if err != nil {
			return answer{}, err
		}
		t := table.New("system", "t", "reliability", "unreliability", "density", "hazard", "mrl")
		return answer{t, curveFigure(t)}, given.eachLife(systems, func(of subject, life model.Life) error {
			times, err := given.curveTimes(ctx, of, life)
			if err != nil {
				return err
			}
			points, err := lifetime.Curve(ctx, of.System, life, times)
			for _, p := range points {
				t.Add(slices.Concat([]table.Cell{of.label, table.Float(p.T).Given()},
					chanceCells(reliability.Result{Reliability: p.Reliability, Unreliability: p.Unreliability}),
					[]table.Cell{number(p.Density), number(p.Hazard), number(p.MRL)})...)
			}
			return err
		})
	}))
}

func (c *components) curveTimes(ctx context.Context, of subject, life model.Life) ([]float64, error) {
	const rowsToRead, pointsToDraw = 15, 80
	switch {
	case c.given("t"):
		return floatList("--t", c.time)
	case c.session.plotPath != "" && c.session.plotPath != "-":
		return lifetime.Grid(ctx, of.System, life, pointsToDraw)
	}
	return lifetime.Grid(ctx, of.System, life, rowsToRead)
}
