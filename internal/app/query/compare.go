package query

import (
	"context"
	"slices"

	"github.com/consec/consec/internal/app/table"
	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/lifetime"
)

// Compare asks whether each system outlives the next.
type Compare struct {
	Systems    Systems
	Components Components
}

// About implements [Request].
func (*Compare) About() About {
	return About{
		Usage: "compare SYSTEM SYSTEM...",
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
}

// Bind implements [Request].
func (r *Compare) Bind(f *Flags) {
	r.Systems.Bind(f)
	r.Components.bindLife(f)
	r.Components.File.bind(f)
}

func (r *Compare) answer(ctx context.Context, s *session) (Answer, error) {
	p, err := s.read(ctx, r.Systems, r.Components)
	if err != nil {
		return Answer{}, err
	}
	if len(p.subjects) < 2 {
		return Answer{}, errs.Inputf("compare needs two or more systems, and got only %s; add the one to compare it with",
			p.subjects[0].label)
	}
	t := table.New("a", "b", "order", "relation", "basis", "witness")
	for i, b := range p.subjects[1:] {
		a := p.subjects[i]
		comparisons, err := p.compare(ctx, a, b)
		if err != nil {
			return Answer{}, err
		}
		for _, found := range comparisons {
			basis, witness := evidenceCells(found)
			t.Add(a.cell(), b.cell(), table.Word(found.Order.String()), table.Word(found.Relation.String()), basis, witness)
		}
	}
	return Answer{Table: t}, nil
}

func evidenceCells(found lifetime.Comparison) (basis, witness table.Cell) {
	if found.Proved {
		basis = table.Word("proved")
	} else if found.Relation != lifetime.Unknown {
		basis = table.Word("numerical")
	}
	if found.Witness != nil {
		witness = table.Word(found.Witness.String())
	}
	return basis, witness
}

func (p *problem) compare(ctx context.Context, a, b subject) ([]lifetime.Comparison, error) {
	if p.fromTrees {
		p.note("the trees are compared by their structure, as if all events had one law; their files' chances are not used")
	}
	if p.saysNothing() {
		return lifetime.CompareIID(ctx, a.System, b.System)
	}
	life, err := p.lifetimes(a)
	if err != nil {
		return nil, err
	}
	if p.File.Name != "" {
		first, _ := p.rowOrder(a)
		second, err := p.rowOrder(b)
		if err != nil {
			return nil, err
		}
		if !slices.Equal(first, second) {
			return nil, errs.Inputf("%s and %s name their components in different orders; "+
				"number them, or write both so that the names first appear in the same order", a.label, b.label)
		}
	}
	return lifetime.Compare(ctx, a.System, b.System, life)
}
