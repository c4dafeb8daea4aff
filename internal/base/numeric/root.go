package numeric

import (
	"errors"
	"math"
)

// ErrNoRoot says that a function keeps one sign over the whole search range.
var ErrNoRoot = errors.New("the equation has no solution in range")

// Root finds where an increasing function crosses zero within [lo, hi], to
// within tolerance or the spacing of float64s. It walks out from guess in
// steps that double from the given one. The function may return infinities.
func Root(f func(float64) (float64, error), guess, step, lo, hi, tolerance float64) (float64, error) {
	a := max(lo, min(hi, guess))
	fa, err := f(a)
	if err != nil || fa == 0 {
		return a, err
	}
	for step = math.Copysign(step, -fa); ; step *= 2 {
		b := max(lo, min(hi, a+step))
		if b == a && (a == lo && step < 0 || a == hi && step > 0) || math.IsNaN(fa) || math.IsInf(b, 0) {
			return a, ErrNoRoot
		}
		fb, err := f(b)
		if err != nil || fb == 0 {
			return b, err
		}
		if fa < 0 && fb > 0 || fa > 0 && fb < 0 {
			return narrow(f, a, fa, b, fb, tolerance)
		}
		a, fa = b, fb
	}
}

// narrow closes a bracket by Chandrupatla's (1997) method: inverse quadratic
// interpolation where the last three points allow it, and bisection otherwise.
func narrow(f func(float64) (float64, error), a, fa, b, fb, tolerance float64) (float64, error) {
	for t := 0.5; ; {
		x := a + t*(b-a)
		fx, err := f(x)
		if err != nil {
			return x, err
		}
		if math.IsNaN(fx) {
			return x, ErrNoRoot
		}
		c, fc := a, fa
		if (fx < 0) != (fa < 0) {
			c, fc, b, fb = b, fb, a, fa
		}
		a, fa = x, fx
		best := a
		if math.Abs(fb) < math.Abs(fa) {
			best = b
		}
		margin := (0x1p-52*math.Abs(best) + tolerance/2 + math.SmallestNonzeroFloat64) / math.Abs(b-a)
		if fa == 0 || margin >= 0.5 {
			return best, nil
		}
		xi, phi := (a-b)/(c-b), (fa-fb)/(fc-fb)
		if t = 0.5; phi*phi < xi && (1-phi)*(1-phi) < 1-xi {
			t = fa/(fb-fa)*fc/(fb-fc) + (c-a)/(b-a)*fa/(fc-fa)*fb/(fc-fb)
		}
		t = max(margin, min(1-margin, t))
	}
}
