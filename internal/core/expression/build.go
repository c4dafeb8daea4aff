package expression

import (
	"cmp"
	"encoding/binary"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/core/structure"
)

// A gate is a checked part. It comes after its inputs, and equal parts are one gate.
type gate struct {
	kind      kind
	component int32
	// need is how many inputs must work, unless net is set.
	need   int
	inputs []int32
	net    *graph
}

type builder struct {
	text  string
	gates []gate
	names []string
	// named and groups find the gate of a part that has been seen before.
	named, groups map[string]int32
	parts         int
}

// Build checks a tree and returns its system.
func Build(root Node) (structure.Structure, error) { return build(root, "") }

func build(root Node, text string) (structure.Structure, error) {
	if bare, _ := withoutDuals(root, false); bare.kind == component {
		root = Node{kind: series, parts: []Node{bare}}
	}
	b := builder{text: text, named: map[string]int32{}, groups: map[string]int32{}}
	if _, err := b.add(root, false, 0); err != nil {
		return nil, err
	}
	b.sortNumbers()
	return system{circuit: newCircuit(b.gates, b.names)}, nil
}

func checkSize(depth, parts int) error {
	if depth > MaxNesting {
		return errs.Limitf("the expression is nested more than %d deep: series and parallel take any number of parts, so write series(a, b, c) for series(a, series(b, c))", MaxNesting)
	}
	if parts > MaxParts {
		return errs.Limitf("the expression has more than %d names and groups, counting repeats: use a network or a named family in place of a long list", MaxParts)
	}
	return nil
}

func withoutDuals(node Node, flip bool) (Node, bool) {
	for node.kind == dual && len(node.parts) == 1 {
		node, flip = node.parts[0], !flip
	}
	return node, flip
}

func (b *builder) errorf(node Node, format string, args ...any) error {
	return errorAt(b.text, int(node.at), format, args...)
}

// add returns the gate of a node, or of its dual if flip is set.
func (b *builder) add(node Node, flip bool, depth int) (int32, error) {
	b.parts++
	if err := checkSize(depth, b.parts); err != nil {
		return 0, err
	}
	node, flip = withoutDuals(node, flip)
	switch count := len(node.parts); {
	case node.kind == component:
		return b.addComponent(node)
	case node.kind == dual:
		return 0, b.errorf(node, "dual takes one part, not %d: join them with series(...) or parallel(...)", count)
	case count == 0:
		return 0, b.errorf(node, "a group or set of the system is empty: give it at least one part")
	case node.kind == atLeast && (node.need < 1 || node.need > count):
		return 0, b.errorf(node, "atleast asks for %d of its %d parts: ask for 1 to %d", node.need, count, count)
	case node.kind == network:
		return b.addNetwork(node, flip, depth)
	}
	g := gate{kind: node.kind.dualIf(flip), need: needOf(node), inputs: make([]int32, len(node.parts))}
	g.need = g.needIf(flip)
	for i, part := range node.parts {
		var err error
		if g.inputs[i], err = b.add(part, flip, depth+1); err != nil {
			return 0, err
		}
	}
	return b.intern(g), nil
}

func needOf(node Node) int {
	switch node.kind {
	case series, cuts:
		return len(node.parts)
	case atLeast:
		return node.need
	}
	return 1
}

func (b *builder) addComponent(node Node) (int32, error) {
	if id, known := b.named[node.name]; known {
		return id, nil
	}
	if strings.TrimSpace(node.name) == "" {
		return 0, b.errorf(node, "a component has an empty name: give it one")
	}
	if !utf8.ValidString(node.name) || strings.ContainsFunc(node.name, func(r rune) bool { return r == '"' || unicode.IsControl(r) }) {
		return 0, b.errorf(node, "the name %q holds a quotation mark, a control character or invalid UTF-8: remove it", errs.Excerpt(node.name))
	}
	if len(b.names) == MaxComponents {
		return 0, errs.Limitf("the expression has more than %d components: only the named families may be longer", MaxComponents)
	}
	id := int32(len(b.gates))
	b.gates = append(b.gates, gate{component: int32(len(b.names))})
	b.names, b.named[node.name] = append(b.names, node.name), id
	return id, nil
}

func (b *builder) addNetwork(node Node, flip bool, depth int) (int32, error) {
	g := gate{kind: network, net: &graph{dual: flip}}
	vertexOf, ends := map[int32]int32{}, endsOf(node)
	for _, part := range node.parts {
		bare, _ := withoutDuals(part, false)
		vertex := int32(slices.Index(ends[:], bare.name))
		if vertex < 0 {
			input, err := b.add(part, flip, depth+1)
			if err != nil {
				return 0, err
			}
			if vertex = vertexOf[input]; vertex < firstBlock {
				vertex = firstBlock + int32(len(g.inputs))
				vertexOf[input], g.inputs = vertex, append(g.inputs, input)
			}
		} else {
			b.parts++
		}
		g.net.written = append(g.net.written, stop{part.joint, vertex})
	}
	g.net.connect(len(g.inputs))
	if g.net.has(source, sink) {
		return 0, b.errorf(node, "the network joins s straight to t, so it can never fail: put a block between them")
	}
	if !g.net.joined(func(int32) bool { return true }) {
		return 0, b.errorf(node, "the network has no way from s to t, even when every block works: join them by links, as in network(s-a-b-t), and check the direction of each >")
	}
	return b.intern(g), nil
}

// endsOf returns the names of the source and the sink. A capital stands for
// an end only where the small letter is absent, so that blocks may be A to Z.
func endsOf(net Node) [firstBlock]string {
	ends := [...]string{source: SourceName, sink: SinkName}
	for i, end := range ends {
		if !slices.ContainsFunc(net.parts, func(part Node) bool {
			bare, _ := withoutDuals(part, false)
			return bare.name == end
		}) {
			ends[i] = strings.ToUpper(end)
		}
	}
	return ends
}

func (b *builder) intern(g gate) int32 {
	key := binary.AppendUvarint([]byte{byte(g.kind)}, uint64(g.need))
	key = binary.AppendUvarint(key, uint64(len(g.inputs)))
	for _, input := range g.inputs {
		key = binary.AppendUvarint(key, uint64(input))
	}
	if g.net != nil {
		key = g.net.appendKey(key)
	}
	id, known := b.groups[string(key)]
	if !known {
		id = int32(len(b.gates))
		b.gates, b.groups[string(key)] = append(b.gates, g), id
	}
	return id
}

// sortNumbers puts the components in numeric order if every name is a whole number.
func (b *builder) sortNumbers() {
	if slices.ContainsFunc(b.names, func(name string) bool { return strings.TrimLeft(name, "0123456789") != "" }) {
		return
	}
	slices.SortFunc(b.names, func(first, second string) int {
		x, y := strings.TrimLeft(first, "0"), strings.TrimLeft(second, "0")
		return cmp.Or(len(x)-len(y), strings.Compare(x, y), len(first)-len(second))
	})
	for i, name := range b.names {
		b.gates[b.named[name]].component = int32(i)
	}
}
