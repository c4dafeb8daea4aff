package numeric

import "math/big"

// PreciseOfRat rounds a fraction to a precision in bits.
func PreciseOfRat(x *big.Rat, precision uint) Precise {
	return precise(new(big.Float).SetPrec(precision).SetRat(x), 0)
}

// Unscaled returns a number that a big.Float can hold, and the power of two by which x is greater.
func (x Wide) Unscaled() (rest Wide, twos int) { return Wide{x.hi, x.lo, 0}, int(x.block) * blockBits }
