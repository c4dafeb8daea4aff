package scan

import (
	"math"
	"math/cmplx"
)

// The roots of a^k (1-a)^(m-k) = b are found in float64s first. In terms of
// x = log(-a), root number i solves
//
//	H(x) = x + (m/k - 1) log(1 + e^x) = (log b)/k + π√-1 (2i/k - 1)
//
// with |Im x| < π. H is one-to-one there, so Newton's method cannot stray to
// another root. The leading term takes i = 1, ..., k-1, and root k-i is the
// conjugate of root i.

// roots holds x for i = 1, ..., k/2 at one level b.
type roots struct {
	*Window
	logLevel float64
	x        []complex128
}

// copies is how many of the k-1 roots the entry at an index stands for: itself and its conjugate, unless it is real.
func (w *Window) copies(index int) int {
	if 2*(index+1) == w.k {
		return 1
	}
	return 2
}

// stretch is m/k - 1.
func (w *Window) stretch() float64 { return float64(w.m-w.k) / float64(w.k) }

// criticalLogLevel is the log of the greatest value of a^k (1-a)^(m-k) on (0, 1).
func (w *Window) criticalLogLevel() float64 {
	if w.k == w.m {
		return 0
	}
	share := float64(w.k) / float64(w.m)
	return float64(w.k)*math.Log(share) + float64(w.m-w.k)*math.Log1p(-share)
}

// softplus returns log(1 + e^x) and its derivative, without overflow or cancellation.
func softplus(x complex128) (value, slope complex128) {
	if real(x) > 0 {
		value, slope = softplus(-x)
		return x + value, 1 - slope
	}
	e := cmplx.Exp(x)
	re, im := real(e), imag(e)
	if real(x) > -1 {
		return cmplx.Log(1 + e), e / (1 + e)
	}
	return complex(math.Log1p(re*(2+re)+im*im)/2, math.Atan2(im, 1+re)), e / (1 + e)
}

// invert solves H(x) = target from a guess, halving each step until it stays in the strip and gets nearer.
func (w *Window) invert(target, x complex128) complex128 {
	stretch := complex(w.stretch(), 0)
	log, slope := softplus(x)
	miss := target - x - stretch*log
	for range 200 {
		step := miss / (1 + stretch*slope)
		if cmplx.Abs(step) < 1e-9 && cmplx.Abs(miss) < 1e-9*(1+cmplx.Abs(target)) {
			return x + step
		}
		for range 60 {
			log, slope = softplus(x + step)
			next := target - (x + step) - stretch*log
			if math.Abs(imag(x+step)) < math.Pi && cmplx.Abs(next) < cmplx.Abs(miss) {
				miss = next
				break
			}
			step /= 2
		}
		x += step
	}
	return x
}

// rootsAt works outward from the negative real axis, where H is convex, with each root as the guess for the next.
func (w *Window) rootsAt(logLevel float64) roots {
	k := float64(w.k)
	r := roots{w, logLevel, make([]complex128, w.k/2)}
	guess := complex(min(logLevel/k, math.Log(k/float64(w.m))), 0)
	guess = w.invert(complex(logLevel/k, 0), guess)
	for index := len(r.x) - 1; index >= 0; index-- {
		angle := math.Pi * float64(2*(index+1)-w.k) / k
		guess = w.invert(complex(logLevel/k, angle), guess)
		r.x[index] = guess
	}
	return r
}

// logit returns the logit of the components that has this level, and D, its derivative by log b.
func (r roots) logit() (logit, slope float64) {
	logit, slope = r.logLevel, 1
	for index, x := range r.x {
		logOdds, levelSlope := r.odds(x)
		logit -= float64(r.copies(index)) * real(logOdds)
		slope -= float64(r.copies(index)) * real(levelSlope)
	}
	return logit, slope
}

// odds returns log(-a/(1-a)) for a root, and its derivative by log b, which is 1/(k - ma).
func (w *Window) odds(x complex128) (log, slope complex128) {
	log, complement := softplus(-x)
	_, share := softplus(x)
	return -log, complement / (complex(float64(w.k), 0) + complex(float64(w.m-w.k), 0)*share)
}

// rootsForLogit finds the level by Newton's method. The logit is a convex function of log b, so that converges.
func (w *Window) rootsForLogit(target float64) roots {
	r := w.rootsAt(w.criticalLogLevel())
	for range 100 {
		logit, slope := r.logit()
		step := (target - logit) / slope
		r = w.rootsAt(r.logLevel + step)
		if math.Abs(step) < 1e-6+1e-10*math.Abs(r.logLevel) {
			break
		}
	}
	return r
}
