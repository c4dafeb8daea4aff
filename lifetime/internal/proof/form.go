package proof

import (
	"math/big"
	"math/bits"
	"slices"
)

// A form of degree d is the sum of form[j] q^j p^(d-j), with q = 1-p. Divided
// by p^d it is a polynomial in q/p, which runs over all positive numbers. The
// empty form is zero. Operations leave their operands alone.
type form []*big.Int

func zeros(terms int) form {
	f, values := make(form, terms), make([]big.Int, terms)
	for j := range f {
		f[j] = &values[j]
	}
	return f
}

// minus subtracts a form of the same degree, or an empty one.
func (f form) minus(g form) form {
	difference := zeros(max(len(f), len(g)))
	for j, c := range f {
		difference[j].Set(c)
	}
	for j, c := range g {
		difference[j].Sub(difference[j], c)
	}
	return difference
}

// derivative is by p.
func (f form) derivative() form {
	degree := len(f) - 1
	slope := zeros(degree)
	var term big.Int
	for j, c := range slope {
		c.Mul(f[j], big.NewInt(int64(degree-j)))
		c.Sub(c, term.Mul(f[j+1], big.NewInt(int64(j+1))))
	}
	return slope
}

// raised returns the same function with so many terms, by way of a power of p+q.
func (f form) raised(terms int) form {
	power := terms - len(f)
	if power == 0 {
		return f
	}
	binomials := zeros(power + 1)
	binomials[0].SetInt64(1)
	for j := 1; j <= power; j++ {
		binomials[j].Mul(binomials[j-1], big.NewInt(int64(power-j+1)))
		binomials[j].Quo(binomials[j], big.NewInt(int64(j)))
	}
	return f.times(binomials)
}

func (f form) bitLen() (most int) {
	for _, c := range f {
		most = max(most, c.BitLen())
	}
	return most
}

// times multiplies through one product of integers that hold the coefficients side by side.
func (f form) times(g form) form {
	if len(f) == 0 || len(g) == 0 {
		return nil
	}
	product := zeros(len(f) + len(g) - 1)
	words := (f.bitLen()+g.bitLen()+bits.Len(uint(len(product))))/bits.UintSize + 1
	// Half a slot is added to each coefficient, so that a negative one does not borrow from the next.
	half := new(big.Int).Lsh(big.NewInt(1), uint(words*bits.UintSize-1))
	packed := new(big.Int).Mul(f.packed(words), g.packed(words))
	slots := packed.Add(packed, slices.Repeat(form{half}, len(product)).packed(words)).Bits()
	for j, c := range product {
		c.Sub(new(big.Int).SetBits(slots[j*words:(j+1)*words]), half)
	}
	return product
}

// packed evaluates the coefficients as digits of so many words.
func (f form) packed(words int) *big.Int {
	positive, negative := make([]big.Word, len(f)*words), make([]big.Word, len(f)*words)
	for j, c := range f {
		if c.Sign() < 0 {
			copy(negative[j*words:], c.Bits())
		} else {
			copy(positive[j*words:], c.Bits())
		}
	}
	sum := new(big.Int).SetBits(positive)
	return sum.Sub(sum, new(big.Int).SetBits(negative))
}

// trimmed divides out the powers of p and q, which are positive on (0, 1).
func (f form) trimmed() form {
	for len(f) > 0 && f[0].Sign() == 0 {
		f = f[1:]
	}
	for len(f) > 0 && f[len(f)-1].Sign() == 0 {
		f = f[:len(f)-1]
	}
	return f
}

// signAt returns the sign at a rational p.
func (f form) signAt(p *big.Rat) int {
	value, _, _ := f.at(p.Num(), new(big.Int).Sub(p.Denom(), p.Num()))
	return value.Sign()
}

// at returns the value, and p and q to the number of terms. Halving keeps the products balanced.
func (f form) at(p, q *big.Int) (value, pPower, qPower *big.Int) {
	if len(f) == 1 {
		return f[0], p, q
	}
	low, pLow, qLow := f[:len(f)/2].at(p, q)
	high, pHigh, qHigh := f[len(f)/2:].at(p, q)
	value = new(big.Int).Mul(low, pHigh)
	return value.Add(value, new(big.Int).Mul(high, qLow)), new(big.Int).Mul(pLow, pHigh), new(big.Int).Mul(qLow, qHigh)
}
