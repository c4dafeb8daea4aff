package figure

import (
	"slices"
	"strings"

	"github.com/consec/consec"
	"github.com/consec/consec/internal/app/plot"
	"github.com/consec/consec/internal/base/numeric"
)

const jointLabel = "joint importance"

// A Pair is the joint importance of the components named I and J.
type Pair struct {
	Case
	I, J string
	JRI  consec.Number
}

const firstTag, secondTag = "i = ", "j = "

func pairPoint(p Pair) point {
	tags := []string{firstTag + p.I, secondTag + p.J}
	return point{Case: p.Case, tags: tags, category: p.I + ", " + p.J, y: numeric.Wide(p.JRI)}
}

func firstOf(p point) string  { return strings.TrimPrefix(p.tags[0], firstTag) }
func secondOf(p point) string { return strings.TrimPrefix(p.tags[1], secondTag) }

// SomePairs has a line for each pair over a sweep, and otherwise a bar.
func SomePairs(pairs []Pair) (plot.Figure, error) {
	points := each(pairs, pairPoint)
	if swept(points) {
		lines := linesOf(points, keyLabel(points), plot.Axis{Label: jointLabel, Scale: plot.Linear})
		return figureOf(title(points, tagsOf(points)...), untangled(lines))
	}
	return figureOf(title(points), barsOf(points, "pair", plot.Axis{Label: jointLabel}))
}

// AllPairs is [SomePairs] over a sweep, and otherwise a heat map for each system.
func AllPairs(pairs []Pair) (plot.Figure, error) {
	points := each(pairs, pairPoint)
	if swept(points) {
		return SomePairs(pairs)
	}
	var panels []plot.Panel
	for _, g := range groupBy(points, systemOf) {
		systems := []group{g}
		// A pair comes twice if two components have one name, or else if two systems do.
		if !slices.ContainsFunc(g.points, func(p point) bool { return firstOf(p) == secondOf(p) }) {
			systems = apart(systems, categoryOf)
		}
		for _, one := range systems {
			panels = append(panels, pairMap(one))
		}
	}
	return figureOf(title(points), panels...)
}

// pairMap takes all pairs of one system, in order.
func pairMap(g group) plot.HeatMap {
	values, labels := each(g.points, yOf), []string{firstOf(g.points[0])}
	for len(labels)*(len(labels)-1)/2 < len(values) && len(labels) <= len(values) {
		labels = append(labels, secondOf(g.points[len(labels)-1]))
	}
	at := func(row, column int) numeric.Wide {
		i, j := min(row, column), max(row, column)
		index := i*(2*len(labels)-i-1)/2 + j - i - 1
		if i == j || index >= len(values) {
			return plot.Missing()
		}
		return values[index]
	}
	return plot.HeatMap{Title: g.name, XLabel: "component j", YLabel: "component i",
		Value: plot.Axis{Label: jointLabel}, Rows: labels, Columns: labels, At: at}
}
