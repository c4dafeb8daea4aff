package cli

import (
	"context"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/consec/consec/internal/app/table"
	"github.com/consec/consec/system"
)

func (s *session) describeCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "describe SYSTEM...",
		Short: "What a system means, or its minimal cut and path sets",
		Long: `What a system means in plain words, its dual, the fewest failures that can stop
it, and the most that it can survive if they are best placed.`,
		Example: `  consec describe 3-consecutive-2,1-out-of-20:F
  consec describe 2-within-3-out-of-6:F --list cuts`,
	}
	list := choose(c, "list", "list the minimal sets instead: cuts or paths", "", "cuts", "paths")
	return s.command(c, func(ctx context.Context, systems []string) (answer, error) {
		subjects, err := s.subjects(systems)
		if err != nil {
			return answer{}, err
		}
		switch list.String() {
		case "cuts":
			return listSets(ctx, subjects, system.System.MinimalCuts)
		case "paths":
			return listSets(ctx, subjects, system.System.MinimalPaths)
		}
		t := table.New("system", "components", "meaning", "dual", "fewest_failures", "most_failures")
		for _, of := range subjects {
			fewest, most, err := of.FailureRange(ctx)
			if err != nil {
				return answer{}, err
			}
			t.Add(of.label, table.Int(of.Size()), table.Text(of.Meaning()), s.systemCell(of.Dual().String()), table.Int(fewest), table.Int(most))
		}
		return answer{table: t}, nil
	})
}

func listSets(ctx context.Context, subjects []subject, list func(system.System, context.Context) ([][]int, error)) (answer, error) {
	t := table.New("system", "set")
	for _, of := range subjects {
		sets, err := list(of.System, ctx)
		if err != nil {
			return answer{}, err
		}
		for _, set := range sets {
			members := make([]string, len(set))
			for i, component := range set {
				if members[i] = of.Name(component); strings.Contains(members[i], " ") {
					members[i] = strconv.Quote(members[i])
				}
			}
			t.Add(of.label, table.Text(strings.Join(members, " ")))
		}
	}
	return answer{table: t}, nil
}
