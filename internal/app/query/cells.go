package query

import (
	"math"

	"github.com/consec/consec"
	"github.com/consec/consec/internal/app/table"
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/reliability"
)

func number(x consec.Number) table.Cell { return table.Number(numeric.Wide(x)) }

// chanceCells returns the cells of a reliability and its unreliability.
func chanceCells(r reliability.Result) (works, fails table.Cell) {
	chance := numeric.Chance{P: numeric.Wide(r.Reliability), Q: numeric.Wide(r.Unreliability)}
	return table.Probability(chance), table.Probability(chance.Swap())
}

// countCell shows a whole number below a limit with all its digits.
func countCell(x numeric.Wide, limit float64) table.Cell {
	f := x.Float()
	if math.Abs(f) < limit && x == numeric.FromInt(int(f)) {
		return table.Int(int(f))
	}
	return table.Number(x)
}
