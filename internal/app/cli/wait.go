package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/consec/consec/internal/app/table"
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/reliability"
	"github.com/consec/consec/system"
)

func (s *session) waitCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "wait SYSTEM...",
		Short: "Trials until a streak first occurs: the average run length of a run rule",
		Long: `Write n as the letter n, and wait gives the number of trials until the pattern
first occurs: among the failures for :F, and among the successes for :G. The mean
is the average run length of a control-chart run rule or an alarm. The median is
the least n by which the pattern has occurred with a chance of 1/2 or more.`,
		Example: `  consec wait consecutive-3-out-of-n:G --p 1/2      # tosses until 3 heads in a row
  consec wait 2-within-3-out-of-n:F --q 0.0228      # 2 of 3 points above two sigma
  consec wait consecutive-5-out-of-n:F --q 0.01 --burst 0.3`,
	}
	flags := addComponentFlags(c, chanceFlags)
	return s.drawn(s.command(c, func(ctx context.Context, systems []string) (answer, error) {
		given, err := s.readComponents(ctx, flags)
		if err != nil {
			return answer{}, err
		}
		t := given.header("mean", "sd", "median")
		return answer{t, waitFigure(t, given.keyColumn())}, given.eachTemplate(systems, func(template system.Template, sc scenario) error {
			w, err := reliability.Wait(ctx, template, sc.model)
			t.Add(sc.row(table.Text(template.String()), number(w.Mean), number(w.SD), countCell(numeric.Wide(w.Median), 1e15))...)
			return err
		})
	}))
}
