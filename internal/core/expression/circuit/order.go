package circuit

import (
	"cmp"
	"math/bits"
	"slices"
)

// The size of a diagram can differ a thousandfold between two orders of its
// components, and no one rule is good for all circuits. Each rule here is the
// best for some industrial fault trees, grids or chains.

// written is the order in which a walk from the root meets the components.
func (c *Circuit) written() []int32 { return c.descend(nil) }

// orders proposes other orders than the written one, the most promising first.
func (c *Circuit) orders() [][]int32 {
	t, weights := c.ties(), c.weights()
	rim := t.ends(identity(c.parts()))
	across := t.spread(rim)
	heaviestFirst := c.descend(func(a, b int32) int { return cmp.Compare(weights[b], weights[a]) })
	centres := c.centres(c.componentsOf(across))
	proposed := [][]int32{
		c.componentsOf(t.crawl(rim)),
		c.fewestNewFirst(),
		c.drawnTogether(heaviestFirst),
		c.descend(func(a, b int32) int { return cmp.Compare(centres[a], centres[b]) }),
		c.componentsOf(t.crawl(t.ends(rim))),
		c.componentsOf(across),
		c.descend(func(a, b int32) int { return cmp.Compare(weights[a], weights[b]) }),
		identity(c.Components),
	}
	return slices.DeleteFunc(proposed, func(order []int32) bool { return order == nil })
}

// guide returns orders of the circuit as it was written, as the place of each
// component and then of each module. Factoring breaks up a regular pattern, such
// as the cut sets of a grid, whose best order shows only before that.
func (c *Circuit) guide(modules []module) (guide [][]float64) {
	t := c.ties()
	rim := t.ends(identity(c.parts()))
	for _, tour := range [][]int32{t.crawl(rim), t.spread(rim)} {
		places := c.centres(c.componentsOf(tour))[:c.Components]
		for _, m := range modules {
			places = append(places, places[m.inputs[0]])
		}
		guide = append(guide, places)
	}
	return guide
}

func (m module) guidedOrders(guide [][]float64) (orders [][]int32) {
	for _, places := range guide {
		order := identity(m.Components)
		slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(places[m.inputs[a]], places[m.inputs[b]]) })
		orders = append(orders, order)
	}
	return orders
}

// descend lists the components depth first, which keeps each part together.
// It takes the inputs of a gate as compare sorts them.
func (c *Circuit) descend(compare func(a, b int32) int) []int32 {
	order := make([]int32, 0, c.Components)
	seen := make([]bool, c.parts())
	var visit func(part int32)
	visit = func(part int32) {
		if seen[part] {
			return
		}
		seen[part] = true
		inputs := c.inputs(part)
		switch g := c.gate(part); {
		case g == nil:
			order = append(order, part)
		case g.Rule != nil:
			inputs = pick(inputs, g.reading)
		case compare != nil:
			inputs = slices.Clone(inputs)
			slices.SortStableFunc(inputs, compare)
		}
		for _, input := range inputs {
			visit(input)
		}
	}
	visit(c.Root)
	return order
}

func (c *Circuit) componentsOf(parts []int32) []int32 {
	return slices.DeleteFunc(slices.Clone(parts), func(part int32) bool { return int(part) >= c.Components })
}

// weights counts the components under each part, each as often as it is reached.
func (c *Circuit) weights() []float64 {
	weights := slices.Repeat([]float64{1}, c.Components)
	for _, g := range c.Gates {
		sum := 0.0
		for _, input := range g.Inputs {
			sum += weights[input]
		}
		weights = append(weights, sum)
	}
	return weights
}

// centres gives each component its place in an order, and each gate the mean of its inputs.
func (c *Circuit) centres(order []int32) []float64 {
	centres := make([]float64, c.parts())
	for place, component := range order {
		centres[component] = float64(place)
	}
	for i, g := range c.Gates {
		for _, input := range g.Inputs {
			centres[c.Components+i] += centres[input] / float64(len(g.Inputs))
		}
	}
	return centres
}

// drawnTogether improves an order by moving each part, again and again, to the
// mean of the centres of the gates that it belongs to.
func (c *Circuit) drawnTogether(order []int32) []int32 {
	const mostRounds, mostWork = 30, 2_000_000
	places, parts := c.centres(order), identity(c.parts())
	sums, counts := make([]float64, c.parts()), make([]float64, c.parts())
	for range min(mostRounds, 1+mostWork/c.wires()) {
		clear(sums)
		clear(counts)
		for i, g := range c.Gates {
			members := append(slices.Clip(g.Inputs), int32(c.Components+i))
			centre := 0.0
			for _, part := range members {
				centre += places[part] / float64(len(members))
			}
			for _, part := range members {
				sums[part] += centre
				counts[part]++
			}
		}
		slices.SortStableFunc(parts, func(a, b int32) int { return cmp.Compare(sums[a]/counts[a], sums[b]/counts[b]) })
		for place, part := range parts {
			places[part] = float64(place)
		}
	}
	return c.componentsOf(parts)
}

// fewestNewFirst goes depth first, always into the input that adds the fewest
// components to those listed so far. It returns nil if that would take long.
func (c *Circuit) fewestNewFirst() []int32 {
	const mostWords, mostWork = 1 << 22, 1 << 28
	words, pairs := (c.Components+63)/64, 0
	for _, g := range c.Gates {
		pairs += len(g.Inputs) * len(g.Inputs)
	}
	if words*c.parts() > mostWords || words*pairs > mostWork {
		return nil
	}
	below, listed := c.componentsBelow(words), make([]uint64, words)
	unlisted := func(part int32) (count int) {
		for i, word := range below[part] {
			count += bits.OnesCount64(word &^ listed[i])
		}
		return count
	}
	var order []int32
	var visit func(part int32)
	visit = func(part int32) {
		if c.gate(part) == nil {
			order = append(order, part)
			listed[part/64] |= 1 << (part % 64)
		}
		for unlisted(part) > 0 {
			next, fewest := part, c.Components+1
			for _, input := range c.inputs(part) {
				if count := unlisted(input); count > 0 && count < fewest {
					next, fewest = input, count
				}
			}
			visit(next)
		}
	}
	visit(c.Root)
	return order
}

// componentsBelow returns the components that each part depends on, as so many words of bits.
func (c *Circuit) componentsBelow(words int) [][]uint64 {
	below := slices.Collect(slices.Chunk(make([]uint64, words*c.parts()), words))
	for part, own := range below {
		if part < c.Components {
			own[part/64] = 1 << (part % 64)
		}
		for _, input := range c.inputs(int32(part)) {
			for i, word := range below[input] {
				own[i] |= word
			}
		}
	}
	return below
}
