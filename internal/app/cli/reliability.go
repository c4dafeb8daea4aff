package cli

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/consec/consec/internal/app/table"
	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/core/engine"
	"github.com/consec/consec/internal/core/structure"
	"github.com/consec/consec/reliability"
)

func (s *session) reliabilityCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "reliability SYSTEM...",
		Short: "The chance that a system works, or that a streak occurs",
		Long: `The chance that a system works, and the chance that it has failed, each to full
relative accuracy. For a streak of successes in a row, ask for a :G system. The
tail of a scan statistic is the unreliability of k-within-m-out-of-n:F.`,
		Example: `  consec reliability 10-within-20-out-of-1000:F --q 0.1
  consec reliability consecutive-8-out-of-100:G --p 1/2 --exact
  consec reliability consecutive-{2..4}-out-of-100:F --q 0.01:0.05:0.01
  consec reliability 4-within-8-out-of-60:F --q 0.05 --burst 0.3
  consec reliability 6-within-10-out-of-30:F --life 'weibull(shape=2,scale=1000)' --t 500`,
	}
	flags, method := addComponentFlags(c), addMethodFlags(c)
	return s.drawn(s.command(c, func(ctx context.Context, systems []string) (answer, error) {
		extra, err := method.columns()
		if err != nil {
			return answer{}, err
		}
		given, err := s.readComponents(ctx, flags)
		if err != nil {
			return answer{}, err
		}
		t := given.header(append([]string{"reliability", "unreliability", "method"}, extra...)...)
		return answer{t, reliabilityFigure(t, given.keyColumn())}, given.eachSubject(systems, func(of subject, scenarios []scenario) error {
			if method.simulated() {
				return s.addSimulated(ctx, t, of, scenarios, method.randomFlags)
			}
			return s.addExact(ctx, t, of, scenarios, method.fraction, given)
		})
	}))
}

func (s *session) addExact(ctx context.Context, t *table.Table, of subject, scenarios []scenario, fraction bool, given *components) error {
	fractions := make([][]table.Cell, len(scenarios))
	for i := 0; i < len(scenarios) && fraction; i++ {
		exact, err := reliability.Fraction(ctx, of.System, scenarios[i].model)
		if err != nil {
			return err
		}
		fractions[i] = []table.Cell{table.Fraction(exact.RatString())}
	}
	results, err := reliability.Each(ctx, of.System, modelsOf(scenarios))
	if errs.IsLimit(err) {
		return fmt.Errorf("%w%s", err, s.alternatives(of, given))
	}
	for i, r := range results {
		t.Add(scenarios[i].row(of.label, slices.Concat(chanceCells(r), []table.Cell{table.Word("exact")}, fractions[i])...)...)
	}
	return err
}

// alternatives gives the commands that work where the exact value is out of reach.
func (s *session) alternatives(of subject, given *components) (text string) {
	inner, _ := structure.Handle(of.System).Open()
	typed := of.String()
	if label := of.label.String(); label[0] == '@' {
		typed = label
	}
	words := shellWords(append([]string{typed}, given.words()...))
	if inner.Traits().Window != nil && !given.given("burst") {
		text += "\nFor proved bounds:  consec bounds " + words
	}
	if of.Size() <= engine.MaxSimulatedComponents {
		text += fmt.Sprintf("\nFor an estimate:    consec reliability %s --method simulation --samples %d", words, min(100_000, 1_000_000_000/of.Size()))
	}
	return text
}

// words returns the component flags as they were typed.
func (f *componentFlags) words() (words []string) {
	for _, name := range []string{"p", "q", "burst", "life", "copula", "t", "stress", "strength", "components"} {
		if f.given(name) {
			words = append(words, "--"+name, f.command.Flag(name).Value.String())
		}
	}
	return words
}

func (s *session) addSimulated(ctx context.Context, t *table.Table, of subject, scenarios []scenario, random *randomFlags) error {
	for _, sc := range scenarios {
		r, err := reliability.Simulate(ctx, of.System, sc.model, int(random.samples), random.seed)
		if err != nil {
			return err
		}
		// The exact one-sided 95% limit of a chance that was never seen.
		limit := -math.Expm1(math.Log(0.05) / float64(r.Samples))
		if r.Failures == 0 {
			s.note("no failure was seen in %d samples; an unreliability and se of 0 mean only that it is below %.2g, with 95%% confidence", r.Samples, limit)
		} else if r.Failures == r.Samples {
			s.note("all %d samples failed; a reliability and se of 0 mean only that it is below %.2g, with 95%% confidence", r.Samples, limit)
		}
		t.Add(sc.row(of.label, append(chanceCells(r.Result), table.Word("simulation"), table.Float(r.SE))...)...)
	}
	return nil
}
