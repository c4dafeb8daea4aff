package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/consec/consec/internal/app/table"
	"github.com/consec/consec/reliability"
)

func (s *session) boundsCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "bounds SYSTEM...",
		Short: "Proved bounds, for windows too large for the exact value",
		Long: `Bounds on the reliability of a window system, in time that does not grow with its states.

  lower, upper           the tightest proved bounds; unreliability_lower and
                         unreliability_upper are the same for the other tail
  hunter_worsley, block  the lower and the upper bound of Kan (2009)
  midpoint, product      Kan's two approximations, which prove nothing
  exact                  the exact value, where it is within quick reach`,
		Example: `  consec bounds 30-within-100-out-of-1000000:F --q 0.1
  consec bounds 6-within-10-out-of-30:F --life 'multipareto(a=1.5)' --t 1.1:1.9:0.2`,
	}
	flags := addComponentFlags(c)
	return s.drawn(s.command(c, func(ctx context.Context, systems []string) (answer, error) {
		given, err := s.readComponents(ctx, flags)
		if err != nil {
			return answer{}, err
		}
		t := given.header("hunter_worsley", "block", "midpoint", "product", "lower", "upper", "exact", "unreliability_lower", "unreliability_upper")
		return answer{t, boundsFigure(t, given.keyColumn())}, given.eachSubject(systems, func(of subject, scenarios []scenario) error {
			all, err := reliability.BoundsEach(ctx, of.System, modelsOf(scenarios))
			for i, b := range all {
				for _, note := range b.Notes {
					s.note("%s: %s", of.label, note)
				}
				if b.Midpoint != nil {
					s.note("midpoint and product are approximations, not bounds")
				}
				t.Add(scenarios[i].row(of.label, tail(b.HunterWorsley, 0).LowerBound(), tail(b.Block, 0).UpperBound(), tail(b.Midpoint, 0), tail(b.Product, 0),
					tail(b.Lower, 0).LowerBound(), tail(b.Upper, 0).UpperBound(), tail(b.Exact, 0), tail(b.Upper, 1).LowerBound(), tail(b.Lower, 1).UpperBound())...)
			}
			return err
		})
	}))
}

// tail is the cell of a reliability (0) or an unreliability (1) that may be missing.
func tail(r *reliability.Result, side int) table.Cell {
	if r == nil {
		return table.Empty()
	}
	return chanceCells(*r)[side]
}
