package proof

import (
	"context"
	"math"
	"math/big"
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
	for prime := uint64(math.MaxInt32); ; prime -= 2 {
		if !new(big.Int).SetUint64(prime).ProbablyPrime(0) {
			continue
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		image := f.modulo(prime)
		lead := image[len(f)-1]
		if lead == 0 {
			continue
		}
		image = gcdModulo(image, slope.modulo(prime), lead, prime)
		switch {
		case len(image) == 1:
			return f, nil
		case divisor == nil || len(image) < len(divisor):
			divisor, modulus = zeros(len(image)), big.NewInt(1)
		case len(image) > len(divisor):
			continue
		}
		if changed := divisor.lift(modulus, image, prime); !changed {
			candidate := divisor.primitive()
			if quotient := f.over(candidate); quotient != nil && slope.over(candidate) != nil {
				return quotient, nil
			}
		}
	}
}

func (f form) modulo(prime uint64) []uint64 {
	image, m := make([]uint64, len(f)), new(big.Int).SetUint64(prime)
	var residue big.Int
	for j, c := range f {
		image[j] = residue.Mod(c, m).Uint64()
	}
	return image
}

func inverseModulo(value, prime uint64) uint64 {
	inverse := new(big.Int).SetUint64(value)
	return inverse.ModInverse(inverse, new(big.Int).SetUint64(prime)).Uint64()
}

// gcdModulo returns the greatest common divisor that has the leading
// coefficient given. It overwrites a and b, whose own are not zero.
func gcdModulo(a, b []uint64, lead, prime uint64) []uint64 {
	for len(b) > 0 {
		inverse := inverseModulo(b[len(b)-1], prime)
		for len(a) >= len(b) {
			factor, top := prime-a[len(a)-1]*inverse%prime, a[len(a)-len(b):]
			for j, c := range b {
				top[j] = (top[j] + factor*c) % prime
			}
			for len(a) > 0 && a[len(a)-1] == 0 {
				a = a[:len(a)-1]
			}
		}
		a, b = b, a
	}
	factor := lead * inverseModulo(a[len(a)-1], prime) % prime
	for j := range a {
		a[j] = a[j] * factor % prime
	}
	return a
}

// lift changes f, by the least multiples of modulus, to agree with an image
// too, and multiplies modulus by the prime. It reports whether f changed.
func (f form) lift(modulus *big.Int, image []uint64, prime uint64) (changed bool) {
	inverse := inverseModulo(form{modulus}.modulo(prime)[0], prime)
	for j, residue := range f.modulo(prime) {
		digit := int64((image[j] + prime - residue) * inverse % prime)
		if digit > int64(prime/2) {
			digit -= int64(prime)
		}
		f[j].Add(f[j], new(big.Int).Mul(modulus, big.NewInt(digit)))
		changed = changed || digit != 0
	}
	modulus.Mul(modulus, new(big.Int).SetUint64(prime))
	return changed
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
