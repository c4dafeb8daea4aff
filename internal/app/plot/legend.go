package plot

import (
	"fmt"
	"slices"
)

const (
	maxEntries  = 35 // as many as there are pens
	entryHeight = 14.0
	sampleWidth = 26.0
)

// placed is an entry with its offset from the top left of the legend.
type placed struct {
	entry
	offset Point
}

// flow sets entries in columns below the panel, where they cannot cover data.
func flow(entries []entry, room float64) (all []placed, height float64) {
	if len(entries) > maxEntries {
		more := entry{name: fmt.Sprintf("and %d more", len(entries)-maxEntries)}
		entries = append(slices.Clone(entries[:maxEntries]), more)
	}
	width := 0.0
	for _, e := range entries {
		e.name = fitted(e.name, labelSize, room-sampleWidth-2*margin)
		all = append(all, placed{entry: e})
		width = max(width, sampleWidth+TextWidth(e.name, labelSize)+2*margin)
	}
	for i := range all {
		columns := min(max(1, int(room/width)), len(all))
		height = entryHeight * float64(i/columns+1)
		left := (room-width*float64(columns))/2 + margin/2
		all[i].offset = Point{left + width*float64(i%columns), height - entryHeight/2}
	}
	return all, height
}

// drawLegend returns the room above the legend.
func drawLegend(c Canvas, room Box, entries []entry) Box {
	all, height := flow(entries, room.Width())
	room.Bottom -= height
	for _, e := range all {
		left, y := room.Left+e.offset.X, room.Bottom+e.offset.Y
		sample := Box{left, y - 4, left + sampleWidth, y + 4}
		if e.fill != nil {
			c.Fill(sample.outline(), e.fill)
		}
		if e.line {
			c.Stroke([]Point{{left, y}, {sample.Right, y}}, e.pen.line())
		}
		if e.dots {
			e.pen.drawDot(c, sample.centre(), 1)
		}
		write(c, Text{Text: e.name, Size: labelSize, At: Point{sample.Right + 5, y}, Align: fromStart})
	}
	return room
}
