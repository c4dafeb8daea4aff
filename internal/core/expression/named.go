package expression

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/consec/consec/internal/base/errs"
)

// A named part is a gate of its own, with the part as its one input. So two
// names are two blocks of a network even if their parts are equal, and the
// spelling can put the name wherever that gate is used.

// A label says that a gate is spelt by a name, or as the dual of that name.
type label struct {
	name string
	flip bool
}

type definition struct {
	Definition
	// inValue says that it came with a Node, so that a component cannot stand for it.
	inValue bool
	// gate holds that of the part and that of its dual, once built is set for them.
	gate  [2]int32
	built [2]bool
	open  bool
}

func (d *definition) node() *Node { return &Node{name: d.Name, at: d.at} }

func errTooDeep() error {
	return errs.Limitf("parts lie within parts more than %d deep, counting through their names: "+
		"join parts of one kind in one group", MaxDepth)
}

func (b *builder) declare(definitions []Definition) error {
	for _, given := range definitions {
		d := &definition{Definition: given}
		if err := b.checkName(d.node(), "a part"); err != nil {
			return err
		}
		if earlier := b.definitions[d.Name]; earlier != nil {
			line, _ := position(b.text, int(earlier.at))
			return b.errorf(d.node(), "%q already names a part, in line %d: give this one another name",
				errs.Excerpt(d.Name), line)
		}
		b.definitions[d.Name] = d
	}
	return nil
}

// addDefined returns the gate of a named part that is used at a node.
func (b *builder) addDefined(d *definition, use *Node, flip bool) (int32, error) {
	side := 0
	if flip {
		side = 1
		// The definition is spelt from the gate that is not turned.
		if _, err := b.addDefined(d, use, false); err != nil {
			return 0, err
		}
	}
	switch {
	case d.built[side]:
		return d.gate[side], nil
	case d.open:
		circle := append(b.open[slices.Index(b.open, d.Name):], d.Name)
		return 0, b.errorf(use, "the part %q is inside itself (%s): break the circle", errs.Excerpt(d.Name), Chain(circle))
	case len(b.open) > MaxDepth:
		return 0, errTooDeep()
	}
	d.open, b.open = true, append(b.open, d.Name)
	part, err := b.add(&d.Part, flip, 0)
	d.open, b.open = false, b.open[:len(b.open)-1]
	if err != nil {
		return 0, err
	}
	d.gate[side], d.built[side] = b.append(gate{kind: namedPart, need: 1, inputs: []int32{part}}), true
	b.labels[d.gate[side]] = label{d.Name, flip}
	return d.gate[side], nil
}

// Chain spells names of which each uses the next. It leaves out the middle of a long list.
func Chain(names []string) string {
	const ends = 4
	if len(names) > 2*ends+1 {
		names = slices.Concat(names[:ends], []string{"..."}, names[len(names)-ends:])
	}
	short := make([]string, len(names))
	for i, name := range names {
		short[i] = errs.Excerpt(name)
	}
	return strings.Join(short, " > ")
}

// addNamedValue returns the gate of a Node that brings its own definition.
func (b *builder) addNamedValue(node *Node, flip bool) (int32, error) {
	if err := b.checkName(node, "a part"); err != nil {
		return 0, err
	}
	d := b.definitions[node.name]
	if d == nil {
		d = &definition{Definition: Definition{Name: node.name, Part: node.parts[0]}, inValue: true}
		b.definitions[node.name] = d
		return b.addDefined(d, node, flip)
	}
	id, err := b.addDefined(d, node, flip)
	if err != nil {
		return 0, err
	}
	part, err := b.add(&node.parts[0], flip, 0)
	if err == nil && part != b.all[id].inputs[0] {
		err = b.errorf(node, "two different parts are named %q: give each its own name", errs.Excerpt(node.name))
	}
	return id, err
}

// listDefinitions settles which gates are spelt before the system, and in which order.
func (b *builder) listDefinitions(given []Definition) error {
	for _, written := range given {
		d := b.definitions[written.Name]
		if !d.built[0] {
			return b.errUnused(d)
		}
		b.defined = append(b.defined, d.gate[0])
	}
	if b.shared == nil {
		return nil
	}
	if b.tooLongToSpell() {
		b.labelShared()
	}
	b.defined = slices.Sorted(maps.Keys(b.labels))
	for _, id := range b.defined {
		if _, clash := b.components[b.labels[id].name]; clash {
			return errs.Inputf("%q names both a part and a component: give each its own name", errs.Excerpt(b.labels[id].name))
		}
	}
	return nil
}

// errUnused refuses a part that the system lacks. Most likely its name is mistyped where it was meant, and became a component.
func (b *builder) errUnused(d *definition) error {
	const mostCompared = 10_000
	nearest := errs.Nearest(d.Name, b.names[:min(len(b.names), mostCompared)]...)
	return b.errorf(d.node(), "the system does not use the part %q: use it or remove it, "+
		"and check that no component, such as %q, is its name mistyped", errs.Excerpt(d.Name), errs.Excerpt(nearest))
}

// tooLongToSpell reports whether the spelling would pass the limits of Parse, with shared parts written out at each use.
func (g *gates) tooLongToSpell() bool {
	parts, nesting, total := make([]int, len(g.all)), make([]int, len(g.all)), 0
	for id, gate := range g.all {
		parts[id] = 1
		for _, input := range gate.mentions() {
			parts[id], nesting[id] = parts[id]+parts[input], max(nesting[id], 1+nesting[input])
		}
		if checkSize(nesting[id], total+parts[id]) != nil {
			return true
		}
		if gate.kind == namedPart {
			total, parts[id], nesting[id] = total+parts[id], 1, 0
		}
	}
	return false
}

// mentions lists the inputs as often as the spelling has them.
func (g *gate) mentions() []int32 {
	if g.net != nil {
		return g.net.mentions(g.inputs)
	}
	return g.inputs
}

// labelShared names every group that is used more than once: part1, part2, and so on.
func (b *builder) labelShared() {
	uses := make([]int, len(b.all))
	for _, g := range b.all {
		if g.kind != paths && g.kind != cuts { // whose sets are always written out
			for _, input := range g.mentions() {
				uses[input]++
			}
		}
	}
	number := 0
	for id, g := range b.all {
		for g.kind != component && uses[id] > 1 && b.labels[int32(id)].name == "" {
			number++
			name := "part" + strconv.Itoa(number)
			if _, taken := b.components[name]; !taken && b.definitions[name] == nil {
				b.labels[int32(id)] = label{name: name}
			}
		}
	}
}

// numberComponents puts the components in the order in which the spelling
// first has them, or in numeric order if every name is a whole number.
func (b *builder) numberComponents() {
	if !slices.ContainsFunc(b.names, func(name string) bool { return strings.TrimLeft(name, "0123456789") != "" }) {
		slices.SortFunc(b.names, func(first, second string) int {
			x, y := strings.TrimLeft(first, "0"), strings.TrimLeft(second, "0")
			return cmp.Or(len(x)-len(y), strings.Compare(x, y), len(first)-len(second))
		})
	} else if len(b.defined) > 0 {
		b.names = b.namesAsSpelt()
	} else {
		return
	}
	for i, name := range b.names {
		b.all[b.components[name]].component = int32(i)
	}
}

func (g *gates) namesAsSpelt() (names []string) {
	seen := make([]bool, len(g.all))
	var visit func(id int32)
	visit = func(id int32) {
		if g.all[id].kind == component && !seen[id] {
			names = append(names, g.names[g.all[id].component])
		}
		if seen[id] {
			return
		}
		seen[id] = true
		for _, input := range g.all[id].inputs {
			if _, named := g.labels[input]; !named {
				visit(input)
			}
		}
	}
	for _, id := range g.defined {
		visit(id)
	}
	if _, named := g.labels[g.root]; !named {
		visit(g.root)
	}
	return names
}
