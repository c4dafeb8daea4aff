package datafile

import (
	"math"
	"strconv"
	"strings"
)

// numbers reads the cells of some columns, which together show what 1,234 and 1.234 mean.
type numbers struct {
	*sheet
	columns []int
	shown   *habits // nil until a cell needs them
}

// habits is what the unmistakable numbers of a file show.
type habits struct {
	point, comma bool // as a decimal mark
	hundreds     bool // a whole number of three digits, beside which 1.234 is likely to be 1234
}

func (s *sheet) numbersIn(columns ...int) *numbers { return &numbers{sheet: s, columns: columns} }

func (n *numbers) at(r row, column int) (float64, error) {
	written, ok := parseNumeral(n.cell(r, column))
	if !ok {
		return 0, n.refuse(r, column, "is not a number: write one such as 1250.5, with any unit in the header")
	}
	if written.twofold {
		thousands := strings.Replace(written.plain, ".", "", 1)
		switch n.decimalMark(written) {
		case 0:
			return 0, n.refuse(r, column, "may be %s or a number with three decimals, and the rest of the file does not say which: write %[1]s or %s0", thousands, n.cell(r, column))
		case otherMark(written.mark):
			written.plain = thousands
		}
	}
	x, err := strconv.ParseFloat(written.plain, 64)
	mantissa, _, _ := strings.Cut(written.plain, "e")
	if err != nil || math.Abs(x) < 1e-300 && strings.ContainsAny(mantissa, "123456789") {
		return 0, n.refuse(r, column, "is out of range: choose a unit that keeps the numbers between 1e-300 and 1e308")
	}
	return x + 0, nil // adding 0 turns -0 into 0
}

// decimalMark settles a twofold numeral, or returns 0.
func (n *numbers) decimalMark(written numeral) byte {
	shown := n.habits()
	switch {
	case shown.point && shown.comma, shown.comma && n.separator == 0 && written.mark == '.':
		return 0
	case shown.comma:
		return ','
	case shown.point || n.separator == ',':
		return '.'
	case n.separator == ';' && written.mark == ',':
		return ','
	case n.separator == ';' || written.mark == ',', n.separator != 0 && shown.hundreds && written.plain[1] == '.':
		return 0
	}
	return '.'
}

func (n *numbers) habits() habits {
	if n.shown != nil {
		return *n.shown
	}
	n.shown = new(habits)
	for _, r := range n.data {
		for _, column := range n.columns {
			if column == noColumn {
				continue
			}
			if written, ok := parseNumeral(n.cell(r, column)); ok && !written.twofold {
				n.shown.point = n.shown.point || written.mark == '.'
				n.shown.comma = n.shown.comma || written.mark == ','
				n.shown.hundreds = n.shown.hundreds || written.mark == 0 && len(written.plain) == 3
			}
		}
	}
	return *n.shown
}

// isBlank reports whether a cell says that there is no value.
func isBlank(cell string) bool {
	return cell == "" || cell == "*" || strings.EqualFold(cell, "NA") || strings.EqualFold(cell, "N/A")
}
