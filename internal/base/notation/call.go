package notation

import (
	"fmt"
	"slices"
	"strings"

	"github.com/consec/consec/internal/base/errs"
)

// A Call is "name(a, b)" or "name(key=value, ...)". A bare name has no arguments.
type Call struct {
	Name      string // in lower case
	Arguments []Argument
	text      string
}

// An Argument has a Key, in lower case, unless it was given by position.
type Argument struct{ Key, Value string }

// IsCall reports whether text is meant as a call rather than as numbers.
func IsCall(text string) bool {
	text = strings.TrimSpace(text)
	return text != "" && isLetter(text[0]) && strings.Contains(text, "(")
}

// ParseCall splits a call into its name and its arguments, which it does not read.
func ParseCall(text string) (Call, error) {
	text = strings.TrimSpace(text)
	if _, err := split(text); err != nil {
		return Call{}, err
	}
	name, rest, bracketed := strings.Cut(text, "(")
	name = strings.TrimSpace(name)
	inside, closed := strings.CutSuffix(rest, ")")
	parts, err := split(inside)
	if !isName(name) || bracketed != closed || err != nil {
		return Call{}, errs.Inputf("cannot read %q: write one name with its parameters in brackets, as in name(key=value, key=value)", quotable(text))
	}
	call := Call{Name: strings.ToLower(name), text: text}
	if len(parts) == 1 && parts[0] == "" {
		return call, nil
	}
	for i, part := range parts {
		argument := Argument{Value: part}
		if key, value, found := strings.Cut(part, "="); found && isName(strings.TrimSpace(key)) {
			argument = Argument{strings.ToLower(strings.TrimSpace(key)), strings.TrimSpace(value)}
		}
		if argument.Value == "" {
			return Call{}, errs.Inputf("parameter %d of %q has no value: give one", i+1, quotable(text))
		}
		call.Arguments = append(call.Arguments, argument)
	}
	return call, nil
}

func isLetter(c byte) bool { return c >= 'a' && c <= 'z' || c >= 'A' && c <= 'Z' }

func isName(text string) bool {
	for i := range len(text) {
		if c := text[i]; !isLetter(c) && (i == 0 || c != '_' && c != '-' && (c < '0' || c > '9')) {
			return false
		}
	}
	return text != ""
}

// Parameters says what a call accepts.
type Parameters struct {
	// Forms are the sets of names that are complete, such as {shape, scale} and {shape, rate}.
	Forms [][]string
	// Optional names may join any form.
	Optional []string
	// Positional lets values without names stand for the first form, in its order.
	Positional bool
	// Partial accepts any part of a form.
	Partial bool
}

// Bind checks the arguments against the accepted forms, and returns the text
// of each by its name. Its errors show the right form.
func (c Call) Bind(accepted Parameters) (map[string]string, error) {
	known := slices.Concat(slices.Concat(accepted.Forms...), accepted.Optional)
	values := make(map[string]string)
	var given []string
	for i, argument := range c.Arguments {
		key := argument.Key
		if key == "" && accepted.Positional && i < len(accepted.Forms[0]) {
			key = accepted.Forms[0][i]
		}
		switch _, repeated := values[key]; {
		case key == "" && accepted.Positional:
			return nil, c.misuse(accepted, "has too many parameters")
		case key == "":
			return nil, c.misuse(accepted, "gives %q without a name", quotable(argument.Value))
		case !slices.Contains(known, key):
			return nil, c.misuse(accepted, "has the unknown parameter %q (the nearest is %s)", quotable(key), errs.Nearest(key, known...))
		case repeated:
			return nil, c.misuse(accepted, "gives %s twice", key)
		case !slices.Contains(accepted.Optional, key):
			given = append(given, key)
		}
		values[key] = argument.Value
	}
	if err := c.checkComplete(accepted, given); err != nil {
		return nil, err
	}
	return values, nil
}

func (c Call) checkComplete(accepted Parameters, given []string) error {
	var fewestMissing []string
	for _, form := range accepted.Forms {
		if len(without(given, form)) > 0 {
			continue
		}
		missing := without(form, given)
		if len(missing) == 0 || accepted.Partial {
			return nil
		}
		if fewestMissing == nil || len(missing) < len(fewestMissing) {
			fewestMissing = missing
		}
	}
	if fewestMissing == nil {
		return c.misuse(accepted, "gives %s, which do not go together", strings.Join(given, " and "))
	}
	return c.misuse(accepted, "lacks %s", strings.Join(fewestMissing, " and "))
}

func without(names, others []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return slices.Contains(others, name) })
}

// Floats is Bind for a call whose parameters are all read by Float.
func (c Call) Floats(accepted Parameters) (map[string]float64, error) {
	texts, err := c.Bind(accepted)
	if err != nil {
		return nil, err
	}
	values := make(map[string]float64, len(texts))
	for i, argument := range c.Arguments { // in order, so that the first fault is the one reported
		key := argument.Key
		if key == "" {
			key = accepted.Forms[0][i]
		}
		if values[key], err = Float(argument.Value); err != nil {
			return nil, fmt.Errorf("%s in %q: %w", key, quotable(c.text), err)
		}
	}
	return values, nil
}

func (c Call) misuse(accepted Parameters, format string, args ...any) error {
	forms := make([]string, len(accepted.Forms))
	for i, form := range accepted.Forms {
		forms[i] = c.Name + "(" + strings.Join(form, "=..., ") + "=...)"
	}
	usage := strings.Join(forms, " or ")
	if len(accepted.Optional) > 0 {
		usage += ", with " + strings.Join(accepted.Optional, "=..., ") + "=... if needed"
	}
	return errs.Inputf("%q %s: write %s", quotable(c.text), fmt.Sprintf(format, args...), usage)
}
