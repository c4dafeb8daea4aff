package query

import (
	"context"
	"strconv"
	"strings"

	"github.com/consec/consec/internal/app/table"
	"github.com/consec/consec/system"
)

// Describe asks what a system means, or for its minimal sets.
type Describe struct {
	Systems Systems
	List    string
}

// About implements [Request].
func (*Describe) About() About {
	return About{
		Usage: "describe SYSTEM...",
		Short: "What a system means, or its minimal cut and path sets",
		Long: `What a system means in plain words, its dual, the fewest failures that can stop
it, and the most that it can survive if they are best placed.`,
		Example: `  consec describe 3-consecutive-2,1-out-of-20:F
  consec describe 2-within-3-out-of-6:F --list cuts`,
	}
}

// Bind implements [Request].
func (r *Describe) Bind(f *Flags) {
	r.Systems.Bind(f)
	f.Choice(&r.List, "list", "list the minimal sets instead: cuts or paths", "cuts", "paths")
}

func (r *Describe) answer(ctx context.Context, s *session) (Answer, error) {
	subjects, err := s.subjects(r.Systems)
	if err != nil {
		return Answer{}, err
	}
	switch r.List {
	case "cuts":
		return listSets(ctx, subjects, system.System.MinimalCuts)
	case "paths":
		return listSets(ctx, subjects, system.System.MinimalPaths)
	}
	t := table.New("system", "components", "meaning", "dual", "fewest_failures", "most_failures")
	for _, of := range subjects {
		fewest, most, err := of.FailureRange(ctx)
		if err != nil {
			return Answer{}, err
		}
		dual := table.Text(s.label(of.Dual()))
		t.Add(of.cell(), table.Int(of.Size()), table.Text(of.Meaning()), dual, table.Int(fewest), table.Int(most))
	}
	return Answer{Table: t}, nil
}

func listSets(ctx context.Context, subjects []subject, list func(system.System, context.Context) ([][]int, error)) (Answer, error) {
	t := table.New("system", "set")
	for _, of := range subjects {
		sets, err := list(of.System, ctx)
		if err != nil {
			return Answer{}, err
		}
		for _, set := range sets {
			members := make([]string, len(set))
			for i, component := range set {
				members[i] = of.Name(component)
				if strings.Contains(members[i], " ") {
					members[i] = strconv.Quote(members[i])
				}
			}
			t.Add(of.cell(), table.Text(strings.Join(members, " ")))
		}
	}
	return Answer{Table: t}, nil
}
