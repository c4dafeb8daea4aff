package plot

import (
	"fmt"
	"image/color"
	"strings"

	"github.com/consec/consec/internal/app/table"
)

// Cells is a panel of a few rows and columns of components, with the first row at the top.
type Cells struct {
	Title         string
	Rows, Columns []string
	At            func(row, column int) Cell
}

// A Cell is what one place of Cells shows.
type Cell int

// The cells. Omitted stands for rows or columns that are not drawn.
const (
	Working Cell = iota
	Failed
	Omitted
)

func (c Cells) scene() scene {
	const workingPen, failedPen pen = 0, 1
	fills := [...]color.Color{Working: workingPen.tint(), Failed: failedPen.color()}
	s := scene{
		title:  c.Title,
		x:      side{title: "column", ticks: placeTicks(c.Columns, false)},
		y:      side{title: "row", ticks: placeTicks(c.Rows, true)},
		legend: []entry{{name: "failed", fill: fills[Failed]}, {name: "working", fill: fills[Working]}},
	}
	for row := range c.Rows {
		for column := range c.Columns {
			if cell := c.At(row, column); cell != Omitted {
				s.areas = append(s.areas, area{c.outline(row, column), fills[cell]})
			}
		}
	}
	return s
}

func (c Cells) outline(row, column int) []spot {
	const half = 0.44 // of the pitch, which leaves a gap between cells
	corner := func(across, down float64) spot {
		return spot{
			(float64(column) + 0.5 + across) / float64(len(c.Columns)),
			1 - (float64(row)+0.5+down)/float64(len(c.Rows)),
		}
	}
	return []spot{corner(-half, -half), corner(half, -half), corner(half, half), corner(-half, half)}
}

func placeTicks(names []string, downward bool) (ticks []tick) {
	for i, name := range names {
		at := (float64(i) + 0.5) / float64(len(names))
		if downward {
			at = 1 - at
		}
		ticks = append(ticks, tick{at, name})
	}
	return ticks
}

func (c Cells) text(int) string {
	var out strings.Builder
	key := fmt.Sprintf("x failed, o working; columns %s to %s across", c.Columns[0], c.Columns[len(c.Columns)-1])
	out.WriteString(heading(c.Title, key))
	width := 0
	for _, name := range c.Rows {
		width = max(width, table.Width(name))
	}
	for row, name := range c.Rows {
		out.WriteString(strings.Repeat(" ", width-table.Width(name)) + name + " │")
		for column := range c.Columns {
			out.WriteString([...]string{Working: " o", Failed: " x", Omitted: " …"}[c.At(row, column)])
		}
		out.WriteString("\n")
	}
	return out.String()
}
