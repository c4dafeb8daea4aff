package syntax

import (
	"slices"
	"strings"

	"github.com/consec/consec/internal/base/errs"
)

// A mistyped keyword reads as the name of an outcome, so the parser notices it
// only a token later. These guess what was meant.

// uncounted is for a rule with neither a count nor "then".
func (p *parser) uncounted() error {
	typed := errs.Excerpt(p.typed(0))
	nearest := errs.Nearest(typed, presets()...)
	if len(typed) >= 4 && Resembles(typed, nearest) {
		return p.placeOf(0).Errorf("%q is not a known set of rules; did you mean %s?", typed, nearest)
	}
	if _, err := p.what(); err != nil {
		return err
	}
	if !p.done() && Resembles(p.tokens[p.at].text, "then") {
		return p.unknown(p.at, "then")
	}
	if !p.done() {
		return p.placeOf(0).Errorf("%q is not a rule; start with a count, as in 8 in a row above 0, "+
			"or name a set: %s", typed, strings.Join(presets(), ", "))
	}
	return p.placeOf(0).Errorf("%q has no count; write 1 %s or 3 in a row %[2]s, join outcomes with | as in draw|loss, "+
		"or name a set: %s", typed, typed, strings.Join(presets(), ", "))
}

// unclearCount is for a count above 1 that is followed by neither "of" nor "in".
func (p *parser) unclearCount(k int) error {
	if p.done() {
		return p.unknown(p.at, "in a row", "of", "in total")
	}
	if more := p.tokens[p.at+1:]; len(more) > 0 {
		switch word := p.tokens[p.at]; {
		case more[0].is("a") || more[0].is("total"):
			return p.unknown(p.at, "in")
		case Resembles(word.text, "then") && len(more) == 1:
			return p.unknown(p.at, "then")
		case len(more) > 1 && (isNumber(more[0]) || more[0].is("of")) && !slices.ContainsFunc(Regions(), word.is):
			return p.unknown(p.at, "of")
		}
	}
	return p.placeOf(p.at).Errorf("say how the %d are counted: %[1]d in a row, %[1]d of %d, or %[1]d in total", k, k+1)
}

// leftOver is for a token after a whole rule.
func (p *parser) leftOver() error {
	last, extra := p.tokens[p.at-1], p.tokens[p.at]
	switch {
	case isNumber(extra) && !isNumber(last) && Resembles(last.text, errs.Nearest(last.text, Regions()...)):
		return p.unknown(p.at-1, Regions()...)
	case Resembles(extra.text, "then"):
		return p.unknown(p.at, "then")
	case p.at == 1 && isNumber(last):
		return p.placeOf(0).Errorf("a rule with then takes no count; write out each trial, as in H then H then T")
	}
	return p.placeOf(p.at).Errorf("%q follows a whole rule; put a comma between rules, "+
		"and double quotes around a name with spaces", errs.Excerpt(extra.text))
}

// Resembles reports whether a word could be a slip for another: most of its letters are there, and few besides.
func Resembles(typed, word string) bool {
	shared, left := 0, strings.ToLower(typed)
	for _, letter := range word {
		before, after, found := strings.Cut(left, string(letter))
		if found {
			shared, left = shared+1, before+after
		}
	}
	return 2*shared > len(word) && len(left) <= 2 || len(typed) >= 4 && strings.HasPrefix(word, strings.ToLower(typed))
}
