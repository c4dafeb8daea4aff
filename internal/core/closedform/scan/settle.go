package scan

import (
	"math"
	"sync"

	"github.com/consec/consec/internal/base/numeric"
)

// leadingTolerance is the error, beside the smaller tail, at which the leading term stands for the whole.
const leadingTolerance = 1e-14

// A spectrum says how fast the other eigenvalues fall behind the largest, at one chance of a component.
type spectrum struct {
	*Window
	component     numeric.Chance
	logit, rarity float64
	roots         func() roots
	gap           func() float64
}

func (w *Window) spectrum(c numeric.Chance) spectrum {
	s := spectrum{Window: w, component: c, logit: c.Logit(), rarity: w.rarity(c)}
	s.roots = sync.OnceValue(func() roots { return w.rootsForLogit(s.logit) })
	s.gap = sync.OnceValue(func() float64 { return s.roots().gap() })
	return s
}

// settles reports whether the leading term is within its tolerance of the smaller tail, for so many windows.
func (s spectrum) settles(windows float64, ring bool) bool {
	// Where failures are rare, the gap is more than half the rarity. That often settles it with no roots.
	if s.rarity > leastRarity && s.logError(windows, ring, s.rarity/2) < math.Log(leadingTolerance) {
		return true
	}
	return s.k <= maxRoots && s.logError(windows, ring, s.gap()) < math.Log(leadingTolerance)
}

// logError estimates the log of that error. On a ring it is the second eigenvalue
// and its conjugate, beside an unreliability of at least about e^-rarity. On a line
// the ends take up two windows, and rare failures make the second term rare too.
// The factors in front are measured, not proved.
func (s spectrum) logError(windows float64, ring bool, gap float64) float64 {
	const margin = 10
	switch {
	case ring:
		return math.Log(margin) + s.rarity - gap*windows
	case windows < 2:
		return math.Inf(1)
	}
	amplitude := 0.0 // of the second term beside the first, which grows where nearly every window fails
	if s.rarity == 0 {
		excess := s.roots().logLevel - s.criticalLogLevel()
		amplitude = math.Pow(min(float64(s.k), excess), 2)
	}
	return math.Log(margin+amplitude) - s.rarity - gap*(math.Floor(windows)-2)
}
