package system

import (
	"maps"
	"strings"

	"github.com/consec/consec/internal/base/errs"
)

// A Template is a named system in which one number is a letter, such as
// "consecutive-k-out-of-1000:F". It is the unknown of a design, or the
// open-ended line of a waiting time.
type Template struct{ name parsedName }

// ParseTemplate reads a named system with exactly one letter in place of a number.
func ParseTemplate(text string) (Template, error) {
	const example = "as in consecutive-k-out-of-1000:F or consecutive-3-out-of-n:F"
	if strings.Contains(text, "(") {
		return Template{}, errs.Inputf("an expression has no number to solve for; use a named family with a letter, %s", example)
	}
	name, err := parseName(text)
	switch {
	case err != nil:
		return Template{}, err
	case len(name.unknowns) == 0:
		return Template{}, errs.Inputf("%q has no unknown; put a letter in place of one number, %s", errs.Excerpt(text), example)
	case len(name.unknowns) > 1:
		return Template{}, errs.Inputf("%q has more than one unknown (%s and %s); give a number for all but one",
			errs.Excerpt(text), name.letter(name.unknowns[0]), name.letter(name.unknowns[1]))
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
	return t.name.letter(t.name.unknowns[0])
}

// With returns the system in which the unknown has the given value.
func (t Template) With(value int) (System, error) {
	if len(t.name.unknowns) == 0 {
		return System{}, errs.Inputf("the template is empty: make one with system.ParseTemplate, and check its error")
	}
	name := t.name
	name.numbers = maps.Clone(name.numbers)
	name.numbers[name.role(name.unknowns[0])] = value
	return name.build()
}

// Range returns the least and the greatest value that the unknown can take.
func (t Template) Range() (least, most int) {
	if len(t.name.unknowns) == 0 {
		return 0, 0
	}
	role, numbers := t.name.role(t.name.unknowns[0]), t.name.numbers
	k, m, l, n := numbers["k"], numbers["m"], numbers["l"], numbers["n"]
	if t.countsRuns() {
		return runsRange(role, k, m, l, n)
	}
	switch _, windowed := numbers["m"]; {
	case role == "n":
		return max(k, m), MaxComponents
	case role == "m":
		return k, n
	case windowed:
		return 1, m
	}
	return 1, n
}

// Improves reports whether the system gets more reliable as the unknown grows. If not, it gets less so.
func (t Template) Improves() bool {
	if len(t.name.unknowns) == 0 {
		return false
	}
	role := t.name.role(t.name.unknowns[0])
	rarer := role == "k" || role == "m" && t.countsRuns()
	return rarer != t.name.good
}

func (t Template) countsRuns() bool { return strings.HasPrefix(t.name.form.words, "m consecutive") }

// runsRange solves n >= m(k-l)+l and l < k for one letter.
func runsRange(role string, k, m, l, n int) (least, most int) {
	switch {
	case role == "n":
		return int(min(float64(m)*float64(k-l)+float64(l), 2*MaxComponents)), MaxComponents
	case role == "m":
		return 1, (n - l) / max(1, k-l)
	case role == "k":
		return l + 1, l + (n-l)/max(1, m)
	case m > 1:
		return max(0, min(k-1, k-(n-k)/(m-1))), k - 1
	}
	return 0, k - 1
}
