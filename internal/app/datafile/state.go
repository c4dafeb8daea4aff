package datafile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/consec/consec/internal/base/errs"
)

type state int

const (
	unknown state = iota
	failed
	suspended
)

// code puts a state in lower case, and turns the other ways to write a flag into 0 and 1.
func code(cell string) string {
	switch cell = strings.ToLower(cell); cell {
	case "true", "yes", "y", "1.0", "1,0", "1.00", "1,00":
		return "1"
	case "false", "no", "n", "0.0", "0,0", "0.00", "0,00":
		return "0"
	}
	return cell
}

func isFlag(cell string) bool { return code(cell) == "0" || code(cell) == "1" }

func stateOfWord(code string) state {
	switch code {
	case "f", "fail", "failed", "failure":
		return failed
	case "s", "c", "susp", "suspended", "suspension", "censored", "right censored", "right-censored", "survived", "running":
		return suspended
	}
	return unknown
}

// holdsFlags lets a few cells be something else, so that a slip is reported rather than the column ignored.
func (s *sheet) holdsFlags(column int) bool {
	flags, filled := s.tally(column, isFlag)
	return 2*flags > filled
}

func (s *sheet) mayHoldStates(column int) bool {
	states, filled := s.tally(column, func(cell string) bool { return isFlag(cell) || stateOfWord(code(cell)) != unknown })
	numbers, _ := s.tally(column, func(cell string) bool { return isNumber(cell) && !isFlag(cell) })
	return 2*states > filled && 10*numbers <= filled
}

func (s *sheet) holds(column int, value string) bool {
	wanted := code(value)
	return wanted != "" && slices.ContainsFunc(s.data, func(r row) bool { return code(s.cell(r, column)) == wanted })
}

// stateColumn reads states. Words speak for themselves; any other code needs the header or the user.
type stateColumn struct {
	*sheet
	column int
	// The codes for a suspension and a failure; empty while they are not known.
	censored, failure string
	coded             bool // whether a cell has used them
}

func (s *sheet) stateColumn(column int, censored string) *stateColumn {
	c := &stateColumn{sheet: s, column: column, censored: code(censored)}
	if censored == "" {
		c.censored = censoredUnder(s.header[column])
	}
	switch c.censored {
	case "0":
		c.failure = "1"
	case "1":
		if c.failure = "0"; censored != "" && !s.holds(column, "0") {
			c.failure = "" // R also codes a suspension as 1 and a failure as 2
		}
	}
	return c
}

// censoredUnder returns the flag that a header makes a suspension, if it leaves no doubt.
// A key in brackets, as in "status (1 = censored)", must say the same as the name.
func censoredUnder(h heading) string {
	agrees := func(keys ...string) bool {
		for _, key := range keys {
			if strings.Contains(h.unit, key) {
				return true
			}
		}
		return !strings.ContainsAny(h.unit, "=:") && (!strings.ContainsAny(h.unit, "01") || strings.Trim(h.unit, "01/,-or") == "")
	}
	switch {
	case (h.key == "status" || h.key == "event" || h.key == "failed") && agrees("1=fail", "0=cens", "0=susp"):
		return "0"
	case h.key == "censored" && agrees("1=cens", "1=susp", "1=yes", "0=fail"):
		return "1"
	}
	return ""
}

func (c *stateColumn) at(r row) (state, error) {
	cell := code(c.cell(r, c.column))
	word := stateOfWord(cell)
	switch {
	case word == failed && cell == c.censored:
		return unknown, c.refuse(r, c.column, "means a failure, so --censored cannot name it: give the code of a suspension, or leave the flag out")
	case word != unknown:
		return word, nil
	case c.censored == "" && isFlag(cell):
		return unknown, c.refuse(r, c.column, "may mean a failure or a suspension, and programs disagree (under Censor, 0 is censored in Minitab and 1 in JMP): "+
			"say which value marks a suspension with --censored 0 or --censored 1, or head the column failed (1 = failed) or censored (1 = censored)")
	case c.censored == "" || isBlank(cell):
		return unknown, c.refuse(r, c.column, "is not a known state: write F or failed, and S or suspended; or name the code of a suspension with --censored")
	case cell == c.censored:
		c.coded = true
		return suspended, nil
	case c.failure == "" && (c.censored == "1" && cell == "2" || c.holds(c.column, c.censored)):
		c.failure = cell
	}
	if c.coded = true; cell != c.failure {
		return unknown, c.refuse(r, c.column, "is neither the code of a suspension, %q, nor that of a failure: use two codes only, and name the first with --censored", errs.Excerpt(c.censored))
	}
	return failed, nil
}

func (c *stateColumn) describe() string {
	if !c.coded {
		return "states in " + c.label(c.column)
	}
	return fmt.Sprintf("states in %s, where %q is a suspension", c.label(c.column), errs.Excerpt(c.censored))
}
