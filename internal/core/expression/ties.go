package expression

import (
	"iter"
	"slices"
)

// ties says which gates should be read close together: a gate with its inputs,
// and the two blocks of a link. It leaves out what is tied to nearly
// everything, since that would make all gates look like neighbours.
type ties struct {
	groups [][]int32
	of     [][]int32 // the groups of each gate
}

// hubRatio is how many times the mean size makes a group or a gate a hub.
const hubRatio = 4

func (c *circuit) ties() *ties {
	t := &ties{of: make([][]int32, len(c.gates))}
	for id, g := range c.gates {
		if g.kind == network {
			t.groups = g.net.appendLinks(t.groups, g.inputs)
		} else if g.kind != component && int32(id) != c.root() {
			t.groups = append(t.groups, sortedSet(append(slices.Clone(g.inputs), int32(id))))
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

func (g *graph) appendLinks(links [][]int32, inputs []int32) [][]int32 {
	for from := int32(firstBlock); int(from) < len(g.out); from++ {
		for _, to := range g.out[from] {
			if to != sink && (from < to || !g.has(to, from)) {
				links = append(links, []int32{inputs[from-firstBlock], inputs[to-firstBlock]})
			}
		}
	}
	return links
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

// tours yields lists of all the gates in which tied ones lie close together.
func (t *ties) tours() iter.Seq[[]int32] {
	return func(yield func([]int32) bool) {
		// A tour ends far from where it began, so the next one starts at a rim.
		tour := t.spread(identity(len(t.of)))
		for range 2 {
			starts := slices.Clone(tour)
			slices.Reverse(starts)
			if tour = t.spread(starts); !yield(tour) || !yield(t.crawl(starts)) {
				return
			}
		}
	}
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

// crawl always completes the group that lacks the fewest gates, and of those
// the latest touched. It snakes through a square grid, and follows a tree down.
func (t *ties) crawl(starts []int32) []int32 {
	const buckets = 32
	var lacking [buckets][]int32 // groups, by how many gates they lacked when touched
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
