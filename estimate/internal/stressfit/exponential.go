package stressfit

import (
	"context"
	"math"
	"slices"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/numeric"
)

// Totals is all that exponential laws take from the samples.
type Totals struct {
	Stresses int
	// Strengths is the size of each group's sample.
	Strengths []int
	// Ratios is the total of the stresses over the total of each group's strengths.
	Ratios []float64
}

// TotalsOf refuses samples that exponential laws cannot have given.
func TotalsOf(samples Samples) (Totals, error) {
	const maxRatio = 1e200
	stress, err := totalOf(samples.Stress, "stress")
	if err != nil {
		return Totals{}, err
	}
	t := Totals{Stresses: len(samples.Stress)}
	for _, sample := range samples.Strengths {
		strength, err := totalOf(sample, "strength")
		if err != nil {
			return Totals{}, err
		}
		ratio := stress.Div(strength).Float()
		if ratio > maxRatio || ratio < 1/maxRatio {
			return Totals{}, errs.Inputf("the stresses add up to %v and the strengths to %v, which differ by more "+
				"than a factor of %g: check their units", stress, strength, maxRatio)
		}
		t.Strengths, t.Ratios = append(t.Strengths, len(sample)), append(t.Ratios, ratio)
	}
	return t, nil
}

func totalOf(sample []float64, name string) (total numeric.Wide, err error) {
	for _, x := range sample {
		if x < 0 {
			return total, errs.Inputf("the %s %v is negative, which an exponential law cannot give: "+
				"use the nonparametric method", name, x)
		}
		total = total.Add(numeric.From(x))
	}
	if total.IsZero() {
		return total, errs.Inputf("every %s of a sample is 0, which an exponential law cannot give: "+
			"use the nonparametric method", name)
	}
	return total, nil
}

// Rates returns the maximum-likelihood rate of each group's strength, over that of the stress.
func (t Totals) Rates() []float64 {
	rates := make([]float64, len(t.Ratios))
	for g, ratio := range t.Ratios {
		rates[g] = ratio * float64(t.Strengths[g]) / float64(t.Stresses)
	}
	return rates
}

// Reliability is exact for a stress of rate 1 and exponential strengths of the given rates.
func (s *Series) Reliability(ctx context.Context, rates []float64) (numeric.Wide, error) {
	return s.total(ctx, sum{seriesChance[numeric.Wide](rates), seriesChance[numeric.Long](rates),
		func(components []int, _ int) float64 { return float64(4 * len(components)) },
		func(total numeric.Wide) numeric.Wide { return numeric.Min(total, total.Complement()) }})
}

func seriesChance[T operand[T]](rates []float64) summand[T] {
	return func(in arithmetic[T], components []int) T {
		all := in.from(1)
		for g, count := range components {
			all = all.Add(in.from(float64(count)).Mul(in.from(rates[g])))
		}
		return in.from(1).Div(all)
	}
}

// Unbiased is the minimum-variance unbiased estimate. Like others of its kind,
// it can lie outside [0, 1] when a sample is smaller than its group.
func (s *Series) Unbiased(ctx context.Context, totals Totals) (numeric.Wide, error) {
	if totals.Stresses < 2 || slices.Min(totals.Strengths) < 2 {
		return numeric.Wide{}, errs.Inputf("the unbiased estimator needs at least 2 values in each sample, and one " +
			"has only 1: add data, or use mle")
	}
	total, err := s.total(ctx, sum{unbiasedChance[numeric.Wide](totals), unbiasedChance[numeric.Long](totals),
		func(components []int, bits int) float64 {
			product := totals.product(components)
			terms := float64(product.terms(bits))
			return terms * (10 + terms*float64(max(0, len(product.others)-1)))
		}, numeric.Wide.Abs})
	if total.Float() > 0.5 && total.Float() < 2 {
		total = numeric.From(total.Float()) // it can be exactly 1, and digits past these are noise
	}
	return total, err
}

// The unbiased estimate for a series system (Eryılmaz, 2008, Theorem 3.1) is
//
//	(m-1) ∫ (1-s)^(m-2) Π (1 - a_g V_g s)^(m_g-1) ds,
//
// from 0 to where the steepest factor vanishes. Let s = z/b, with b that factor's
// slope, and write each other factor as (1-z) + γz, with γ = 1 - slope/b. With M
// the total degree and C_k the coefficients of Π (1 + γw)^power, the integral is
//
//	Σ C_k / binomial(M, k) / ((M+1) b),
//
// whose terms are positive and fall at least geometrically.

// A factor is (1 - count·ratio·s)^power.
type factor struct {
	count, ratio float64
	power        int
}

func slopeOf[T operand[T]](in arithmetic[T], f factor) T {
	return in.from(f.count).Mul(in.from(f.ratio))
}

type product struct {
	steepest factor
	others   []factor
	degree   int
}

func (t Totals) product(components []int) product {
	exact := wideArithmetic()
	p := product{steepest: factor{1, 1, t.Stresses - 2}, degree: t.Stresses - 2}
	for g, count := range components {
		if count == 0 {
			continue
		}
		f := factor{float64(count), t.Ratios[g], t.Strengths[g] - 1}
		if p.degree += f.power; slopeOf(exact, p.steepest).Less(slopeOf(exact, f)) {
			p.steepest, f = f, p.steepest
		}
		p.others = append(p.others, f)
	}
	return p
}

// terms is how many terms give so many bits. By Maclaurin's inequality, term k
// is at most the k-th power of the mean γ.
func (p product) terms(bits int) int {
	mean := 1e-15 // covers the rounding of each γ
	for _, f := range p.others {
		mean += max(0, 1-f.count*f.ratio/(p.steepest.count*p.steepest.ratio)) * float64(f.power) / float64(max(1, p.degree))
	}
	all := p.degree - p.steepest.power + 1
	if mean >= 1 {
		return all
	}
	return int(min(float64(all), 2+(float64(bits)*math.Ln2-math.Log1p(-mean))/-math.Log(mean)))
}

func unbiasedChance[T operand[T]](totals Totals) summand[T] {
	return func(in arithmetic[T], components []int) T {
		p := totals.product(components)
		whole := func(n int) T { return in.from(float64(n)) }
		steepest, terms := slopeOf(in, p.steepest), p.terms(in.bits)
		coefficients := []T{whole(1)}
		for _, f := range p.others {
			gamma := steepest.Sub(slopeOf(in, f)).Div(steepest)
			powers := append(make([]T, 0, terms), whole(1))
			for k := 1; k < min(terms, f.power+1); k++ {
				powers = append(powers, powers[k-1].Mul(gamma).Mul(whole(f.power-k+1)).Div(whole(k)))
			}
			coefficients = multiply(coefficients, powers, terms)
		}
		sum := coefficients[len(coefficients)-1]
		for k := len(coefficients) - 1; k > 0; k-- {
			sum = sum.Mul(whole(k)).Div(whole(p.degree - k + 1)).Add(coefficients[k-1])
		}
		return sum.Mul(whole(totals.Stresses - 1)).Div(steepest.Mul(whole(p.degree + 1)))
	}
}

// multiply returns the first terms of a product of polynomials.
func multiply[T operand[T]](a, b []T, terms int) []T {
	c := make([]T, min(terms, len(a)+len(b)-1))
	for k := range c {
		first := max(0, k-len(b)+1)
		c[k] = a[first].Mul(b[k-first])
		for i := first + 1; i <= min(k, len(a)-1); i++ {
			c[k] = c[k].Add(a[i].Mul(b[k-i]))
		}
	}
	return c
}
