package circuit

import (
	"context"
	"slices"
)

// Four rules simplify a circuit. With S for series and P for parallel:
//
//	merge    S(a, S(b, c))                  = S(a, b, c)
//	absorb   S(a, P(b, S(a, c)))            = S(a, P(b, c))
//	factor   P(S(a, b), S(a, c), d)         = P(S(a, P(b, c)), d)
//	bundle   P(S(a, b, c), x, S(a, b, d))   uses one gate S(a, b) in both places
//
// and the same with S and P exchanged. Absorbing and factoring leave fewer uses
// of a shared part, and a part with one use can be a module.

// simplified takes a merged circuit, and returns one of the same function with fewer shared parts.
func (c *Circuit) simplified(ctx context.Context) *Circuit {
	const rounds = 12
	for range rounds {
		before := c.wires()
		if ctx.Err() != nil || slices.Max(c.uses()) <= 1 {
			break
		}
		c = c.absorbed().merged().factored().merged()
		if c.wires() >= before {
			break
		}
	}
	return c.bundled()
}

// merged takes each gate that has one use into that user, if they are of one kind.
func (c *Circuit) merged() *Circuit {
	uses, taken := c.uses(), make([]bool, c.parts())
	for i := range c.Gates {
		k := c.Gates[i].kind()
		for _, input := range c.Gates[i].Inputs {
			taken[input] = k != other && uses[input] == 1 && c.gate(input).kind() == k
		}
	}
	var gather func(into []int32, inputs []int32) []int32
	gather = func(into []int32, inputs []int32) []int32 {
		for _, input := range inputs {
			if taken[input] {
				into = gather(into, c.inputs(input))
			} else {
				into = append(into, input)
			}
		}
		return into
	}
	wide := &Circuit{c.Components, slices.Clone(c.Gates), c.Root}
	for i, g := range c.Gates {
		if k := g.kind(); k != other && !taken[c.Components+i] {
			wide.Gates[i] = k.of(gather(nil, g.Inputs))
		}
	}
	return wide.rewrite(func(r *rewriter, _ int32, g Gate) int32 { return r.part(g) })
}

// factored takes the inputs that sibling gates have in common out of them.
func (c *Circuit) factored() *Circuit {
	uses := c.uses()
	return c.rewrite(func(r *rewriter, old int32, g Gate) int32 {
		k := g.kind()
		if k == other {
			return r.part(g)
		}
		var siblings, rest []int32
		for i, input := range g.Inputs {
			if uses[c.inputs(old)[i]] == 1 && r.gate(input).kind() == k.opposite() {
				siblings = append(siblings, input)
			} else {
				rest = append(rest, input)
			}
		}
		if fewer := r.factor(k, siblings); len(fewer) < len(siblings) {
			g = k.of(append(rest, fewer...))
		}
		return r.part(g)
	})
}

// factor returns parts that do the work of some siblings in a gate of a kind.
func (r *rewriter) factor(k kind, siblings []int32) []int32 {
	if len(siblings) < 2 {
		return siblings
	}
	holders := map[int32][]int{}
	var common []int32
	for i, sibling := range siblings {
		for _, input := range r.inputs(sibling) {
			holders[input] = append(holders[input], i)
			if len(holders[input]) == 2 {
				common = append(common, input)
			}
		}
	}
	slices.SortStableFunc(common, func(a, b int32) int { return len(holders[b]) - len(holders[a]) })
	done := make([]bool, len(siblings))
	var parts []int32
	for _, input := range common {
		group := holders[input]
		if slices.ContainsFunc(group, func(i int) bool { return done[i] }) {
			continue
		}
		var shared, remainders []int32
		isShared := map[int32]bool{}
		for _, part := range r.inputs(siblings[group[0]]) {
			if slices.Equal(holders[part], group) {
				shared, isShared[part] = append(shared, part), true
			}
		}
		for _, i := range group {
			done[i] = true
			remainder := slices.Clone(r.inputs(siblings[i]))
			remainder = slices.DeleteFunc(remainder, func(part int32) bool { return isShared[part] })
			remainders = append(remainders, r.part(k.opposite().of(remainder)))
		}
		parts = append(parts, r.part(k.opposite().of(append(shared, r.part(k.of(remainders))))))
	}
	for i, sibling := range siblings {
		if !done[i] {
			parts = append(parts, sibling)
		}
	}
	return parts
}

// bundled gives a gate of their own to parts that are always used together, in gates of one kind.
func (c *Circuit) bundled() *Circuit {
	users := c.users()
	var candidates []int32
	for part, list := range users {
		if len(list) < 2 {
			continue
		}
		k := c.gate(list[0]).kind()
		if k != other && !slices.ContainsFunc(list, func(user int32) bool { return c.gate(user).kind() != k }) {
			candidates = append(candidates, int32(part))
		}
	}
	slices.SortStableFunc(candidates, func(a, b int32) int { return slices.Compare(users[a], users[b]) })
	// leader is the first part of each one's bundle.
	leader := identity(c.parts())
	for i := 1; i < len(candidates); i++ {
		if slices.Equal(users[candidates[i]], users[candidates[i-1]]) {
			leader[candidates[i]] = leader[candidates[i-1]]
		}
	}
	bundles := make([][]int32, c.parts())
	return c.rewrite(func(r *rewriter, old int32, g Gate) int32 {
		k := g.kind()
		if k == other {
			return r.part(g)
		}
		for i, input := range c.inputs(old) {
			bundles[leader[input]] = append(bundles[leader[input]], g.Inputs[i])
		}
		var inputs []int32
		for _, input := range c.inputs(old) {
			if bundle := bundles[leader[input]]; bundle != nil {
				inputs, bundles[leader[input]] = append(inputs, r.part(k.of(bundle))), nil
			}
		}
		return r.part(k.of(inputs))
	})
}

// users lists the gates that each part is an input of, in order.
func (c *Circuit) users() [][]int32 {
	users, room := make([][]int32, c.parts()), make([]int32, c.wires())
	for part, count := range c.uses() {
		users[part], room = room[:0:count], room[count:]
	}
	for i, g := range c.Gates {
		for _, input := range g.Inputs {
			users[input] = append(users[input], int32(c.Components+i))
		}
	}
	return users
}
