package circuit

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/core/decision"
)

// Compile returns the decision diagram, in the best order of the components that it finds.
func (c *Circuit) Compile(ctx context.Context) (*decision.Graph, error) {
	c = c.pruned().merged()
	for i := range c.Gates {
		if g := &c.Gates[i]; g.Rule != nil {
			var err error
			if g.reading, err = g.Rule.Order(ctx); err != nil {
				return nil, err
			}
		}
	}
	modules := c.simplified(ctx).separated().modules()
	guide := sync.OnceValue(func() [][]float64 { return c.guide(modules) })
	graph, held := &decision.Graph{Components: c.Components}, 0
	for _, m := range modules {
		built, err := m.compile(ctx, guide, held)
		if err != nil {
			return nil, err
		}
		graph.Modules, held = append(graph.Modules, built), held+built.Bytes()
	}
	return graph, ctx.Err()
}

// CompileInLine is Compile with the components in their own order.
func (c *Circuit) CompileInLine(ctx context.Context) (*decision.Graph, error) {
	line := identity(c.Components)
	a := newAttempt(ctx, c.pruned().merged().simplified(ctx), line)
	if err := a.run(NoLimit); err != nil {
		return nil, err
	}
	built, err := a.finish(line)
	return &decision.Graph{Components: c.Components, Modules: []decision.Module{built}}, err
}

// compile builds a module, while so many bytes are held for others.
func (m module) compile(ctx context.Context, guide func() [][]float64, held int) (decision.Module, error) {
	written := newAttempt(ctx, m.Circuit, m.written())
	written.table.Held = held
	// No order is worth looking for if there are so few steps for each wire.
	steps := 1000 + 8*m.wires()
	if len(m.Gates) == 1 && len(m.Gates[0].Inputs) == m.Components {
		if g := &m.Gates[0]; g.Rule != nil {
			return m.compileRule(ctx, g, held)
		}
		steps = NoLimit // all orders are alike
	}
	err := written.run(steps)
	if err == decision.ErrPaused || errors.As(err, &hopeless{}) {
		written, err = m.newRace(ctx, written, guide(), held).run(steps)
	}
	if err != nil {
		return decision.Module{}, err
	}
	return written.finish(m.inputs)
}

func (m module) compileRule(ctx context.Context, g *Gate, held int) (decision.Module, error) {
	d, err := g.Rule.Diagram(ctx, g.reading, NoLimit)
	if err != nil {
		return decision.Module{}, err
	}
	return decision.FromLayers(ctx, d, pick(m.inputs, g.Inputs), held)
}

// A race builds a module in several orders by turns, and ends with the first
// that is done. In each round the leader may go on to half as many steps again,
// the second to a half of that, the third to a third, and so on. Attempts are
// ranked by how far they came with the same number of steps. So all the others
// cost less than twice what the leader does, and a slow starter can still win.
//
// It counts steps and not time, so the winner is the same on every machine.
type race struct {
	attempts []*attempt
	held     int
	// ranked says that the attempts are in the order of their progress.
	ranked bool
}

func (m module) newRace(ctx context.Context, written *attempt, guide [][]float64, held int) *race {
	r := &race{attempts: []*attempt{written}, held: held}
	for _, order := range append(m.orders(), m.guidedOrders(guide)...) {
		if !slices.ContainsFunc(r.attempts, func(a *attempt) bool { return slices.Equal(a.order, order) }) {
			r.attempts = append(r.attempts, newAttempt(ctx, m.Circuit, order))
		}
	}
	return r
}

// run returns the winner. Every attempt gets at least the first steps.
func (r *race) run(first int) (*attempt, error) {
	// Past so many steps, each round drops the last attempt until two are left.
	const many = 1_000_000
	for steps := first; ; steps += steps / 2 {
		for rank := 0; rank < len(r.attempts); rank++ {
			a := r.attempts[rank]
			winner, err := r.turn(a, max(first, steps/(rank+1)))
			if winner != nil || err != nil {
				return winner, err
			}
			if !slices.Contains(r.attempts, a) { // the next has moved up
				rank--
			}
		}
		slices.SortStableFunc(r.attempts, func(a, b *attempt) int {
			common := min(a.allowed, b.allowed)
			return b.progress(common) - a.progress(common)
		})
		r.ranked = true
		if steps > many && len(r.attempts) > 2 {
			r.dropLast()
		}
	}
}

// turn runs an attempt, and returns it if it is done. Where memory runs out, the last attempts give up theirs.
func (r *race) turn(a *attempt, steps int) (*attempt, error) {
	for slices.Contains(r.attempts, a) {
		a.table.Held = r.held - a.table.Bytes()
		for _, other := range r.attempts {
			a.table.Held += other.table.Bytes()
		}
		err := a.run(steps)
		switch {
		case err == nil:
			a.table.Held = r.held
			return a, nil
		case err == decision.ErrPaused:
			return nil, nil
		case !errs.IsLimit(err):
			return nil, err
		case errors.As(err, &hopeless{}):
			r.dropHopeless(a)
		default:
			r.dropLast()
		}
		if len(r.attempts) == 0 {
			return nil, err
		}
	}
	return nil, nil
}

// dropHopeless drops an attempt, and with it those that are known to be behind it.
func (r *race) dropHopeless(a *attempt) {
	rank := slices.Index(r.attempts, a)
	end := rank + 1
	if r.ranked {
		end = len(r.attempts)
	}
	r.attempts = slices.Delete(r.attempts, rank, end)
}

func (r *race) dropLast() { r.attempts = slices.Delete(r.attempts, len(r.attempts)-1, len(r.attempts)) }
