package query

import (
	"context"
	"math/big"

	"github.com/consec/consec/internal/app/table"
	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/notation"
	"github.com/consec/consec/reliability"
	"github.com/consec/consec/system"
)

// Design asks for the number in a system, or the reliability of its components, that just meets a target.
type Design struct {
	Systems    Systems
	Components Components
	Target     string
}

// About implements [Request].
func (*Design) About() About {
	return About{
		Usage: "design SYSTEM... --target R",
		Short: "The k, m, l, n or p that just meets a target reliability",
		Long: `Put a letter in place of one number of the system, and design finds its last or
first value that still meets the target. With no letter and no components, it
finds the least reliability p that identical components need.`,
		Example: `  consec design consecutive-k-out-of-1000:F --q 0.01 --target 0.999999
  consec design consecutive-3-out-of-n:F --q 0.001 --target 99%
  consec design consecutive-2-out-of-100:F --target 0.99`,
	}
}

// Bind implements [Request].
func (r *Design) Bind(f *Flags) {
	r.Systems.Bind(f)
	r.Components.Bind(f)
	f.Text(&r.Target, "target", "the `RELIABILITY` to meet")
}

func (r *Design) answer(ctx context.Context, s *session) (Answer, error) {
	if r.Target == "" {
		return Answer{}, errs.Inputf("design needs the reliability to meet: give --target, such as --target 0.999")
	}
	target, err := notation.Probability(r.Target)
	if err != nil {
		return Answer{}, inFlag("target", err)
	}
	p, err := s.read(ctx, Systems{}, r.Components)
	if err != nil {
		return Answer{}, err
	}
	t := table.New(p.header("unknown", "value", "reliability", "unreliability")...)
	_, noLetter := system.ParseTemplate(r.Systems.Typed[0])
	if noLetter != nil && p.saysNothing() {
		return Answer{Table: t}, r.addLeastP(ctx, s, t, target)
	}
	err = p.eachTemplate(r.Systems, func(template system.Template, of subject, sc scenario) error {
		found, err := reliability.Design(ctx, template, sc.model, target)
		if found.Always {
			s.note("%s: every value of %s meets the target, so %d is only the end of its range",
				template, template.Letter(), found.Value)
		}
		works, fails := chanceCells(found.Result)
		t.Add(sc.row(of, table.Word(template.Letter()), table.Int(found.Value), works, fails)...)
		return withBounds(err, template, r.Components)
	})
	return Answer{Table: t}, err
}

func (r *Design) addLeastP(ctx context.Context, s *session, t *table.Table, target *big.Rat) error {
	subjects, err := s.subjects(r.Systems)
	if err != nil {
		return err
	}
	for _, of := range subjects {
		component, whole, err := reliability.LeastP(ctx, of.System, target)
		if errs.IsLimit(err) && hasBounds(of.System) {
			return errs.Limitf("%v\nFor proved bounds at any one p:  consec bounds %s --p P", withHint(err), Shell(of.String()))
		}
		if err != nil {
			return err
		}
		least, _ := chanceCells(component)
		works, fails := chanceCells(whole)
		t.Add(of.cell(), table.Word("p"), least, works, fails)
	}
	return nil
}
