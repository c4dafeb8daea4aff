// Package zones cuts the real line at the limits of some rules, and gives the
// chance that a measured point falls in each of the pieces.
package zones

import (
	"math"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/law"
	"github.com/consec/consec/rules/internal/syntax"
)

// Zones are numbered from below: zone i ends at limit i.
type Zones struct {
	limits []*big.Rat
	wide   []numeric.Wide
}

// Of returns the zones that the terms tell apart.
func Of(terms []syntax.Term) Zones {
	var z Zones
	for _, term := range terms {
		z.limits = append(z.limits, term.Limits...)
	}
	slices.SortFunc(z.limits, (*big.Rat).Cmp)
	z.limits = slices.CompactFunc(z.limits, func(a, b *big.Rat) bool { return a.Cmp(b) == 0 })
	for _, limit := range z.limits {
		z.wide = append(z.wide, numeric.FromRat(limit))
	}
	return z
}

// Count returns the number of zones.
func (z Zones) Count() int { return len(z.limits) + 1 }

// Scalable reports whether any limit is not 0.
func (z Zones) Scalable() bool {
	return slices.ContainsFunc(z.wide, func(x numeric.Wide) bool { return !x.IsZero() })
}

// Holds reports whether a zone lies in the region of a term. For "beyond", side 0 is the upper one.
func (z Zones) Holds(term syntax.Term, side, zone int) bool {
	below := zone < len(z.limits) && z.limits[zone].Cmp(term.Limits[0]) <= 0
	above := zone > 0 && z.limits[zone-1].Cmp(term.Limits[len(term.Limits)-1]) >= 0
	switch term.Region {
	case syntax.Above:
		return above
	case syntax.Below:
		return below
	case syntax.Outside:
		return above || below
	case syntax.Beyond:
		return above && side == 0 || below && side == 1
	}
	return !above && !below
}

// leastLog keeps products of a million chances within the range of a wide number.
const leastLog = -1e12

// Chances returns the chance of each zone, with every limit multiplied by scale.
// If precise is set, those of a normal law have 27 digits or more, in place of 15.
func (z Zones) Chances(l law.Law, scale float64, precise bool) ([]numeric.Wide, error) {
	normal, isNormal := l.(law.Normal)
	from, to := l.Support()
	limits := make([]numeric.Wide, len(z.wide))
	tails := append(make([]numeric.Chance, 0, z.Count()+1), numeric.ChanceOfQ(numeric.Wide{}))
	for i, limit := range z.wide {
		limits[i] = limit.Times(scale)
		x := limits[i].Float()
		at := l.At(x)
		least := min(at.LogSurvival, at.LogCDF)
		if x > from && x < to && !(least >= leastLog) {
			return nil, errs.Limitf("the chance of a point past the limit %v is below exp(%.0e), "+
				"the smallest that can be used; bring the limit nearer", x, leastLog)
		}
		tail := numeric.ChanceOfLogs(at.LogSurvival, at.LogCDF)
		if isNormal && (precise || least < -100) {
			tail = normalTails(normal, limits[i])
		}
		tails = append(tails, tail)
	}
	tails = append(tails, numeric.ChanceOfP(numeric.Wide{}))

	narrow := 1e-2
	if isNormal && precise {
		narrow = 1e-13
	}
	chances := make([]numeric.Wide, z.Count())
	var total numeric.Wide
	for i := range chances {
		chances[i] = numeric.Max(tails[i].Drop(tails[i+1]), numeric.Wide{})
		tail := numeric.Min(tails[i].P, tails[i+1].Q)
		if chances[i].Less(tail.Times(narrow)) { // the difference has cancelled
			width := numeric.FromRat(new(big.Rat).Sub(z.limits[i], z.limits[i-1])).Times(scale)
			sliver := integral(l, limits[i-1].Float(), width)
			if sliver.Sub(chances[i]).Abs().Less(tail.Times(1e-11)) { // else the density is not smooth here
				chances[i] = sliver
			}
		}
		total = total.Add(chances[i])
	}
	for i, chance := range chances {
		chances[i] = chance.Div(total)
	}
	return chances, nil
}

// integral integrates the density over a stretch in which it changes little.
func integral(l law.Law, from float64, width numeric.Wide) numeric.Wide {
	logDensity := func(part float64) float64 {
		at := l.At(from + part*width.Float())
		return at.LogHazard + at.LogSurvival
	}
	middle := logDensity(0.5)
	relative := func(part float64) float64 { return math.Exp(logDensity(part) - middle) }
	return numeric.Exp(middle).Mul(width).Times(quad.Fixed(relative, 0, 1, 8, nil, 0))
}
