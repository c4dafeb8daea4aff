package datafile

import (
	"context"
	"fmt"
	"slices"

	"github.com/consec/consec/internal/base/errs"
)

// Transitions is a square table of the chances that one outcome follows another.
type Transitions struct {
	// Names are the outcomes, in the order of the header.
	Names []string
	// Chances[from][to] is exact text, as in [Components]. Both indices follow Names.
	Chances [][]string

	places []string
}

// Place names the file and the row of Chances[from].
func (t *Transitions) Place(from int) string { return t.places[from] }

// Transitions reads a table from the outcome in the first column to the one in
// the header. The rows may come in any order. The sheet may be left empty.
func (f File) Transitions(ctx context.Context, sheetName string) (*Transitions, error) {
	never := func(heading) bool { return false }
	want := schema{knows: never, essential: never, example: "such as from,dry,wet", sheet: sheetName}
	return readSheet(ctx, f, want, func(s *sheet) (*Transitions, error) { return s.transitions(want) })
}

func (s *sheet) transitions(want schema) (*Transitions, error) {
	if err := s.findSquare(want); err != nil {
		return nil, err
	}
	first := s.firstColumn()
	t := new(Transitions)
	for _, h := range s.header[first+1:] {
		t.Names = append(t.Names, h.text)
	}
	t.Chances, t.places = make([][]string, len(t.Names)), make([]string, len(t.Names))
	for _, r := range s.data {
		if err := t.addRow(s, r, first); err != nil {
			return nil, err
		}
	}
	if from := slices.Index(t.places, ""); from >= 0 {
		return nil, errs.Inputf("%s has no row for the outcome %q: give one row for each outcome in the header", s.name, errs.Excerpt(t.Names[from]))
	}
	return t, nil
}

// findSquare takes as the header the first row whose last cell starts a row below it.
// The header may lack the corner cell, as R writes it.
func (s *sheet) findSquare(want schema) error {
	rowOf := make(map[string]int)
	for i, r := range s.rows[:min(len(s.rows), MaxColumns+topRows)] {
		rowOf[s.filledCells(r)[0]] = i
	}
	for i, r := range s.top() {
		names := s.filledCells(r)
		if rowOf[names[len(names)-1]] <= i || len(names) < len(s.filledCells(s.rows[i+1]))-1 {
			continue
		}
		s.data = s.rows[i+1:]
		s.header = make([]heading, max(0, len(s.trimmed(s.data[0]))-len(s.trimmed(r))))
		for _, cell := range s.trimmed(r) {
			s.header = append(s.header, heading{text: cell})
		}
		return s.checkWidths()
	}
	return errs.Inputf("%s is not a square table of transitions: it needs a header, %s, and below it a row that starts with each of those outcomes", s.name, want.example)
}

// trimmed returns the cells of a row up to the last that is not empty.
func (g *grid) trimmed(r row) []string {
	cells := g.cells(r)
	for cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// addRow reads a row that has its outcome in the given column.
func (t *Transitions) addRow(s *sheet, r row, column int) error {
	name := s.cell(r, column)
	from := slices.Index(t.Names, name)
	switch {
	case from < 0:
		return s.refuse(r, column, "is not an outcome in the header (the nearest is %q): correct it, or delete the row", errs.Nearest(name, t.Names...))
	case t.places[from] != "":
		return s.refuse(r, column, "has a row already: give one row for each outcome")
	}
	t.places[from] = fmt.Sprintf("%s, row %d", s.name, r.number)
	for to := range t.Names {
		chance, complaint := parseProbability(s.cell(r, column+1+to), false)
		if complaint != "" {
			return s.refuse(r, column+1+to, "%s", complaint)
		}
		t.Chances[from] = append(t.Chances[from], chance)
	}
	return nil
}
