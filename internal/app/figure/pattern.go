package figure

import (
	"context"
	"strconv"

	"github.com/consec/consec/internal/app/plot"
	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/core/structure"
	"github.com/consec/consec/system"
)

// Patterns draws each named system with one pattern that decides it. A line is a grid of one row.
func Patterns(ctx context.Context, systems []system.System) (plot.Figure, error) {
	var panels []plot.Panel
	for _, s := range systems {
		grid, err := gridOf(ctx, s)
		if err != nil {
			return plot.Figure{}, err
		}
		cells := GridCells(grid)
		cells.Title = s.String() + ": one pattern that " + PatternEffect(grid.Good)
		panels = append(panels, cells)
	}
	return figureOf("", panels...)
}

// PatternEffect says what its pattern does to a :G system, or else to a :F system.
func PatternEffect(good bool) string {
	if good {
		return "keeps it working"
	}
	return "stops it"
}

func gridOf(ctx context.Context, s system.System) (structure.Grid, error) {
	inner, err := structure.Handle(s).Open()
	if err != nil {
		return structure.Grid{}, err
	}
	traits := inner.Traits()
	switch {
	case traits.Grid != nil:
		return *traits.Grid, nil
	case traits.Layout == structure.Free:
		return structure.Grid{}, errs.Inputf("an expression has no pattern to draw; a report has its block diagram")
	}
	marked, err := ShortestPattern(ctx, s, traits.Good)
	example := func(_, column int) bool { return column < marked }
	return structure.Grid{Rows: 1, Columns: s.Size(), Example: example, Good: traits.Good}, err
}

// ShortestPattern returns how many neighbours it takes to form the pattern of a named line or ring.
func ShortestPattern(ctx context.Context, s system.System, good bool) (int, error) {
	if good {
		s = s.Dual()
	}
	fewest, _, err := s.FailureRange(ctx)
	return fewest, err
}

// GridCells shows a grid with its example. Of a long side it keeps the start and the end.
func GridCells(grid structure.Grid) plot.Cells {
	rows, columns := excerpt(grid.Rows), excerpt(grid.Columns)
	at := func(row, column int) plot.Cell {
		switch {
		case rows[row] == omitted || columns[column] == omitted:
			return plot.Omitted
		case grid.Example(rows[row], columns[column]) == grid.Good:
			return plot.Working
		}
		return plot.Failed
	}
	return plot.Cells{Rows: each(rows, placeName), Columns: each(columns, placeName), At: at}
}

// omitted stands for the places, which are counted from 0, that an excerpt leaves out.
const omitted = -1

func excerpt(length int) (places []int) {
	const most = 24
	for place := range min(length, most) {
		places = append(places, place)
	}
	if length > most {
		places[most-2], places[most-1] = omitted, length-1
	}
	return places
}

func placeName(place int) string {
	if place == omitted {
		return "…"
	}
	return strconv.Itoa(place + 1)
}
