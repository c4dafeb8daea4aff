package sweep

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/base/work"
	"github.com/consec/consec/internal/core/diagram"
	"github.com/consec/consec/internal/core/kernel"
)

const signatureWork = "the signature of this system"

// TailSignatureSteps estimates the nanoseconds that TailSignature takes.
func TailSignatureSteps(d *diagram.Diagram) float64 { return d.Area() * (float64(d.Steps())/4 + 20) }

// TailSignature returns, for j = 0..n, the chance of the system when j components
// chosen at random have failed, with both tails to about 1e-14. It is Counts in
// floating point. The arrows, before any
// Dual, cannot survive more than most failures.
func TailSignature(ctx context.Context, d *diagram.Diagram, most int) (tails []numeric.Chance, err error) {
	n := d.Steps()
	if err := work.CheckMemory(ctx, float64(d.Width())*(float64(most+1)*16+56)+200*float64(n), signatureWork); err != nil {
		return nil, err
	}
	if err := work.CheckSteps(TailSignatureSteps(d)/riffleCost, signatureWork); err != nil {
		return nil, err
	}
	all := numeric.WideBinomials(n, most)
	tails = slices.Repeat([]numeric.Chance{{Q: numeric.One()}}, n+1)
	working, err := polynomial(ctx, d, true, most+1)
	rare := 0 // how many of the first entries fail too rarely to be found by subtraction
	for j, count := range working {
		if tails[j] = numeric.ChanceOfP(count.Div(all[j])); tails[j].P.Float() > 0.9 {
			rare = j + 1
		}
	}
	if err == nil {
		var failing []numeric.Wide
		failing, err = polynomial(ctx, d, false, rare)
		for j, count := range failing {
			tails[j] = numeric.ChanceOfQ(count.Div(all[j]))
		}
	}
	if d.Dual {
		slices.Reverse(tails)
		for j, tail := range tails {
			tails[j] = tail.Swap()
		}
	}
	return tails, err
}

// polynomials holds the first coefficients of a polynomial for each state.
// Coefficient j of every state is in units of 2^exponents[j].
type polynomials struct {
	terms, used int
	value, next []float64
	exponents   []int
	carry       []float64 // from the units of coefficient j to those of j+1
}

// polynomial counts the states with an outcome, by their number of failures, up to so many terms.
func polynomial(ctx context.Context, d *diagram.Diagram, works bool, terms int) ([]numeric.Wide, error) {
	counts, err := floatPolynomial(ctx, d, works, terms)
	if !errors.Is(err, errNeedsWide) {
		return counts, err
	}
	return widePolynomial(ctx, d, works, terms)
}

func widePolynomial(ctx context.Context, d *diagram.Diagram, works bool, terms int) ([]numeric.Wide, error) {
	if err := work.CheckMemory(ctx, 48*float64(d.Width())*float64(terms), signatureWork); err != nil {
		return nil, err
	}
	if err := work.CheckSteps(d.Area()*float64(terms)*wideCost, signatureWork); err != nil {
		return nil, err
	}
	value, next, counted := make([]numeric.Wide, d.Width()*terms), make([]numeric.Wide, d.Width()*terms), endsIn(d, works)
	for state := range d.Ends() {
		if counted(state) {
			value[state*terms] = numeric.One()
		}
	}
	layers := d.Layers()
	for step, layer := range slices.Backward(layers) {
		works, fails := layer.Arrows()
		for state, target := range works {
			out, kept, moved := next[state*terms:], value[int(target)*terms:], value[int(fails[state])*terms:]
			out[0] = kept[0]
			for j := range min(terms-1, len(layers)-step) {
				out[j+1] = kept[j+1].Add(moved[j])
			}
		}
		value, next = next, value
		if err := work.Progress(ctx, len(layers)-step, len(layers)); err != nil {
			return nil, err
		}
	}
	return value[diagram.First*terms:][:terms], nil
}

func floatPolynomial(ctx context.Context, d *diagram.Diagram, works bool, terms int) ([]numeric.Wide, error) {
	p := polynomials{terms, 1, allocate(d.Width() * terms), allocate(d.Width() * terms), make([]int, terms), make([]float64, terms)}
	counted := endsIn(d, works)
	for state := range d.Ends() {
		if counted(state) {
			p.value[state*terms] = 1
		}
	}
	kernels, safe, layers := kernel.Best(), 0, d.Layers()
	for step, layer := range slices.Backward(layers) {
		if safe == 0 {
			if safe = p.rescale(layer.Targets); safe == 0 {
				return nil, errNeedsWide
			}
		}
		if err := work.Progress(ctx, len(layers)-step, len(layers)); err != nil {
			return nil, err
		}
		p.used = min(terms, p.used+1)
		work, fail := layer.Arrows()
		for state, target := range work {
			if state < diagram.First && !counted(state) {
				continue // stays 0
			}
			out, kept := p.row(p.next, state), p.row(p.value, int(target))
			out[0] = kept[0]
			kernels.AddProduct(out[1:], kept[1:], p.row(p.value, int(fail[state])), p.carry)
		}
		p.value, p.next, safe = p.next, p.value, safe-1
	}
	counts := make([]numeric.Wide, terms)
	for j := range counts {
		counts[j] = numeric.From(p.value[diagram.First*terms+j]).Ldexp(p.exponents[j])
	}
	return counts, nil
}

func (p *polynomials) row(values []float64, state int) []float64 {
	return values[state*p.terms:][:p.used]
}

// rescale brings the largest value of each coefficient near 2^level, and returns how
// many steps can follow with no risk of overflow or underflow.
func (p *polynomials) rescale(states int) int {
	const level = 500
	largest := make([]float64, p.used)
	for state := range states {
		for j, x := range p.row(p.value, state) {
			if x > largest[j] {
				largest[j] = x
			}
		}
	}
	factors, steepest := largest, 0
	for j := range p.terms {
		if j < p.used && largest[j] > 0 {
			_, shift := math.Frexp(largest[j])
			if shift -= level; shift < bottomBit {
				return 0
			}
			factors[j], p.exponents[j] = math.Ldexp(1, -shift), p.exponents[j]+shift
		} else if j > 0 {
			p.exponents[j] = p.exponents[j-1]
		}
		if j > 0 {
			gap := p.exponents[j-1] - p.exponents[j]
			p.carry[j-1], steepest = math.Ldexp(1, gap), max(steepest, gap, -gap)
		}
	}
	least := 1.0
	for state := range states {
		row := p.row(p.value, state)
		for j := range row {
			if row[j] *= factors[j]; row[j] < least && row[j] > 0 {
				least = row[j]
			}
		}
	}
	_, bottom := math.Frexp(least)
	return max(0, min(-bottomBit-level, bottom-bottomBit)) / (steepest + 1)
}
