package figure

import (
	"strconv"

	"github.com/consec/consec"
	"github.com/consec/consec/internal/app/plot"
	"github.com/consec/consec/internal/base/numeric"
)

// A Placement is the unreliability of the component that an arrangement puts at a position.
type Placement struct {
	Case
	Position      int
	Unreliability consec.Number
}

// Arrangement draws where the weak components stand.
func Arrangement(all []Placement) (plot.Figure, error) {
	points := each(all, func(p Placement) point {
		return point{Case: p.Case, category: strconv.Itoa(p.Position), y: numeric.Wide(p.Unreliability)}
	})
	return figureOf(title(points), barsOf(points, "position", plot.Axis{Label: "unreliability of the component"}))
}
