package ranges

import (
	"math"
	"math/big"
)

// bits is a precision, with the arithmetic of big.Floats in it.
type bits uint

func (b bits) of(x float64) *big.Float        { return new(big.Float).SetPrec(uint(b)).SetFloat64(x) }
func (b bits) sub(x, y *big.Float) *big.Float { return b.add(x, new(big.Float).Neg(y)) }
func (b bits) mul(x, y *big.Float) *big.Float { return b.of(0).Mul(x, y) }
func (b bits) div(x, y *big.Float) *big.Float { return b.of(0).Quo(x, y) }

// add skips a term that is past the last bit, which a big.Float would first shift into place.
func (b bits) add(x, y *big.Float) *big.Float {
	switch gap := x.MantExp(nil) - y.MantExp(nil); {
	case x.Sign() != 0 && gap > 2*int(b):
		return x
	case y.Sign() != 0 && gap < -2*int(b):
		return y
	}
	return b.of(0).Add(x, y)
}

// expm1 sums the series at x/2^k, and doubles the argument k times.
func (b bits) expm1(x *big.Float) *big.Float {
	doublings := max(0, x.MantExp(nil)+24)
	small := b.of(0).SetMantExp(x, -doublings)
	sum := b.of(0)
	for i, term := 2.0, small; term.Sign() != 0 && (i == 2 || term.MantExp(nil) > sum.MantExp(nil)-int(b)); i++ {
		sum, term = b.add(sum, term), b.div(b.mul(term, small), big.NewFloat(i))
	}
	for range doublings {
		sum = b.mul(sum, b.add(sum, b.of(2)))
	}
	return sum
}

func (b bits) exp(x *big.Float) *big.Float {
	if x.Sign() < 0 {
		return b.div(b.of(1), b.exp(new(big.Float).Neg(x)))
	}
	return b.add(b.expm1(x), b.of(1))
}

// log improves the logarithm of a float64 by Newton's method.
func (b bits) log(x *big.Float) *big.Float {
	log := b.of(logOf(x))
	for good := bits(20); good < b; good *= 2 {
		log = b.add(log, b.sub(b.div(x, b.exp(log)), b.of(1)))
	}
	return log
}

func (b bits) pow(x, power *big.Float) *big.Float {
	if x.Sign() == 0 {
		return x
	}
	return b.exp(b.mul(b.log(x), power))
}

// logOf returns log |x|.
func logOf(x *big.Float) float64 {
	mantissa := new(big.Float)
	twos := x.MantExp(mantissa)
	fraction, _ := mantissa.Float64()
	return math.Log(math.Abs(fraction)) + float64(twos)*math.Ln2
}

// fromLog returns e^x, to the digits of x.
func fromLog(x float64) *big.Float {
	if x < -1e9 {
		return new(big.Float)
	}
	twos := math.Floor(x / math.Ln2)
	return new(big.Float).SetMantExp(big.NewFloat(math.Exp(x-twos*math.Ln2)), int(twos))
}

// stateChances turns the chance that at least the others work into that of each state, by inclusion and exclusion.
func (b bits) stateChances(n int, allWork func(set uint) *big.Float) []*big.Float {
	chances := make([]*big.Float, 1<<n)
	for state := range chances {
		chances[state] = allWork(^uint(state) & (1<<n - 1))
	}
	for i := range n {
		for state := range chances {
			if state>>i&1 == 1 {
				chances[state] = b.sub(chances[state], chances[state&^(1<<i)])
			}
		}
	}
	return chances
}
