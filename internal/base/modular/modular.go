// Package modular is arithmetic modulo primes of one machine word. It serves
// exact counts, greatest common divisors of polynomials, and tests for zero.
package modular

import (
	"iter"
	"math/big"
	"math/bits"
)

// Bits is the least size of a prime from [Fields]. All are below 2^62, so that
// a sum of two products can be reduced at once.
const Bits = 61

// A Field is the integers modulo a prime. It holds x as x·2^64 (Montgomery's
// form), in which a product needs no division. Zero is 0 in that form too.
type Field struct {
	Prime, One         uint64
	negInverse, square uint64
}

// New returns the field of an odd prime below 2^63.
func New(prime uint64) *Field {
	f := &Field{Prime: prime, One: bits.Rem64(1, 0, prime)}
	f.square = bits.Rem64(f.One, 0, prime)
	inverse := prime
	for range 5 { // each of Newton's steps doubles the bits that are right
		inverse *= 2 - prime*inverse
	}
	f.negInverse = -inverse
	return f
}

// Fields yields the fields whose prime is 1 more than a multiple of an even step, largest first.
func Fields(step uint64) iter.Seq[*Field] {
	return func(yield func(*Field) bool) {
		for candidate := (1<<62-1)/step*step + 1; ; candidate -= step {
			isPrime := new(big.Int).SetUint64(candidate).ProbablyPrime(0) // exact below 2^64
			if isPrime && !yield(New(candidate)) {
				return
			}
		}
	}
}

// Reduce returns (hi·2^64 + lo) / 2^64 in the field, for hi below the prime.
func (f *Field) Reduce(hi, lo uint64) uint64 {
	over, _ := bits.Mul64(lo*f.negInverse, f.Prime)
	x := hi + over + min(lo, 1)
	return min(x, x-f.Prime)
}

// From takes x into the field, and Plain takes it out again.
func (f *Field) From(x uint64) uint64  { return f.Mul(x, f.square) }
func (f *Field) Plain(x uint64) uint64 { return f.Reduce(0, x) }

// FromBig takes an integer of any size and sign into the field.
func (f *Field) FromBig(x *big.Int) uint64 {
	return f.From(new(big.Int).Mod(x, new(big.Int).SetUint64(f.Prime)).Uint64())
}

func (f *Field) Add(a, b uint64) uint64 { return min(a+b, a+b-f.Prime) }
func (f *Field) Sub(a, b uint64) uint64 { return min(a-b, a-b+f.Prime) }
func (f *Field) Mul(a, b uint64) uint64 { return f.Reduce(bits.Mul64(a, b)) }

// Pow returns x^n.
func (f *Field) Pow(x, n uint64) uint64 {
	power := f.One
	for ; n > 0; n, x = n>>1, f.Mul(x, x) {
		if n&1 == 1 {
			power = f.Mul(power, x)
		}
	}
	return power
}

// Inverse returns 1/x, or 0 for 0.
func (f *Field) Inverse(x uint64) uint64 { return f.Pow(x, f.Prime-2) }

// Lift is one step of the Chinese remainder theorem. It adds to each x the least
// multiple of the modulus, of either sign, that gives it its residue in the field,
// and multiplies the modulus by the prime. It reports whether any x changed.
func (f *Field) Lift(xs []*big.Int, modulus *big.Int, residues []uint64) (changed bool) {
	inverse := f.Inverse(f.FromBig(modulus))
	for i, x := range xs {
		multiple := int64(f.Plain(f.Mul(f.Sub(residues[i], f.FromBig(x)), inverse)))
		if multiple > int64(f.Prime/2) {
			multiple -= int64(f.Prime)
		}
		x.Add(x, new(big.Int).Mul(modulus, big.NewInt(multiple)))
		changed = changed || multiple != 0
	}
	modulus.Mul(modulus, new(big.Int).SetUint64(f.Prime))
	return changed
}
