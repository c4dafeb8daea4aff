package expression

import (
	"slices"
	"strings"
	"unicode"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/core/structure"
)

// The name of a system holds dashes, commas and brackets, which mean other things
// in an expression. But only it has a colon. So wherever a part begins, the text
// up to the next colon is tried as a name. In
//
//	network(s-a-2-out-of-3:G(x, y, z)-t)
//
// "s-a-2-out-of-3:G" and "a-2-out-of-3:G" are no systems, so s and a are blocks, and the third try succeeds.

// A SystemParser reads a named system, such as consecutive-2-out-of-4:F.
type SystemParser func(name string) (structure.Structure, error)

type systemFinder struct {
	parse SystemParser
	// colon is the offset of the next colon, or the length of the text.
	colon int
	// tried holds the system of each name so far, or its error.
	tried map[string]found
	// failure is why the text from failedAt to colon is not a system.
	failure  error
	failedAt int
}

type found struct {
	system structure.Structure
	err    error
}

// at returns the system whose name begins at an offset, and the length of that name, or nil.
func (f *systemFinder) at(text string, at int) (structure.Structure, int) {
	const longest, remembered = 300, 1000
	if f.colon < at {
		before, _, _ := strings.Cut(text[at:], ":")
		f.colon, f.failure = at+len(before), nil
	}
	if f.colon == len(text) || f.colon-at > longest || !mayBeSystem(text[at:f.colon]) {
		return nil, 0
	}
	letter := strings.TrimLeft(text[f.colon+1:], " \t")
	name := text[at : len(text)-len(strings.TrimLeftFunc(letter, inName))]
	result, known := f.tried[name]
	if !known {
		if f.tried == nil || len(f.tried) > remembered {
			f.tried = map[string]found{}
		}
		result.system, result.err = f.parse(name)
		f.tried[name] = result
	}
	f.failure, f.failedAt = result.err, at
	if result.err != nil {
		return nil, 0
	}
	return result.system, len(name)
}

// mayBeSystem rules out most other text quickly: a name has "out" in it, its brackets close, and its commas follow digits.
func mayBeSystem(text string) bool {
	open, previous := false, ' '
	for _, r := range text {
		switch {
		case strings.ContainsRune(`"#;=<>`, r), r == '(' && open, r == ')' && !open:
			return false
		case r == ',' && !unicode.IsDigit(previous) && !open:
			return false
		case r == '(' || r == ')':
			open = !open
		}
		if !unicode.IsSpace(r) {
			previous = r
		}
	}
	return !open && strings.Index(strings.ToLower(text), "out") > 0
}

// blame replaces an error inside what looks like the name of a system by what is wrong with that name.
func (p *parser) blame(err error) error {
	f := &p.systems
	if f.failure == nil || !errs.IsInput(err) || p.at < f.failedAt || p.at > f.colon {
		return err
	}
	return errorAt(p.text, f.failedAt, "%v", f.failure)
}

// namedSystem reads a system, whose name of so many bytes comes next, with its parts.
func (p *parser) namedSystem(system structure.Structure, length int) (Node, error) {
	node := Node{kind: namedSystem, system: system, at: int32(p.at)}
	if word := lastWord(p.text[:p.at]); isSystemWord(word) {
		return node, p.errorf("%q stands before %s, but together they name no system: "+
			"check the name and its numbers, or put %[1]q in double quotes if it is a component", errs.Excerpt(word), system)
	}
	p.advance(length)
	if !p.accept("(") {
		return node, p.errorf("as a part, %s needs its own parts in brackets, as in %[1]s(a1..a%d), but found %s",
			system, system.Size(), p.found())
	}
	err := p.arguments(&node)
	return node, err
}

// lastWord returns the word at the end of a text, before any dashes and blanks.
func lastWord(text string) string {
	text = strings.TrimRightFunc(text, func(r rune) bool { return r == ' ' || unicode.Is(unicode.Pd, r) })
	return text[len(strings.TrimRightFunc(text, inName)):]
}

// isSystemWord reports whether a word belongs in the name of a system, even if its end is mistyped.
func isSystemWord(word string) bool {
	word = strings.ToLower(word)
	begins := func(start string) bool { return strings.HasPrefix(word, start) }
	return slices.Contains([]string{"of", "or", "and", "within", "linear", "connected"}, word) ||
		slices.ContainsFunc([]string{"consec", "circula"}, begins)
}

// SystemName returns a text without its comments if it is no expression, and so may be the name of a system.
func SystemName(text string) (name string, ok bool) {
	var kept strings.Builder
	lines := strings.FieldsFuncSeq(strings.TrimPrefix(text, byteOrderMark), func(r rune) bool { return r == '\n' || r == '\r' })
	for line := range lines {
		line, _, _ = strings.Cut(line, "#")
		if strings.ContainsAny(line, `=;"`) {
			return "", false
		}
		kept.WriteString(line + " ")
	}
	name = strings.TrimSpace(kept.String())
	for rest := name; ; {
		before, after, bracket := strings.Cut(rest, "(")
		if !bracket {
			return name, true
		}
		// In a name, a bracket holds the sides of a grid, as in connected-(2,3)-out-of-(10,100):F.
		if word := lastWord(before); word != "" && !isSystemWord(word) && !strings.HasSuffix(before, "-") {
			return "", false
		}
		rest = after
	}
}
