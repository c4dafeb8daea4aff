package plot

import (
	"cmp"
	"math"
	"slices"

	"github.com/consec/consec/internal/base/numeric"
)

// Lines is a panel of curves.
type Lines struct {
	Title  string
	X, Y   Axis
	Series []Series
}

// Series is one curve, one band, or both. The points may come in any order.
type Series struct {
	Name         string // for the legend; a series without one has no entry
	X, Y         []numeric.Wide
	Lower, Upper []numeric.Wide // the edges of a band, if any
	Mark         Mark
}

// Mark is how the points of a series are shown.
type Mark int

// The marks. A point of a Line that has no neighbour is drawn as a dot.
const (
	Line Mark = iota
	Dots
	LineAndDots
)

// chart is Lines with its rulers chosen.
type chart struct {
	Lines
	x, y ruler
}

func (l Lines) chart() chart {
	var xs, ys [][]numeric.Wide
	for _, s := range l.Series {
		xs, ys = append(xs, s.X), append(ys, s.Y, s.Lower, s.Upper)
	}
	return chart{l, newRuler(l.X, xs...), newRuler(l.Y, ys...)}
}

func (l Lines) scene() scene          { return l.chart().scene() }
func (l Lines) text(width int) string { return l.chart().text(width) }

// spots places points from left to right. A y that cannot be shown stays as NaN, to break the line.
func (c chart) spots(xs, ys []numeric.Wide) []spot {
	spots := make([]spot, 0, len(xs))
	for i, x := range xs {
		if place := c.x.place(x); !math.IsNaN(place) {
			spots = append(spots, spot{place, c.y.place(at(ys, i))})
		}
	}
	slices.SortStableFunc(spots, func(a, b spot) int { return cmp.Compare(a.x, b.x) })
	return spots
}

func (c chart) scene() scene {
	out := scene{title: c.Title, x: c.x.side(), y: c.y.side()}
	for i, s := range c.Series {
		pen, spots := pen(i), c.spots(s.X, s.Y)
		var dots []spot
		joined := false
		for _, run := range runs(len(spots), func(i int) bool { return spots[i].isShown() }) {
			part := spots[run[0]:run[1]]
			if s.Mark != Dots && len(part) > 1 {
				out.strokes, joined = append(out.strokes, stroke{thin(part), pen}), true
			}
			if s.Mark != Line || len(part) == 1 {
				dots = append(dots, part...)
			}
		}
		if dots != nil {
			out.dots = append(out.dots, stroke{distinct(dots), pen})
		}
		key := entry{name: s.Name, pen: pen, line: joined, dots: dots != nil}
		for _, outline := range c.band(s) {
			out.areas, key.fill = append(out.areas, area{outline, pen.tint()}), pen.tint()
			if !joined { // or a tight band would not show
				out.edges = append(out.edges, stroke{append(outline, outline[0]), pen})
			}
		}
		if s.Name != "" {
			out.legend = append(out.legend, key)
		}
	}
	return out
}

// band returns an outline for each stretch where both edges are known.
func (c chart) band(s Series) (outlines [][]spot) {
	if s.Lower == nil || s.Upper == nil {
		return nil
	}
	floored := slices.Clone(s.Lower)
	for i, y := range floored {
		if c.y.log && y.IsFinite() && y.Sign() <= 0 {
			floored[i] = numeric.Exp(c.y.from.Float() * math.Ln10)
		}
	}
	lower, upper := c.spots(s.X, floored), c.spots(s.X, s.Upper)
	for _, run := range runs(len(lower), func(i int) bool { return lower[i].isShown() && upper[i].isShown() }) {
		out, back := thin(lower[run[0]:run[1]]), thin(upper[run[0]:run[1]])
		if len(out) == 1 {
			out, back = widen(out[0]), widen(back[0])
		}
		slices.Reverse(back)
		outlines = append(outlines, append(out, back...))
	}
	return outlines
}

func widen(s spot) []spot { return []spot{{s.x - 0.01, s.y}, {s.x + 0.01, s.y}} }

// runs returns the start and end of each stretch of the indices below n that pass a test.
func runs(n int, passes func(int) bool) (found [][2]int) {
	for i := range n {
		if !passes(i) {
			continue
		}
		if len(found) == 0 || found[len(found)-1][1] != i {
			found = append(found, [2]int{i, i})
		}
		found[len(found)-1][1]++
	}
	return found
}

// thin keeps the first, lowest, highest and last spot of each column, which draw the same line as all of them.
func thin(spots []spot) (kept []spot) {
	for len(spots) > 0 {
		low, high, end := 0, 0, 0
		for ; end < len(spots) && int(spots[end].x*resolution) == int(spots[0].x*resolution); end++ {
			if spots[end].y < spots[low].y {
				low = end
			} else if spots[end].y > spots[high].y {
				high = end
			}
		}
		for _, i := range slices.Compact([]int{0, min(low, high), max(low, high), end - 1}) {
			kept = append(kept, spots[i])
		}
		spots = spots[end:]
	}
	return kept
}

// distinct drops the dots that others would hide.
func distinct(spots []spot) []spot {
	seen := make(map[[2]int]bool)
	return slices.DeleteFunc(spots, func(s spot) bool {
		cell := [2]int{int(s.x * resolution / 2), int(s.y * resolution / 4)}
		hidden := seen[cell]
		seen[cell] = true
		return hidden
	})
}
