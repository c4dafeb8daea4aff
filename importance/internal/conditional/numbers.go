package conditional

import (
	"math"
	"math/big"
	"math/bits"

	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/core/sweep"
)

// An arithmetic is one kind of number, with its conversions.
type arithmetic[T sweep.Scalar[T]] struct {
	ofRat  func(*big.Rat) T
	ofWide func(numeric.Wide) T
	wide   func(T) numeric.Wide
	// unit is the relative error of one operation, and bytes the size of a number.
	unit  numeric.Wide
	bytes float64
}

// chances converts the smaller chance, exactly if it can, and derives the other.
func (a arithmetic[T]) chances(component *sweep.Component) (sides [2]T) {
	one := a.ofWide(numeric.One())
	switch {
	case component.ExactQ != nil:
		return [2]T{a.ofRat(new(big.Rat).Sub(big.NewRat(1, 1), component.ExactQ)), a.ofRat(component.ExactQ)}
	case component.P.Less(component.Q):
		return [2]T{a.ofWide(component.P), one.Sub(a.ofWide(component.P))}
	}
	return [2]T{one.Sub(a.ofWide(component.Q)), a.ofWide(component.Q)}
}

func wides() arithmetic[numeric.Wide] {
	same := func(x numeric.Wide) numeric.Wide { return x }
	return arithmetic[numeric.Wide]{numeric.FromRat, same, same, numeric.From(1e-31), 24}
}

func longs(precision int) arithmetic[numeric.Long] {
	fresh := func() *big.Float { return new(big.Float).SetPrec(uint(precision)) }
	return arithmetic[numeric.Long]{
		ofRat:  func(x *big.Rat) numeric.Long { return numeric.LongOf(fresh().SetRat(x)) },
		ofWide: func(x numeric.Wide) numeric.Long { return numeric.LongOf(fresh().Set(x.Big())) },
		wide:   numeric.Long.Wide,
		unit:   numeric.One().Ldexp(1 - precision),
		bytes:  float64(precision/4 + 120),
	}
}

// residue is a fraction modulo two primes. No precision can show that a
// difference is exactly 0, short of that of all the denominators together. But
// one that is 0 to thirty digits and modulo both primes as well is 0, bar a
// coincidence of one in 1e37.
type residue [2]uint64

func primes() residue { return residue{9223372036854775783, 9223372036854775643} }

func residues() arithmetic[residue] {
	ofInt := func(x *big.Int) (r residue) {
		for i, prime := range primes() {
			r[i] = new(big.Int).Mod(x, new(big.Int).SetUint64(prime)).Uint64()
		}
		return r
	}
	ofRat := func(x *big.Rat) residue { return ofInt(x.Num()).Div(ofInt(x.Denom())) }
	return arithmetic[residue]{
		ofRat: ofRat,
		ofWide: func(x numeric.Wide) residue {
			mantissa := new(big.Float)
			twos := x.Big().MantExp(mantissa)
			exact, _ := mantissa.Rat(nil)
			power := residue{2, 2}.pow(residue{uint64(max(twos, -twos)), uint64(max(twos, -twos))})
			if twos < 0 {
				return ofRat(exact).Div(power)
			}
			return ofRat(exact).Mul(power)
		},
		wide:  func(x residue) numeric.Wide { return numeric.From(math.Min(1, float64(x[0]|x[1]))) },
		bytes: 16,
	}
}

func (x residue) IsZero() bool { return x == residue{} }

func (x residue) Add(y residue) residue {
	for i, prime := range primes() {
		x[i] = min(x[i]+y[i], x[i]+y[i]-prime)
	}
	return x
}

func (x residue) Sub(y residue) residue {
	for i, prime := range primes() {
		x[i] = min(x[i]-y[i], x[i]-y[i]+prime)
	}
	return x
}

func (x residue) Mul(y residue) residue {
	for i, prime := range primes() {
		hi, lo := bits.Mul64(x[i], y[i])
		_, x[i] = bits.Div64(hi, lo, prime)
	}
	return x
}

func (x residue) Div(y residue) residue {
	return x.Mul(y.pow(residue{primes()[0] - 2, primes()[1] - 2}))
}

func (x residue) pow(n residue) residue {
	power := residue{1, 1}
	for ; !n.IsZero(); n, x = (residue{n[0] >> 1, n[1] >> 1}), x.Mul(x) {
		product := power.Mul(x)
		for i := range power {
			if n[i]&1 == 1 {
				power[i] = product[i]
			}
		}
	}
	return power
}
