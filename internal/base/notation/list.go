package notation

import (
	"fmt"
	"strings"

	"github.com/consec/consec/internal/base/errs"
)

// An Item of a list stands for Count copies of Text.
type Item struct {
	Count int // at least 1
	Text  string
}

// List splits "10*0.01, 5*0.02" at the commas outside brackets, and reads the
// repeat counts without expanding them. The total is the sum of the counts.
func List(text string) (items []Item, total int, err error) {
	parts, err := split(text)
	if err != nil {
		return nil, 0, err
	}
	items = make([]Item, len(parts))
	for i, part := range parts {
		if items[i], err = parseItem(part); err != nil {
			return nil, 0, fmt.Errorf("item %d of %q: %w", i+1, quotable(text), err)
		}
		if items[i].Count > maxCount-total {
			return nil, 0, errs.Limitf("the list %q has more than the limit of %.3g values: check its repeat counts", quotable(text), float64(maxCount))
		}
		total += items[i].Count
	}
	return items, total, nil
}

func parseItem(text string) (Item, error) {
	item := Item{1, text}
	if before, after, found := strings.Cut(text, "*"); found && !strings.Contains(before, "(") {
		count, err := Whole(before)
		if errs.IsLimit(err) {
			return Item{}, err
		}
		if err != nil || count == 0 {
			return Item{}, errs.Inputf("the repeat count %q must be a whole number from 1 to %.3g, as in 10*0.01", quotable(before), float64(maxCount))
		}
		item = Item{count, strings.TrimSpace(after)}
	}
	if item.Text == "" {
		return Item{}, errs.Inputf("the value is missing: give one, or remove the comma")
	}
	return item, nil
}

// split cuts at the commas outside brackets, and trims the parts.
func split(text string) ([]string, error) {
	var parts []string
	depth, start := 0, 0
	for i := range len(text) {
		switch text[i] {
		case '(':
			depth++
		case ')':
			if depth--; depth < 0 {
				return nil, errs.Inputf("%q has a ) that closes nothing: remove it, or add its (", quotable(text))
			}
		case ',':
			if depth == 0 {
				parts, start = append(parts, strings.TrimSpace(text[start:i])), i+1
			}
		}
	}
	if depth > 0 {
		return nil, errs.Inputf("%q has a ( that is never closed: add the )", quotable(text))
	}
	return append(parts, strings.TrimSpace(text[start:])), nil
}

// PerComponent is List for the values of components. One value without a
// repeat count stands for all of them, and has a Count of 0.
func PerComponent(text string) ([]Item, error) {
	items, _, err := List(text)
	if len(items) == 1 && items[0].Text == strings.TrimSpace(text) {
		items[0].Count = 0
	}
	return items, err
}
