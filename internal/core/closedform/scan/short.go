package scan

import (
	"context"
	"math"
	"sync"

	"github.com/consec/consec/internal/base/numeric"
)

// The counts of an elimination do not depend on q, but which of them matter
// does, and with that the best circle: its radius is the level b of the leading
// term. So the levels are cut into bands, and all q in a band share their counts.
//
// How many bits the elimination loses is not known in advance. It is run at
// rising precision, each time with a smaller circle or more points, until two
// runs agree on the counts that matter.

// A band is a range of log b, for the lines of some whole windows and one rest.
type band struct {
	rest, fewest, most int
	low, high          float64
	lift               float64 // is added to the log of the radius
}

// bandOf returns the band for a chance of the components.
func (s spectrum) bandOf(rest, fewest, most int) band {
	width := 4.0
	if most > 12 { // the spread of the counts grows with the line
		width = 2
	}
	critical := s.criticalLogLevel()
	low := critical + width*math.Floor((s.capLevel(most, s.roots().logLevel)-critical)/width)
	b := band{rest: rest, fewest: fewest, most: most, low: low, high: low + width}
	if fewest == most {
		overshoot := max(0, low-critical-s.greatestExcess(most))
		b.lift = width * math.Floor((s.crowding(rest, most, s.logit)-overshoot)/width)
	}
	return b
}

// greatestExcess is how far log b can usefully pass its critical value on a
// short line, whose few paths hinder each other less than those of a long one.
func (s spectrum) greatestExcess(windows int) float64 {
	criticalLogit := -math.Log(s.stretch() + 1/float64(s.k))
	return numeric.Choose(windows+s.k, s.k).Log() + max(0, s.logit-criticalLogit)
}

// crowding allows for a short line of components that nearly all fail. It works
// best if each row has its failures in the first c columns, since there is one
// more row of those. That makes the states of a further window fewer, by the
// factor whose log is returned.
func (w *Window) crowding(rest, windows int, logit float64) (loss float64) {
	c, m, spare := float64(rest), float64(w.m), float64(w.k-1)
	for early := math.Floor((spare + 1) * (c + 1) / (m + 2)); early < min(c, spare); early++ {
		gain := math.Log((c - early) / (early + 1))
		rowLoss := math.Log((m-c-spare+early+1)/(spare-early)) - gain
		if gain+logit < float64(windows)*rowLoss {
			break
		}
		loss += max(0, rowLoss)
	}
	return loss
}

// capLevel stops where a working line nearly always holds all the failures that it can, since no other counts come to matter.
func (w *Window) capLevel(windows int, logLevel float64) float64 {
	critical := w.criticalLogLevel()
	for excess := 8.0; critical+excess < logLevel; excess *= 1.25 {
		_, slope := w.rootsAt(critical + excess).logit()
		if float64(windows)*(1/slope-1) < 0.5 {
			return critical + excess
		}
	}
	return logLevel
}

// fewestFailures returns a number of failures that a working line hardly ever
// falls below. It is Chernoff's bound, with λⁿ for the reliability.
func (w *Window) fewestFailures(windows, logLevel float64) int {
	const logChance = 42
	logit, _ := w.rootsAt(logLevel).logit()
	shortfall := math.Inf(1)
	for _, share := range []float64{0.2, 0.4, 0.8, 1.6} {
		lower, _ := w.rootsAt(logLevel - share*logChance/windows).logit()
		shortfall = min(shortfall, (1+share)*logChance/(logit-lower))
	}
	return int(max(0, float64(w.k)*windows-shortfall-2))
}

const (
	// Each run is more precise than the last by at least e^precisionStep.
	precisionStep = 32
	// A run is accepted when the one before it is within this of the smaller tail.
	// If the points are fewer than the windows, more of them bring no certain gain.
	unaliasedAgreement = 1e-3
	aliasedAgreement   = 1e-14
)

// plan returns the elimination for a band at the first, second, ... attempt.
func (w *Window) plan(b band, attempt int) elimination {
	windows := float64(b.most) + float64(b.rest)/float64(w.m)
	e := elimination{Window: w, rest: b.rest, fewest: b.fewest, most: b.most}
	allRows := (b.most + 1) * w.k
	rows := float64(allRows - w.fewestFailures(windows, b.low))
	e.rows = min(allRows, int(rows*(1+0.1*float64(max(0, attempt-1)))))

	// The depth is -log of the error that is aimed at, beside the reliability.
	// Above the critical level the pivots cancel, and below it the unreliability does.
	excess, width := b.low-w.criticalLogLevel(), b.high-b.low
	depth, cancellation := 12+max(0, -excess), 8+max(0, excess)
	for range attempt {
		depth += max(precisionStep, 0.35*depth)
	}

	few := w.aliasedPoints(b) * (1 + 0.15*float64(attempt))
	if b.fewest == b.most && excess > 0 && 1.3*few < float64(b.most) {
		e.points = 2*int(few/2) + 2
		// Each attempt has its own radius. Otherwise two would agree on the other lines that they both mix in.
		e.logRadius = b.low + b.lift + width/2 + 0.05*float64(attempt)
		e.digits = digitsFor((depth + 30 + cancellation) / math.Ln2)
		return e
	}
	// The longer lines that are mixed in fade with the radius, and the shorter ones cancel.
	e.points = 2 * (b.most/2 + 1)
	shrink := depth / float64(e.points)
	e.logRadius = b.low + b.lift - shrink
	e.digits = digitsFor((depth + float64(b.most)*(shrink+width) + cancellation) / math.Ln2)
	return e
}

// aliasedPoints is how many points do for a long line. A row has counts of any
// weight only for lines within some standard deviations of one number of windows.
func (w *Window) aliasedPoints(b band) float64 {
	_, low := w.rootsAt(b.low).logit()
	_, high := w.rootsAt(b.high).logit()
	variance := float64(b.most) * math.Log(high/low) / (b.high - b.low)
	return 14 + 17*math.Sqrt(max(0, variance)) + variance*(b.high-b.low)/2
}

// An attempt is an elimination that is planned once, and run once if it is needed.
type attempt struct {
	plan  func() elimination
	once  sync.Once
	lines []counts
	err   error
}

type attemptKey struct {
	band
	number int
}

func (w *Window) attempt(b band, number int) *attempt {
	planned := &attempt{plan: sync.OnceValue(func() elimination { return w.plan(b, number) })}
	stored, _ := w.attempts.LoadOrStore(attemptKey{b, number}, planned)
	return stored.(*attempt)
}

func (a *attempt) run(ctx context.Context) error {
	a.once.Do(func() {
		if a.plan().steps() > maxSteps {
			a.err = errOutOfReach()
			return
		}
		a.lines, a.err = a.plan().run(ctx)
	})
	return a.err
}

// bandSteps is the cost of the two attempts that are needed at least.
func (w *Window) bandSteps(b band) float64 { return 1.7 * w.attempt(b, 1).plan().steps() }

// shortLines returns the answers for the lines of a band, shortest first.
func (w *Window) shortLines(ctx context.Context, b band, c numeric.Chance) ([]answer, error) {
	rough := w.attempt(b, 0)
	if err := rough.run(ctx); err != nil {
		return nil, err
	}
	for number := 1; ; number++ {
		fine := w.attempt(b, number)
		if err := fine.run(ctx); err != nil {
			return nil, err
		}
		answers, err := fine.answers(ctx, rough, c)
		if answers != nil || err != nil {
			return answers, err
		}
		rough = fine
	}
}

// answers returns nil if a rougher attempt disagrees.
func (a *attempt) answers(ctx context.Context, rough *attempt, c numeric.Chance) (answers []answer, _ error) {
	e := a.plan()
	for i, line := range a.lines {
		sum := weighing{n: (e.fewest+i)*e.m + e.rest, component: c, agreement: aliasedAgreement}
		if rough.plan().unaliased() {
			sum.agreement = unaliasedAgreement
		}
		found, agreed, err := sum.answer(ctx, line, rough.lines[i])
		if !agreed || err != nil {
			return nil, err
		}
		answers = append(answers, found)
	}
	return answers, nil
}
