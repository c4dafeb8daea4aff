package sweep

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/consec/consec/internal/core/diagram"
)

// floatMatrix is matrix in float64s, row after row. The slopes may be nil.
type floatMatrix struct {
	size         int
	value, slope []float64
}

// square does not rescale. No entry is above 1, so what underflows adds up to
// less than 1e-290, and values far above that are right.
func (v *floatVector) square(ctx context.Context, s segment) error {
	w, err := v.weigh(s)
	if v.placeDecided(); err == nil && !v.rough {
		err = v.rescale(0)
	}
	if err != nil {
		return err
	}
	power := floatStep(s, w, v.slope != nil)
	for left := s.count; left > 0 && ctx.Err() == nil; left >>= 1 {
		if left&1 == 1 {
			power.apply(v)
		}
		if left > 1 {
			power = power.squared()
		}
	}
	if v.room = 0; ctx.Err() == nil && !v.rough && !(slices.Min(v.value[diagram.First:power.size]) > RoughFloor*top) {
		return errNeedsWide
	}
	return ctx.Err()
}

func floatStep(s segment, w weights, sloping bool) floatMatrix {
	m := newFloatMatrix(s.layer.States, sloping)
	work, fail := s.layer.Arrows()
	for state := range m.size {
		works, fails := state*m.size+int(work[state]), state*m.size+int(fail[state])
		m.value[works] = w.p[s.side(state)]
		if m.value[fails] += w.q[s.side(state)]; sloping {
			m.slope[works] = -w.slope
			m.slope[fails] += w.slope
		}
	}
	return m
}

func newFloatMatrix(size int, sloping bool) floatMatrix {
	m := floatMatrix{size: size, value: make([]float64, size*size)}
	if sloping {
		m.slope = make([]float64, size*size)
	}
	return m
}

func (m floatMatrix) row(entries []float64, i int) []float64 { return entries[i*m.size:][:m.size] }

// squared keeps the sum of each row at 1, and that of its slopes at 0.
func (m floatMatrix) squared() floatMatrix {
	product := newFloatMatrix(m.size, m.slope != nil)
	addProduct := func(out, left, right []float64) {
		for k, x := range left {
			if x != 0 {
				floats.AddScaled(out, x, m.row(right, k))
			}
		}
	}
	for i := range m.size {
		out := m.row(product.value, i)
		addProduct(out, m.row(m.value, i), m.value)
		if floats.Scale(1/floats.Sum(out), out); m.slope != nil {
			slopes := m.row(product.slope, i)
			addProduct(slopes, m.row(m.slope, i), m.value)
			addProduct(slopes, m.row(m.value, i), m.slope)
			floats.AddScaled(slopes, -floats.Sum(slopes), out)
		}
	}
	return product
}

func (m floatMatrix) apply(v *floatVector) {
	values := v.value[:m.size]
	for i := range m.size {
		if v.previous[i] = floats.Dot(m.row(m.value, i), values); m.slope != nil {
			v.spare[i] = floats.Dot(m.row(m.slope, i), values) + floats.Dot(m.row(m.value, i), v.slope[:m.size])
		}
	}
	v.value, v.previous, v.slope, v.spare = v.previous, v.value, v.spare, v.slope
}
