package circuit

import "slices"

// The other inputs of a series gate matter only while this one works. So a gate
// that the root reaches only through series gates that have the input x may
// take x as working, and likewise as failed under parallel gates. In
//
//	series(x, parallel(b, series(x, c)))
//
// the outer gate hands "x works" down to the parallel gate, and that to the
// inner one, which becomes just c. A gate with several users keeps only the facts that all of them hand down.

// A fact is a part, doubled, plus 1 if the part works.
type fact int32

func factOf(part int32, k kind) fact {
	if k == series {
		return fact(2*part + 1)
	}
	return fact(2 * part)
}

// maxFacts bounds the work for each wire. To forget a fact only leaves a gate less simple.
const maxFacts = 256

// absorbed replaces each input that is known where it is used by a constant.
func (c *Circuit) absorbed() *Circuit {
	uses := c.uses()
	facts, reached := make([][]fact, c.parts()), make([]bool, c.parts())
	known := make([][]int32, c.parts()) // for each input of a gate, its constant or 0
	for part := c.Root; int(part) >= c.Components; part-- {
		g := c.gate(part)
		if g.Rule != nil { // it takes no constants
			facts[part] = nil
		}
		known[part] = constantsOf(g.Inputs, facts[part])
		handed := facts[part]
		if k := g.kind(); k != other {
			handed = slices.Clip(handed)
			for i, input := range g.Inputs {
				if uses[input] > 1 && known[part][i] == 0 && len(handed) < maxFacts {
					handed = append(handed, factOf(input, k))
				}
			}
			slices.Sort(handed)
		}
		for _, input := range g.Inputs {
			if int(input) < c.Components {
				continue
			}
			if reached[input] {
				facts[input] = intersect(facts[input], handed)
			} else {
				facts[input], reached[input] = handed, true
			}
		}
		facts[part] = nil
	}
	return c.rewrite(func(r *rewriter, old int32, g Gate) int32 {
		for i, constant := range known[old] {
			if constant != 0 {
				g.Inputs[i] = constant
			}
		}
		return r.part(g)
	})
}

func constantsOf(inputs []int32, facts []fact) []int32 {
	constants := make([]int32, len(inputs))
	for i, input := range inputs {
		if _, works := slices.BinarySearch(facts, factOf(input, series)); works {
			constants[i] = alwaysWorks
		} else if _, failed := slices.BinarySearch(facts, factOf(input, parallel)); failed {
			constants[i] = neverWorks
		}
	}
	return constants
}

// intersect takes two sorted lists.
func intersect(a, b []fact) (both []fact) {
	for len(a) > 0 && len(b) > 0 {
		switch {
		case a[0] < b[0]:
			a = a[1:]
		case a[0] > b[0]:
			b = b[1:]
		default:
			both, a, b = append(both, a[0]), a[1:], b[1:]
		}
	}
	return both
}
