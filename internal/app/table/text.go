package table

import "bytes"

const (
	gutter = 2
	// maxPadding keeps one enormous cell, such as a fraction, from widening every row.
	maxPadding = 100
)

// extent measures a column. Numbers line up on their decimal points, at the right of the column.
type extent struct {
	numeric      bool
	width        int
	whole, after int // the most characters before the point, and from it on
}

func wholePart(number []byte) int {
	if point := bytes.IndexAny(number, ".e"); point >= 0 {
		return point
	}
	return len(number)
}

func (t *Table) measure(column, digits int) extent {
	e := extent{numeric: t.IsNumeric(column), width: Width(Printable(t.names[column]))}
	var number []byte
	for row := range t.rows {
		if t.repeats(row, column) {
			continue
		}
		cell := t.At(row, column)
		if e.numeric {
			number = cell.appendDisplay(number[:0], digits)
			whole := wholePart(number)
			e.whole, e.after = max(e.whole, whole), max(e.after, len(number)-whole)
		} else {
			e.width = max(e.width, cell.width(digits))
		}
	}
	e.width = min(max(e.width, e.whole+e.after), maxPadding)
	return e
}

func (c Cell) width(digits int) int {
	if c.kind.isText() {
		return Width(Printable(c.text))
	}
	return len(c.Display(digits))
}

func (t *Table) text(digits int) layout {
	extents := make([]extent, len(t.columns))
	for j := range extents {
		extents[j] = t.measure(j, digits)
	}
	memos := make([]memo, len(t.columns))
	display := func(b []byte, cell Cell) []byte { return cell.appendDisplay(b, digits) }
	appendRow := func(b []byte, cells []Cell) []byte {
		owed := 0 // spaces are written only when something follows them
		for j := range cells {
			cell := &cells[j]
			shown := memos[j].of(cell, display)
			e, width, indent := extents[j], len(shown), 0
			if cell.kind.isText() {
				width = cell.width(digits)
			}
			if e.numeric && cell.kind.isText() {
				indent = max(0, e.width-width)
			} else if e.numeric {
				indent = max(0, e.width-e.after-wholePart(shown))
			}
			for owed += indent; owed > 0 && len(shown) > 0; owed-- {
				b = append(b, ' ')
			}
			b = append(b, shown...)
			owed += max(0, e.width-indent-width) + gutter
		}
		return append(b, '\n')
	}
	return layout{head: string(appendRow(nil, t.header())), appendRow: appendRow}
}
