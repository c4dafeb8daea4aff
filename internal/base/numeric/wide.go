// Package numeric holds the arithmetic that the standard library and gonum
// lack: numbers that never underflow, adaptive quadrature, interpolation and
// scalar roots.
package numeric

import "math"

// Wide is a real number with about 31 significant digits and, in practice, no
// limit on its exponent. Its value is (hi + lo) · 2^(400·block). The zero
// value is 0. Infinities and NaN pass through arithmetic as in a float64.
//
// The exponent moves in large blocks so that most sums need no alignment.
type Wide struct {
	hi, lo float64
	block  int64
}

const (
	blockBits = 400
	blockUp   = 0x1p400
	blockDown = 0x1p-400
	ceiling   = 0x1p200
	floor     = 0x1p-200
)

// From converts a float64 exactly.
func From(x float64) Wide { return normal(x, 0, 0) }

// One returns 1.
func One() Wide { return Wide{hi: 1} }

// Inf returns positive infinity.
func Inf() Wide { return Wide{hi: math.Inf(1)} }

// FromInt converts an integer exactly.
func FromInt(n int) Wide {
	const low = 1<<32 - 1
	return From(float64(n &^ low)).Add(From(float64(n & low)))
}

func normal(hi, lo float64, block int64) Wide {
	if a := math.Abs(hi); a >= floor && a < ceiling {
		return Wide{hi, lo, block}
	}
	return shiftIntoRange(hi, lo, block)
}

func shiftIntoRange(hi, lo float64, block int64) Wide {
	if hi == 0 {
		return Wide{}
	}
	if hi-hi != 0 {
		return Wide{hi: hi}
	}
	for math.Abs(hi) >= ceiling {
		hi, lo, block = hi*blockDown, lo*blockDown, block+1
	}
	for math.Abs(hi) < floor {
		hi, lo, block = hi*blockUp, lo*blockUp, block-1
	}
	return Wide{hi, lo, block}
}

// IsZero reports whether x is 0.
func (x Wide) IsZero() bool { return x.hi == 0 }

// IsFinite reports whether x is neither infinite nor NaN.
func (x Wide) IsFinite() bool { return x.hi-x.hi == 0 }

// Sign returns -1, 0 or 1.
func (x Wide) Sign() int {
	switch {
	case x.hi > 0:
		return 1
	case x.hi < 0:
		return -1
	}
	return 0
}

// Neg returns -x.
func (x Wide) Neg() Wide { return normal(-x.hi, -x.lo, x.block) }

// Abs returns |x|.
func (x Wide) Abs() Wide {
	if x.hi < 0 {
		return x.Neg()
	}
	return x
}

// Add returns x + y.
func (x Wide) Add(y Wide) Wide {
	if x.block != y.block {
		switch {
		case x.hi == 0 || !y.IsFinite():
			return y
		case y.hi == 0 || !x.IsFinite():
			return x
		case x.block < y.block:
			x, y = y, x
		}
		if x.block-y.block > 1 {
			return x
		}
		y.hi, y.lo = y.hi*blockDown, y.lo*blockDown
	}
	sum := x.hi + y.hi
	if sum-sum != 0 {
		return Wide{hi: sum}
	}
	part := sum - x.hi
	rest := (x.hi - (sum - part)) + (y.hi - part) + (x.lo + y.lo)
	hi := sum + rest
	return normal(hi, rest-(hi-sum), x.block)
}

// Sub returns x - y.
func (x Wide) Sub(y Wide) Wide { return x.Add(Wide{-y.hi, -y.lo, y.block}) }

// Mul returns x · y.
func (x Wide) Mul(y Wide) Wide {
	product := float64(x.hi * y.hi) // the conversion forbids fusing
	if product-product != 0 {
		return Wide{hi: product}
	}
	rest := math.FMA(x.hi, y.hi, -product) + (x.hi*y.lo + x.lo*y.hi)
	hi := product + rest
	return normal(hi, rest-(hi-product), x.block+y.block)
}

// Div returns x / y.
func (x Wide) Div(y Wide) Wide {
	first := x.hi / y.hi
	if first == 0 || first-first != 0 {
		return From(first)
	}
	second := (math.FMA(-first, y.hi, x.hi) + x.lo - first*y.lo) / y.hi
	hi := first + second
	return normal(hi, second-(hi-first), x.block-y.block)
}

// Times returns x · y.
func (x Wide) Times(y float64) Wide { return x.Mul(From(y)) }

// Complement returns 1 - x.
func (x Wide) Complement() Wide { return One().Sub(x) }

// Less reports whether x < y.
func (x Wide) Less(y Wide) bool { return x.Sub(y).hi < 0 }

// Cmp returns -1, 0 or 1 as x is less than, equal to or greater than y.
func (x Wide) Cmp(y Wide) int { return x.Sub(y).Sign() }

// Min returns the smaller of x and y.
func Min(x, y Wide) Wide {
	if y.Less(x) {
		return y
	}
	return x
}

// Max returns the larger of x and y.
func Max(x, y Wide) Wide {
	if x.Less(y) {
		return y
	}
	return x
}

// Float rounds x to a float64, which may underflow to 0 or overflow.
func (x Wide) Float() float64 {
	if x.block == 0 {
		return x.hi
	}
	return math.Ldexp(x.hi, blockBits*int(max(-4, min(4, x.block))))
}

// Ldexp returns x · 2^e.
func (x Wide) Ldexp(e int) Wide {
	blocks, bits := e/blockBits, e%blockBits
	return normal(math.Ldexp(x.hi, bits), math.Ldexp(x.lo, bits), x.block+int64(blocks))
}

// Pow returns x^n for n >= 0.
func (x Wide) Pow(n int) Wide {
	power := One()
	for ; n > 0; n >>= 1 {
		if n&1 == 1 {
			power = power.Mul(x)
		}
		x = x.Mul(x)
	}
	return power
}

// Sqrt returns the square root of x.
func (x Wide) Sqrt() Wide {
	if x.hi <= 0 || !x.IsFinite() {
		return From(math.Sqrt(x.hi))
	}
	guess := From(math.Sqrt(x.hi)).Ldexp(int(x.block) * blockBits / 2)
	return guess.Add(x.Div(guess)).Times(0.5)
}
