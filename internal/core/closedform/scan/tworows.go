package scan

import (
	"context"

	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/base/work"
)

// A line of n = m + c <= 2m components is two ends of c, and a middle that
// every window holds. If the middle has k-h failures, the line fails when the
// rest of some window has h. With b and F the binomial chances of the failures
// in one end, the reflection principle (Naus, 1974) gives it the chance
//
//	F(h-1)² - b(h) · (F(0) + ... + F(h-2))
//
// to work. For 2-within-3 on a line of 5 at q = 1/2 that is (3/4)² - (1/4)(1/4)
// if the middle works and (1/4)² if not, so 9/32 in all.

// maxTwoRows is the greatest k for which the chances are listed.
const maxTwoRows = 1_000_000

func (w *Window) twoRowsSteps() float64 { return 400 * float64(w.k) }

// twoRows answers for m <= n <= 2m.
func (w *Window) twoRows(ctx context.Context, n int, c numeric.Chance) (answer, error) {
	if err := work.CheckMemory(ctx, 96*float64(w.k), "the sum for this window"); err != nil {
		return answer{}, err
	}
	ends := n - w.m
	end, middle := binomialChances(ends, w.k, c), binomialChances(w.m-ends, w.k, c)
	fails, err := atLeast(ctx, w.k, w.m-ends, c)
	if err != nil {
		return answer{}, err
	}
	var works, below, belowSum numeric.Sloped
	for h := 1; h <= w.k; h++ {
		belowSum, below = belowSum.Add(below), below.Add(end[h-1])
		crossing := end[h].Mul(belowSum).Mul(middle[w.k-h])
		works = works.Add(below.Mul(below).Mul(middle[w.k-h])).Add(crossing.Mul(numeric.Constant(-1)))
		fails = fails.Add(crossing)
	}
	if works.Value.Float() < 0.5 {
		return answer{numeric.ChanceOfP(works.Value), works.Slope.Neg()}, nil
	}
	// What remains is that one end or both hold h failures.
	above, err := atLeast(ctx, w.k, ends, c)
	for h := w.k; h >= 1; h-- {
		either := above.Add(above.Mul(above.Complement()))
		fails, above = fails.Add(either.Mul(middle[w.k-h])), above.Add(end[h-1])
	}
	return answer{numeric.ChanceOfQ(fails.Value), fails.Slope}, err
}

// binomialChances returns the chances of 0, 1, ..., last failures among n, with their derivatives by the logit.
func binomialChances(n, last int, c numeric.Chance) []numeric.Sloped {
	chances := make([]numeric.Sloped, last+1)
	chance, odds, mean := c.P.Pow(n), c.Q.Div(c.P), c.Q.Mul(numeric.FromInt(n))
	for j := range min(n, last) + 1 {
		chances[j] = numeric.Sloped{Value: chance, Slope: chance.Mul(numeric.FromInt(j).Sub(mean))}
		chance = chance.Mul(odds).Times(float64(n - j)).Div(numeric.From(float64(j + 1)))
	}
	return chances
}
