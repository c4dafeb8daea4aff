package numeric

import "math/big"

// A Long is a big.Float as a value that is never changed, for sums that
// cancel more digits than a Wide has. The zero value is 0.
type Long struct{ float *big.Float }

// LongOf takes over x, with its precision.
func LongOf(x *big.Float) Long { return Long{x} }

func (x Long) value() *big.Float {
	if x.float == nil {
		return new(big.Float)
	}
	return x.float
}

// Wide rounds x.
func (x Long) Wide() Wide { return FromBig(x.value()) }

// IsZero reports whether x is 0.
func (x Long) IsZero() bool { return x.float == nil || x.float.Sign() == 0 }

func (x Long) Add(y Long) Long { return Long{new(big.Float).Add(x.value(), y.value())} }
func (x Long) Sub(y Long) Long { return Long{new(big.Float).Sub(x.value(), y.value())} }
func (x Long) Mul(y Long) Long { return Long{new(big.Float).Mul(x.value(), y.value())} }
func (x Long) Div(y Long) Long { return Long{new(big.Float).Quo(x.value(), y.value())} }
