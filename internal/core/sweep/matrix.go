package sweep

import (
	"context"

	"github.com/consec/consec/internal/base/work"
)

// A matrix holds the chance of going from each state to each other in some
// number of steps, the decided states included, so that every row sums to 1.
type matrix struct {
	rows    [][]sloped
	sloping bool
}

// maxSquared is the most states whose matrix is ever squared.
const maxSquared = 1500

func checkMatrices(ctx context.Context, states, count int) error {
	return work.CheckMemory(ctx, 48*float64(states)*float64(states)*float64(count), "the matrix of this system")
}

func newMatrix(states int, sloping bool) matrix {
	m := matrix{make([][]sloped, states), sloping}
	for i := range m.rows {
		m.rows[i] = make([]sloped, states)
	}
	return m
}

func stepMatrix(s segment, sloping bool) matrix {
	m, chances := newMatrix(s.layer.States, sloping), s.chances()
	work, fail := s.layer.Arrows()
	for state, row := range m.rows {
		chance := chances[s.side(state)]
		row[work[state]] = sloped{chance.P, s.group.Slope.Neg()}
		row[fail[state]] = row[fail[state]].add(sloped{chance.Q, s.group.Slope})
	}
	return m
}

// squared scales each row back to a sum of 1. Otherwise every squaring would
// double the rounding error in that sum, which is as good as a false leak.
func (m matrix) squared(ctx context.Context) (matrix, error) {
	product := newMatrix(len(m.rows), m.sloping)
	row := func(_ context.Context, i int) error {
		out := product.rows[i]
		for k, a := range m.rows[i] {
			if a == (sloped{}) {
				continue
			}
			for j := range out {
				if b := &m.rows[k][j]; m.sloping && *b != (sloped{}) {
					out[j] = out[j].add(a.mul(*b))
				} else if !b.value.IsZero() {
					out[j].value = out[j].value.Add(a.value.Mul(b.value))
				}
			}
		}
		var sum sloped
		for _, x := range out {
			sum = sum.add(x)
		}
		if unit := constant(1).div(sum); unit != constant(1) {
			for j, x := range out {
				out[j] = x.mul(unit)
			}
		}
		return nil
	}
	if len(m.rows) < 32 {
		ctx = work.WithThreads(ctx, 1)
	}
	return product, work.Each(ctx, len(m.rows), 0, row)
}

func (m matrix) apply(v *wideVector) {
	moved := make([]sloped, len(m.rows))
	for i, row := range m.rows {
		for j, x := range row {
			moved[i] = moved[i].add(x.mul(v.at(j)))
		}
	}
	for i, x := range moved {
		v.set(i, x)
	}
}
