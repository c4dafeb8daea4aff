package closedform

import (
	"math/big"
	"math/bits"
	"slices"
)

const (
	// primeBits is the least size of each prime, which stays under 2^62.
	primeBits = 61
	// unity divides p-1 for each prime, and has many divisors, so that there
	// are roots of unity of nearly any order.
	unity = 1 << 20 * 9 * 5 * 7 * 11 * 13
)

// A field is arithmetic modulo a prime, on numbers in Montgomery's form x·2^64.
type field struct {
	prime, negInverse, one, square uint64
	root                           uint64 // of order unity
	factorial, inverseFactorial    []uint64
}

func newFields(count, factorials int) (fields []*field) {
	for prime := uint64(1<<62)/unity*unity + 1; len(fields) < count; prime -= unity {
		if new(big.Int).SetUint64(prime).ProbablyPrime(0) { // exact below 2^64
			fields = append(fields, newField(prime, factorials))
		}
	}
	return fields
}

func newField(prime uint64, factorials int) *field {
	f := &field{prime: prime, one: bits.Rem64(1, 0, prime)}
	f.square = bits.Rem64(f.one, 0, prime)
	inverse := prime
	for range 5 {
		inverse *= 2 - prime*inverse
	}
	f.negInverse = -inverse
	for candidate := uint64(2); f.root == 0; candidate++ {
		root := f.pow(f.from(candidate), (prime-1)/unity)
		if !slices.ContainsFunc([]uint64{2, 3, 5, 7, 11, 13}, func(factor uint64) bool { return f.pow(root, unity/factor) == f.one }) {
			f.root = root
		}
	}
	f.factorial, f.inverseFactorial = make([]uint64, factorials+1), make([]uint64, factorials+1)
	f.factorial[0] = f.one
	for i := 1; i <= factorials; i++ {
		f.factorial[i] = f.mul(f.factorial[i-1], f.from(uint64(i)))
	}
	f.inverseFactorial[factorials] = f.inverse(f.factorial[factorials])
	for i := factorials; i > 0; i-- {
		f.inverseFactorial[i-1] = f.mul(f.inverseFactorial[i], f.from(uint64(i)))
	}
	return f
}

func (f *field) reduce(hi, lo uint64) uint64 {
	over, _ := bits.Mul64(lo*f.negInverse, f.prime)
	x := hi + over + min(lo, 1)
	return min(x, x-f.prime)
}

func (f *field) mul(a, b uint64) uint64 { return f.reduce(bits.Mul64(a, b)) }
func (f *field) add(a, b uint64) uint64 { return min(a+b, a+b-f.prime) }
func (f *field) from(x uint64) uint64   { return f.mul(x, f.square) }
func (f *field) plain(x uint64) uint64  { return f.reduce(0, x) }

func (f *field) pow(x, n uint64) uint64 {
	power := f.one
	for ; n > 0; n, x = n>>1, f.mul(x, x) {
		if n&1 == 1 {
			power = f.mul(power, x)
		}
	}
	return power
}

func (f *field) inverse(x uint64) uint64 { return f.pow(x, f.prime-2) }

func (f *field) choose(n, k int) uint64 {
	return f.mul(f.factorial[n], f.mul(f.inverseFactorial[k], f.inverseFactorial[n-k]))
}

// rootOfUnity returns a primitive root whose order is at least the given one.
func (f *field) rootOfUnity(least int) (order int, root uint64) {
	for order = least; unity%order != 0; order++ {
	}
	return order, f.pow(f.root, uint64(unity/order))
}

// determinant eliminates in place without dividing, and so returns a fraction.
func (f *field) determinant(matrix []uint64, size int) (above, below uint64) {
	above, below = f.one, f.one
	for column := range size {
		top := matrix[column*size+column : (column+1)*size]
		for row := column + 1; row < size; row++ {
			rest := matrix[row*size+column : (row+1)*size][:len(top)]
			if rest[0] == 0 {
				continue
			}
			if top[0] == 0 {
				for i, x := range rest {
					top[i] = f.add(top[i], x)
				}
			}
			keep, take := top[0], f.prime-rest[0]
			for i := 1; i < len(top); i++ {
				hi, lo := bits.Mul64(keep, rest[i])
				moreHi, moreLo := bits.Mul64(take, top[i])
				lo, carry := bits.Add64(lo, moreLo, 0)
				rest[i] = f.reduce(hi+moreHi+carry, lo)
			}
			below = f.mul(below, keep)
		}
		above = f.mul(above, top[0])
	}
	return above, below
}

// combine sets x to the least number with the given residues.
func combine(x *big.Int, residues []uint64, fields []*field) {
	x.SetInt64(0)
	modulus := big.NewInt(1)
	for i, residue := range residues {
		prime := new(big.Int).SetUint64(fields[i].prime)
		step := new(big.Int).SetUint64(residue)
		step.Sub(step, x).Mul(step, new(big.Int).ModInverse(modulus, prime)).Mod(step, prime)
		x.Add(x, step.Mul(step, modulus))
		modulus.Mul(modulus, prime)
	}
}
