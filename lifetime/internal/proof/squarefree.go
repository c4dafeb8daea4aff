package proof

import (
	"context"
	"math/big"

	"github.com/consec/consec/internal/base/modular"
)

// squareFree returns a form with each root of a trimmed f just once: f over its
// greatest common divisor with its derivative, as polynomials in q/p.
//
// The divisor is pieced together from its images modulo primes (Brown, 1971).
// No image has too low a degree, so a candidate of the lowest degree seen that
// divides both exactly is the divisor.
func (f form) squareFree(ctx context.Context) (form, error) {
	slope := zeros(len(f) - 1)
	for j, c := range slope {
		c.Mul(f[j+1], big.NewInt(int64(j+1)))
	}
	var divisor form
	var modulus *big.Int
	for field := range modular.Fields(2) {
		if ctx.Err() != nil {
			break
		}
		image := f.modulo(field)
		lead := image[len(f)-1]
		if lead == 0 {
			continue
		}
		image = gcdModulo(field, image, slope.modulo(field), lead)
		switch {
		case len(image) == 1:
			return f, nil
		case divisor == nil || len(image) < len(divisor):
			divisor, modulus = zeros(len(image)), big.NewInt(1)
		case len(image) > len(divisor):
			continue
		}
		if changed := field.Lift(divisor, modulus, image); !changed {
			candidate := divisor.primitive()
			if quotient := f.over(candidate); quotient != nil && slope.over(candidate) != nil {
				return quotient, nil
			}
		}
	}
	return nil, ctx.Err()
}

func (f form) modulo(field *modular.Field) []uint64 {
	image := make([]uint64, len(f))
	for j, c := range f {
		image[j] = field.FromBig(c)
	}
	return image
}

// gcdModulo returns the greatest common divisor that has the leading
// coefficient given. It overwrites a and b, whose own are not zero.
func gcdModulo(field *modular.Field, a, b []uint64, lead uint64) []uint64 {
	for len(b) > 0 {
		inverse := field.Inverse(b[len(b)-1])
		for len(a) >= len(b) {
			factor, top := field.Mul(a[len(a)-1], inverse), a[len(a)-len(b):]
			for j, c := range b {
				top[j] = field.Sub(top[j], field.Mul(factor, c))
			}
			for len(a) > 0 && a[len(a)-1] == 0 {
				a = a[:len(a)-1]
			}
		}
		a, b = b, a
	}
	factor := field.Mul(lead, field.Inverse(a[len(a)-1]))
	for j := range a {
		a[j] = field.Mul(a[j], factor)
	}
	return a
}

// primitive divides the coefficients by their greatest common divisor.
func (f form) primitive() form {
	content, reduced := new(big.Int), zeros(len(f))
	for _, c := range f {
		content.GCD(nil, nil, content, c)
	}
	for j, c := range f {
		reduced[j].Quo(c, content)
	}
	return reduced
}

// over returns f/g, or nil if g does not divide f over the integers.
func (f form) over(g form) form {
	rest, quotient := f.minus(nil), zeros(len(f)-len(g)+1)
	var term big.Int
	for j := len(quotient) - 1; j >= 0; j-- {
		if quotient[j].QuoRem(rest[j+len(g)-1], g[len(g)-1], &term); term.Sign() != 0 {
			return nil
		}
		for i, c := range g {
			rest[i+j].Sub(rest[i+j], term.Mul(quotient[j], c))
		}
	}
	if len(rest.trimmed()) > 0 {
		return nil
	}
	return quotient
}
