package zones

import (
	"strconv"

	"github.com/consec/consec/internal/base/notation"
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/law"
)

// normalTails has the chance above x as P and the one below as Q, in nearly all
// the digits of a wide number. The chance of no alarm in n points is about a
// zone's chance to the power n, so it needs log n more digits than it keeps.
func normalTails(l law.Normal, x numeric.Wide) numeric.Chance {
	z := x.Sub(asTyped(l.Mean)).Div(asTyped(l.SD))
	tails := numeric.ChanceOfP(upperTail(z.Abs()))
	if z.Sign() < 0 {
		return tails.Swap()
	}
	return tails
}

// asTyped takes a finite x for its shortest decimal, so that 0.1 is a tenth.
func asTyped(x float64) numeric.Wide {
	exact, _ := notation.Number(strconv.FormatFloat(x, 'e', -1, 64))
	return numeric.FromRat(exact)
}

// upperTail is for z >= 0.
func upperTail(z numeric.Wide) numeric.Wide {
	rootTwoPi := numeric.From(2.5066282746310007).Add(numeric.From(-1.8328579980459167e-16))
	square := z.Mul(z)
	density := square.Times(-0.5).FullExp().Div(rootTwoPi)
	if z.Float() > 2.5 {
		hazard := z // by Laplace's continued fraction
		for i := 30 + int(2000/square.Float()); i > 0; i-- {
			hazard = z.Add(numeric.From(float64(i)).Div(hazard))
		}
		return density.Div(hazard)
	}
	var sum numeric.Wide // z + z³/3 + z⁵/(3·5) + ...
	for term, odd := z, 3.0; term.Float() > 1e-34; odd += 2 {
		sum = sum.Add(term)
		term = term.Mul(square).Div(numeric.From(odd))
	}
	return numeric.From(0.5).Sub(density.Mul(sum))
}
