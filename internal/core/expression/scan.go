package expression

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/consec/consec/internal/base/errs"
)

const (
	byteOrderMark = "\uFEFF"
	endOfText     = -1
)

// A scanner rests at the start of a token.
type scanner struct {
	text string
	at   int
}

func (s *scanner) peek() rune {
	if s.at == len(s.text) {
		return endOfText
	}
	r, _ := utf8.DecodeRuneInString(s.text[s.at:])
	return r
}

// advance passes so many bytes, and the spaces and comments after them.
func (s *scanner) advance(bytes int) {
	rest := strings.TrimLeftFunc(s.text[s.at+bytes:], unicode.IsSpace)
	for strings.HasPrefix(rest, "#") {
		end := strings.IndexAny(rest, "\r\n")
		if end < 0 {
			end = len(rest)
		}
		rest = strings.TrimLeftFunc(rest[end:], unicode.IsSpace)
	}
	s.at = len(s.text) - len(rest)
}

func (s *scanner) accept(token string) bool {
	found := strings.HasPrefix(s.text[s.at:], token)
	if found {
		s.advance(len(token))
	}
	return found
}

// word returns the unquoted name that comes next, if any, without passing it.
func (s *scanner) word() string {
	rest := s.text[s.at:]
	return rest[:len(rest)-len(strings.TrimLeftFunc(rest, inName))]
}

func inName(r rune) bool {
	return unicode.IsLetter(r) || unicode.IsNumber(r) || r == '_' || r == '.' || unicode.IsMark(r)
}

// joint passes a link, or returns newChain if none comes next.
func (s *scanner) joint() joint {
	switch r := s.peek(); {
	case s.accept("<->"), s.accept("↔"), s.accept("--"):
		return twoWay
	case s.accept("->"), s.accept(">"), s.accept("→"):
		return forward
	case s.accept("<-"), s.accept("<"), s.accept("←"):
		return backward
	case r == '−' || unicode.Is(unicode.Pd, r):
		s.advance(utf8.RuneLen(r))
		return twoWay
	}
	return newChain
}

// found names what comes next, for a message.
func (s *scanner) found() string {
	if s.peek() == endOfText {
		return "the end of the text"
	}
	token := s.word()
	if token == "" {
		_, size := utf8.DecodeRuneInString(s.text[s.at:])
		token = s.text[s.at : s.at+size]
	}
	return fmt.Sprintf("%q", errs.Excerpt(token))
}

// errorAt reports bad input at an offset of the text. A tree of values has no text, and so no place.
func errorAt(text string, at int, format string, args ...any) error {
	message := fmt.Sprintf(format, args...)
	if text == "" {
		return errs.Inputf("%s", message)
	}
	const context = 36
	line, column := position(text, at)
	before := []rune(text[strings.LastIndexByte(text[:at], '\n')+1 : at])
	if len(before) > context {
		before = append([]rune("..."), before[len(before)-context:]...)
	}
	after, _, _ := strings.Cut(text[at:], "\n")
	excerpt := strings.TrimRight(strings.Map(printable, string(before)+errs.Excerpt(after)), " ")
	return errs.Inputf("line %d, column %d of the expression: %s\n  %s\n  %s^",
		line, column, message, excerpt, strings.Repeat(" ", columns(before)))
}

func position(text string, at int) (line, column int) {
	start := strings.LastIndexByte(text[:at], '\n') + 1
	return 1 + strings.Count(text[:start], "\n"), 1 + utf8.RuneCountInString(text[start:at])
}

func printable(r rune) rune {
	if unicode.IsPrint(r) {
		return r
	}
	return ' '
}

// columns is the width of text on a terminal.
func columns(text []rune) (width int) {
	for _, r := range text {
		switch {
		case unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul):
			width += 2
		case !unicode.Is(unicode.Mn, r):
			width++
		}
	}
	return width
}
