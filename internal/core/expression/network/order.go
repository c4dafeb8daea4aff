package network

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"
)

// The order of the blocks comes from the shape of the network, not from how it
// was typed. Four blocks far from each other serve as corners. In a mesh
//
//	A . . B      distance from A:  0 1 2 3      less that from B:  -3 -1 1 3
//	. . . .                        1 2 3 4                         -3 -1 1 3
//	D . . C                        2 3 4 5                         -3 -1 1 3
//
// so sorting by one distance sweeps it by diagonals, and sorting by a difference
// sweeps it by columns. Irregular networks do better by growing the removed part greedily.

// Order returns the order of the blocks that promises the fewest states.
func (g *Graph) Order(ctx context.Context) ([]int32, error) {
	var order []int32
	places := slices.Repeat([]int32{-1}, len(g.near))
	for block := range g.near {
		if places[block] < 0 {
			blocks, piece := g.near.pieceOf(int32(block), places)
			for _, place := range piece.bestOrder(ctx) {
				order = append(order, blocks[place])
			}
		}
	}
	return order, ctx.Err()
}

// A shape lists the neighbours of each block.
type shape [][]int32

// pieceOf returns the blocks that links tie to one, and their shape. It gives each its place among them.
func (s shape) pieceOf(start int32, places []int32) (blocks []int32, piece shape) {
	blocks, places[start] = []int32{start}, 0
	for i := 0; i < len(blocks); i++ {
		for _, other := range s[blocks[i]] {
			if places[other] < 0 {
				blocks, places[other] = append(blocks, other), 0
			}
		}
	}
	slices.Sort(blocks)
	for place, block := range blocks {
		places[block] = int32(place)
	}
	piece = make(shape, len(blocks))
	for place, block := range blocks {
		for _, other := range s[block] {
			piece[place] = append(piece[place], places[other])
		}
	}
	return blocks, piece
}

func (s shape) bestOrder(ctx context.Context) (best []int32) {
	const fewStates = 16 // in a layer, on average: no order is worth looking for
	least := math.Inf(1)
	for order := range s.orders() {
		if cost := s.cost(order, least); best == nil || cost < least {
			best, least = order, cost
		}
		if least < math.Log2(float64(fewStates*len(s))) || ctx.Err() != nil {
			break
		}
	}
	return best
}

// orders proposes orders of a connected shape.
func (s shape) orders() iter.Seq[[]int32] {
	return func(yield func([]int32) bool) {
		if !yield(s.sorted(cmp.Compare)) {
			return
		}
		corners := s.corners()
		for _, from := range corners {
			start := int32(slices.Index(from, 0))
			if !yield(s.grown(start, true)) || !yield(s.grown(start, false)) {
				return
			}
		}
		for i, from := range corners {
			for j, to := range corners {
				byDistance := func(a, b int32) int { return cmp.Or(int(from[a]-from[b]), int(to[a]-to[b])) }
				byDifference := func(a, b int32) int { return cmp.Or(int(from[a]-to[a]-from[b]+to[b]), byDistance(a, b)) }
				beside := i/2 != j/2 // an opposite corner would tell nothing more
				if beside && (!yield(s.sorted(byDistance)) || !yield(s.sorted(byDifference))) {
					return
				}
			}
		}
	}
}

func (s shape) sorted(compare func(a, b int32) int) []int32 {
	order := make([]int32, len(s))
	for block := range order {
		order[block] = int32(block)
	}
	slices.SortFunc(order, func(a, b int32) int { return cmp.Or(compare(a, b), cmp.Compare(a, b)) })
	return order
}

// corners returns the distances from two blocks that are far apart, and from two that are far apart across them.
func (s shape) corners() [4][]int32 {
	opposite := func(distances []int32) []int32 { return s.distances(s.farthest(distances)) }
	a := opposite(opposite(s.distances(0)))
	c := opposite(a)
	fromBoth := make([]int32, len(s))
	for block := range s {
		fromBoth[block] = min(a[block], c[block])
	}
	// The blocks farthest from both lie across the middle. Those farthest from one of them are near the other corners.
	middle := slices.Max(fromBoth)
	across := opposite(fromBoth)
	for block := range s {
		if fromBoth[block] < middle {
			across[block] = 0
		}
	}
	b := opposite(opposite(across))
	return [4][]int32{a, c, b, opposite(b)}
}

// farthest returns the block with the greatest distance, and of those the one with the fewest neighbours.
func (s shape) farthest(distances []int32) (far int32) {
	for block := range s {
		if cmp.Or(int(distances[block]-distances[far]), len(s[far])-len(s[block])) > 0 {
			far = int32(block)
		}
	}
	return far
}

// distances counts the links from a block to each other.
func (s shape) distances(from int32) []int32 {
	distances := slices.Repeat([]int32{-1}, len(s))
	distances[from] = 0
	for queue := []int32{from}; len(queue) > 0; queue = queue[1:] {
		for _, other := range s[queue[0]] {
			if distances[other] < 0 {
				distances[other], queue = distances[queue[0]]+1, append(queue, other)
			}
		}
	}
	return distances
}

// grown always takes the block of the frontier that adds the fewest others to it, and of those the latest or the earliest.
func (s shape) grown(start int32, latest bool) []int32 {
	const most = 31
	var waiting [most + 1][]int32 // blocks of the frontier, by how many untouched neighbours they had
	untouched, touched, taken := make([]int, len(s)), make([]bool, len(s)), make([]bool, len(s))
	for block := range s {
		untouched[block] = len(s[block])
	}
	offer := func(block int32) {
		if count := min(untouched[block], most); touched[block] && !taken[block] {
			waiting[count] = append(waiting[count], block)
		}
	}
	touch := func(block int32) {
		touched[block] = true
		for _, other := range s[block] {
			untouched[other]--
			offer(other)
		}
		offer(block)
	}
	order := make([]int32, 0, len(s))
	for touch(start); len(order) < len(s); {
		list := &waiting[slices.IndexFunc(waiting[:], func(list []int32) bool { return len(list) > 0 })]
		block := pop(list, latest)
		if taken[block] {
			continue
		}
		taken[block], order = true, append(order, block)
		for _, other := range s[block] {
			if !touched[other] {
				touch(other)
			}
		}
	}
	return order
}

func pop(list *[]int32, last bool) (block int32) {
	if end := len(*list) - 1; last {
		block, *list = (*list)[end], (*list)[:end]
	} else {
		block, *list = (*list)[0], (*list)[1:]
	}
	return block
}
