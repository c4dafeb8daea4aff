package numeric

import (
	"math"
	"math/big"
)

// A Precise is a number of any precision and, like a Wide, of any exponent. A
// big.Float alone would underflow below exp(-1.4e9), and would spend memory on
// adding terms of very different sizes. It is never changed. The zero value is 0.
type Precise struct {
	mantissa *big.Float // from 1/2 to 1 in size, or nil for 0
	twos     int
}

// PreciseOf converts a finite x. Results have the precision of their operands, in bits.
func PreciseOf(x Wide, precision uint) Precise {
	mantissa := new(big.Float).SetPrec(precision).SetFloat64(x.hi)
	return precise(mantissa.Add(mantissa, big.NewFloat(x.lo)), int(x.block)*blockBits)
}

// precise takes over x, and returns x · 2^twos.
func precise(x *big.Float, twos int) Precise {
	if x.Sign() == 0 {
		return Precise{}
	}
	return Precise{x, twos + x.MantExp(x)}
}

// IsZero reports whether x is 0.
func (x Precise) IsZero() bool { return x.mantissa == nil }

// Wide rounds x.
func (x Precise) Wide() Wide {
	if x.IsZero() {
		return Wide{}
	}
	return FromBig(x.mantissa).Ldexp(x.twos)
}

// Like converts y to the precision of x, which is not 0.
func (x Precise) Like(y float64) Precise { return PreciseOf(From(y), x.mantissa.Prec()) }

// Neg returns -x.
func (x Precise) Neg() Precise {
	if x.IsZero() {
		return x
	}
	return Precise{new(big.Float).Neg(x.mantissa), x.twos}
}

// Add returns x + y.
func (x Precise) Add(y Precise) Precise {
	if x.IsZero() || !y.IsZero() && x.twos < y.twos {
		x, y = y, x
	}
	if y.IsZero() || x.twos-y.twos > int(x.mantissa.Prec())+2 {
		return x
	}
	aligned := new(big.Float).SetMantExp(y.mantissa, y.twos-x.twos)
	return precise(new(big.Float).Add(x.mantissa, aligned), x.twos)
}

// Sub returns x - y.
func (x Precise) Sub(y Precise) Precise { return x.Add(y.Neg()) }

// Mul returns x · y.
func (x Precise) Mul(y Precise) Precise {
	if x.IsZero() || y.IsZero() {
		return Precise{}
	}
	return precise(new(big.Float).Mul(x.mantissa, y.mantissa), x.twos+y.twos)
}

// Div returns x / y, where y is not 0.
func (x Precise) Div(y Precise) Precise {
	if x.IsZero() {
		return x
	}
	return precise(new(big.Float).Quo(x.mantissa, y.mantissa), x.twos-y.twos)
}

// Exp returns e^x, for an x that is not 0 and is within MaxLog. It halves x until
// a short Taylor series will do, and squares the sum as often, with bits to spare.
func (x Precise) Exp() Precise {
	precision := x.mantissa.Prec()
	halvings := max(0, x.twos+int(math.Sqrt(float64(precision))))
	spare := precision + uint(halvings) + 16
	small := Precise{new(big.Float).SetPrec(spare).Set(x.mantissa), x.twos - halvings}
	sum := small.Like(1)
	for i, term := 2.0, small; term.twos > -int(spare); i++ {
		sum, term = sum.Add(term), term.Mul(small)
		term = precise(term.mantissa.Quo(term.mantissa, big.NewFloat(i)), term.twos)
	}
	for range halvings {
		sum = sum.Mul(sum)
	}
	return precise(new(big.Float).SetPrec(precision).Set(sum.mantissa), sum.twos)
}

// Log returns the logarithm of a positive x, with an absolute error of a few units
// of the precision, times 1 + |log x|. Each step of Halley's method triples the digits.
func (x Precise) Log() Precise {
	precision := x.mantissa.Prec()
	log := PreciseOf(x.Wide().FullLog(), precision)
	for good := uint(40); good < precision; good *= 3 {
		guess := x.Like(1)
		if !log.IsZero() {
			guess = log.Exp()
		}
		step := x.Sub(guess).Div(x.Add(guess))
		log = log.Add(step).Add(step)
	}
	return log
}
