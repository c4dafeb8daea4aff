package figure

import (
	"fmt"
	"slices"
	"strings"

	"github.com/consec/consec"
	"github.com/consec/consec/importance"
	"github.com/consec/consec/internal/app/plot"
	"github.com/consec/consec/internal/app/table"
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/core/structure"
)

const componentTag = "component = "

// Measures are those of one component of a case.
type Measures struct {
	Case
	Name string
	// Grid is set if the component is a cell of one.
	Grid *structure.Grid
	importance.Measures
}

// Importance draws the Birnbaum and the criticality importance of the
// components: as heat maps, if they are all the cells of grids at one moment.
func Importance(all []Measures) (plot.Figure, error) {
	birnbaum := each(all, func(m Measures) point { return componentPoint(m.Case, m.Name, m.Birnbaum) })
	criticality := each(all, func(m Measures) point { return componentPoint(m.Case, m.Name, m.Criticality) })
	if grids := wholeGrids(all); grids != nil && !swept(birnbaum) {
		return gridMaps(grids, title(birnbaum), varies(birnbaum, systemOf))
	}
	return figureOf(title(birnbaum, tagsOf(birnbaum)...),
		byComponent(birnbaum, "Birnbaum importance"), byComponent(criticality, "criticality importance"))
}

// wholeGrids cuts measures into those of each grid. It returns nil unless each has all its cells, in order.
func wholeGrids(all []Measures) (grids [][]Measures) {
	for len(all) > 0 {
		grid := all[0].Grid
		if grid == nil || grid.Rows*grid.Columns > len(all) {
			return nil
		}
		cells := all[:grid.Rows*grid.Columns]
		for i, m := range cells {
			if m.Component != i+1 {
				return nil
			}
		}
		grids, all = append(grids, cells), all[len(cells):]
	}
	return grids
}

func gridMaps(grids [][]Measures, heading string, several bool) (plot.Figure, error) {
	var panels []plot.Panel
	for _, cells := range grids {
		name, grid := "", cells[0].Grid
		if several {
			name = cells[0].System
		}
		panels = append(panels,
			gridMap(name, "Birnbaum importance", grid, func(cell int) consec.Number { return cells[cell].Birnbaum }),
			gridMap(name, "criticality importance", grid, func(cell int) consec.Number { return cells[cell].Criticality }))
	}
	return figureOf(heading, panels...)
}

func gridMap(name, measure string, grid *structure.Grid, value func(cell int) consec.Number) plot.HeatMap {
	numbered := func(count int) (names []string) {
		for place := range count {
			names = append(names, placeName(place))
		}
		return names
	}
	return plot.HeatMap{
		Title: name, XLabel: "column", YLabel: "row", Value: plot.Axis{Label: measure},
		Rows: numbered(grid.Rows), Columns: numbered(grid.Columns),
		At: func(row, column int) numeric.Wide { return numeric.Wide(value(row*grid.Columns + column)) },
	}
}

// A Cause is the chance that a component's failure is the one that stops a system.
type Cause struct {
	System, Name string
	Chance       consec.Number
}

// Causes draws the Barlow-Proschan importance of the components.
func Causes(all []Cause) (plot.Figure, error) {
	points := each(all, func(c Cause) point { return componentPoint(Case{System: c.System}, c.Name, c.Chance) })
	return figureOf(title(points, tagsOf(points)...), byComponent(points, "Barlow-Proschan importance"))
}

func componentPoint(c Case, name string, value consec.Number) point {
	return point{Case: c, tags: []string{componentTag + name}, category: name, y: numeric.Wide(value)}
}

// byComponent has a line for each component over a sweep, and otherwise a bar.
func byComponent(points []point, measure string) plot.Panel {
	if swept(points) {
		return untangled(linesOf(points, keyLabel(points), plot.Axis{Label: measure, Scale: plot.Linear}))
	}
	return barsOf(points, "component", plot.Axis{Label: measure})
}

// untangled draws equal curves once, and of many only the greatest, over a band that holds them all.
func untangled(lines plot.Lines) plot.Lines {
	const fewCurves, greatest = 16, 6
	all := len(lines.Series)
	lines.Series = merged(lines.Series)
	if len(lines.Series) <= fewCurves {
		return lines
	}
	first := lines.Series[0]
	band := plot.Series{Name: fmt.Sprintf("the range of all %d", all), X: first.X}
	band.Lower, band.Upper = slices.Clone(first.Y), slices.Clone(first.Y)
	for _, series := range lines.Series {
		for i, y := range series.Y[:min(len(series.Y), len(first.Y))] {
			band.Lower[i], band.Upper[i] = numeric.Min(band.Lower[i], y), numeric.Max(band.Upper[i], y)
		}
	}
	slices.SortStableFunc(lines.Series, func(a, b plot.Series) int { return peak(b.Y).Cmp(peak(a.Y)) })
	lines.Series = append(lines.Series[:greatest], band)
	return lines
}

// merged joins the curves that agree to the digits shown, as those of mirror images do.
func merged(all []plot.Series) (distinct []plot.Series) {
	var names [][]string
	index := map[string]int{}
	for _, series := range all {
		digits := strings.Join(each(series.Y, func(y numeric.Wide) string { return shown(table.Number(y)) }), " ")
		at, known := index[digits]
		if !known {
			at = len(distinct)
			index[digits] = at
			distinct, names = append(distinct, series), append(names, nil)
		}
		names[at] = append(names[at], series.Name)
	}
	for i := range distinct {
		distinct[i].Name = jointName(names[i])
	}
	return distinct
}

func jointName(names []string) string {
	switch {
	case len(names) > 2:
		return fmt.Sprintf("%s (with %d others)", names[0], len(names)-1)
	case len(names) == 2:
		return names[0] + " and " + strings.TrimPrefix(names[1], componentTag)
	}
	return names[0]
}
