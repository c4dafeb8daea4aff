package newton

import (
	"errors"
	"math"
	"testing"
)

func objective(f func(x, y float64) float64) Objective {
	return func(p Point) (float64, error) { return f(p[0], p[1]), nil }
}

func TestClimb(t *testing.T) {
	for name, c := range map[string]struct {
		f    func(x, y float64) float64
		want Point
	}{
		"curved valley": {func(x, y float64) float64 { return -(1-x)*(1-x) - 10*(y-x*x)*(y-x*x) }, Point{1, 1}},
		"narrow ridge":  {func(x, y float64) float64 { return -math.Hypot(1, 1e4*(x-y)) - math.Cosh(x+y-4) }, Point{2, 2}},
		"distant":       {func(x, y float64) float64 { return x - math.Exp(x-30) - y - math.Exp(-20-y) }, Point{30, -20}},
		"convex start":  {func(x, y float64) float64 { return math.Exp(-(x-1)*(x-1) - y*y) }, Point{1, 0}},
	} {
		s := Start(Point{-1, 0.5}, Point{1, 1})
		if err := s.Climb(objective(c.f)); err != nil || math.Hypot(s.At[0]-c.want[0], s.At[1]-c.want[1]) > 1e-6 {
			t.Errorf("%s: got %v, %v, want %v", name, s.At, err, c.want)
		}
	}
}

func TestNoMaximum(t *testing.T) {
	for name, f := range map[string]func(x, y float64) float64{
		"levels off": func(x, y float64) float64 { return -x*x - math.Exp(-y) },
		"ridge":      func(x, y float64) float64 { return -(x - y) * (x - y) },
		"edge":       func(x, y float64) float64 { return y - x*x + math.Log(max(0, min(1, 1e9*(5-y)))) },
	} {
		if err := Start(Point{1, 0}, Point{1, 1}).Climb(objective(f)); !errors.Is(err, ErrNoMaximum) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestSpreadInvertsTheHessian(t *testing.T) {
	f := objective(func(x, y float64) float64 { return -(5*x*x + 4*x*y + y*y) / 2 })
	s := Start(Point{3, 1}, Point{1, 1})
	if err := s.Climb(f); err != nil {
		t.Fatal(err)
	}
	vectors, err := s.Spread(f)
	if err != nil {
		t.Fatal(err)
	}
	for i, row := range [2][2]float64{{1, -2}, {-2, 5}} {
		for j, want := range row {
			if got := vectors[0][i]*vectors[0][j] + vectors[1][i]*vectors[1][j]; math.Abs(got-want) > 1e-8 {
				t.Errorf("entry %d, %d: got %v, want %v", i, j, got, want)
			}
		}
	}
}
