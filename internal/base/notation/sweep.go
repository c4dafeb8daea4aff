package notation

import (
	"fmt"
	"math/big"
	"strings"

	"github.com/consec/consec/internal/base/errs"
)

const (
	// MaxSweepSteps is the most steps in a sweep, which has one value more.
	MaxSweepSteps = 1_000_000
	// MaxSweepDigits bounds the steps of a sweep times the digits of a value.
	MaxSweepDigits = 40_000_000
)

// IsSweep reports whether text is meant as a sweep.
func IsSweep(text string) bool { return strings.Contains(text, ":") }

// Sweep returns the exact values of FROM:TO:STEP, with both ends: where the
// step does not divide the range, the last step is shorter. A negative step
// goes down.
func Sweep(text string) ([]*big.Rat, error) {
	from, to, step, err := sweepParts(text)
	if err != nil {
		return nil, err
	}
	ratio := new(big.Rat).Sub(to, from)
	if step.Sign() == 0 || ratio.Quo(ratio, step).Sign() < 0 {
		return nil, errs.Inputf("the sweep %q never reaches its end: it is FROM:TO:STEP, with a step above 0 to go up or below 0 to go down", quotable(text))
	}
	if ratio.Cmp(big.NewRat(MaxSweepSteps, 1)) > 0 {
		return nil, errs.Limitf("the sweep %q has more than %d steps, which is the limit: take a longer step", quotable(text), MaxSweepSteps)
	}
	steps := int(new(big.Int).Quo(ratio.Num(), ratio.Denom()).Int64())
	if !ratio.IsInt() {
		steps++
	}

	bottom := new(big.Int).Mul(from.Denom(), step.Denom())
	top := new(big.Int).Mul(from.Num(), step.Denom())
	rise := new(big.Int).Mul(step.Num(), from.Denom())
	const digitsPerBit = 0.30103
	if bits := max(bottom.BitLen(), top.BitLen(), rise.BitLen()); float64(steps)*float64(bits)*digitsPerBit > MaxSweepDigits {
		return nil, errs.Limitf("the values of the sweep %q have more than %d digits in all, which is the limit: take a longer step", quotable(text), MaxSweepDigits)
	}
	values := make([]*big.Rat, steps, steps+1)
	for i := range values {
		values[i] = new(big.Rat).SetFrac(top, bottom)
		top.Add(top, rise)
	}
	return append(values, to), nil
}

func sweepParts(text string) (from, to, step *big.Rat, err error) {
	parts := strings.SplitN(text, ":", 4)
	if len(parts) != 3 {
		return nil, nil, nil, errs.Inputf("%q is not a sweep: write FROM:TO:STEP, as in 0.1:0.9:0.1", quotable(text))
	}
	var numbers [3]*big.Rat
	for i, part := range parts {
		if numbers[i], err = Number(part); err != nil {
			return nil, nil, nil, fmt.Errorf("in the sweep %q: %w", quotable(text), err)
		}
	}
	return numbers[0], numbers[1], numbers[2], nil
}
