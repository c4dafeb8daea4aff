package marginal

import (
	"slices"

	"github.com/consec/consec/internal/base/numeric"
)

// Edges returns the origins and the finite ends of the laws, in increasing order.
func Edges(laws ...Law) (edges []numeric.Wide) {
	for _, l := range laws {
		edges = append(edges, l.Origin)
		if l.End.IsFinite() {
			edges = append(edges, l.End)
		}
	}
	slices.SortFunc(edges, numeric.Wide.Cmp)
	return slices.CompactFunc(edges, func(a, b numeric.Wide) bool { return a.Cmp(b) == 0 })
}

// Knots returns the quantiles of the laws at two or more increasing logits, in
// order. One is left out if another is near it by the spacing of its own law,
// so that many similar laws give few knots.
func Knots(laws []Law, logits ...float64) (knots []numeric.Position) {
	type candidate struct {
		numeric.Position
		spacing numeric.Wide
	}
	var candidates []candidate
	for _, l := range laws {
		own := make([]candidate, len(logits))
		for i, logit := range logits {
			own[i] = candidate{l.Quantile(logit), numeric.Inf()}
			if i > 0 {
				own[i].spacing = own[i].Minus(own[i-1].Position)
				own[i-1].spacing = numeric.Min(own[i-1].spacing, own[i].spacing)
			}
		}
		own[0].spacing = numeric.Min(own[0].spacing, own[0].Since(l.Start))
		last := &own[len(own)-1]
		last.spacing = numeric.Min(last.spacing, last.Since(l.End).Neg())
		candidates = append(candidates, own...)
	}
	slices.SortFunc(candidates, func(a, b candidate) int { return a.Cmp(b.Position) })
	for _, c := range candidates {
		if len(knots) == 0 || c.spacing.Times(0.6).Less(c.Minus(knots[len(knots)-1])) {
			knots = append(knots, c.Position)
		}
	}
	return knots
}

// Time returns the position of a time that a user gave. The end of a shifted
// support need not be a float64, and the one that it rounds to stands for it.
func Time(laws []Law, t float64) numeric.Position {
	for _, l := range laws {
		from, to := l.Given.Support()
		switch t {
		case from:
			return numeric.Position{Origin: l.Start}
		case to:
			return numeric.Position{Origin: l.End}
		}
	}
	return numeric.PositionOf(t)
}
