// Package closedform holds the few closed forms that beat a sweep by orders of
// magnitude, or reach systems whose diagram does not fit.
package closedform

import (
	"context"
	"math"

	"github.com/consec/consec/internal/base/numeric"
)

// Exactly returns the chance that just k of n identical components have failed.
func Exactly(k, n int, component numeric.Chance) numeric.Wide {
	if k < 0 || k > n {
		return numeric.Wide{}
	}
	return numeric.Choose(n, k).Mul(component.Q.Pow(k)).Mul(component.P.Pow(n - k))
}

// AtLeastSteps is about how many nanoseconds AtLeast takes.
const AtLeastSteps = 5e4

// AtLeast returns the chance of k-out-of-n:F, for k >= 1, and the derivative
// of its Q by that of a component. It works out the smaller tail.
func AtLeast(ctx context.Context, k, n int, component numeric.Chance) (numeric.Chance, numeric.Wide, error) {
	if k > n {
		return numeric.Chance{P: numeric.One()}, numeric.Wide{}, nil
	}
	slope := Exactly(k-1, n-1, component).Mul(numeric.FromInt(n))
	if component.Q.Mul(numeric.FromInt(n + 1)).Less(numeric.FromInt(k)) {
		tail := Exactly(k, n, component).Mul(TailOverTerm(k, n, component))
		return numeric.ChanceOfQ(tail), slope, ctx.Err()
	}
	tail := Exactly(k-1, n, component).Mul(TailOverTerm(n-k+1, n, component.Swap()))
	return numeric.ChanceOfP(tail), slope, ctx.Err()
}

// fewTerms is the most terms of a binomial tail that are summed one by one.
const fewTerms = 2000

// tailTerms is about how many terms of the tail from k up a Wide feels.
func tailTerms(k, n int, component numeric.Chance) float64 {
	variance := float64(k) * float64(n-k) / float64(n)
	ratio := component.Q.Div(component.P).Float() * float64(n-k) / float64(k+1)
	return min(13*math.Sqrt(variance), 80/math.Abs(math.Log(ratio)))
}

// TailOverTerm returns the chance of at least k failures over that of just k, for k at or above the mean.
func TailOverTerm(k, n int, component numeric.Chance) numeric.Wide {
	if tailTerms(k, n, component) > fewTerms {
		return tailFraction(k, n, component)
	}
	odds := component.Q.Div(component.P)
	term, sum := numeric.One(), numeric.One()
	for j := k; j < n && term.Float() > 1e-33; j++ {
		term = term.Mul(odds).Mul(numeric.FromInt(n - j)).Div(numeric.FromInt(j + 1))
		sum = sum.Add(term)
	}
	return sum
}

// tailFraction is the continued fraction of the incomplete beta function, by
// Lentz's method. At the mean it takes some ∛n steps where the sum takes √n,
// and a standard deviation away about a thousand, whatever n is.
func tailFraction(k, n int, component numeric.Chance) numeric.Wide {
	one := numeric.One()
	value, above, below := one, one, numeric.Wide{}
	extend := func(a, b, under int) (change float64) {
		part := component.Q.Mul(numeric.FromInt(a)).Mul(numeric.FromInt(b))
		part = part.Div(numeric.FromInt(under).Mul(numeric.FromInt(under + 1)))
		above, below = one.Add(part.Div(above)), one.Div(one.Add(part.Mul(below)))
		factor := above.Mul(below)
		value = value.Mul(factor)
		return math.Abs(factor.Complement().Float())
	}
	// The odd steps cancel by up to n over the standard deviation, and that rounding is where the changes end.
	tolerance := 1e-31 * float64(n) / math.Sqrt(float64(min(k, n-k)))
	for j := 0; j <= n-k; j++ {
		change := extend(-(k + j), n+1+j, k+2*j)
		change += extend(j+1, n-k-j, k+2*j+1)
		if change < tolerance {
			break
		}
	}
	return component.P.Div(value)
}

// Shortfall returns the mean of max(0, k - the failures among n components), for 0 < q < 1.
func Shortfall(ctx context.Context, k, n int, component numeric.Chance) (numeric.Wide, error) {
	if k <= 0 {
		return numeric.Wide{}, nil
	}
	// De Moivre's identity gives it as (k - nq)·P(fewer than k) + kp·P(just k).
	room := numeric.FromInt(k).Sub(component.Q.Mul(numeric.FromInt(n)))
	atK := Exactly(k, n, component)
	if room.Sign() >= 0 {
		chance, _, err := AtLeast(ctx, k, n, component)
		return room.Mul(chance.P).Add(atK.Mul(component.P).Times(float64(k))), err
	}
	if tailTerms(n-k, n, component.Swap()) > fewTerms {
		fewer := TailOverTerm(n-k, n, component.Swap()).Sub(numeric.One())
		return atK.Mul(room.Mul(fewer).Add(component.P.Times(float64(k)))), nil
	}
	// Far below the mean the identity cancels, but the sum is short.
	odds := component.P.Div(component.Q)
	var sum numeric.Wide
	for j, term := k, atK; j > 0 && !term.Less(sum.Times(1e-40)); j-- {
		term = term.Mul(odds).Mul(numeric.FromInt(j)).Div(numeric.FromInt(n - j + 1))
		sum = sum.Add(term.Mul(numeric.FromInt(k - j + 1)))
	}
	return sum, nil
}
