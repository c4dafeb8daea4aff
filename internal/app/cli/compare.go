package cli

import (
	"context"
	"slices"

	"github.com/spf13/cobra"

	"github.com/consec/consec/internal/app/datafile"
	"github.com/consec/consec/internal/app/table"
	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/lifetime"
)

func (s *session) compareCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "compare SYSTEM SYSTEM...",
		Short: "Whether one system outlives another, in four stochastic orders",
		Long: `Compares each system, a, with the next, b, in the usual (st), hazard-rate (hr),
likelihood-ratio (lr) and mean-residual-life (mrl) orders. "<=" says that a is
the shorter-lived. "none" comes with a witness: a point at which a is the
shorter-lived by the test of that order, and one at which b is.

Without --life the answer is proved, for independent components that share any
continuous law. With --life, what cannot be proved is checked numerically.`,
		Example: `  consec compare consecutive-{2..5}-out-of-12:F
  consec compare consecutive-3-out-of-6:G 2-out-of-2:G --life 'exponential(rate=1)'`,
	}
	flags := addComponentFlags(c, lifeFlags, fileFlag)
	return s.command(c, func(ctx context.Context, systems []string) (answer, error) {
		subjects, err := s.subjects(systems)
		if err != nil {
			return answer{}, err
		}
		if len(subjects) < 2 {
			return answer{}, errs.Inputf("compare needs two or more systems, and got only %s; add the one to compare it with", subjects[0].label)
		}
		given, err := s.readComponents(ctx, flags)
		if err != nil {
			return answer{}, err
		}
		t := table.New("a", "b", "order", "relation", "basis", "witness")
		for i, b := range subjects[1:] {
			comparisons, err := given.compare(ctx, subjects[i], b)
			if err != nil {
				return answer{}, err
			}
			for _, found := range comparisons {
				basis, witness := table.Word("numerical"), table.Empty()
				if found.Proved {
					basis = table.Word("proved")
				} else if found.Relation == lifetime.Unknown {
					basis = table.Empty()
				}
				if found.Witness != nil {
					witness = table.Word(found.Witness.String())
				}
				t.Add(subjects[i].label, b.label, table.Word(found.Order.String()), table.Word(found.Relation.String()), basis, witness)
			}
		}
		return answer{table: t}, nil
	})
}

func (c *components) compare(ctx context.Context, a, b subject) ([]lifetime.Comparison, error) {
	if c.quantity == datafile.NoQuantity && !c.given("components") {
		return lifetime.CompareIID(ctx, a.System, b.System)
	}
	life, err := c.lifetimes(a)
	if err != nil {
		return nil, err
	}
	if c.given("components") {
		first, _ := c.rowOrder(a)
		second, err := c.rowOrder(b)
		if err != nil {
			return nil, err
		}
		if !slices.Equal(first, second) {
			return nil, errs.Inputf("%s and %s name their components in different orders; number them, or write both so that the names first appear in the same order", a.label, b.label)
		}
	}
	return lifetime.Compare(ctx, a.System, b.System, life)
}
