package datafile

import (
	"slices"
	"strings"
	"unicode"
)

// schema is what one kind of table looks like.
type schema struct {
	knows      func(key string) bool // whether a column of this name has a meaning
	example    string                // completes "add a header, ..."
	sheet      string                // the one to read in a workbook, if the user named it
	headerless bool                  // whether it can do without a known name
}

// heading is a cell of the header.
type heading struct {
	text string
	key  string // in lower case, without its unit, spaces or punctuation
	unit string // in lower case, without spaces
}

func parseHeading(text string) heading {
	name, unit := strings.ToLower(text), ""
	if open := strings.LastIndexAny(name, "(["); open > 0 && strings.ContainsAny(name[len(name)-1:], ")]") {
		name, unit = name[:open], name[open+1:len(name)-1]
	} else if bare, percent := strings.CutSuffix(name, "%"); percent {
		name, unit = bare, "%"
	}
	key := strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || strings.ContainsRune("_.:#?*'", r) {
			return -1
		}
		return r
	}, name)
	return heading{text, key, strings.Join(strings.Fields(unit), "")}
}

// findHeader returns the row that has the most known names, and their number.
// Of equals it takes the last before the data, since a title may be a known name.
func (want schema) findHeader(g *grid) (at, score int) {
	const longestName = 200
	var columns []int
	for i, r := range g.top() {
		if slices.ContainsFunc(columns, func(column int) bool { return isNumber(g.cell(r, column)) }) {
			break
		}
		var known []int
		cells := g.cells(r)
		for column, cell := range cells {
			if cell != "" && len(cell) <= longestName && want.knows(parseHeading(cell).key) {
				known = append(known, column)
			}
		}
		// "Hours,5000" is a note and "12,failed" is data.
		if len(known) >= max(score, 1) && (len(known) > 1 || !slices.ContainsFunc(cells, isNumber)) {
			if score > 0 && slices.Equal(cells, g.cells(g.rows[at])) {
				break
			}
			at, score, columns = i, len(known), known
		}
	}
	return at, score
}

// firstData returns the first row that holds a number, or -1.
func (g *grid) firstData() int {
	return slices.IndexFunc(g.top(), func(r row) bool { return slices.ContainsFunc(g.cells(r), holdsNumber) })
}

// holdsNumber also knows a fraction such as 1/3.
func holdsNumber(cell string) bool {
	above, below, isFraction := strings.Cut(cell, "/")
	return isNumber(above) && (!isFraction || isNumber(below))
}
