package scan

import (
	"context"
	"math"

	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/base/work"
)

// Let n = Lm + c with 0 <= c < m, and lay the line out in rows of m. The running
// counts of failures along the rows are paths that do not meet, so the working
// states are counted by a sum of determinants (Naus, 1974; Huntington and Naus,
// 1975). That sum is a coefficient of one larger determinant. For i, j >= 0 let
//
//	B(i, j) = Σ over s >= 0 of C(c, k-i+s) · C(m-c, j-s)        g(i) = C(c, k-1-i).
//
// Eliminate (I + tB)x = g by Gauss, in order and without pivoting. Multiply the
// right side of row i, when its turn comes, by the pivots before it. The
// coefficient of (-t)^L in that product is the number of working states with
// (L+1)k - 1 - i failures.
//
// Take 2-within-3 on a line of 7, so L = 2 and c = 1. The products are 1, 1,
// -2t + t², -4t + 9t² + ..., and so on. Their coefficients of t² in rows 2 to 5
// are 1, 10, 7 and 1: the working states with 3, 2, 1 and 0 failures.
//
// A coefficient is a mean over values of t on a circle. The pivots vanish only
// where t is negative, and the points avoid that.

// An elimination is the plan of one such computation.
type elimination struct {
	*Window
	rest int // c
	// Lines of so many whole windows, and the rest, are counted.
	fewest, most int
	rows         int
	points       int // round the circle: an even number, of which half are conjugates
	logRadius    float64
	digits       int
}

// counts holds, for the rows of an elimination, how many states work and fail.
// Row i is for top-i failures.
type counts struct {
	top         int
	works, fail []numeric.Wide
}

// steps estimates the time in nanoseconds.
func (e elimination) steps() float64 {
	if e.digits > maxDigits {
		return math.Inf(1)
	}
	rows, digits := float64(e.rows), float64(e.digits)
	band := func(width int) float64 { // the mean length of a vector that the last row cuts short
		length := min(float64(width), rows)
		return length * (1 - length/rows/2)
	}
	products := rows * (3*band(e.k) + 2*band(e.m) + 40)
	return float64(e.points/2) * products * (30 + 6*digits + 0.7*digits*digits)
}

// unaliased reports whether there are more points than windows, so that no shorter line is mixed into a count.
func (e elimination) unaliased() bool { return e.points > e.most }

// run returns the counts of each line, shortest first. Failing states are counted only if it is unaliased.
func (e elimination) run(ctx context.Context) ([]counts, error) {
	bytes := float64(e.rows+e.k) * float64(e.points+10) * float64(8*e.digits+16)
	if err := work.CheckMemory(ctx, bytes, "the elimination for this window"); err != nil {
		return nil, err
	}
	a := newArithmetic(e.digits)
	matrix := e.generators(a)
	turn := a.halfTurnOver(e.points)
	minusT, products := make([]long, e.points/2), make([][]long, e.points/2)
	for i := range minusT {
		minusT[i] = a.product(a.exp(e.logRadius), a.power(turn, 2*i+1))
	}
	err := work.Each(ctx, len(minusT), 0, func(ctx context.Context, i int) (err error) {
		own := newArithmetic(e.digits)
		products[i], err = matrix.eliminate(ctx, own, own.negative(minusT[i]))
		return err
	})
	if err != nil {
		return nil, err
	}
	var lines []counts
	share := a.inverse(a.integer(len(minusT)))
	for windows := e.fewest; windows <= e.most; windows++ {
		working := a.zeros(e.rows)
		for i, point := range minusT {
			weight := a.product(share, a.inverse(a.power(point, windows)))
			a.addMultiple(working, weight, products[i])
		}
		lines = append(lines, e.counts(a, windows, working))
	}
	return lines, nil
}

// counts rounds the rows that a line can survive.
func (e elimination) counts(a *arithmetic, windows int, working []long) counts {
	first := (windows+1)*e.k - 1
	c := counts{top: windows*(e.k-1) + min(e.rest, e.k-1)}
	working = working[min(first-c.top, e.rows):min(first+1, e.rows)]
	for _, count := range working {
		c.works = append(c.works, count.real())
	}
	if !e.unaliased() {
		return c
	}
	all := a.binomials(windows*e.m+e.rest, c.top+1)
	c.fail = make([]numeric.Wide, len(working))
	for i := range min(len(working), c.top-e.k+1) {
		c.fail[i] = a.sum(all[c.top-i], a.negative(working[i])).real()
	}
	return c
}

// B(i, j) - B(i-1, j-1) is column(i)·row(j), but for an extra term in row 0. So
// these few vectors stand for the whole matrix, and Schur's algorithm keeps
// that so: a step costs their length, not its square.
type generators struct {
	rows             int
	column, right    []long // C(c, k-i) and g
	row, firstRowEnd []long // C(m-c, j), and the terms of B(0, j) with s > 0
}

func (e elimination) generators(a *arithmetic) generators {
	width := min(e.rows, e.m+1)
	early := a.binomials(e.rest, e.k+width)
	g := generators{rows: e.rows, row: a.binomials(e.m-e.rest, width), firstRowEnd: a.zeros(width)}
	for i := e.k; i >= 0; i-- {
		g.column = append(g.column, early[i])
	}
	g.right = append(g.column[1:len(g.column):len(g.column)], a.zero())
	for s := 1; s < width && e.k+s <= e.rest; s++ {
		a.addMultiple(g.firstRowEnd[s:], early[e.k+s], g.row)
	}
	return g
}

// eliminate returns, for each row, its right side times the pivots before it.
func (g generators) eliminate(ctx context.Context, a *arithmetic, t long) ([]long, error) {
	// What is left of the matrix, less itself moved down the diagonal, is lower·upperᵀ + column·rowᵀ.
	one := a.integer(1)
	lower, column, right := a.zeros(len(g.column)), a.multiple(one, g.column), a.multiple(one, g.right)
	upper, row := a.multiple(t, g.firstRowEnd), a.multiple(t, g.row)
	lower[0], upper[0] = a.integer(1), a.integer(1)

	products, pivots := make([]long, g.rows), one
	for i := range products {
		left := g.rows - i
		lower, upper = lower[:min(left, len(lower))], upper[:min(left, len(upper))]
		// Make column[0] and row[0] vanish. Then lower and upper are the factors of this step, and lower[0] stays 1.
		factor := a.copy(column[0])
		a.addMultiple(column, a.negative(factor), lower)
		a.addMultiple(upper, factor, row)
		factor = a.product(row[0], a.inverse(upper[0]))
		a.addMultiple(row, a.negative(factor), upper)
		a.addMultiple(lower[1:], factor, column[1:])

		products[i], pivots = a.product(pivots, right[0]), a.product(pivots, upper[0])
		a.addMultiple(right, a.negative(right[0]), lower)
		dropFirst(column)
		dropFirst(row)
		dropFirst(right)
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return products, nil
}

// addMultiple adds factor·x to z, as far as both go.
func (a *arithmetic) addMultiple(z []long, factor long, x []long) {
	for i := range min(len(z), len(x)) {
		a.addProduct(&z[i], factor, x[i])
	}
}

func (a *arithmetic) multiple(factor long, x []long) []long {
	z := a.zeros(len(x))
	a.addMultiple(z, factor, x)
	return z
}

// dropFirst moves a vector up by one place, and ends it with 0.
func dropFirst(x []long) {
	spare := x[0].digits
	clear(spare)
	copy(x, x[1:])
	x[len(x)-1] = long{zeroExponent, spare}
}
