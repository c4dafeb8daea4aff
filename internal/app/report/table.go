package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/consec/consec/internal/app/table"
)

// MaxRows is the most rows of a table that a page shows.
const MaxRows = 21

// longestWord is the most bytes of a cell that is never broken across lines.
const longestWord = 12

// Table is a result, and what to show of it.
type Table struct {
	*table.Table
	// Hide names the columns to leave out.
	Hide []string
	// Of a table that is too long, the first rows are shown: unless Spread asks
	// for evenly spaced ones, or Greatest for those that are so in a column.
	Spread   bool
	Greatest string
}

// rows picks the rows to show, in order, and says how if they are not all.
func (t Table) rows() (rows []int, remark string) {
	step := 1
	switch {
	case t.Len() <= MaxRows:
	case t.Greatest != "":
		return t.greatest(), fmt.Sprintf("The %d rows of %d with the greatest %s.", MaxRows, t.Len(), heading(t.Greatest))
	case t.Spread:
		for i := 0; t.Len() > MaxRows*step; i++ {
			step = []int{2 * step, 5 * step / 2, 2 * step}[i%3] // keeps the values of a grid round
		}
		remark = fmt.Sprintf("One row in every %d, of %d.", step, t.Len())
	default:
		remark = fmt.Sprintf("The first %d rows of %d.", MaxRows, t.Len())
	}
	for row := 0; row < t.Len() && len(rows) < MaxRows; row += step {
		rows = append(rows, row)
	}
	return rows, remark
}

// greatest prefers the earlier of rows that differ only by rounding.
func (t Table) greatest() (rows []int) {
	column := t.Index(t.Greatest)
	for row := range t.Len() {
		value, _ := t.At(row, column).Value()
		at := len(rows)
		for ; at > 0; at-- {
			if above, _ := t.At(rows[at-1], column).Value(); !above.Add(above.Abs().Times(1e-9)).Less(value) {
				break
			}
		}
		rows = slices.Insert(rows, at, row)
		rows = rows[:min(len(rows), MaxRows)]
	}
	slices.Sort(rows)
	return rows
}

func heading(column string) string { return strings.ReplaceAll(column, "_", " ") }

func (t Table) write(m *markup, digits int) {
	var columns []int
	for j, name := range t.Columns() {
		if !slices.Contains(t.Hide, name) {
			columns = append(columns, j)
		}
	}
	if t.Len() == 1 {
		t.writeFacts(m, columns, digits)
		return
	}
	names, classes := t.Columns(), map[int]string{}
	rows, remark := t.rows()
	m.put(`<div class="table"><table class="%s"><thead><tr>`, t.breadth(rows, columns, digits))
	for _, j := range columns {
		if classes[j] = "text"; t.IsNumeric(j) {
			classes[j] = "number"
		}
		m.put(`<th class="%s">%s</th>`, classes[j], heading(names[j]))
	}
	m.put("</tr></thead><tbody>")
	for _, row := range rows {
		m.put("<tr>")
		for _, j := range columns {
			class, text := classes[j], t.At(row, j).Display(digits)
			if class == "text" && len(text) <= longestWord {
				class = "word"
			}
			m.put(`<td class="%s" data-name="%s">%s</td>`, class, heading(names[j]), text)
		}
		m.put("</tr>")
	}
	m.put("</tbody></table>")
	if remark != "" {
		m.put(`<p class="small">%s</p>`, remark)
	}
	m.put("</div>")
}

// breadth says whether the rows fit across a phone. Those that do not are stacked there.
func (t Table) breadth(rows, columns []int, digits int) string {
	const phoneCharacters = 50
	total := 0
	for _, j := range columns {
		first, _, _ := strings.Cut(t.Columns()[j], "_")
		widest := len(first)
		for _, row := range rows {
			width := len(t.At(row, j).Display(digits))
			if t.At(row, j).Kind() == table.KindText {
				width = min(width, longestWord)
			}
			widest = max(widest, width)
		}
		total += widest + 1
	}
	if total > phoneCharacters {
		return "broad"
	}
	return "narrow"
}

// writeFacts sets a table of one row as labelled values, which wrap where a row would not.
func (t Table) writeFacts(m *markup, columns []int, digits int) {
	m.put(`<dl class="facts">`)
	for _, j := range columns {
		if cell := t.At(0, j); cell.Kind() != table.KindEmpty {
			m.put("<div><dt>%s</dt><dd>%s</dd></div>", heading(t.Columns()[j]), cell.Display(digits))
		}
	}
	m.put("</dl>")
}
