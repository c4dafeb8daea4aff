package system

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/notation"
	"github.com/consec/consec/internal/core/expression"
)

// Parse reads a system as it is typed on the command line: a named family such
// as "circular-consecutive-3-out-of-100:F", or an expression such as
// "series(a, parallel(b, c))".
func Parse(text string) (System, error) {
	if strings.Contains(text, "(") {
		return wrap(expression.Parse(text))
	}
	return parseNamed(text)
}

// parseNamed reads a named system that has a number for every letter.
func parseNamed(text string) (System, error) {
	name, err := parseName(text)
	if err != nil {
		return System{}, err
	}
	if len(name.unknowns) > 0 {
		return System{}, errs.Inputf("%q has the letter %s where a number belongs; only design and wait take a letter",
			errs.Excerpt(text), name.letter(name.unknowns[0]))
	}
	s, err := name.build()
	if err != nil {
		return System{}, fmt.Errorf("%s: %w", errs.Excerpt(strings.TrimSpace(text)), err)
	}
	return s, nil
}

// A parsedName is a named system whose numbers are not checked yet.
type parsedName struct {
	spelling   spelling
	words      []string // as typed, one for each word of the spelling
	numbers    numbers
	unknowns   []int // the places of the words that are letters
	ring, good bool
}

func (p parsedName) letter(place int) string { return p.words[place] }

// role is the spelling's own letter at a place.
func (p parsedName) role(place int) string { return strings.Fields(p.spelling.words)[place] }

func (p parsedName) build() (System, error) {
	s, err := p.spelling.build(p.numbers)
	if err == nil && p.ring {
		s, err = s.Circular()
	}
	if p.good {
		s = s.Dual()
	}
	return s, err
}

const examples = "a system looks like 2-out-of-3:G, consecutive-3-out-of-100:F, 6-within-10-out-of-30:F, " +
	"3-consecutive-2,1-out-of-20:F or series(a, parallel(b, c))"

func parseName(text string) (parsedName, error) {
	const longest = 300
	shown := errs.Excerpt(strings.TrimSpace(text))
	if len(text) > longest {
		return parsedName{}, errs.Inputf("%q is not a system; %s", shown, examples)
	}
	body, letter, _ := strings.Cut(strings.ToLower(text), ":")
	if strayDash(body) {
		return parsedName{}, errs.Inputf("%q has a dash too many, and no number in it can be negative; %s", shown, examples)
	}
	words := strings.FieldsFunc(strings.ReplaceAll(body, ",", " , "), func(r rune) bool { return unicode.IsSpace(r) || isDash(r) })
	name, ok, err := match(words)
	if err != nil {
		return name, fmt.Errorf("%s: %w", shown, err)
	}
	if !ok {
		return name, unknownName(shown, words, strings.TrimSpace(letter))
	}
	switch strings.TrimSpace(letter) {
	case "g":
		name.good = true
	case "f":
	default:
		return name, errs.Inputf("%q must end in :F (it fails when the pattern occurs among the failed components) "+
			"or :G (it works when the pattern occurs among the working ones)", shown)
	}
	return name, nil
}

func isDash(r rune) bool { return unicode.Is(unicode.Pd, r) || r == '\u2212' }

// strayDash finds a dash that joins no two words, and so may be a minus sign.
func strayDash(text string) bool {
	previous := ','
	for _, r := range strings.Join(strings.Fields(text), "") {
		if isDash(r) && (previous == ',' || isDash(previous)) {
			return true
		}
		previous = r
	}
	return false
}

func match(words []string) (name parsedName, ok bool, err error) {
	if len(words) > 0 && (words[0] == "circular" || words[0] == "linear") {
		name.ring, words = words[0] == "circular", words[1:]
	}
	for _, entry := range registry() {
		expected := strings.Fields(entry.words)
		if !slices.EqualFunc(expected, words, fits) {
			continue
		}
		name.spelling, name.words, name.numbers = entry, words, numbers{}
		for place, word := range words {
			if isLetter(word) {
				name.unknowns = append(name.unknowns, place)
			} else if isLetter(expected[place]) {
				if name.numbers[expected[place]], err = notation.Whole(word); err != nil {
					return name, false, err
				}
			}
		}
		return name, true, nil
	}
	return name, false, nil
}

func isLetter(word string) bool { return len(word) == 1 && word[0] >= 'a' && word[0] <= 'z' }

func isNumber(word string) bool { return word[0] >= '0' && word[0] <= '9' }

func fits(expected, word string) bool {
	return expected == word || isLetter(expected) && (isLetter(word) || isNumber(word))
}

// unknownName suggests the spelling with each word replaced by the nearest keyword, if that is a system.
func unknownName(shown string, words []string, letter string) error {
	if last := len(words) - 1; last > 0 && letter == "" && (words[last] == "f" || words[last] == "g") {
		words, letter = words[:last], words[last]
	}
	var mended []string
	for _, word := range words {
		if !isNumber(word) && !isLetter(word) && word != "," {
			word = errs.Nearest(word, "consecutive", "within", "out", "of", "out of", "circular", "linear")
		}
		mended = append(mended, strings.Fields(word)...)
	}
	if _, ok, _ := match(mended); !ok {
		return errs.Inputf("%q is not a system; %s", shown, examples)
	}
	if letter != "g" {
		letter = "f"
	}
	return errs.Inputf("%q is not a system; did you mean %s:%s?", shown, joinWords(mended), strings.ToUpper(letter))
}

func joinWords(words []string) string {
	return strings.ReplaceAll(strings.Join(words, "-"), "-,-", ",")
}
