// Package closedform holds the few closed forms that beat a sweep by orders of
// magnitude, or reach systems whose diagram does not fit.
package closedform

import (
	"context"

	"github.com/consec/consec/internal/base/numeric"
)

// Exactly returns the chance that just k of n identical components have failed.
func Exactly(k, n int, component numeric.Chance) numeric.Wide {
	if k < 0 || k > n {
		return numeric.Wide{}
	}
	return numeric.Choose(n, k).Mul(component.Q.Pow(k)).Mul(component.P.Pow(n - k))
}

// AtLeast returns the chance of k-out-of-n:F, for k >= 1, and the derivative
// of its Q by that of a component. It sums the smaller tail outward from k,
// which takes a few standard deviations' worth of terms.
func AtLeast(ctx context.Context, k, n int, component numeric.Chance) (numeric.Chance, numeric.Wide, error) {
	if k > n {
		return numeric.Chance{P: numeric.One()}, numeric.Wide{}, nil
	}
	slope := Exactly(k-1, n-1, component).Mul(numeric.FromInt(n))
	if component.Q.Mul(numeric.FromInt(n + 1)).Less(numeric.FromInt(k)) {
		tail, err := upperTail(ctx, k, n, component)
		return numeric.ChanceOfQ(tail), slope, err
	}
	tail, err := upperTail(ctx, n-k+1, n, component.Swap())
	return numeric.ChanceOfP(tail), slope, err
}

func upperTail(ctx context.Context, k, n int, component numeric.Chance) (numeric.Wide, error) {
	odds := component.Q.Div(component.P)
	term, sum := numeric.One(), numeric.One()
	for j := k; j < n && term.Float() > 1e-33; j++ {
		term = term.Mul(odds).Times(float64(n - j)).Div(numeric.From(float64(j + 1)))
		sum = sum.Add(term)
		if j%(1<<16) == 0 && ctx.Err() != nil {
			return sum, ctx.Err()
		}
	}
	return sum.Mul(Exactly(k, n, component)), nil
}
