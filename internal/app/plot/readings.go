package plot

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/consec/consec/internal/base/numeric"
)

// Readings is a panel of a few values along one scale, each in a row under its own caption.
type Readings struct {
	X     Axis
	Reach []numeric.Wide // values that the scale must cover as well
	Rows  []Reading
}

// Reading is a value, a range, or both. What it lacks is Missing.
type Reading struct {
	Caption             string
	Value, Lower, Upper numeric.Wide
}

// MaxReadings is the most rows that make a good panel.
const MaxReadings = 24

func (p Readings) ruler() ruler {
	values := slices.Clone(p.Reach)
	for _, row := range p.Rows {
		values = append(values, row.Value, row.Lower, row.Upper)
	}
	return newRuler(p.X, values)
}

// ends places the range. One that begins below a logarithmic scale begins at its edge.
func (row Reading) ends(r ruler) (from, to float64, shown bool) {
	from, to = orElse(r.place(row.Lower), 0), r.place(row.Upper)
	return from, to, row.Lower.IsFinite() && !math.IsNaN(to)
}

func (p Readings) scene() scene {
	r := p.ruler()
	out := scene{x: r.side(), rows: len(p.Rows)}
	height := 1 / float64(len(p.Rows))
	for i, row := range p.Rows {
		y := 1 - (float64(i)+0.68)*height
		low, high := y-0.13*height, y+0.13*height
		out.captions = append(out.captions, caption{y + 0.42*height, row.Caption})
		out.areas = append(out.areas, area{[]spot{{0, y - height/100}, {0, y + height/100}, {1, y + height/100}, {1, y - height/100}}, black.tint()})
		if from, to, shown := row.ends(r); shown {
			box := []spot{{from, low}, {from, high}, {to, high}, {to, low}, {from, low}}
			out.areas, out.edges = append(out.areas, area{box, pen(0).tint()}), append(out.edges, stroke{box, 0})
		}
		if dot := (spot{r.place(row.Value), y}); dot.isShown() {
			out.dots = append(out.dots, stroke{[]spot{dot}, 0})
		}
	}
	return out
}

func (p Readings) text(width int) string {
	const indent = 4
	r, columns := p.ruler(), width-3*indent
	column := func(place float64) int { return min(max(int(math.Round(place*float64(columns-1))), 0), columns-1) }
	var out strings.Builder
	for _, row := range p.Rows {
		track := []rune(strings.Repeat("·", columns))
		if from, to, shown := row.ends(r); shown {
			for i := column(from); i <= column(to); i++ {
				track[i] = '='
			}
		}
		if place := r.place(row.Value); !math.IsNaN(place) {
			track[column(place)] = '●'
		}
		fmt.Fprintf(&out, "%s%*s%s\n", heading(row.Caption), indent, "", string(track))
	}
	return out.String() + r.textAxis(indent, columns)
}
