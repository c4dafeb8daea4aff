package expression

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// orders proposes orders of the components, the most promising first.
func (c *circuit) orders(ctx context.Context) [][]int32 {
	type proposal struct {
		order []int32
		cost  float64
	}
	var proposals []proposal
	propose := func(order []int32) {
		if !slices.ContainsFunc(proposals, func(p proposal) bool { return slices.Equal(p.order, order) }) {
			proposals = append(proposals, proposal{order, c.estimate(order)})
		}
	}
	propose(identity(len(c.names)))
	propose(c.descend(c.weights()))
	for tour := range c.ties().tours() {
		if ctx.Err() != nil {
			break
		}
		propose(c.componentsOf(tour))
		propose(c.descend(c.centres(tour)))
	}
	slices.SortStableFunc(proposals, func(a, b proposal) int { return cmp.Compare(a.cost, b.cost) })
	orders := make([][]int32, len(proposals))
	for i, p := range proposals {
		orders[i] = p.order
	}
	return orders
}

// descend lists the components depth first, which keeps each part together. It takes inputs by rising key.
func (c *circuit) descend(keys []float64) []int32 {
	var tour []int32
	seen := make([]bool, len(c.gates))
	var visit func(id int32)
	visit = func(id int32) {
		if seen[id] {
			return
		}
		seen[id], tour = true, append(tour, id)
		inputs := slices.Clone(c.gates[id].inputs)
		slices.SortStableFunc(inputs, func(a, b int32) int { return cmp.Compare(keys[a], keys[b]) })
		for _, input := range inputs {
			visit(input)
		}
	}
	visit(c.root())
	return c.componentsOf(tour)
}

func (c *circuit) componentsOf(tour []int32) []int32 {
	order := make([]int32, 0, len(c.names))
	for _, id := range tour {
		if g := &c.gates[id]; g.kind == component {
			order = append(order, g.component)
		}
	}
	return order
}

// weights counts the names under each gate. Reading the heaviest input last leaves few gates open.
func (c *circuit) weights() []float64 {
	weights := make([]float64, len(c.gates))
	for id, g := range c.gates {
		if g.kind == component {
			weights[id] = 1
		}
		for _, input := range g.inputs {
			weights[id] += weights[input]
		}
	}
	return weights
}

// centres gives each component its place in a tour, and each other gate the mean of its inputs.
func (c *circuit) centres(tour []int32) []float64 {
	centres := make([]float64, len(c.gates))
	for place, id := range tour {
		if c.gates[id].kind == component {
			centres[id] = float64(place)
		}
	}
	for id, g := range c.gates {
		for _, input := range g.inputs {
			centres[id] += centres[input] / float64(len(g.inputs))
		}
	}
	return centres
}

// estimate guesses the logarithm of the size of the diagram. A layer has to
// remember the gates that are partly read, or else the components that those have read.
func (c *circuit) estimate(order []int32) float64 {
	spans := c.spans(order)
	byGates, byComponents := make(profile, len(order)), make(profile, len(order))
	needed := slices.Clone(spans)
	for id, g := range c.gates {
		switch g.kind {
		case component:
		case network:
			g.net.addFrontier(g.inputs, spans, byGates, byComponents)
		default:
			bits := math.Log2(float64(min(g.need, g.needIf(true)) + 1))
			byGates.add(spans[id], bits)
			for _, input := range g.inputs {
				needed[input].last = max(needed[input].last, spans[id].last)
			}
		}
	}
	for id, g := range c.gates {
		if g.kind == component {
			byComponents.add(needed[id], 1)
		}
	}
	var gates, components, total float64
	for level := range order {
		gates, components = gates+byGates[level], components+byComponents[level]
		bits := min(gates, components)
		total = max(total, bits) + math.Log2(1+math.Exp2(-math.Abs(total-bits)))
	}
	return total
}

// A profile holds the change, at each level, in the bits that a state needs.
type profile []float64

func (p profile) add(s span, bits float64) {
	p[s.first] += bits
	p[s.last] -= bits
}

// addFrontier counts each block from when it is read until its last neighbour is.
// Links count a little too: neighbours on the frontier leave fewer ways to be joined.
func (g *graph) addFrontier(inputs []int32, spans []span, profiles ...profile) {
	const blockBits, linkBits = 1, 0.25
	for block, input := range inputs {
		own := spans[input]
		open := own
		for _, v := range slices.Concat(g.out[firstBlock+block], g.in[firstBlock+block]) {
			if v < firstBlock {
				continue
			}
			other := spans[inputs[v-firstBlock]]
			open.last = max(open.last, other.last)
			for _, p := range profiles {
				p.add(own.with(other), linkBits/4)
			}
		}
		for _, p := range profiles {
			p.add(open, blockBits)
		}
	}
}
