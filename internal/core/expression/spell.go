package expression

import (
	"fmt"
	"strings"
)

// String keeps the parts in the order given, and so the components too.
func (s system) String() string {
	w := speller{circuit: s.circuit}
	w.gate(s.root(), s.dual)
	return w.String()
}

type speller struct {
	*circuit
	strings.Builder
}

func (w *speller) gate(id int32, flip bool) {
	switch g := &w.gates[id]; {
	case g.kind == component:
		w.name(w.names[g.component])
	case g.kind != network:
		w.group(g, flip)
	case g.net.dual != flip:
		w.WriteString("dual(")
		w.network(g)
		w.WriteByte(')')
	default:
		w.network(g)
	}
}

func (w *speller) name(name string) {
	if strings.TrimLeftFunc(name, inName) != "" {
		name = `"` + name + `"`
	}
	w.WriteString(name)
}

func (w *speller) group(g *gate, flip bool) {
	w.WriteString(g.kind.dualIf(flip).String() + "(")
	if g.kind == atLeast {
		fmt.Fprintf(w, "%d, ", g.needIf(flip))
	}
	part := func(id int32) { w.gate(id, flip) }
	if g.kind == paths || g.kind == cuts {
		w.list(g.inputs, ", ", func(set int32) { w.list(w.gates[set].inputs, " ", part) })
	} else {
		w.list(g.inputs, ", ", part)
	}
	w.WriteByte(')')
}

func (w *speller) list(ids []int32, separator string, write func(id int32)) {
	for i, id := range ids {
		if i > 0 {
			w.WriteString(separator)
		}
		write(id)
	}
}

// network spells the blocks as they stand inside any dual(...) around it.
func (w *speller) network(g *gate) {
	w.WriteString("network(")
	for i, here := range g.net.written {
		if here.joint != newChain {
			w.WriteByte(byte(here.joint))
		} else if i > 0 {
			w.WriteString(", ")
		}
		switch here.vertex {
		case source:
			w.WriteString(SourceName)
		case sink:
			w.WriteString(SinkName)
		default:
			w.gate(g.inputs[here.vertex-firstBlock], g.net.dual)
		}
	}
	w.WriteByte(')')
}

// needIf returns how many inputs must work, in the dual if flip is set.
func (g *gate) needIf(flip bool) int {
	if flip {
		return len(g.inputs) + 1 - g.need
	}
	return g.need
}

func (s system) Meaning() string {
	g := &s.gates[s.root()]
	kind, count := g.kind.dualIf(s.dual), len(g.inputs)
	switch {
	case kind == network && g.net.dual != s.dual:
		return "fails when failed blocks join s to t"
	case kind == network:
		return "works when working blocks join s to t"
	case kind == paths && count == 1:
		return "works when all of its path set works"
	case kind == paths:
		return fmt.Sprintf("works when all of one of its %d path sets works", count)
	case kind == cuts && count == 1:
		return "fails when all of its cut set has failed"
	case kind == cuts:
		return fmt.Sprintf("fails when all of one of its %d cut sets has failed", count)
	case count == 1:
		return "works when its one part works"
	case kind == series:
		return fmt.Sprintf("works when each of its %d parts works", count)
	case g.needIf(s.dual) == 1:
		return fmt.Sprintf("works when any of its %d parts works", count)
	}
	return fmt.Sprintf("works when at least %d of its %d parts work", g.needIf(s.dual), count)
}
