package mef

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/core/expression"
)

// A fault tree says when things fail, and an expression when they work. So
//
//	or(tank, and(pump-a, pump-b))   becomes   series(tank, parallel(pump-a, pump-b))
//
// and "at least k of n occur" becomes "at least n-k+1 work". House events are
// constants and are worked out first: with h true, and(h, x) is x, and or(h, x) is true.

// A linker follows the uses of all gates, to find the undefined names, the circles and the top gates.
type linker struct {
	*model
	used, done, isOpen map[*definition]bool
	// open lists the gates that are being followed, the outermost first.
	open  []string
	depth int
}

// topGates returns the gates that no other uses.
func (m *model) topGates() (tops []*definition, err error) {
	l := linker{model: m, used: map[*definition]bool{}, done: map[*definition]bool{}, isOpen: map[*definition]bool{}}
	gates := slices.DeleteFunc(slices.Clone(m.events.all), func(d *definition) bool { return d.kind != gate })
	for _, d := range gates {
		if err := l.gate(d); err != nil {
			return nil, err
		}
	}
	return slices.DeleteFunc(gates, func(d *definition) bool { return l.used[d] }), nil
}

func (l *linker) gate(d *definition) error {
	if l.done[d] {
		return nil
	}
	l.isOpen[d], l.open = true, append(l.open, d.name)
	err := l.formula(d.children[0], d.scope)
	l.isOpen[d], l.open, l.done[d] = false, l.open[:len(l.open)-1], true
	return err
}

func errTooDeep(e *element, what string) error {
	return errs.Limitf("line %d: %s lie within each other more than %d deep", e.line, what, expression.MaxDepth)
}

func (l *linker) formula(e *element, in *scope) error {
	l.depth++
	defer func() { l.depth-- }()
	if l.depth > 2*expression.MaxDepth { // a gate and its formula are a level each
		return errTooDeep(e, "gates")
	}
	if !isEvent(e) {
		for _, child := range e.children {
			if err := l.formula(child, in); err != nil {
				return err
			}
		}
		return nil
	}
	d, err := l.event(e, in)
	switch {
	case err != nil || d.kind != gate:
		return err
	case l.isOpen[d]:
		circle := append(l.open[slices.Index(l.open, d.name):], d.name)
		return e.errorf("%v is inside itself, in the cycle %s: break it", d, expression.Chain(circle))
	}
	l.used[d] = true
	return l.gate(d)
}

// A TopError says that a file has several top gates, and none was chosen.
type TopError struct{ error }

func (e TopError) Unwrap() error { return e.error }

// topGate returns the gate of that name, or without one the only gate that no other uses.
func (m *model) topGate(name string) (*definition, error) {
	tops, err := m.topGates()
	switch {
	case err != nil:
		return nil, err
	case len(tops) == 0:
		return nil, errs.Inputf("there is no <define-gate>, and so no fault tree: put the gates and their data in one file")
	case name == "" && len(tops) > 1:
		return nil, TopError{errs.Inputf("there are %d top gates (%s): choose one", len(tops), listOf(tops))}
	case name == "":
		return tops[0], nil
	}
	if d := m.events.find(name, m.whole); d != nil && d.kind == gate {
		return d, nil
	}
	return nil, errs.Inputf("there is no gate %q%s", errs.Excerpt(name), m.events.nearest(name, gate))
}

// listOf spells the names of the first few definitions.
func listOf(definitions []*definition) string {
	const most = 8
	var names []string
	for _, d := range definitions[:min(len(definitions), most)] {
		names = append(names, errs.Excerpt(d.name))
	}
	if len(definitions) > most {
		names = append(names, fmt.Sprintf("and %d more", len(definitions)-most))
	}
	return strings.Join(names, ", ")
}

// A part is a formula with its constants worked out.
type part struct {
	// If it is constant, occurs is its value. Otherwise node works while it has not occurred.
	constant, occurs bool
	node             expression.Node
	// uses lists the gates and basic events that node names.
	uses []*definition
}

// A translator turns the formulas under one gate into parts.
type translator struct {
	*model
	gates map[*definition]part
	// met holds the basic events that are under it, whether they matter or not.
	met   map[*definition]bool
	depth int
}

func (t *translator) event(d *definition) (part, error) {
	name := part{node: expression.Component(d.name), uses: []*definition{d}}
	switch d.kind {
	case houseEvent:
		return houseValue(d)
	case basicEvent:
		if t.met[d] = true; d.group != nil {
			name.node = expression.Component(d.group.anyCause(d))
		}
		return name, nil
	}
	body, known := t.gates[d]
	if !known {
		var err error
		if body, err = t.formula(d.children[0], d.scope); err != nil {
			return part{}, err
		}
		t.gates[d] = body
	}
	if body.constant {
		return body, nil
	}
	return name, nil
}

func houseValue(d *definition) (part, error) {
	if len(d.children) == 0 {
		return part{constant: true}, nil
	}
	value := d.children[0]
	if value.tag != "constant" && value.tag != "bool" {
		return part{}, value.errorf(`%v holds %s: give it <constant value="true"/> or "false"`, d, value)
	}
	occurs, err := value.boolean()
	return part{constant: true, occurs: occurs}, err
}

func (t *translator) formula(e *element, in *scope) (part, error) {
	t.depth++
	defer func() { t.depth-- }()
	switch {
	case t.depth > 2*expression.MaxDepth:
		return part{}, errTooDeep(e, "gates")
	case e.tag == "constant":
		occurs, err := e.boolean()
		return part{constant: true, occurs: occurs}, err
	case isEvent(e):
		d, err := t.model.event(e, in)
		if err != nil {
			return part{}, err
		}
		return t.event(d)
	}
	parts := make([]part, len(e.children))
	for i, child := range e.children {
		var err error
		if parts[i], err = t.formula(child, in); err != nil {
			return part{}, err
		}
	}
	need, monotone, err := threshold(e)
	if err != nil {
		return part{}, err
	}
	if monotone {
		return atLeast(need, parts), nil
	}
	return negation(e, parts)
}

// threshold returns how many inputs of a connective must occur, unless more of them can also undo it.
func threshold(e *element) (need int, monotone bool, err error) {
	count := len(e.children)
	switch e.tag {
	case "and":
		return count, true, cmp.Or(e.check(), e.holds(1, many))
	case "or":
		return 1, true, cmp.Or(e.check(), e.holds(1, many))
	case "atleast":
		need, err = e.count("min", count)
		return need, true, cmp.Or(e.check("min"), e.holds(1, many), err)
	case "cardinality":
		need, err = e.count("min", count)
		most, errMost := e.count("max", many)
		return need, most >= count, cmp.Or(e.check("min", "max"), e.holds(1, many), err, errMost)
	case "not":
		return 0, false, cmp.Or(e.check(), e.holds(1, 1))
	case "imply":
		return 0, false, cmp.Or(e.check(), e.holds(2, 2))
	case "xor", "iff", "nand", "nor":
		return 0, false, cmp.Or(e.check(), e.holds(1, many))
	}
	return 0, false, e.errorf("%s is not supported in a gate: use <and>, <or> or <atleast> over events", e)
}

// count reads an attribute that is a whole number.
func (e *element) count(name string, most int) (int, error) {
	text, err := e.required(name)
	if err != nil {
		return 0, err
	}
	count, err := strconv.Atoi(text)
	if err != nil || count < 0 || count > most {
		return 0, e.errorf("%s has %s=%q: give a whole number from 0 to %d", e, name, errs.Excerpt(text), most)
	}
	return count, nil
}

// atLeast returns the part that occurs when so many of some do.
func atLeast(need int, parts []part) (whole part) {
	var nodes []expression.Node
	for _, p := range parts {
		if !p.constant {
			nodes, whole.uses = append(nodes, p.node), append(whole.uses, p.uses...)
		} else if p.occurs {
			need--
		}
	}
	switch {
	case need <= 0 || need > len(nodes):
		return part{constant: true, occurs: need <= 0}
	case len(nodes) == 1:
		whole.node = nodes[0]
	case need == 1:
		whole.node = expression.Series(nodes)
	case need == len(nodes):
		whole.node = expression.Parallel(nodes)
	default:
		whole.node = expression.AtLeast(len(nodes)-need+1, nodes)
	}
	return whole
}

// negation works out a connective that is not monotone, which it may be only over constants.
func negation(e *element, parts []part) (part, error) {
	occurring := 0
	for _, p := range parts {
		if !p.constant {
			return part{}, e.errorf("the tree is not coherent, because under %s a failure can mend the system; "+
				"only house events may stand there", e)
		}
		if p.occurs {
			occurring++
		}
	}
	whole, absent := part{constant: true}, len(parts)-occurring
	switch e.tag {
	case "not", "nor":
		whole.occurs = occurring == 0
	case "nand":
		whole.occurs = absent > 0
	case "xor":
		whole.occurs = occurring%2 == 1
	case "iff":
		whole.occurs = absent%2 == 0
	case "imply":
		whole.occurs = !parts[0].occurs || parts[1].occurs
	case "cardinality":
		least, _ := e.count("min", many) // threshold has checked both
		most, _ := e.count("max", many)
		whole.occurs = least <= occurring && occurring <= most
	}
	return whole, nil
}
