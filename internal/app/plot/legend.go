package plot

import (
	"fmt"
	"slices"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	maxEntries            = 35 // as many as there are pens
	entryHeight vg.Length = 14
	sampleWidth vg.Length = 26
)

func entryStyle() text.Style { return lettering(fontSize-1, text.XLeft, text.YCenter) }

// placed is an entry with its offset from the top left of the legend.
type placed struct {
	entry
	offset vg.Point
}

// flow sets entries in columns below the panel, where they cannot cover data.
func flow(entries []entry, room vg.Length) (all []placed, height vg.Length) {
	if len(entries) > maxEntries {
		entries = append(slices.Clone(entries[:maxEntries]), entry{name: fmt.Sprintf("and %d more", len(entries)-maxEntries)})
	}
	var width vg.Length
	for _, e := range entries {
		e.name = fitted(entryStyle(), e.name, room-sampleWidth-2*margin)
		all, width = append(all, placed{entry: e}), max(width, sampleWidth+entryStyle().Width(e.name)+2*margin)
	}
	for i := range all {
		columns := min(max(1, int(room/width)), len(all))
		height = entryHeight * vg.Length(i/columns+1)
		all[i].offset = vg.Point{X: (room-width*vg.Length(columns))/2 + width*vg.Length(i%columns) + margin/2, Y: entryHeight/2 - height}
	}
	return all, height
}

// drawLegend returns the room above the legend.
func drawLegend(c draw.Canvas, entries []entry) draw.Canvas {
	all, height := flow(entries, c.Size().X)
	for _, e := range all {
		left, y := c.Min.X+e.offset.X, c.Min.Y+height+e.offset.Y+2
		right := left + sampleWidth
		if e.fill != nil {
			c.FillPolygon(e.fill, []vg.Point{{X: left, Y: y - 4}, {X: left, Y: y + 4}, {X: right, Y: y + 4}, {X: right, Y: y - 4}})
		}
		if e.line {
			c.StrokeLine2(e.pen.line(), left, y, right, y)
		}
		if e.dots {
			c.DrawGlyphNoClip(e.pen.dot(1), vg.Point{X: (left + right) / 2, Y: y})
		}
		c.FillText(entryStyle(), vg.Point{X: right + 5, Y: y}, e.name)
	}
	c.Min.Y += height
	return c
}
