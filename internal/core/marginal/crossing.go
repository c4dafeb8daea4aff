package marginal

import (
	"math"
	"slices"

	"github.com/consec/consec/internal/base/numeric"
)

// A Crossing is a position at which two laws have the same survival.
type Crossing struct {
	numeric.Position
	// Law is the index of one of the two.
	Law int
}

// Crossings returns those of all pairs of laws, which are where their quantiles change order.
// Two that are close together may be missed, but the laws then barely part between them.
func Crossings(laws []Law) (crossings []Crossing) {
	logits := []float64{0}
	for x := 0.25; x < 1e4; x += max(0.25, x/4) {
		logits = append(logits, -x, x)
	}
	slices.Sort(logits)
	quantiles := make([][]numeric.Position, len(laws))
	for i, l := range laws {
		for _, logit := range logits {
			quantiles[i] = append(quantiles[i], l.Quantile(logit))
		}
		for j := range i {
			for k := 1; k < len(logits); k++ {
				before, after := quantiles[i][k-1].Cmp(quantiles[j][k-1]), quantiles[i][k].Cmp(quantiles[j][k])
				if before != 0 && before != after {
					crossings = append(crossings, crossing(laws, i, j, logits[k-1], logits[k]))
				}
			}
		}
	}
	return crossings
}

// crossing bisects between two logits at which the quantiles of two laws are in opposite orders.
func crossing(laws []Law, i, j int, from, to float64) Crossing {
	order := func(logit float64) int { return laws[i].Quantile(logit).Cmp(laws[j].Quantile(logit)) }
	for first := order(from); to-from > 1e-9*(1+math.Abs(from)); {
		middle := (from + to) / 2
		if order(middle) == first {
			from = middle
		} else {
			to = middle
		}
	}
	// The quantile that moves less with the logit is the better placed.
	spread := func(law int) numeric.Wide { return laws[law].Quantile(to).Minus(laws[law].Quantile(from)) }
	if spread(j).Less(spread(i)) {
		i = j
	}
	return Crossing{laws[i].Quantile(to), i}
}
