package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/consec/consec/importance"
	"github.com/consec/consec/internal/app/datafile"
	"github.com/consec/consec/internal/app/table"
	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/model"
)

func (s *session) importanceCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "importance SYSTEM...",
		Short: "Which components matter most, and which pairs help each other",
		Long: `With F the unreliability, F1 the same given that the component has failed, F0
given that it works, and q its chance of failing:

  birnbaum         F1 - F0
  criticality      (F1 - F0) q / F
  raw              F1 / F, the risk achievement worth
  rrw              F / F0, the risk reduction worth
  barlow_proschan  the chance that its failure is the one that stops the system
                   (with --life and no --t)

With --joint, for each pair i < j, and R the reliability given their states:

  jri       R(both work) - R(only i) - R(only j) + R(neither)
  relation  complements if jri > 0, substitutes if jri < 0, independent if it is 0`,
		Example: `  consec importance consecutive-3-out-of-12:F --q 0.1
  consec importance 'series(parallel(a, b), c)' --life 'weibull(shape=2,scale=100)'
  consec importance 3-consecutive-2,1-out-of-20:F --joint --of 2,5 --p 0.1:0.9:0.1
  consec importance 2-consecutive-3,2-out-of-10:F --joint --of 1 --p 'beta(9,1)'`,
	}
	flags := addComponentFlags(c)
	joint := c.Flags().Bool("joint", false, "give the joint importance of pairs")
	of := c.Flags().String("of", "", "only these `COMPONENTS`, by name or number; with --joint, one or two")
	return s.drawn(s.command(c, func(ctx context.Context, systems []string) (answer, error) {
		given, err := s.readComponents(ctx, flags)
		if err != nil {
			return answer{}, err
		}
		q := importanceQuestion{given, *of}
		switch overLife := given.quantity == datafile.Life && !given.given("t"); {
		case overLife && *joint:
			return answer{}, errs.Inputf("joint importance is at one time; add --t")
		case overLife:
			return q.causes(ctx, systems)
		case *joint:
			return q.pairs(ctx, systems)
		}
		return q.measures(ctx, systems)
	}))
}

type importanceQuestion struct {
	*components
	of string
}

// chosen returns the names of the components, and those that --of picks.
func (q importanceQuestion) chosen(of subject) (called names, components []int, err error) {
	if called, err = q.names(of); err == nil && q.given("of") {
		components, err = called.find(q.of)
	}
	return called, components, err
}

// each visits every scenario of every system.
func (q importanceQuestion) each(systems []string, visit func(of subject, sc scenario, called names, chosen []int) error) error {
	return q.eachSubject(systems, func(of subject, scenarios []scenario) error {
		called, chosen, err := q.chosen(of)
		for i := 0; i < len(scenarios) && err == nil; i++ {
			err = visit(of, scenarios[i], called, chosen)
		}
		return err
	})
}

func (q importanceQuestion) measures(ctx context.Context, systems []string) (answer, error) {
	t := q.header("component", "birnbaum", "criticality", "raw", "rrw")
	return answer{t, importanceFigure(t, q.keyColumn(), "birnbaum", "criticality")}, q.each(systems, func(of subject, sc scenario, called names, chosen []int) error {
		measures, err := importance.Of(ctx, of.System, sc.model, chosen...)
		for _, m := range measures {
			t.Add(sc.row(of.label, called.cell(m.Component), number(m.Birnbaum), number(m.Criticality), number(m.RAW), number(m.RRW))...)
		}
		return err
	})
}

func (q importanceQuestion) pairs(ctx context.Context, systems []string) (answer, error) {
	t := q.header("i", "j", "jri", "relation")
	return answer{t, jointFigure(t, q.keyColumn(), !q.given("of"))}, q.each(systems, func(of subject, sc scenario, called names, chosen []int) error {
		pairs, err := importance.Joint(ctx, of.System, sc.model, chosen...)
		row := sc.row(of.label)
		for _, pair := range pairs {
			row = append(row[:1+len(sc.key)], called.cell(pair.I), called.cell(pair.J), number(pair.JRI), table.Word(pair.Relation().String()))
			t.Add(row...)
		}
		return err
	})
}

func (q importanceQuestion) causes(ctx context.Context, systems []string) (answer, error) {
	t := table.New("system", "component", "barlow_proschan")
	return answer{t, importanceFigure(t, nil, "barlow_proschan")}, q.eachLife(systems, func(of subject, life model.Life) error {
		called, chosen, err := q.chosen(of)
		if err != nil {
			return err
		}
		chances, err := importance.BarlowProschan(ctx, of.System, life, chosen...)
		for i, chance := range chances {
			component := i + 1
			if chosen != nil {
				component = chosen[i]
			}
			t.Add(of.label, called.cell(component), number(chance))
		}
		return err
	})
}
