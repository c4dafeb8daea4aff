package scan

import (
	"context"
	"math"
	"math/cmplx"

	"github.com/consec/consec/internal/base/numeric"
)

// wideRoots are the roots a, and their level b, to the digits of a Wide. A line
// of 1e15 components multiplies the error of log λ by as much.
type wideRoots struct {
	*Window
	component numeric.Chance
	level     numeric.Wide
	a         []wideComplex
}

// polish takes turns at a step of Newton's method for the roots and one for
// the level. The corrections are tiny, so float64s hold them.
func (w *Window) polish(rough roots, c numeric.Chance) wideRoots {
	r := wideRoots{w, c, numeric.Exp(rough.logLevel), make([]wideComplex, len(rough.x))}
	for index, x := range rough.x {
		r.a[index] = widen(-cmplx.Exp(x))
	}
	_, logitSlope := rough.logit()
	for range 4 {
		for index, a := range r.a {
			r.a[index] = r.nearerRoot(a)
		}
		rootOdds := r.product(func(a wideComplex) numeric.Wide { return a.norm().Div(a.complement().norm()) })
		miss := rootOdds.Mul(c.Q).Div(c.P).Div(r.level).Log()
		r.level = r.level.Add(r.level.Times(math.Expm1(miss / logitSlope)))
	}
	return r
}

func (r wideRoots) nearerRoot(a wideComplex) wideComplex {
	ratio := a.pow(r.k).mul(a.complement().pow(r.m - r.k)).scale(numeric.One().Div(r.level))
	miss := ratio.complement().round()
	step := miss * a.complement().mul(r.sensitivity(a)).round()
	return a.add(a.mul(widen(step)))
}

// sensitivity returns 1/(k - ma), the derivative of log(a/(1-a)) by log b.
func (r wideRoots) sensitivity(a wideComplex) wideComplex {
	return a.scale(numeric.FromInt(-r.m)).add(wideComplex{re: numeric.FromInt(r.k)}).inverse()
}

// product multiplies the modulus of a function over all k-1 roots, given its square.
func (r wideRoots) product(norm func(a wideComplex) numeric.Wide) numeric.Wide {
	product := numeric.One()
	for index, a := range r.a {
		product = product.Mul(norm(a).Pow(r.copies(index)))
	}
	return product.Sqrt()
}

// sum adds a function over all k-1 roots. The imaginary parts cancel.
func (r wideRoots) sum(f func(a wideComplex) wideComplex) (sum numeric.Wide) {
	for index, a := range r.a {
		sum = sum.Add(f(a).re.Times(float64(r.copies(index))))
	}
	return sum
}

// discriminant returns the product of |a_i - a_j| over all i ≠ j.
func (r wideRoots) discriminant(ctx context.Context) (numeric.Wide, error) {
	product := numeric.One()
	for index, a := range r.a {
		earlier := numeric.One() // the squared distances to the earlier roots and their conjugates
		for _, other := range r.a[:index] {
			across, near, far := a.re.Sub(other.re), a.im.Sub(other.im), a.im.Add(other.im)
			across = across.Mul(across)
			earlier = earlier.Mul(across.Add(near.Mul(near))).Mul(across.Add(far.Mul(far)))
		}
		product = product.Mul(earlier)
		if r.copies(index) == 2 {
			product = product.Mul(earlier).Mul(a.im.Mul(a.im).Times(4))
		}
		if err := ctx.Err(); err != nil {
			return product, err
		}
	}
	return product, nil
}

func (r wideRoots) leading(ctx context.Context) (leadingTerm, error) {
	discriminant, err := r.discriminant(ctx)
	if err != nil {
		return leadingTerm{}, err
	}
	one, k, m := numeric.One(), numeric.FromInt(r.k), numeric.FromInt(r.m)
	d := r.sum(r.sensitivity).Complement()
	weights := r.product(func(a wideComplex) numeric.Wide {
		return a.complement().norm().Pow(r.m - r.k + 2).Mul(r.sensitivity(a).norm()).Div(a.norm().Pow(r.k - 2))
	})
	// By log b, the derivative of log(A·D) is (kD-1)((m-k)D+1)/m, and that of D is -m·curvature.
	curvature := r.sum(func(a wideComplex) wideComplex { return a.mul(a.complement()).mul(r.sensitivity(a).pow(3)) })
	amplitudeSlope := k.Mul(d).Sub(one).Mul(m.Sub(k).Mul(d).Add(one)).Div(m).Add(m.Mul(curvature).Div(d))
	return leadingTerm{
		logAmplitude: numeric.Sloped{Value: discriminant.Mul(weights).Div(d).FullLog(), Slope: amplitudeSlope.Div(d)},
		loss: numeric.Sloped{
			Value: r.level.Div(r.levelOf(r.component)).FullLog(),
			Slope: one.Div(d).Sub(k).Add(m.Mul(r.component.Q)),
		},
	}, nil
}
