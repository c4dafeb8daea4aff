package syntax

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/consec/consec/internal/base/errs"
)

// A token is a word, a number, a comma, a bar, or a name in double quotes.
type token struct {
	text     string
	quoted   bool
	from, to int // in bytes
}

func (t token) is(keyword string) bool { return !t.quoted && strings.EqualFold(t.text, keyword) }

// A Place is a position in the text of a set of rules.
type Place struct {
	text   string
	offset int
}

// Errorf returns an error of bad input that starts with the place.
func (p Place) Errorf(format string, args ...any) error {
	character := 1 + utf8.RuneCountInString(p.text[:p.offset])
	return errs.Inputf("in %q, at character %d: %s", errs.Excerpt(p.text), character, fmt.Sprintf(format, args...))
}

func scan(text string) ([]token, error) {
	var tokens []token
	for at := 0; at < len(text); {
		r, size := utf8.DecodeRuneInString(text[at:])
		next := token{from: at, to: at + size}
		switch {
		case unicode.IsSpace(r):
			at += size
			continue
		case r == '"':
			name, _, closed := strings.Cut(text[at+1:], `"`)
			if !closed {
				return nil, Place{text, at}.Errorf("this quote is never closed; add another after the name")
			}
			next.text, next.quoted, next.to = name, true, at+len(name)+2
		case r == ',' || r == '|':
			next.text = string(r)
		default:
			next.to = len(text)
			if length := strings.IndexFunc(text[at:], endsWord); length >= 0 {
				next.to = at + length
			}
			next.text = text[at:next.to]
		}
		tokens, at = append(tokens, next), next.to
	}
	return tokens, nil
}

func endsWord(r rune) bool { return unicode.IsSpace(r) || r == ',' || r == '|' || r == '"' }
