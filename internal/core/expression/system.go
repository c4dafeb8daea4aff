package expression

import (
	"context"
	"errors"

	"github.com/consec/consec/internal/core/diagram"
	"github.com/consec/consec/internal/core/structure"
)

// A circuit is what a system shares with its dual. Its last gate is the whole.
type circuit struct {
	gates          []gate
	names          []string
	inLine, inBest compiled
}

// compiled holds the lasting result of compiling in one order.
type compiled struct {
	turn    chan struct{} // a lock whose waiters can be cancelled
	diagram *diagram.Diagram
	refusal error
}

func newCircuit(gates []gate, names []string) *circuit {
	c := &circuit{gates: gates, names: names}
	c.inLine.turn, c.inBest.turn = make(chan struct{}, 1), make(chan struct{}, 1)
	return c
}

func (c *circuit) root() int32 { return int32(len(c.gates) - 1) }

type system struct {
	*circuit
	dual bool
}

func (s system) Size() int                 { return len(s.names) }
func (s system) Name(component int) string { return s.names[component] }
func (s system) Dual() structure.Structure { return system{s.circuit, !s.dual} }
func (s system) Traits() structure.Traits  { return structure.Traits{} }

func (s system) Works(failed []bool) bool { return s.passes(s.root(), failed) != s.dual }

// passes evaluates a gate, with working and failing exchanged in the components of a dual.
func (s system) passes(id int32, failed []bool) bool {
	g := &s.gates[id]
	switch g.kind {
	case component:
		return failed[g.component] == s.dual
	case network:
		return g.net.dual != g.net.joined(func(block int32) bool { return s.passes(g.inputs[block], failed) != g.net.dual })
	}
	need, spare := g.need, len(g.inputs)-g.need
	for i := 0; need > 0 && spare >= 0; i++ {
		if s.passes(g.inputs[i], failed) {
			need--
		} else {
			spare--
		}
	}
	return need == 0
}

func (s system) Extremes(ctx context.Context) (fewest, most int, err error) {
	d, err := s.Diagram(ctx, structure.AnyOrder)
	if err != nil {
		return 0, 0, err
	}
	return d.Extremes(ctx)
}

func (s system) Diagram(ctx context.Context, order structure.Order) (*diagram.Diagram, error) {
	result := &s.inBest
	if order == structure.LineOrder {
		result = &s.inLine
	}
	select {
	case result.turn <- struct{}{}:
		defer func() { <-result.turn }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if result.diagram == nil && result.refusal == nil {
		d, err := s.compile(ctx, order)
		if errors.Is(err, errTooLarge) {
			result.refusal = tooLarge(order)
		} else if err != nil {
			return nil, err
		}
		result.diagram = d
	}
	if result.refusal == nil && s.dual {
		return result.diagram.Dualized(), nil
	}
	return result.diagram, result.refusal
}
