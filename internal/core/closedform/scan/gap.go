package scan

import (
	"math"
	"math/cmplx"
)

// Every eigenvalue of the automaton comes from some choice of k-1 roots, at a
// complex level b of its own, and its m-th power is q^k p^(m-k) / b. The next
// largest after λ takes root 0 in place of root 1. So it falls behind λ by the
// gap log|b'| - log b with each window.
//
// For 2-within-3 at q = 1/2 the automaton has the eigenvalues 0.733 and
// -0.116 ± 0.396i, and the gap is 3·log(0.733/0.413) = 1.72.

// A runnerUp is a trial for the roots of the second eigenvalue. Root 0 fixes
// the level, and so the others. It is held as log(1-a), which stays smooth
// where a nears 1.
type runnerUp struct {
	logComplement complex128
	logLevel      complex128
	others        []complex128 // x for i = 2, ..., k-1
	logit, slope  complex128   // that which has these roots, and its derivative by logComplement
}

// gap returns the gap for the roots of the leading term, or 0 if it cannot be told from rounding.
func (r roots) gap() float64 {
	logit, _ := r.logit()
	target := complex(logit, 0)
	noise := 1e-14 * (float64(r.k) + math.Abs(r.logLevel))
	trial := r.firstRunnerUp()
	for range 60 {
		step := (target - trial.logit) / trial.slope
		next, ok := r.nearerRunnerUp(trial, step, target)
		if !ok {
			break
		}
		trial = next
		if cmplx.Abs(target-trial.logit) < noise {
			break
		}
	}
	// The level moves at most about k times as fast as the logit.
	doubt := float64(r.k) * (cmplx.Abs(target-trial.logit) + noise)
	gap := real(trial.logLevel) - r.logLevel - doubt
	if !(gap > 0) {
		return 0
	}
	return gap
}

// firstRunnerUp starts above the critical level, where root 0 has left the real axis.
func (r roots) firstRunnerUp() runnerUp {
	if least := r.criticalLogLevel() + 1; r.logLevel < least {
		r = r.rootsAt(least)
	}
	others := make([]complex128, r.k-2)
	for at := range others {
		if i := at + 2; i <= len(r.x) {
			others[at] = r.x[i-1]
		} else {
			others[at] = cmplx.Conj(r.x[r.k-i-1])
		}
	}
	k := float64(r.k)
	nearZero := r.invert(complex(r.logLevel/k, math.Pi*(0.1/k-1)), r.x[0])
	logComplement, _ := softplus(nearZero)
	return r.tryRunnerUp(logComplement, others)
}

// nearerRunnerUp halves a step of Newton's method until it gets nearer and keeps root 0 on its side of the axis.
func (w *Window) nearerRunnerUp(trial runnerUp, step, target complex128) (runnerUp, bool) {
	for range 20 {
		moved := trial.logComplement + step
		step /= 2
		_, logLevel := w.rootZero(moved)
		if !(imag(moved) < 0 && math.Abs(imag(logLevel)) < 2*math.Pi) {
			continue
		}
		next := w.tryRunnerUp(moved, trial.others)
		if cmplx.Abs(target-next.logit) < cmplx.Abs(target-trial.logit) {
			return next, true
		}
	}
	return trial, false
}

// rootZero returns log a and log b, given log(1-a).
func (w *Window) rootZero(logComplement complex128) (logRoot, logLevel complex128) {
	if real(logComplement) > 1 {
		logRoot = logComplement + complex(0, math.Pi) + cmplx.Log(1-cmplx.Exp(-logComplement))
	} else if real(logComplement) < -1 {
		logRoot = cmplx.Log(1 - cmplx.Exp(logComplement))
	} else {
		logRoot = cmplx.Log(-2 * cmplx.Exp(logComplement/2) * cmplx.Sinh(logComplement/2))
	}
	return logRoot, complex(float64(w.k), 0)*logRoot + complex(float64(w.m-w.k), 0)*logComplement
}

func (w *Window) tryRunnerUp(logComplement complex128, guesses []complex128) runnerUp {
	k := float64(w.k)
	logRoot, logLevel := w.rootZero(logComplement)
	inverseOdds := cmplx.Exp(logComplement - logRoot)
	levelSlope := complex(float64(w.m-w.k), 0) - complex(k, 0)*inverseOdds
	t := runnerUp{
		logComplement: logComplement,
		logLevel:      logLevel,
		others:        make([]complex128, len(guesses)),
		logit:         logLevel - (logRoot - complex(0, math.Pi) - logComplement),
		slope:         levelSlope + inverseOdds + 1,
	}
	for at, guess := range guesses {
		angle := math.Pi * float64(2*(at+2)-w.k) / k
		t.others[at] = w.invert(logLevel/complex(k, 0)+complex(0, angle), guess)
		logOdds, slope := w.odds(t.others[at])
		t.logit -= logOdds
		t.slope -= slope * levelSlope
	}
	return t
}
