package stressfit

import (
	"context"
	"math"
	"math/big"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/numeric"
)

// MaxSteps limits an estimate, or its bootstrap, to about a minute of simple steps.
const MaxSteps = 5e10

// maxBits limits the precision of an alternating sum.
const maxBits = 1 << 16

// A Series writes the reliability as a sum, with alternating signs, over series
// systems of so many components from each group: the minimal signature.
type Series struct {
	terms []term
	// bits is how much may cancel: the size of the coefficients, which add up to 1.
	bits int
}

type term struct {
	coefficient *big.Int
	wide        numeric.Wide
	components  []int
}

// NewSeries expands each q^j p^(n-j) in powers of p, one group after another.
func NewSeries(ctx context.Context, counts Counts) (*Series, error) {
	components := 0.0
	for _, size := range counts.Sizes {
		components += float64(size)
	}
	if steps := float64(len(counts.Working)) * components * (10 + components/64); steps > MaxSteps {
		return nil, errs.Limitf("the unbiased estimator for %.0f components in these groups would take about %.0e "+
			"steps, and the limit is %.0e: use mle", components, steps, MaxSteps)
	}
	table := make([]*big.Int, len(counts.Working))
	for i, count := range counts.Working {
		table[i] = new(big.Int).Set(count)
	}
	stride := len(table)
	for _, size := range counts.Sizes {
		block := stride
		stride /= size + 1
		for start := range table {
			if start%block >= stride {
				continue
			}
			if err := expand(ctx, table[start:], stride, size); err != nil {
				return nil, err
			}
		}
	}
	return seriesOf(counts, table), nil
}

// expand turns the coefficients of q^j p^(n-j) into those of p^(n-j). Over p^n,
// the sum is a polynomial in 1/p - 1, so this is a Taylor shift by -1.
func expand(ctx context.Context, table []*big.Int, stride, n int) error {
	for pass := range n {
		for j := n - 1; j >= pass; j-- {
			table[j*stride].Sub(table[j*stride], table[(j+1)*stride])
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

func seriesOf(counts Counts, table []*big.Int) *Series {
	s, size := new(Series), new(big.Int)
	for i, coefficient := range table {
		if coefficient.Sign() == 0 {
			continue
		}
		components := counts.place(i)
		for g := range components {
			components[g] = counts.Sizes[g] - components[g]
		}
		s.terms = append(s.terms, term{coefficient, numeric.FromBigInt(coefficient), components})
		size.Add(size, new(big.Int).Abs(coefficient))
	}
	s.bits = size.BitLen()
	return s
}

// A summand gives the chance, or its estimate, that a series system works.
type summand[T operand[T]] func(in arithmetic[T], components []int) T

// A sum is the same summand in two arithmetics.
type sum struct {
	wide summand[numeric.Wide]
	long summand[numeric.Long]
	// operations estimates the work in one summand at a precision.
	operations func(components []int, bits int) float64
	// size is the quantity whose relative error counts.
	size func(total numeric.Wide) numeric.Wide
}

// guardBits are kept beyond those that cancel: 12 digits, and the rounding of long sums.
const guardBits = 56

// total raises the precision until the digits that survive cancellation suffice.
func (s *Series) total(ctx context.Context, of sum) (numeric.Wide, error) {
	for bits := max(wideBits, s.bits+guardBits+8); bits <= maxBits; bits *= 2 {
		var total, magnitude numeric.Wide
		err := s.checkWork(of, bits)
		if err == nil && bits == wideBits {
			total, magnitude, err = add(ctx, s.terms, wideArithmetic(), of.wide)
		} else if err == nil {
			total, magnitude, err = add(ctx, s.terms, longArithmetic(bits), of.long)
		}
		if err != nil || !of.size(total).Less(magnitude.Ldexp(guardBits-bits)) {
			return total, err
		}
	}
	return numeric.Wide{}, errs.Limitf("the terms of the estimate cancel in more than %d bits, which is the limit: "+
		"use another method", maxBits)
}

func (s *Series) checkWork(of sum, bits int) error {
	each, steps := 10.0, 0.0
	if bits > wideBits {
		each = 150 + math.Pow(float64(bits)/64, 2)
	}
	for _, t := range s.terms {
		steps += each * of.operations(t.components, bits)
	}
	if steps > MaxSteps {
		return errs.Limitf("the estimate is a sum of %d terms in %d bits, which would take about %.0e steps, and the "+
			"limit is %.0e: use another method", len(s.terms), bits, steps, MaxSteps)
	}
	return nil
}

func add[T operand[T]](ctx context.Context, terms []term, in arithmetic[T], chance summand[T]) (total, magnitude numeric.Wide, err error) {
	sum := in.from(0)
	for _, t := range terms {
		part := in.coefficient(t).Mul(chance(in, t.components))
		sum, magnitude = sum.Add(part), magnitude.Add(in.round(part).Abs())
		if err := ctx.Err(); err != nil {
			return total, magnitude, err
		}
	}
	return in.round(sum), magnitude, nil
}
