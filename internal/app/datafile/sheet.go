package datafile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/consec/consec/internal/base/errs"
)

// sheet is a grid with its header told from its data.
type sheet struct {
	*grid
	separator       byte // 0 in a workbook
	assumedCodePage bool
	header          []heading // one for each column, blank where the file has none
	data            []row
}

const noColumn = -1

// settle finds the header and checks the shape of the rows below it.
func (s *sheet) settle(want schema) error {
	if len(s.rows) == 0 {
		return errs.Inputf("%s is empty: it needs a header, %s, and a row for each value", s.name, want.example)
	}
	at, score := want.findHeader(s.grid)
	if score == 0 {
		first := s.firstData()
		if first < 0 || !want.headerless {
			return s.noHeader(want, s.rows[max(0, first-1)])
		}
		at = first - 1
		for at >= 0 && s.resemblesData(s.rows[at]) {
			at--
		}
	}
	if s.data = s.rows[at+1:]; len(s.data) == 0 {
		return errs.Inputf("%s has no rows below its header in row %d: add a row for each value", s.name, s.rows[at].number)
	}
	width := 0
	for _, r := range s.data {
		width = max(width, r.width())
	}
	if score > 0 || at >= 0 && s.rows[at].width() >= s.data[0].width() {
		for _, cell := range s.cells(s.rows[at]) {
			s.header = append(s.header, parseHeading(cell))
		}
		if err := s.checkWidths(); err != nil {
			return err
		}
	}
	s.header = append(s.header, make([]heading, max(0, width-len(s.header)))...)
	return s.checkSummaries()
}

// resemblesData keeps a mistyped first value, such as 1O5, >500 or NaN, from passing for a header.
func (s *sheet) resemblesData(r row) bool {
	return slices.ContainsFunc(s.cells(r), func(cell string) bool {
		if cell == "" {
			return false
		}
		digits := strings.TrimLeft(cell, "<>=~+-. ")
		lastWord, _ := parseNumeral(cell[strings.LastIndexByte(cell, ' ')+1:])
		isShort, isSheetError := strings.Count(digits, " ") < 2, cell[0] == '#' && len(cell) > 3 && cell == strings.ToUpper(cell)
		return isShort && (digits != "" && isDigit(digits[0]) || lastWord.mark != 0) || isSheetError || isOpenEnd(cell) || strings.EqualFold(cell, "NaN")
	})
}

func (s *sheet) noHeader(want schema, likely row) error {
	return errs.Inputf("%s has no header that names its columns (row %d holds %q): add one, %s",
		s.name, likely.number, errs.Excerpt(strings.Join(s.cells(likely), ", ")), want.example)
}

// checkWidths catches a separator inside a cell, which would shift or cut the values.
func (s *sheet) checkWidths() error {
	if s.separator == 0 {
		return nil
	}
	for _, r := range s.data {
		if s.separator == spaces && r.width() != len(s.header) {
			return errs.Inputf("%s, row %d: spaces split it into %d cells, but the header has %d: separate the columns with commas or tabs", s.name, r.number, r.width(), len(s.header))
		}
		for column := len(s.header); column < r.width(); column++ {
			if s.cell(r, column) != "" {
				return errs.Inputf("%s, row %d: %q has %d cells, but the header has %d: name every column, and put quotes around a cell that holds %q",
					s.name, r.number, errs.Excerpt(strings.Join(s.cells(r), string(s.separator))), r.width(), len(s.header), string(s.separator))
			}
		}
	}
	return nil
}

// checkSummaries keeps a total at the foot of the table from passing for one more value.
func (s *sheet) checkSummaries() error {
	const footRows = 5
	for _, r := range s.data[max(1, len(s.data)-footRows):] {
		if label := s.cell(r, 0); slices.Contains([]string{"total", "totals", "grandtotal", "sum", "mean", "average"}, parseHeading(label).key) {
			return errs.Inputf("%s, row %d: %q looks like a summary of the rows above: delete the row, or rename it if it is data", s.name, r.number, errs.Excerpt(label))
		}
	}
	return nil
}

// columns returns the columns that have any of these names.
func (s *sheet) columns(keys ...string) (found []int) {
	for column, h := range s.header {
		if slices.Contains(keys, h.key) {
			found = append(found, column)
		}
	}
	return found
}

// only returns the one column among rivals for a role, or noColumn.
func (s *sheet) only(role string, rivals []int) (int, error) {
	switch len(rivals) {
	case 0:
		return noColumn, nil
	case 1:
		return rivals[0], nil
	}
	return noColumn, errs.Inputf("%s: both %s and %s could give the %s: keep one, and delete or rename the other", s.name, s.label(rivals[0]), s.label(rivals[1]), role)
}

// label names a column by its header, or else by its letters in a spreadsheet.
func (s *sheet) label(column int) string {
	if text := s.header[column].text; text != "" {
		return "column " + strconv.Quote(errs.Excerpt(text))
	}
	letters := ""
	for n := column + 1; n > 0; n = (n - 1) / 26 {
		letters = string(rune('A'+(n-1)%26)) + letters
	}
	return "column " + letters
}

func (s *sheet) labels(columns []int) string {
	const most = 8
	var labels []string
	for _, column := range columns[:min(len(columns), most)] {
		labels = append(labels, s.label(column))
	}
	if len(columns) > most {
		labels = append(labels, "...")
	}
	return strings.Join(labels, ", ")
}

// missing refuses a header that lacks a column, and points to a likely slip.
func (s *sheet) missing(key, remedy string) error {
	var texts []string
	for _, h := range s.header {
		texts = append(texts, h.text)
	}
	return errs.Inputf("%s has no column %q (the nearest is %q): %s", s.name, key, errs.Excerpt(errs.Nearest(key, texts...)), remedy)
}

func (s *sheet) place(r row, column int) string {
	return fmt.Sprintf("%s, row %d, %s", s.name, r.number, s.label(column))
}

// refuse makes an error that gives the place of a cell, quotes it, and goes on with the complaint.
func (s *sheet) refuse(r row, column int, complaint string, args ...any) error {
	cell := s.cell(r, column)
	if cell == "" {
		return errs.Inputf("%s: the cell is empty: fill it in, or delete the row", s.place(r, column))
	}
	return errs.Inputf("%s: %q %s", s.place(r, column), errs.Excerpt(cell), fmt.Sprintf(complaint, args...))
}

// texts returns the data of a column, or nil for noColumn.
func (s *sheet) texts(column int) []string {
	if column == noColumn {
		return nil
	}
	texts := make([]string, len(s.data))
	for i, r := range s.data {
		texts[i] = s.cell(r, column)
	}
	return texts
}
