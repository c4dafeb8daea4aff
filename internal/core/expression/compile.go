package expression

import (
	"cmp"
	"context"
	"slices"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/core/diagram"
	"github.com/consec/consec/internal/core/structure"
)

// MaxSteps limits the work of compiling in one order. A step makes at most one
// branch of a decision diagram. The layers are limited by diagram.MaxBuilt.
const MaxSteps = 4_000_000

func tooLarge(order structure.Order) error {
	how := "in the best order of components that was found"
	if order == structure.LineOrder {
		how = "with the components in their own order, as this model needs"
	}
	return errs.Limitf("the diagram of this expression is past the limit of %d steps to build or %d states, %s; "+
		"--method simulation needs no diagram", MaxSteps, diagram.MaxBuilt, how)
}

// An attempt is a circuit compiled in one order, not yet cut into layers.
type attempt struct {
	order  []int32
	forest *forest
	root   int32
	area   int
}

func (c *circuit) compile(ctx context.Context, order structure.Order) (*diagram.Diagram, error) {
	const stateBytes, layerBytes = 8, 160
	var a *attempt
	var err error
	if order == structure.LineOrder {
		a, err = c.try(ctx, identity(len(c.names)), MaxSteps)
	} else {
		a, err = c.search(ctx)
	}
	if err != nil {
		return nil, err
	}
	if !a.forest.fits(stateBytes*a.area + layerBytes*len(a.order)) {
		return nil, a.forest.err
	}
	stages, err := a.forest.layers(a.root, len(a.order))
	if err != nil {
		return nil, err
	}
	if slices.IsSorted(a.order) {
		return &diagram.Diagram{Stages: stages}, nil
	}
	return &diagram.Diagram{Stages: stages, Order: a.order}, nil
}

// search tries many orders briefly, then the more promising ones for longer.
func (c *circuit) search(ctx context.Context) (*attempt, error) {
	// No order is worth looking for if layers average so few states.
	const narrow = 4
	brief := min(100_000+4*len(c.gates), MaxSteps)
	best, err := c.try(ctx, identity(len(c.names)), brief)
	if ctx.Err() != nil || err == nil && best.area <= narrow*len(c.names) {
		return best, err
	}
	orders := c.orders(ctx)
	for _, round := range []struct{ orders, budget int }{{len(orders), brief}, {3, MaxSteps / 12}, {1, MaxSteps}} {
		for _, order := range orders[:min(round.orders, len(orders))] {
			budget := round.budget
			if best != nil {
				budget = min(budget, 2*best.forest.steps)
			}
			var a *attempt
			if a, err = c.try(ctx, order, budget); err == nil && (best == nil || a.area < best.area) {
				best = a
			}
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if best != nil {
			return best, nil
		}
	}
	return nil, err
}

// try compiles the gates with the components in the given order.
func (c *circuit) try(ctx context.Context, order []int32, budget int) (*attempt, error) {
	f := newForest(ctx, budget)
	if !f.spend(0) {
		return nil, f.err
	}
	spans := c.spans(order)
	functions := make([]int32, len(c.gates))
	for id := range c.gates {
		if functions[id] = f.gate(&c.gates[id], spans[id], functions, spans); f.err != nil {
			return nil, f.err
		}
	}
	a := &attempt{order: order, forest: f, root: functions[c.root()]}
	if a.area = f.area(a.root); a.area > diagram.MaxBuilt {
		return nil, errTooLarge
	}
	return a, nil
}

// gate returns the function of a gate, given those of the gates before it.
func (f *forest) gate(g *gate, own span, functions []int32, spans []span) int32 {
	if g.kind == component {
		return f.branch(own.first, diagram.Works, diagram.Failed)
	}
	order := identity(len(g.inputs))
	slices.SortFunc(order, func(i, j int32) int {
		a, b := spans[g.inputs[i]], spans[g.inputs[j]]
		return cmp.Or(cmp.Compare(a.first, b.first), cmp.Compare(a.last, b.last), cmp.Compare(i, j))
	})
	inputs := pick(functions, g.inputs)
	if g.kind == network {
		return f.network(g.net, inputs, order)
	}
	return f.atLeast(g.need, pick(inputs, order))
}

// A span holds the first and last levels of the components under a gate.
type span struct{ first, last int32 }

func (s span) with(other span) span { return span{min(s.first, other.first), max(s.last, other.last)} }

func (c *circuit) spans(order []int32) []span {
	levels := make([]int32, len(order))
	for level, component := range order {
		levels[component] = int32(level)
	}
	spans := make([]span, len(c.gates))
	for id, g := range c.gates {
		if g.kind == component {
			spans[id] = span{levels[g.component], levels[g.component]}
			continue
		}
		spans[id] = spans[g.inputs[0]]
		for _, input := range g.inputs {
			spans[id] = spans[id].with(spans[input])
		}
	}
	return spans
}

func identity(n int) []int32 {
	order := make([]int32, n)
	for i := range order {
		order[i] = int32(i)
	}
	return order
}

func pick(values, indices []int32) []int32 {
	picked := make([]int32, len(indices))
	for i, index := range indices {
		picked[i] = values[index]
	}
	return picked
}
