package datafile

import (
	"context"
	"encoding/xml"
	"fmt"
	"math/big"
	"strconv"
	"strings"
)

// storedCell is a cell as a worksheet stores it.
type storedCell struct {
	column, style int
	kind          string
	value         []byte
	formula       bool
	calculated    bool // a formula may give "", but only as a string that is stored
}

func (w *workbook) readRows(ctx context.Context, part string, g *grid) error {
	var (
		number int
		cells  []string
		cell   storedCell
	)
	return w.walk(ctx, part, func(inside string, token xml.Token) error {
		switch token := token.(type) {
		case xml.StartElement:
			switch inside {
			case "row":
				stated, _ := strconv.Atoi(attribute(token, "r"))
				number, cells, cell.column = max(number+1, stated), cells[:0], -1
			case "c":
				style, _ := strconv.Atoi(attribute(token, "s"))
				cell = storedCell{column: columnOf(attribute(token, "r"), cell.column+1), style: style, kind: attribute(token, "t"), value: cell.value[:0]}
			case "f":
				cell.formula = true
			case "v":
				cell.calculated = cell.kind == "str"
			}
		case xml.CharData:
			if inside == "v" || inside == "t" {
				cell.value = append(cell.value, token...)
			}
		case xml.EndElement:
			if inside == "row" {
				return g.add(ctx, number, cells)
			} else if inside == "c" {
				var err error
				cells, err = w.appendCell(cells, cell)
				return err
			}
		}
		return nil
	})
}

func attribute(element xml.StartElement, name string) string {
	for _, attr := range element.Attr {
		if attr.Name.Local == name {
			return attr.Value
		}
	}
	return ""
}

// columnOf reads the letters of a reference such as B7, which a cell may leave out.
func columnOf(reference string, next int) int {
	column := 0
	for i := 0; i < len(reference) && reference[i] >= 'A' && reference[i] <= 'Z' && column <= MaxColumns; i++ {
		column = 26*column + int(reference[i]-'A') + 1
	}
	if column == 0 {
		return next
	}
	return column - 1
}

func (w *workbook) appendCell(cells []string, cell storedCell) ([]string, error) {
	text, err := w.text(cell)
	if text == "" || err != nil {
		return cells, err
	}
	if cell.column < len(cells) || cell.column >= MaxColumns {
		return cells, fmt.Errorf("a cell is out of place in column %d", cell.column+1)
	}
	return append(append(cells, make([]string, cell.column-len(cells))...), text), nil
}

// text gives the stored value, not the rounded one that a spreadsheet shows.
// What must not pass for a number or for an empty cell is described in words.
func (w *workbook) text(cell storedCell) (string, error) {
	value := trim(string(cell.value))
	switch {
	case value == "" && cell.formula && !cell.calculated:
		return "a formula that was never calculated", nil
	case value == "":
		return "", nil
	case cell.kind == "s":
		index, err := strconv.Atoi(value)
		if err != nil || index < 0 || index >= len(w.strings) {
			return "", fmt.Errorf("it has no string %s", value)
		}
		return w.strings[index], nil
	case cell.kind == "b" && value == "0":
		return "FALSE", nil
	case cell.kind == "b" && value == "1":
		return "TRUE", nil
	}
	x, err := strconv.ParseFloat(value, 64)
	if err != nil || cell.kind != "" && cell.kind != "n" {
		return value, nil
	}
	// Excel stores 0.979 as 0.97899999999999998; the shortest form is what was typed.
	value = strconv.FormatFloat(x, 'f', -1, 64)
	switch w.style(cell.style) {
	case dateStyle:
		return "a date or time of day, stored as " + value, nil
	case percentStyle:
		return asPercent(value), nil
	}
	return value, nil
}

// asPercent moves the decimal point without rounding.
func asPercent(decimal string) string {
	exact, ok := new(big.Rat).SetString(decimal)
	if !ok {
		return decimal
	}
	_, fraction, _ := strings.Cut(decimal, ".")
	return exact.Mul(exact, big.NewRat(100, 1)).FloatString(max(0, len(fraction)-2)) + "%"
}
