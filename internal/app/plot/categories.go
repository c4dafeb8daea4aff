package plot

import (
	"strconv"

	"github.com/consec/consec/internal/app/table"
)

// categories names the places of bars, or the rows or columns of a heat map.
type categories struct {
	names        []string // or else they are numbered from first
	first, count int
}

func (c categories) name(i int) string {
	if i < len(c.names) {
		return shorten(c.names[i], 24)
	}
	return strconv.Itoa(c.first + i)
}

// ticks labels every category if there is room, and otherwise those with round numbers.
func (c categories) ticks() (ticks []tick) {
	room := 30
	if last := max(0, c.count-1); c.name(last) == strconv.Itoa(c.first+last) {
		room = 80 / (2 + len(c.name(last)))
	}
	step := 1
	for i := 0; c.count > room*step; i++ {
		step = []int{2 * step, 5 * step / 2, 2 * step}[i%3]
	}
	for i := range c.count {
		if (c.first+i)%step == 0 {
			ticks = append(ticks, tick{(float64(i) + 0.5) / float64(c.count), c.name(i)})
		}
	}
	return ticks
}

// share returns the categories of the i-th of so many equal parts.
func (c categories) share(i, parts int) (from, to int) {
	return i * c.count / parts, (i + 1) * c.count / parts
}

// sharedNames names each of so many equal parts, and returns the width of the widest name.
func (c categories) sharedNames(parts int) (names []string, width int) {
	for i := range parts {
		from, to := c.share(i, parts)
		name := c.name(from)
		if to-from > 1 {
			name += ".." + c.name(to-1)
		}
		names, width = append(names, name), max(width, table.Width(name))
	}
	return names, width
}
