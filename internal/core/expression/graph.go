package expression

import (
	"encoding/binary"
	"slices"
	"strconv"
	"sync"
)

// The vertices of a network are its two ends and then the inputs of its gate.
const (
	source = iota
	sink
	firstBlock
)

// A stop is one mention of a vertex in a network.
type stop struct {
	joint  joint
	vertex int32
}

// A graph holds the links of a network.
type graph struct {
	// dual says that the gate fails when failed blocks join the ends.
	dual    bool
	written []stop
	// out and in list the neighbours of each vertex in order. No link enters the source or leaves the sink.
	out, in  [][]int32
	searches sync.Pool
}

type search struct {
	seen  []bool
	stack []int32
}

// connect derives the neighbours from what was written.
func (g *graph) connect(blocks int) {
	vertices := firstBlock + blocks
	g.out, g.in = make([][]int32, vertices), make([][]int32, vertices)
	link := func(from, to int32) {
		if from != to && from != sink && to != source {
			g.out[from], g.in[to] = append(g.out[from], to), append(g.in[to], from)
		}
	}
	for i, here := range g.written {
		if here.joint == twoWay || here.joint == forward {
			link(g.written[i-1].vertex, here.vertex)
		}
		if here.joint == twoWay || here.joint == backward {
			link(here.vertex, g.written[i-1].vertex)
		}
	}
	for v := range vertices {
		g.out[v], g.in[v] = sortedSet(g.out[v]), sortedSet(g.in[v])
	}
	g.searches.New = func() any { return &search{seen: make([]bool, vertices)} }
}

func sortedSet[T int32 | arc](values []T) []T {
	slices.Sort(values)
	return slices.Compact(values)
}

func (g *graph) has(from, to int32) bool {
	_, found := slices.BinarySearch(g.out[from], to)
	return found
}

// joined reports whether open blocks lead from the source to the sink. It asks about each at most once.
func (g *graph) joined(open func(block int32) bool) bool {
	s := g.searches.Get().(*search)
	defer g.searches.Put(s)
	clear(s.seen)
	for s.stack = append(s.stack[:0], source); len(s.stack) > 0; {
		from := s.stack[len(s.stack)-1]
		s.stack = s.stack[:len(s.stack)-1]
		for _, to := range g.out[from] {
			if to == sink {
				return true
			}
			if !s.seen[to] && open(to-firstBlock) {
				s.stack = append(s.stack, to)
			}
			s.seen[to] = true
		}
	}
	return false
}

// appendKey adds what tells this network from others on the same blocks.
func (g *graph) appendKey(key []byte) []byte {
	key = strconv.AppendBool(key, g.dual)
	for _, here := range g.written {
		key = binary.AppendUvarint(append(key, byte(here.joint)), uint64(here.vertex))
	}
	return key
}
