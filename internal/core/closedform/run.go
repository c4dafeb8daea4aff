package closedform

import (
	"context"
	"math/big"
	"slices"

	"github.com/consec/consec/internal/base/work"
)

// A RunCounter counts the working states of consecutive-K-out-of-N:F. With w
// working components they number the sum over i of (-1)^i · C(w+1, i) · C(N-iK, w)
// (Aki and Hirano, 1996), which has few terms just where a sweep has many states.
type RunCounter struct{ K, N int }

// Steps estimates the work, in steps of about a nanosecond.
func (r RunCounter) Steps() float64 {
	n := float64(r.N)
	return (n/float64(r.K)/2 + 1) * n * (n/10 + 100)
}

// Counts returns the number of working states with 0, 1, ..., N failures.
func (r RunCounter) Counts(ctx context.Context) ([]*big.Int, error) {
	counts := make([]*big.Int, r.N+1)
	for w := range counts {
		counts[w] = new(big.Int)
	}
	term, factor := new(big.Int), new(big.Int)
	for i := 0; i*r.K <= r.N; i++ {
		rest, first := r.N-i*r.K, max(0, i-1)
		if term.Binomial(int64(rest), int64(first)); i%2 == 1 {
			term.Neg(term)
		}
		for w := first; w <= rest; w++ {
			counts[w].Add(counts[w], term)
			term.Mul(term, factor.SetInt64(int64((w+2)*(rest-w)))).Quo(term, factor.SetInt64(int64((w+2-i)*(w+1))))
		}
		if err := work.Progress(ctx, i*r.K, r.N); err != nil {
			return nil, err
		}
	}
	slices.Reverse(counts)
	return counts, nil
}
