package circuit

import (
	"cmp"
	"slices"
)

// A gate is a module if nothing below it is used from outside it. One walk,
// depth first, finds them all: it counts the visits,
// and a gate is a module if everything below it is visited only between
// entering the gate and leaving it. For series(parallel(a, b), parallel(b, c)):
//
//	visit   1       2          3  4  5       6          7  8  9       10
//	part    series  parallel   a  b  leave   parallel   b  c  leave   leave
//
// b is visited at 4 and 7, so neither parallel gate (2 to 5, 6 to 9) is a module.

// A span is a range of visits, or of levels.
type span struct{ first, last int32 }

func (s span) with(other span) span { return span{min(s.first, other.first), max(s.last, other.last)} }

func (s span) inside(other span) bool { return s.first > other.first && s.last < other.last }

// visits holds, for each part, when the walk entered and left it, and when it
// first and last visited the part or anything below it.
type visits struct{ within, reach []span }

func (c *Circuit) visits() visits {
	v := visits{make([]span, c.parts()), make([]span, c.parts())}
	var clock int32
	var visit func(part int32)
	visit = func(part int32) {
		clock++
		if v.within[part].first == 0 {
			entered := clock
			for _, input := range c.inputs(part) {
				visit(input)
			}
			clock++
			v.within[part], v.reach[part].first = span{entered, clock}, entered
		}
		v.reach[part].last = clock
	}
	visit(c.Root)
	for i, g := range c.Gates {
		for _, input := range g.Inputs {
			v.reach[c.Components+i] = v.reach[c.Components+i].with(v.reach[input])
		}
	}
	return v
}

func (v visits) isModule(part int32, inputs []int32) bool {
	return !slices.ContainsFunc(inputs, func(input int32) bool { return !v.reach[input].inside(v.within[part]) })
}

// separated gives a gate of its own to each group of inputs that would then be a module.
func (c *Circuit) separated() *Circuit {
	v := c.visits()
	return c.rewrite(func(r *rewriter, old int32, g Gate) int32 {
		k := g.kind()
		if k == other {
			return r.part(g)
		}
		var modules, rest []int32
		for _, group := range v.overlapping(c.inputs(old)) {
			if v.isModule(old, pick(c.inputs(old), group)) {
				modules = append(modules, r.part(k.of(pick(g.Inputs, group))))
			} else {
				rest = append(rest, group...)
			}
		}
		slices.Sort(rest)
		return r.part(k.of(append(pick(g.Inputs, rest), r.part(k.of(modules)))))
	})
}

// overlapping groups the places of those inputs whose visits overlap. The groups share no part.
func (v visits) overlapping(inputs []int32) (groups [][]int32) {
	places := identity(len(inputs))
	slices.SortStableFunc(places, func(i, j int32) int {
		return cmp.Compare(v.reach[inputs[i]].first, v.reach[inputs[j]].first)
	})
	from, last := 0, int32(0)
	for i, place := range places {
		last = max(last, v.reach[inputs[place]].last)
		if i+1 == len(places) || v.reach[inputs[places[i+1]]].first > last {
			slices.Sort(places[from : i+1])
			groups, from = append(groups, places[from:i+1]), i+1
		}
	}
	return groups
}

// A module is a circuit whose components are inputs of a decision.Graph.
type module struct {
	*Circuit
	inputs []int32
}

// modules splits the circuit. Each module comes after those that it reads, and the last is the root.
func (c *Circuit) modules() []module {
	if c.gate(c.Root) == nil {
		return []module{{&Circuit{Components: 1}, []int32{c.Root}}}
	}
	v := c.visits()
	const inner = -1
	inputOf := identity(c.parts()) // what the graph calls a component or a module
	renamed, seen := make([]int32, c.parts()), make([]bool, c.parts())
	var modules []module
	for part := int32(c.Components); part <= c.Root; part++ {
		inputOf[part] = inner
		if !v.isModule(part, c.inputs(part)) {
			continue
		}
		var leaves, gates []int32
		var visit func(part int32)
		visit = func(part int32) {
			if seen[part] {
				return
			}
			if inputOf[part] != inner {
				seen[part], leaves = true, append(leaves, part)
				return
			}
			for _, input := range c.inputs(part) {
				visit(input)
			}
			seen[part], gates = true, append(gates, part)
		}
		visit(part)
		slices.Sort(leaves)
		modules = append(modules, module{c.extract(leaves, gates, renamed), pick(inputOf, leaves)})
		inputOf[part], seen[part] = int32(c.Components+len(modules)-1), false
	}
	return modules
}

// extract returns some gates as a circuit whose components are the given leaves. It writes over renamed.
func (c *Circuit) extract(leaves, gates, renamed []int32) *Circuit {
	inner := &Circuit{Components: len(leaves)}
	for i, leaf := range leaves {
		renamed[leaf] = int32(i)
	}
	for _, part := range gates {
		g := *c.gate(part)
		g.Inputs = pick(renamed, g.Inputs)
		inner.Root = inner.add(g)
		renamed[part] = inner.Root
	}
	return inner
}
