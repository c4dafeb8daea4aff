// Package scan gives the exact chance that some m neighbours among n identical,
// independent components hold k failures: the law of the discrete scan
// statistic. It needs no automaton, and its cost does not depend on m.
//
//	Where                                 Method                        File
//	a line of at most two windows         a sum over its middle         tworows.go
//	a line of a few windows               one elimination               elimination.go
//	a long line or ring                   the largest eigenvalue        leading.go
//
// The second eigenvalue (gap.go) says how long is long.
package scan

import (
	"context"
	"math"
	"sync"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/core/structure"
)

// A Window is k failures within m neighbours. It keeps what is costly to
// compute, and is safe for concurrent use.
type Window struct {
	k, m         int
	coefficients func() []numeric.Wide
	attempts     sync.Map // from an attemptKey to its *attempt
}

// New returns the window, for 2 <= k <= m.
func New(k, m int) *Window {
	w := &Window{k: k, m: m}
	w.coefficients = sync.OnceValue(w.seriesCoefficients)
	return w
}

// A System is a window that slides along a line, or round a ring, of N > m components.
type System struct {
	*Window
	N    int
	Ring bool
}

// maxSteps limits one answer to about a minute on one thread.
const maxSteps = 6e10

func errOutOfReach() error {
	return errs.Limitf("the window is too wide for an automaton, and at this chance its closed forms "+
		"do not hold or would pass their limit of %.0e steps", maxSteps)
}

// Plan chooses the method for a chance of the components.
func (s System) Plan(component numeric.Chance) structure.ClosedForm {
	if component.Smaller().IsZero() {
		return structure.ClosedForm{Chance: func(context.Context) (numeric.Chance, numeric.Wide, error) {
			return component, s.slopeAtEnd(component), nil
		}}
	}
	cheapest := s.method(component)
	return structure.ClosedForm{
		Steps:       cheapest.steps,
		SharedSteps: cheapest.sharedSteps,
		Chance: func(ctx context.Context) (numeric.Chance, numeric.Wide, error) {
			found, err := cheapest.answer(ctx)
			return found.Chance, found.slope.Div(component.P.Mul(component.Q)), err
		},
	}
}

// slopeAtEnd counts the components that decide alone when all others work, or all have failed.
func (s System) slopeAtEnd(component numeric.Chance) numeric.Wide {
	if component.Q.IsZero() || s.k < s.m || s.Ring {
		return numeric.Wide{}
	}
	return numeric.FromInt(max(0, 2*s.m-s.N))
}

// windows returns n/m.
func (s System) windows() numeric.Wide { return numeric.FromInt(s.N).Div(numeric.FromInt(s.m)) }

// An answer is the chance of a system, with the derivative of its Q by the logit log(q/p) of a component.
type answer struct {
	numeric.Chance
	slope numeric.Wide
}

// A method is a way to the answer, with its costs as in a structure.ClosedForm.
type method struct {
	steps, sharedSteps float64
	answer             func(ctx context.Context) (answer, error)
}

func refusal() method {
	return method{steps: math.Inf(1), answer: func(context.Context) (answer, error) { return answer{}, errOutOfReach() }}
}

// method returns the cheapest that is exact, for 0 < q < 1.
func (s System) method(c numeric.Chance) method {
	if !s.Ring && s.N <= 2*s.m && s.k <= maxTwoRows {
		return method{s.twoRowsSteps(), 0, func(ctx context.Context) (answer, error) { return s.twoRows(ctx, s.N, c) }}
	}
	spectrum := s.spectrum(c)
	if spectrum.settles(s.windows().Float(), s.Ring) {
		return method{s.leadingSteps(c), 0, func(ctx context.Context) (answer, error) { return s.byLeadingTerm(ctx, spectrum) }}
	}
	if s.Ring || s.k > maxRoots {
		return refusal()
	}
	b := spectrum.bandOf(s.N%s.m, s.N/s.m, s.N/s.m)
	steps := s.bandSteps(b)
	if steps > maxSteps {
		return refusal()
	}
	return method{steps, steps, func(ctx context.Context) (answer, error) {
		answers, err := s.shortLines(ctx, b, c)
		if err != nil {
			return answer{}, err
		}
		return answers[0], nil
	}}
}

func (s System) byLeadingTerm(ctx context.Context, spectrum spectrum) (answer, error) {
	term, err := spectrum.leading(ctx)
	if s.Ring {
		term.logAmplitude = numeric.Sloped{}
	}
	return term.at(s.windows()), err
}
