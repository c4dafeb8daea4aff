package scan

import (
	"math"

	"github.com/consec/consec/internal/base/numeric"
)

// lastDigit is a relative size that a numeric.Wide no longer feels.
const lastDigit = 1e-33

// expm1 returns e^x - 1 to the full relative precision of a Wide.
func expm1(x numeric.Wide) numeric.Wide {
	size := math.Abs(x.Float())
	if size > 0.25 {
		return x.FullExp().Sub(numeric.One())
	}
	sum, term := x, x
	for i, share := 2.0, size; share > lastDigit; i++ {
		term = term.Mul(x).Div(numeric.From(i))
		sum = sum.Add(term)
		share *= size / i
	}
	return sum
}

// log1p returns log(1 + x) to the full relative precision of a Wide, for |x| < 1/2.
func log1p(x numeric.Wide) numeric.Wide {
	ratio := x.Div(x.Add(numeric.From(2)))
	square := ratio.Mul(ratio)
	sum, power := ratio, ratio
	for i, share := 3.0, square.Float(); share > lastDigit; i += 2 {
		power = power.Mul(square)
		sum = sum.Add(power.Div(numeric.From(i)))
		share *= square.Float()
	}
	return sum.Times(2)
}

// A wideComplex is a complex number whose parts are Wides.
type wideComplex struct{ re, im numeric.Wide }

func widen(z complex128) wideComplex {
	return wideComplex{numeric.From(real(z)), numeric.From(imag(z))}
}

func (z wideComplex) round() complex128 { return complex(z.re.Float(), z.im.Float()) }

func (z wideComplex) add(other wideComplex) wideComplex {
	return wideComplex{z.re.Add(other.re), z.im.Add(other.im)}
}

func (z wideComplex) mul(other wideComplex) wideComplex {
	return wideComplex{
		re: z.re.Mul(other.re).Sub(z.im.Mul(other.im)),
		im: z.re.Mul(other.im).Add(z.im.Mul(other.re)),
	}
}

func (z wideComplex) scale(by numeric.Wide) wideComplex {
	return wideComplex{z.re.Mul(by), z.im.Mul(by)}
}

// complement returns 1 - z.
func (z wideComplex) complement() wideComplex { return wideComplex{z.re.Complement(), z.im.Neg()} }

// norm returns |z|².
func (z wideComplex) norm() numeric.Wide { return z.re.Mul(z.re).Add(z.im.Mul(z.im)) }

func (z wideComplex) inverse() wideComplex {
	norm := z.norm()
	return wideComplex{z.re.Div(norm), z.im.Neg().Div(norm)}
}

func (z wideComplex) pow(n int) wideComplex {
	power := wideComplex{re: numeric.One()}
	for ; n > 0; n >>= 1 {
		if n&1 == 1 {
			power = power.mul(z)
		}
		z = z.mul(z)
	}
	return power
}
