package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/consec/consec/internal/app/table"
	"github.com/consec/consec/internal/base/work"
	"github.com/consec/consec/lifetime"
	"github.com/consec/consec/model"
)

func (s *session) simulateCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "simulate SYSTEM...",
		Short: "Random lifetimes of a system",
		Long: `Draws the lifetimes of all components, and gives the time at which the system
fails, once for each sample. "consec fit" reads the CSV form back.`,
		Example: `  consec simulate consecutive-3-out-of-100:F --life 'weibull(shape=2,scale=1000)' --samples 5
  consec simulate 2-within-3-out-of-5:F --life 'multipareto(a=1.5)' --samples 100 --seed 7 --format csv`,
	}
	flags, random := addComponentFlags(c, lifeFlags, fileFlag), addRandomFlags(c, 1000)
	return s.drawn(s.command(c, func(ctx context.Context, systems []string) (answer, error) {
		given, err := s.readComponents(ctx, flags)
		if err != nil {
			return answer{}, err
		}
		const rowBytes = 40
		if err := work.CheckMemory(ctx, rowBytes*float64(random.samples)*float64(len(systems)), "a table of this many samples"); err != nil {
			return answer{}, err
		}
		t := table.New("system", "time")
		return answer{t, samplesFigure(t)}, given.eachLife(systems, func(of subject, life model.Life) error {
			times, err := lifetime.Simulate(ctx, of.System, life, int(random.samples), random.seed)
			for _, time := range times {
				t.Add(of.label, table.Float(time))
			}
			return err
		})
	}))
}
