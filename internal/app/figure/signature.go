package figure

import (
	"fmt"
	"math/big"
	"strconv"

	"github.com/consec/consec/internal/app/plot"
	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/signature"
)

// A Term is the I-th value of a system's signature.
type Term struct {
	System string
	I      int
	Value  numeric.Wide
}

// Signature returns the figure of a kind of signature, which is bars.
func Signature(kind signature.Kind) func([]Term) (plot.Figure, error) {
	x, y := "failures i", plot.Axis{Label: "chance that the i-th stops it", Scale: plot.Linear}
	switch kind {
	case signature.Minimal:
		x, y.Label = "power i of p", "minimal signature"
	case signature.Maximal:
		x, y.Label = "power i of q", "maximal signature"
	case signature.CutSequences:
		y = plot.Axis{Label: "cut sequences"}
	case signature.Paths:
		x, y = "working components i", plot.Axis{Label: "working states"}
	}
	return func(terms []Term) (plot.Figure, error) {
		points := each(terms, func(t Term) point {
			return point{Case: Case{System: t.System}, category: strconv.Itoa(t.I), y: t.Value}
		})
		bars := barsOf(points, x, y)
		bars.First = terms[0].I
		if y.Scale == plot.Linear {
			cropTails(&bars)
		}
		bars.Names = nil
		return figureOf(title(points), bars)
	}
}

// cropTails leaves out the bars at both ends that are too low to see, if they would take most of the room.
func cropTails(bars *plot.Bars) {
	const fewBars, visible, margin = 40, 1e-5, 2
	count := len(bars.Names)
	from, to := count, 0
	for _, series := range bars.Series {
		least := peak(series.Values).Times(visible)
		for i, value := range series.Values {
			if least.Less(value.Abs()) {
				from, to = min(from, i), max(to, i+1)
			}
		}
	}
	from, to = max(0, from-margin), min(count, to+margin)
	if count <= fewBars || from >= to || 2*(to-from) > count {
		return
	}
	bars.XLabel += fmt.Sprintf(" (the rest of %d are too low to see)", count)
	bars.First += from
	for i, series := range bars.Series {
		bars.Series[i].Values = series.Values[min(from, len(series.Values)):min(to, len(series.Values))]
	}
}

// A SurvivalTerm is the chance that a system works when so many components of each type do.
type SurvivalTerm struct {
	System  string
	Working []int
	Value   *big.Rat
}

// SurvivalSignature returns the figure with the last of the types along its axis, and a line for each count of the others.
func SurvivalSignature(types []string) func([]SurvivalTerm) (plot.Figure, error) {
	return func(terms []SurvivalTerm) (plot.Figure, error) {
		if len(types) > 3 {
			return plot.Figure{}, errs.Inputf("a survival signature of %d types cannot be drawn; "+
				"leave out --plot, or use at most 3 types", len(types))
		}
		last := len(types) - 1
		points := each(terms, func(t SurvivalTerm) point {
			p := point{Case: Case{System: t.System, At: numeric.FromInt(t.Working[last])}, y: numeric.FromRat(t.Value)}
			for i, name := range types[:last] {
				p.tags = append(p.tags, fmt.Sprint(name, " = ", t.Working[i]))
			}
			return p
		})
		y := plot.Axis{Label: "survival signature", Scale: plot.Linear}
		return figureOf(title(points), linesOf(points, "working components of type "+types[last], y))
	}
}
