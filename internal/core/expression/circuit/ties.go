package circuit

import "slices"

// ties says which parts should be read close together: a gate with its inputs,
// and the neighbouring inputs of a Rule. It leaves out the hubs, which are tied
// to nearly everything, since they would make all parts look like neighbours.
type ties struct {
	groups [][]int32
	of     [][]int32 // the groups of each part
}

// hubRatio is how many times the mean size makes a group or a part a hub.
const hubRatio = 4

func (c *Circuit) ties() *ties {
	t := &ties{of: make([][]int32, c.parts())}
	for i, g := range c.Gates {
		part := int32(c.Components + i)
		if g.Rule != nil {
			for j := 1; j < len(g.reading); j++ {
				t.groups = append(t.groups, pick(g.Inputs, g.reading[j-1:j+1]))
			}
		} else if part != c.Root {
			group := append(slices.Clone(g.Inputs), part)
			slices.Sort(group)
			t.groups = append(t.groups, slices.Compact(group))
		}
	}
	dropHubs(t.groups)
	for i, group := range t.groups {
		for _, id := range group {
			t.of[id] = append(t.of[id], int32(i))
		}
	}
	dropHubs(t.of)
	return t
}

func dropHubs(lists [][]int32) {
	count, total := 0, 0
	for _, list := range lists {
		count, total = count+min(1, len(list)), total+len(list)
	}
	for i, list := range lists {
		if len(list)*count > hubRatio*total {
			lists[i] = nil
		}
	}
}

// ends returns the parts from the far end of a breadth-first walk back to its
// start. A walk that takes its starts in that order begins at a rim of the circuit.
func (t *ties) ends(starts []int32) []int32 {
	tour := t.spread(starts)
	slices.Reverse(tour)
	return tour
}

// spread goes breadth first (Cuthill and McKee, 1969), which suits long strips.
func (t *ties) spread(starts []int32) []int32 {
	tour := make([]int32, 0, len(t.of))
	seen, used := make([]bool, len(t.of)), make([]bool, len(t.groups))
	visit := func(ids ...int32) {
		for _, id := range ids {
			if !seen[id] {
				seen[id], tour = true, append(tour, id)
			}
		}
	}
	next := 0
	for _, start := range starts {
		for visit(start); next < len(tour); next++ {
			found := len(tour)
			for _, group := range t.of[tour[next]] {
				if !used[group] {
					used[group] = true
					visit(t.groups[group]...)
				}
			}
			slices.SortStableFunc(tour[found:], func(a, b int32) int { return len(t.of[a]) - len(t.of[b]) })
		}
	}
	return tour
}

// crawl always completes the group that lacks the fewest parts, and of those
// the latest touched, so that few gates are half read at a time. It snakes
// through a square grid, and follows a tree down.
func (t *ties) crawl(starts []int32) []int32 {
	const buckets = 32
	var lacking [buckets][]int32 // groups, by how many parts they lacked when touched
	tour := make([]int32, 0, len(t.of))
	seen, placed := make([]bool, len(t.of)), make([]int, len(t.groups))
	visit := func(ids ...int32) {
		for _, id := range ids {
			if seen[id] {
				continue
			}
			seen[id], tour = true, append(tour, id)
			for _, group := range t.of[id] {
				placed[group]++
				bucket := min(len(t.groups[group])-placed[group], buckets-1)
				lacking[bucket] = append(lacking[bucket], group)
			}
		}
	}
	used := make([]bool, len(t.groups))
	for _, start := range starts {
		visit(start)
		for bucket := 1; bucket < buckets; bucket++ {
			if last := len(lacking[bucket]) - 1; last >= 0 {
				group := lacking[bucket][last]
				lacking[bucket], bucket = lacking[bucket][:last], 0
				if !used[group] {
					used[group] = true
					visit(t.groups[group]...)
				}
			}
		}
	}
	return tour
}
