// Package plot draws charts as SVG, in a terminal, or on the canvas of another format.
//
// Values are numeric.Wide. Those that are infinite, Missing, or not positive on
// a logarithmic axis are left out. Every name is a user's text, and stays text.
package plot

import (
	"math"

	"github.com/consec/consec/internal/app/table"
	"github.com/consec/consec/internal/base/numeric"
)

// Figure is one or several panels, stacked from the top down.
type Figure struct {
	Title  string
	Panels []Panel
}

// Panel is Lines, Bars, Readings, HeatMap or ProbabilityPlot.
type Panel interface {
	scene() scene
	text(width int) string
}

// Axis describes what is measured along one side of a panel.
type Axis struct {
	Label string
	Scale Scale
}

// Scale is how values are spread along an axis.
type Scale int

// The scales. Auto is logarithmic where values span decades and a linear axis would crush many of them.
const (
	Auto Scale = iota
	Linear
	Log
)

// Missing returns the value that stands for an empty cell.
func Missing() numeric.Wide { return numeric.From(math.NaN()) }

// Value returns the number in a cell, or Missing.
func Value(cell table.Cell) numeric.Wide {
	if x, ok := cell.Value(); ok {
		return x
	}
	return Missing()
}

// at lets a slice be shorter than its fellows.
func at(values []numeric.Wide, i int) numeric.Wide {
	if i >= len(values) {
		return Missing()
	}
	return values[i]
}

// shorten makes a name printable, and cuts out its middle if it has more than so many characters.
func shorten(name string, most int) string {
	runes := []rune(table.Printable(name))
	if len(runes) <= most {
		return string(runes)
	}
	tail := (most - 1) / 3
	return string(runes[:most-1-tail]) + "…" + string(runes[len(runes)-tail:])
}
