package expression

import (
	"encoding/binary"
	"slices"

	"github.com/consec/consec/internal/core/diagram"
)

// A network is compiled by removing its blocks one at a time. A failed block
// just goes; a working one leaves a shortcut from each vertex that leads to it
// to each that it leads to. The state is the set of shortcuts between the
// vertices that remain, which serves one-way links as well as two-way ones.
// Shortcuts that can never help are dropped, so that more states coincide.

// An arc is a shortcut from one vertex to another.
type arc uint64

const arcBytes = 8

func newArc(from, to int32) arc      { return arc(from)<<32 | arc(to) }
func (a arc) ends() (from, to int32) { return int32(a >> 32), int32(uint32(a)) }

type frontier struct {
	*graph
	forest  *forest
	removed []bool
	// fed and drained mark the vertices that a link or, for the moment, a shortcut ties to the source and to the sink.
	fed, drained []uint8
	// feeds and drains count the remaining links of the source and of the sink.
	feeds, drains int

	// The states of the next layer, from diagram.First on.
	states []string
	index  map[string]int32
	bytes  int

	arcs     []arc
	from, to []int32
	key      []byte
}

const (
	byLink = 1 << iota
	byShortcut
)

// network returns the function of a network whose blocks have the given
// functions, removing the blocks in the given order.
func (f *forest) network(g *graph, blocks, order []int32) int32 {
	layers := newFrontier(f, g).explore(order)
	values := []int32{diagram.Failed, diagram.Works}
	if g.dual {
		slices.Reverse(values)
	}
	for i := len(order) - 1; i >= 0 && f.err == nil; i-- {
		before := append(make([]int32, 0, diagram.First+len(layers[i])), values[:diagram.First]...)
		for _, next := range layers[i] {
			work, fail := values[next.open], values[next.shut]
			if g.dual {
				work, fail = fail, work
			}
			before = append(before, f.choose(blocks[order[i]], work, fail))
		}
		values = before
	}
	return values[len(values)-1]
}

func newFrontier(f *forest, g *graph) *frontier {
	vertices := len(g.out)
	r := &frontier{
		graph: g, forest: f, removed: make([]bool, vertices), index: map[string]int32{},
		fed: make([]uint8, vertices), drained: make([]uint8, vertices),
		feeds: len(g.out[source]), drains: len(g.in[sink]),
	}
	for _, v := range g.out[source] {
		r.fed[v] = byLink
	}
	for _, v := range g.in[sink] {
		r.drained[v] = byLink
	}
	return r
}

// A fork holds the next states if a block lets a way through, and if it does not.
type fork struct{ open, shut int32 }

func (r *frontier) explore(order []int32) [][]fork {
	const forkBytes = 8
	layers, held := make([][]fork, len(order)), 0
	r.states = []string{""}
	for i, block := range order {
		v, current := firstBlock+block, r.states
		held += forkBytes * len(current)
		r.remove(v)
		from, to := r.remaining(r.in[v]), r.remaining(r.out[v])
		layers[i] = make([]fork, len(current))
		for j, state := range current {
			layers[i][j] = r.step(state, v, from, to)
			if r.forest.err != nil || j%256 == 0 && !r.forest.fits(held+2*r.bytes) {
				return nil
			}
		}
	}
	return layers
}

// remove begins the layer that follows a vertex.
func (r *frontier) remove(v int32) {
	r.removed[v] = true
	r.feeds -= int(r.fed[v])
	r.drains -= int(r.drained[v])
	r.states, r.index, r.bytes = nil, make(map[string]int32, len(r.states)), 0
}

func (r *frontier) remaining(vertices []int32) []int32 {
	return slices.DeleteFunc(slices.Clone(vertices), func(v int32) bool { return r.removed[v] })
}

// step removes v, which links join to from and to, from one state.
func (r *frontier) step(state string, v int32, from, to []int32) fork {
	r.arcs, r.from, r.to = r.arcs[:0], append(r.from[:0], from...), append(r.to[:0], to...)
	for ; state != ""; state = state[arcBytes:] {
		a := arc(binary.LittleEndian.Uint64([]byte(state[:arcBytes])))
		switch tail, head := a.ends(); v {
		case head:
			r.from = append(r.from, tail)
		case tail:
			r.to = append(r.to, head)
		default:
			r.arcs = append(r.arcs, a)
		}
	}
	shut := r.intern()
	fed, drained := slices.Contains(r.from, source), slices.Contains(r.to, sink)
	switch {
	case fed && drained:
		r.forest.spend(1)
		return fork{diagram.Works, shut}
	case fed:
		r.from = append(r.from[:0], source)
	case drained:
		r.to = append(r.to[:0], sink)
	}
	if r.bypass(); r.forest.err != nil {
		return fork{}
	}
	return fork{r.intern(), shut}
}

// bypass adds the shortcuts through an open block, and keeps those that can help.
func (r *frontier) bypass() {
	// A dozen arcs take about as long as one step of a large forest.
	arcs := len(r.arcs) + len(r.from)*len(r.to)
	if !r.forest.spend(1+(arcs+len(r.from)+len(r.to))/12) || arcs > 1024 && !r.forest.fits(4*arcBytes*arcs) {
		return
	}
	for _, from := range r.from {
		for _, to := range r.to {
			if from != to && !r.has(from, to) {
				r.arcs = append(r.arcs, newArc(from, to))
			}
		}
	}
	for _, a := range r.arcs {
		if from, to := a.ends(); from == source {
			r.fed[to] |= byShortcut
		} else if to == sink {
			r.drained[from] |= byShortcut
		}
	}
	r.arcs = sortedSet(slices.DeleteFunc(r.arcs, r.useless))
	for _, a := range r.arcs {
		from, to := a.ends()
		r.fed[to] &= byLink
		r.drained[from] &= byLink
	}
}

// useless reports whether a way along the arc could begin at its head or end at its tail instead.
func (r *frontier) useless(a arc) bool {
	from, to := a.ends()
	return from != source && r.fed[to] != 0 || to != sink && r.drained[from] != 0
}

// intern returns the number of the state that r.arcs spell.
func (r *frontier) intern() int32 {
	const stateBytes = 64
	feeds, drains := r.feeds > 0, r.drains > 0
	r.key = r.key[:0]
	for _, a := range r.arcs {
		from, to := a.ends()
		feeds, drains = feeds || from == source, drains || to == sink
		r.key = binary.LittleEndian.AppendUint64(r.key, uint64(a))
	}
	if !feeds || !drains {
		return diagram.Failed
	}
	id, known := r.index[string(r.key)]
	if !known {
		state := string(r.key)
		id = int32(diagram.First + len(r.states))
		r.states, r.index[state] = append(r.states, state), id
		r.bytes += stateBytes + len(state)
	}
	return id
}
