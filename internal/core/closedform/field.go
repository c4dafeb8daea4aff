package closedform

import (
	"math/big"
	"math/bits"
	"slices"

	"github.com/consec/consec/internal/base/modular"
)

// unity divides p-1 for each prime, and has many divisors, so that there are
// roots of unity of nearly any order.
const unity = 1 << 20 * 9 * 5 * 7 * 11 * 13

// A field is a modular.Field with roots of unity and a table of factorials.
type field struct {
	modular.Field
	root                        uint64 // of order unity
	factorial, inverseFactorial []uint64
}

func newFields(count, factorials int) (fields []*field) {
	for plain := range modular.Fields(unity) {
		if len(fields) == count {
			break
		}
		fields = append(fields, newField(plain, factorials))
	}
	return fields
}

func newField(plain *modular.Field, factorials int) *field {
	f := &field{Field: *plain}
	for candidate := uint64(2); f.root == 0; candidate++ {
		root := f.Pow(f.From(candidate), (f.Prime-1)/unity)
		if !slices.ContainsFunc([]uint64{2, 3, 5, 7, 11, 13}, func(factor uint64) bool { return f.Pow(root, unity/factor) == f.One }) {
			f.root = root
		}
	}
	f.factorial, f.inverseFactorial = make([]uint64, factorials+1), make([]uint64, factorials+1)
	f.factorial[0] = f.One
	for i := 1; i <= factorials; i++ {
		f.factorial[i] = f.Mul(f.factorial[i-1], f.From(uint64(i)))
	}
	f.inverseFactorial[factorials] = f.Inverse(f.factorial[factorials])
	for i := factorials; i > 0; i-- {
		f.inverseFactorial[i-1] = f.Mul(f.inverseFactorial[i], f.From(uint64(i)))
	}
	return f
}

func (f *field) choose(n, k int) uint64 {
	return f.Mul(f.factorial[n], f.Mul(f.inverseFactorial[k], f.inverseFactorial[n-k]))
}

// rootOfUnity returns a primitive root whose order is at least the given one.
func (f *field) rootOfUnity(least int) (order int, root uint64) {
	for order = least; unity%order != 0; order++ {
	}
	return order, f.Pow(f.root, uint64(unity/order))
}

// determinant eliminates in place without dividing, and so returns a fraction.
func (f *field) determinant(matrix []uint64, size int) (above, below uint64) {
	above, below = f.One, f.One
	for column := range size {
		top := matrix[column*size+column : (column+1)*size]
		for row := column + 1; row < size; row++ {
			rest := matrix[row*size+column : (row+1)*size][:len(top)]
			if rest[0] == 0 {
				continue
			}
			if top[0] == 0 {
				for i, x := range rest {
					top[i] = f.Add(top[i], x)
				}
			}
			keep, take := top[0], f.Prime-rest[0]
			for i := 1; i < len(top); i++ {
				hi, lo := bits.Mul64(keep, rest[i])
				moreHi, moreLo := bits.Mul64(take, top[i])
				lo, carry := bits.Add64(lo, moreLo, 0)
				rest[i] = f.Reduce(hi+moreHi+carry, lo)
			}
			below = f.Mul(below, keep)
		}
		above = f.Mul(above, top[0])
	}
	return above, below
}

// combine sets x to the least number that is not negative and has the given residues.
func combine(x *big.Int, residues []uint64, fields []*field) {
	x.SetInt64(0)
	modulus := big.NewInt(1)
	for i := range residues {
		fields[i].Lift([]*big.Int{x}, modulus, residues[i:])
	}
	x.Mod(x, modulus)
}
