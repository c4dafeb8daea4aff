package stressfit

import (
	"math/big"

	"github.com/consec/consec/internal/numeric"
)

// An operand is a numeric.Wide, which is quick, or a long, which is as precise as need be.
type operand[T any] interface {
	Add(T) T
	Sub(T) T
	Mul(T) T
	Div(T) T
}

// An arithmetic converts to and from its operands, which have so many bits.
type arithmetic[T operand[T]] struct {
	bits        int
	from        func(float64) T
	coefficient func(term) T
	round       func(T) numeric.Wide
}

const wideBits = 100

func wideArithmetic() arithmetic[numeric.Wide] {
	return arithmetic[numeric.Wide]{wideBits, numeric.From,
		func(t term) numeric.Wide { return t.wide },
		func(x numeric.Wide) numeric.Wide { return x }}
}

// A long is a big.Float that is never changed.
type long struct{ value *big.Float }

func (x long) Add(y long) long { return long{new(big.Float).Add(x.value, y.value)} }
func (x long) Sub(y long) long { return long{new(big.Float).Sub(x.value, y.value)} }
func (x long) Mul(y long) long { return long{new(big.Float).Mul(x.value, y.value)} }
func (x long) Div(y long) long { return long{new(big.Float).Quo(x.value, y.value)} }

func longArithmetic(bits int) arithmetic[long] {
	return arithmetic[long]{bits,
		func(x float64) long { return long{new(big.Float).SetPrec(uint(bits)).SetFloat64(x)} },
		func(t term) long { return long{new(big.Float).SetPrec(uint(bits)).SetInt(t.coefficient)} },
		func(x long) numeric.Wide { return numeric.FromBig(x.value) }}
}
