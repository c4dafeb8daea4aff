package expression

import (
	"slices"
	"strconv"
	"strings"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/core/structure"
)

// Parse reads an expression:
//
//	part  = name | series(part, ...) | parallel(part, ...) | atleast(k, part, ...)
//	      | paths(set, ...) | cuts(set, ...) | network(chain, ...) | dual(part)
//	set   = part part ...
//	chain = part link part link part ...
//	link  = "-" | ">" | "<"
//
// A name is made of letters, digits, "_" and ".", or stands in double quotes.
// Keywords take any letter case, and "#" begins a comment. A part that is
// written twice in a network is one block.
func Parse(text string) (structure.Structure, error) {
	if len(text) > MaxText {
		return nil, errs.Limitf("the expression is longer than the limit of %d MiB: use shorter names, or a named family", MaxText>>20)
	}
	p := parser{scanner: scanner{text: strings.TrimPrefix(text, byteOrderMark)}}
	p.advance(0)
	root, err := p.part()
	if err != nil {
		return nil, err
	}
	if p.peek() != endOfText {
		return nil, p.errorf("found %s after the end of the system: remove it, or join the parts with series(...) or parallel(...)", p.found())
	}
	return build(root, p.text)
}

type parser struct {
	scanner
	brackets, parts int
}

func (p *parser) errorf(format string, args ...any) error {
	return errorAt(p.text, p.at, format, args...)
}

func (p *parser) part() (Node, error) {
	p.parts++
	// A dual(...) around each level costs a bracket but is no level itself.
	if err := checkSize(p.brackets/2, p.parts); err != nil {
		return Node{}, err
	}
	node := Node{at: int32(p.at), name: p.word()}
	if p.peek() == '"' {
		return p.quoted(node)
	}
	if node.name == "" {
		return node, p.errorf("expected a component or a part such as series(a, b), but found %s", p.found())
	}
	if p.advance(len(node.name)); !p.accept("(") {
		return node, nil
	}
	index := slices.Index(keywords(), strings.ToLower(node.name))
	if index < 0 {
		return node, errorAt(p.text, int(node.at), "unknown keyword %q: did you mean %q? The keywords are %s",
			errs.Excerpt(node.name), errs.Nearest(node.name, keywords()...), strings.Join(keywords(), ", "))
	}
	node.kind, node.name = series+kind(index), ""
	p.brackets++
	err := p.arguments(&node)
	p.brackets--
	return node, err
}

func (p *parser) quoted(node Node) (Node, error) {
	rest := p.text[p.at+1:]
	end := strings.IndexAny(rest, "\"\n")
	if end < 0 || rest[end] != '"' {
		return node, p.errorf("this quotation mark is not closed: add another after the name")
	}
	node.name = rest[:end]
	p.advance(end + 2)
	return node, nil
}

// arguments reads what follows the opening bracket of a group.
func (p *parser) arguments(group *Node) error {
	argument := p.single
	switch group.kind {
	case atLeast:
		if err := p.need(group); err != nil {
			return err
		}
	case paths, cuts:
		argument = p.set
	case network:
		argument = p.chain
	}
	for {
		if err := argument(group); err != nil {
			return err
		}
		if !p.accept(",") {
			return p.close(group)
		}
	}
}

func (p *parser) close(group *Node) error {
	if p.accept(")") {
		return nil
	}
	if p.peek() == endOfText {
		line, column := position(p.text, int(group.at))
		return errorAt(p.text, len(strings.TrimRight(p.text, " \t\r\n")),
			`the %s( at line %d, column %d is not closed: add ")"`, group.kind, line, column)
	}
	remedy := `a name with spaces or signs goes in double quotes, as in "pump 1"`
	if ahead := p.scanner; ahead.joint() != newChain {
		remedy = `links belong in network(...), and a name with a hyphen goes in double quotes, as in "pump-1"`
	}
	return p.errorf(`expected "," or ")" in %s(...), but found %s; %s`, group.kind, p.found(), remedy)
}

func (p *parser) need(group *Node) (err error) {
	word := p.word()
	if group.need, err = strconv.Atoi(word); err != nil {
		return p.errorf("atleast begins with how many of its parts must work, as in atleast(2, a, b, c), but found %s", p.found())
	}
	if p.advance(len(word)); !p.accept(",") {
		return p.errorf(`expected "," and the parts, as in atleast(2, a, b, c), but found %s`, p.found())
	}
	return nil
}

func (p *parser) single(group *Node) error { return p.joined(group, newChain) }

func (p *parser) joined(group *Node, by joint) error {
	part, err := p.part()
	part.joint = by
	group.parts = append(group.parts, part)
	return err
}

func (p *parser) set(list *Node) error {
	set := Node{kind: series.dualIf(list.kind == cuts), at: int32(p.at)}
	for more := true; more; more = p.peek() == '"' || inName(p.peek()) {
		if err := p.single(&set); err != nil {
			return err
		}
	}
	list.parts = append(list.parts, set)
	return nil
}

func (p *parser) chain(net *Node) error {
	if err := p.single(net); err != nil {
		return err
	}
	link := p.joint()
	if link == newChain {
		return p.errorf(`expected a link, "-" or ">" as in network(s-a-b-t), but found %s`, p.found())
	}
	for ; link != newChain; link = p.joint() {
		if err := p.joined(net, link); err != nil {
			return err
		}
	}
	return nil
}
