package table

import "strings"

func (t *Table) csv() layout {
	appendCell := appendCSV
	if len(t.columns) == 1 {
		appendCell = appendLoneCSV
	}
	appendRow := t.delimited("", ",", "\n", appendCell)
	return layout{head: string(appendRow(nil, t.header())), appendRow: appendRow}
}

// appendLoneCSV quotes an empty cell, because readers skip an empty line.
func appendLoneCSV(b []byte, cell Cell) []byte {
	if longer := appendCSV(b, cell); len(longer) > len(b) {
		return longer
	}
	return append(b, `""`...)
}

func appendCSV(b []byte, cell Cell) []byte {
	if !cell.kind.isText() {
		return cell.appendFull(b)
	}
	text := Printable(cell.text)
	if cell.kind == KindText && isFormula(text) {
		text = "'" + text
	}
	// Many spreadsheets split at semicolons, which would expose what follows one.
	if strings.ContainsAny(text, `,;"`) {
		text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return append(b, text...)
}

// isFormula reports whether a spreadsheet would evaluate text as more than a negative number.
func isFormula(text string) bool {
	text = strings.TrimSpace(text)
	if number, negative := strings.CutPrefix(text, "-"); negative {
		return number == "" || strings.Trim(number, "0123456789./") != ""
	}
	return text != "" && strings.IndexByte("=+@", text[0]) >= 0
}
