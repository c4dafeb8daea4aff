package stressfit

import (
	"math/big"

	"github.com/consec/consec/internal/base/numeric"
)

// An operand is a numeric.Wide, which is quick, or a numeric.Long, which is as precise as need be.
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

func longArithmetic(bits int) arithmetic[numeric.Long] {
	return arithmetic[numeric.Long]{bits,
		func(x float64) numeric.Long { return numeric.LongOf(new(big.Float).SetPrec(uint(bits)).SetFloat64(x)) },
		func(t term) numeric.Long {
			return numeric.LongOf(new(big.Float).SetPrec(uint(bits)).SetInt(t.coefficient))
		},
		numeric.Long.Wide}
}
