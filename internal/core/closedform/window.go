package closedform

import (
	"context"
	"math"
	"math/big"

	"github.com/consec/consec/internal/base/modular"
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/base/work"
)

// A WindowCounter counts the working states of K-within-M-out-of-N:F, for
// 2 <= K <= M < N, in polynomial time. Most is the most failures it survives.
//
// With r = K-1, the places t(1) < t(2) < ... of the failures must obey
// t(i+r) >= t(i) + M. Deal the failures out in turn to r lattice paths, each
// failure a step to the right at height t(i) - i - (M-r)·(its number in its
// path) + (the number of its path). The conditions then say that the paths
// do not meet on a cylinder, where a path moved by (-K, M) is itself. By the
// theorem of Lindström, Gessel and Viennot in the form of Gessel and
// Krattenthaler (1997), their number is the coefficient of z^0 in an r by r
// determinant, whose entries count single paths with a z for each turn round
// the cylinder. The coefficient is the mean of the determinant over roots of
// unity, taken modulo primes and put together by the Chinese remainder theorem.
type WindowCounter struct{ K, M, N, Most int }

// Steps estimates the work, in steps of about a nanosecond.
func (w WindowCounter) Steps() float64 {
	r, n := float64(w.K-1), float64(w.N)
	primes, points, turns := n/modular.Bits*0.7+1, n*r/float64(w.M)*0.7+r, n/float64(w.M)+2
	return float64(w.Most) * primes * points * (r*r*r + 12*r*turns + 40)
}

// Counts returns the number of working states with 0, 1, ..., N failures.
func (w WindowCounter) Counts(ctx context.Context) ([]*big.Int, error) {
	counts := numeric.Binomials(w.N)
	fields := newFields(w.N/modular.Bits+1, 4*(w.N+w.M))
	for _, count := range counts[w.Most+1:] {
		count.SetInt64(0)
	}
	return counts, work.Each(ctx, w.Most+1-w.K, 0, func(ctx context.Context, i int) error {
		count := counts[w.K+i] // so far C(N, failures), which bounds it
		residues := make([]uint64, count.BitLen()/modular.Bits+1)
		for p := range residues {
			if residues[p] = w.countModulo(ctx, fields[p], w.K+i); ctx.Err() != nil {
				return ctx.Err()
			}
		}
		combine(count, residues, fields)
		return nil
	})
}

// A laurent is a polynomial in 1/z, times z^top.
type laurent struct {
	top          int
	coefficients []uint64
}

func (w WindowCounter) countModulo(ctx context.Context, f *field, failures int) uint64 {
	r := w.K - 1
	gap, working := w.M-r, w.N-failures
	short, long := failures/r, failures%r // the first few paths take one step more
	// An entry depends only on the length of the column's path, and on row - column.
	entries, values := make([]laurent, 4*r), make([]uint64, 4*r)
	place := func(extra, shift int) int { return extra*2*r + shift + r }
	for extra := range min(long, 1) + 1 {
		for shift := 1 - r; shift < r; shift++ {
			steps := short + extra
			entries[place(extra, shift)] = w.paths(f, steps+shift, working-gap*(steps-1)-shift)
		}
	}
	points, root := f.rootOfUnity(max(failures/w.K, (r*working-gap*(failures-r))/w.M) + 1)
	powers := make([]uint64, points)
	for i, z := 0, f.One; i < points; i, z = i+1, f.Mul(z, root) {
		powers[i] = z
	}
	matrix := make([]uint64, r*r)
	sum, sumBelow := uint64(0), f.One
	for point := 0; point < points && ctx.Err() == nil; point++ {
		inverse := powers[(points-point)%points]
		for i, entry := range entries {
			value := uint64(0)
			for _, coefficient := range entry.coefficients {
				value = f.Add(f.Mul(value, inverse), coefficient)
			}
			values[i] = f.Mul(value, powers[(entry.top%points+points)*point%points])
		}
		for column := range r {
			extra := max(0, min(1, long-column))
			for row := range r {
				matrix[row*r+column] = values[place(extra, row-column)]
			}
		}
		above, below := f.determinant(matrix, r)
		sum, sumBelow = f.Add(f.Mul(sum, below), f.Mul(above, sumBelow)), f.Mul(sumBelow, below)
	}
	return f.Mul(sum, f.Inverse(f.Mul(sumBelow, f.From(uint64(points)))))
}

// paths counts the lattice paths to a point and to its images round the cylinder, lowest power of z first.
func (w WindowCounter) paths(f *field, right, up int) laurent {
	entry := laurent{top: int(math.Floor(float64(right) / float64(w.K)))}
	for turns := int(math.Ceil(float64(-up) / float64(w.M))); turns <= entry.top; turns++ {
		x, y := right-turns*w.K, up+turns*w.M
		entry.coefficients = append(entry.coefficients, f.choose(x+y, x))
	}
	return entry
}
