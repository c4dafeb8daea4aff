package cli

import (
	"context"
	"fmt"
	"math/big"

	"github.com/spf13/cobra"

	"github.com/consec/consec/internal/app/datafile"
	"github.com/consec/consec/internal/app/table"
	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/reliability"
	"github.com/consec/consec/system"
)

func (s *session) designCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "design SYSTEM... --target R",
		Short: "The k, m, l, n or p that just meets a target reliability",
		Long: `Put a letter in place of one number of the system, and design finds its last or
first value that still meets the target. With no letter and no components, it
finds the least reliability p that identical components need.`,
		Example: `  consec design consecutive-k-out-of-1000:F --q 0.01 --target 0.999999
  consec design consecutive-3-out-of-n:F --q 0.001 --target 99%
  consec design consecutive-2-out-of-100:F --target 0.99`,
	}
	flags := addComponentFlags(c)
	typed := c.Flags().String("target", "", "the `RELIABILITY` to meet")
	return s.command(c, func(ctx context.Context, systems []string) (answer, error) {
		if !flags.given("target") {
			return answer{}, errs.Inputf("design needs the reliability to meet: give --target, such as --target 0.999")
		}
		target, err := probability(*typed)
		if err != nil {
			return answer{}, fmt.Errorf("--target: %w", err)
		}
		given, err := s.readComponents(ctx, flags)
		if err != nil {
			return answer{}, err
		}
		t := given.header("unknown", "value", "reliability", "unreliability")
		if _, err := system.ParseTemplate(systems[0]); err != nil && given.quantity == datafile.NoQuantity && !given.given("components") {
			return answer{table: t}, s.addLeastP(ctx, t, systems, target)
		}
		return answer{table: t}, given.eachTemplate(systems, func(template system.Template, sc scenario) error {
			found, err := reliability.Design(ctx, template, sc.model, target)
			if found.Always {
				s.note("%s: every value of %s meets the target, so %d is only the end of its range", template, template.Letter(), found.Value)
			}
			t.Add(sc.row(table.Text(template.String()), append([]table.Cell{table.Word(template.Letter()), table.Int(found.Value)}, chanceCells(found.Result)...)...)...)
			return err
		})
	})
}

func (s *session) addLeastP(ctx context.Context, t *table.Table, systems []string, target *big.Rat) error {
	subjects, err := s.subjects(systems)
	if err != nil {
		return err
	}
	for _, of := range subjects {
		component, whole, err := reliability.LeastP(ctx, of.System, target)
		if err != nil {
			return err
		}
		t.Add(append([]table.Cell{of.label, table.Word("p"), chanceCells(component)[0]}, chanceCells(whole)...)...)
	}
	return nil
}

// eachTemplate visits every scenario of every system with a letter in it.
func (c *components) eachTemplate(typed []string, visit func(system.Template, scenario) error) error {
	for _, text := range typed {
		template, err := system.ParseTemplate(text)
		if err != nil {
			return err
		}
		scenarios, err := c.scenarios(subject{})
		for i := 0; i < len(scenarios) && err == nil; i++ {
			err = visit(template, scenarios[i])
		}
		if err != nil {
			return err
		}
	}
	return nil
}
