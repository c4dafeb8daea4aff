package decision

import (
	"context"
	"slices"

	"github.com/consec/consec/internal/core/minimal"
)

// MinimalSets lists minimal sets of components, from 0. Each is sorted; the shortest come first, then in order.
func (g *Graph) MinimalSets(ctx context.Context, request minimal.Request) ([][]int, error) {
	flat, err := g.flatten(ctx)
	if err != nil {
		return nil, err
	}
	works := request.Paths != g.Dual
	rooms := flat.rooms(works, request.MaxSize)
	families := make([]minimal.Family, len(flat.nodes))
	if works {
		families[Works] = minimal.OnlyEmptySet
	} else {
		families[Failed] = minimal.OnlyEmptySet
	}
	finder := minimal.NewFinder(ctx, request)
	for id := first; id < len(flat.nodes) && finder.Err == nil; id++ {
		if n := flat.nodes[id]; rooms[id] > 0 {
			with, without := n.memberArrows(works)
			families[id] = finder.Step(n.level, families[with], families[without], rooms[id])
		}
	}
	return finder.List(families[flat.root()], func(level int) int { return int(flat.Inputs[level]) })
}

// rooms returns how many more members a set can take at each node. It is negative where no set arrives.
func (m *Module) rooms(works bool, maxSize int32) []int32 {
	rooms := slices.Repeat([]int32{-1}, len(m.nodes))
	rooms[m.root()] = maxSize
	for id := m.root(); id >= first; id-- {
		with, without := m.nodes[id].memberArrows(works)
		rooms[with] = max(rooms[with], minimal.Less(rooms[id]))
		rooms[without] = max(rooms[without], rooms[id])
	}
	return rooms
}
