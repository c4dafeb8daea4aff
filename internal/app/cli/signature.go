package cli

import (
	"context"
	"math/big"

	"github.com/spf13/cobra"

	"github.com/consec/consec/internal/app/table"
	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/signature"
)

func (s *session) signatureCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "signature SYSTEM...",
		Short: "Which failure stops a system, and the other signatures",
		Long: `A signature sums up a structure apart from its components. The kinds:

  samaniego     the chance that the i-th failure stops the system
  minimal       the coefficient of p^i in the reliability
  maximal       the coefficient of q^i in the unreliability
  cutsequences  the sequences of i failures of which the last stops it
  paths         the working states with i working components
  survival      the chance that it works with so many of each type working`,
		Example: `  consec signature consecutive-3-out-of-10:F --exact
  consec signature 10-within-20-out-of-100:F --plot -
  consec signature 'paths(1 4, 2 5, 1 3 5, 2 3 4)' --kind survival --types '2*A,3*B'`,
	}
	kind := choose(c, "kind", "samaniego, minimal, maximal, cutsequences, paths or survival",
		signature.Samaniego.String(), signature.Minimal.String(), signature.Maximal.String(), signature.CutSequences.String(), signature.Paths.String(), "survival")
	types := c.Flags().String("types", "", "the `LIST` of the components' types for --kind survival: A,A,B or '2*A,B'")
	flags, method := addComponentFlags(c, fileFlag), addMethodFlags(c)
	return s.drawn(s.command(c, func(ctx context.Context, systems []string) (answer, error) {
		extra, err := method.columns()
		if err != nil {
			return answer{}, err
		}
		subjects, err := s.subjects(systems)
		switch {
		case err != nil:
			return answer{}, err
		case method.simulated() && signature.Kind(kind.picked) != signature.Samaniego:
			return answer{}, errs.Inputf("--method simulation gives Samaniego's signature only; leave it or --kind %s out", kind)
		case kind.String() == "survival":
			return s.survivalSignatures(ctx, subjects, flags, *types, method.fraction)
		case flags.given("types") || flags.given("components"):
			return answer{}, errs.Inputf("only the survival signature tells types of component apart; add --kind survival")
		}
		t := table.New(append([]string{"system", "i", "value"}, extra...)...)
		for _, of := range subjects {
			rows, err := signatureRows(ctx, of, signature.Kind(kind.picked), method)
			if err != nil {
				return answer{}, err
			}
			for i, cells := range rows {
				t.Add(append([]table.Cell{of.label, table.Int(i + 1 + of.Size() - len(rows))}, cells...)...)
			}
		}
		return answer{t, signatureFigure(t, kind.String())}, nil
	}))
}

func signatureRows(ctx context.Context, of subject, kind signature.Kind, method *methodFlags) (rows [][]table.Cell, _ error) {
	switch {
	case method.simulated():
		estimates, err := signature.Simulate(ctx, of.System, int(method.samples), method.seed)
		for _, estimate := range estimates {
			rows = append(rows, []table.Cell{table.Float(estimate.Value), table.Float(estimate.SE)})
		}
		return rows, err
	case method.fraction:
		values, err := signature.Exact(ctx, of.System, kind)
		for _, value := range values {
			rows = append(rows, exactCells(value, true))
		}
		return rows, err
	}
	values, err := signature.Of(ctx, of.System, kind)
	for _, value := range values {
		rows = append(rows, []table.Cell{countCell(numeric.Wide(value), 1e12)})
	}
	return rows, err
}

// countCell shows a whole number below a limit with all its digits.
func countCell(x numeric.Wide, limit float64) table.Cell {
	if f := x.Float(); max(f, -f) < limit && x == numeric.FromInt(int(f)) {
		return table.Int(int(f))
	}
	return table.Number(x)
}

func exactCells(value *big.Rat, fraction bool) []table.Cell {
	cells := []table.Cell{countCell(numeric.FromRat(value), 1e15)}
	if fraction {
		cells = append(cells, table.Fraction(value.RatString()))
	}
	return cells
}
