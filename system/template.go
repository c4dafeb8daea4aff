package system

import (
	"maps"
	"slices"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/core/expression"
)

// A Template is a named system in which one number is a letter, such as
// "consecutive-k-out-of-1000:F". It is the unknown of a design, or the
// open-ended line of a waiting time. In JSON it is the string of its spelling.
type Template struct{ name parsedName }

// ParseTemplate reads a named system with exactly one letter in place of a number.
func ParseTemplate(text string) (Template, error) {
	const example = "as in consecutive-k-out-of-1000:F or consecutive-3-out-of-n:F"
	text, named := expression.SystemName(text)
	if !named {
		return Template{}, errs.Inputf("an expression has no number to solve for; use a named family with a letter, %s",
			example)
	}
	name, err := parseName(text)
	switch {
	case err != nil:
		return Template{}, err
	case len(name.unknowns) == 0:
		return Template{}, errs.Inputf("%q has no unknown; put a letter in place of one number, %s",
			errs.Excerpt(text), example)
	case len(name.unknowns) > 1:
		return Template{}, errs.Inputf("%q has more than one unknown (%s and %s); give a number for all but one",
			errs.Excerpt(text), name.words[name.unknowns[0]], name.words[name.unknowns[1]])
	}
	t := Template{name}
	least, _ := t.Range()
	_, err = t.With(least)
	return t, err
}

// String returns the spelling that [ParseTemplate] reads back.
func (t Template) String() string {
	text := joinWords(t.name.words) + ":F"
	if t.name.good {
		text = joinWords(t.name.words) + ":G"
	}
	if t.name.ring {
		return "circular-" + text
	}
	return text
}

// Letter returns the letter of the unknown, in lower case.
func (t Template) Letter() string {
	if len(t.name.unknowns) == 0 {
		return ""
	}
	return t.name.words[t.name.unknowns[0]]
}

// With returns the system in which the unknown has the given value.
func (t Template) With(value int) (System, error) {
	if len(t.name.unknowns) == 0 {
		return System{}, errs.Inputf("the template is empty: make one with system.ParseTemplate, and check its error")
	}
	name := t.name
	name.clauses = slices.Clone(name.clauses)
	for i, c := range name.clauses {
		if c.unknown != "" {
			name.clauses[i].numbers = maps.Clone(c.numbers)
			name.clauses[i].numbers[c.unknown] = value
		}
	}
	return name.build()
}

// Range returns the least and the greatest value that the unknown can take.
func (t Template) Range() (least, most int) {
	if len(t.name.unknowns) == 0 {
		return 0, 0
	}
	least, most = 0, MaxComponents
	for _, c := range t.name.clauses { // the size is a number of every clause
		if c.unknown != "" {
			from, to := c.spelling.letters[c.unknown].limits(c.numbers)
			least, most = max(least, from), min(most, to)
		}
	}
	return least, most
}

// Improves reports whether the system gets more reliable as the unknown grows. If not, it gets less so.
func (t Template) Improves() bool {
	for _, c := range t.name.clauses {
		if c.unknown != "" {
			return (c.spelling.letters[c.unknown].effect == rarer) != t.name.good
		}
	}
	return false
}

// MarshalText returns the spelling, which is empty for the zero Template.
func (t Template) MarshalText() ([]byte, error) {
	if len(t.name.unknowns) == 0 {
		return []byte{}, nil
	}
	return []byte(t.String()), nil
}

// UnmarshalText reads what [Template.MarshalText] writes.
func (t *Template) UnmarshalText(text []byte) error { return unmarshal(t, text, ParseTemplate) }
