package sweep

import (
	"context"

	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/core/markov"
)

func (v *wideVector) square(ctx context.Context, s segment) (err error) {
	power := stepMatrix(s, v.slope != nil)
	for left := s.count; ; {
		if left&1 == 1 {
			v.apply(power)
		}
		if left >>= 1; left == 0 {
			return nil
		}
		if power, err = power.Squared(ctx); err != nil {
			return err
		}
	}
}

func stepMatrix(s segment, sloping bool) markov.Matrix {
	m, chances := markov.NewMatrix(s.layer.States, sloping), s.chances()
	work, fail := s.layer.Arrows()
	for state, row := range m.Rows {
		chance := chances[s.side(state)]
		row[work[state]] = numeric.Sloped{Value: chance.P, Slope: s.group.Slope.Neg()}
		row[fail[state]] = row[fail[state]].Add(numeric.Sloped{Value: chance.Q, Slope: s.group.Slope})
	}
	return m
}

func (v *wideVector) apply(m markov.Matrix) {
	moved := make([]numeric.Sloped, len(m.Rows))
	for i, row := range m.Rows {
		for j, x := range row {
			moved[i] = moved[i].Add(x.Mul(v.at(j)))
		}
	}
	for i, x := range moved {
		v.set(i, x)
	}
}
