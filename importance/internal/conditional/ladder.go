// Package conditional finds how the system's chance depends on the state of one
// component, or of two.
//
// These are differences of chances that can agree in dozens of digits. So the
// work climbs a ladder of arithmetics, each with a bound on its error, until
// every difference that is wanted has its digits or is shown to be 0.
package conditional

import (
	"context"
	"fmt"
	"sync"

	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/core/sweep"
)

// accuracy is the relative error that a reported difference may have.
const accuracy = 5e-9

// hasDigits reports whether a value is accurate, given a bound on its error.
func hasDigits(value, errorBound numeric.Wide) bool {
	return errorBound.IsFinite() && value.IsFinite() && !value.Abs().Times(accuracy).Less(errorBound)
}

// A solver returns settled splits of the wanted components. If first is not negative,
// each gap is the joint importance of that component and the wanted one.
type solver = func(ctx context.Context, first int, wanted []int) ([]split[numeric.Wide], error)

// exactSolver uses the arithmetics from wide numbers up.
func exactSolver(w weighed) solver {
	ladder := sync.OnceValue(func() []rung {
		w.owners = ownersOf(w.groups)
		return exactLadder(w)
	})
	return func(ctx context.Context, first int, wanted []int) ([]split[numeric.Wide], error) {
		return climb(ctx, ladder(), first, wanted)
	}
}

// A pin holds one component working (side 0) or failed (side 1).
type pin struct{ component, side int }

// noPin holds no component.
func noPin() pin { return pin{component: -1} }

// A split is the unreliability given the two states of a component.
type split[T any] struct {
	// given is accurate if known is set, and q is the component's own chance.
	given [2]numeric.Wide
	q     numeric.Chance
	known bool
	// impossible says that one of the two states has no chance.
	impossible bool
	gap        T // given[1] - given[0]
	errorBound numeric.Wide
}

// A splitter returns the split of every component, or nil if it cannot.
type splitter[T any] func(ctx context.Context, held pin) ([]split[T], error)

// A rung returns the split of every component if first is negative. Otherwise
// each gap is the joint importance of first and that component.
type rung struct {
	read func(ctx context.Context, first int) ([]split[numeric.Wide], error)
	// zerosOnly says that it can only tell which gaps are exactly 0.
	zerosOnly bool
}

func newRung[T sweep.Scalar[T]](a arithmetic[T], splits splitter[T]) rung {
	return rung{zerosOnly: a.unit.IsZero(), read: func(ctx context.Context, first int) ([]split[numeric.Wide], error) {
		found, err := splits(ctx, pin{first, 0})
		if err == nil && found != nil && first >= 0 {
			var failed []split[T]
			if failed, err = splits(ctx, pin{first, 1}); failed == nil {
				return nil, err
			}
			for i, other := range failed {
				s := &found[i]
				s.gap, s.errorBound, s.known, s.impossible = s.gap.Sub(other.gap), s.errorBound.Add(other.errorBound), true, s.impossible || other.impossible
			}
		}
		if readings, already := any(found).([]split[numeric.Wide]); already || found == nil || err != nil {
			return readings, err
		}
		readings := make([]split[numeric.Wide], len(found))
		for i, s := range found {
			readings[i] = split[numeric.Wide]{s.given, s.q, s.known, s.impossible, a.wide(s.gap), s.errorBound}
		}
		return readings, nil
	}}
}

// climb returns readings that are settled for the wanted components.
func climb(ctx context.Context, ladder []rung, first int, wanted []int) ([]split[numeric.Wide], error) {
	best, settled := make([]split[numeric.Wide], len(wanted)), make([]bool, len(wanted))
	for _, r := range ladder {
		readings, err := r.read(ctx, first)
		if err != nil {
			return nil, err
		}
		done := readings != nil
		for i := 0; i < len(wanted) && readings != nil; i++ {
			reading, kept := readings[wanted[i]], &best[i]
			switch {
			case settled[i]:
			case r.zerosOnly:
				if settled[i] = reading.gap.IsZero() && !kept.errorBound.Less(kept.gap.Abs()); settled[i] {
					kept.gap = numeric.Wide{}
				}
			default:
				kept.gap, kept.errorBound = reading.gap, reading.errorBound
				settled[i] = hasDigits(reading.gap, reading.errorBound)
			}
			if !kept.known && !r.zerosOnly {
				kept.given, kept.q, kept.known, kept.impossible = reading.given, reading.q, reading.known, reading.impossible
			}
			done = done && (settled[i] && kept.known || kept.impossible)
		}
		if done {
			return best, nil
		}
	}
	return nil, fmt.Errorf("%w: the terms of an importance cancel beyond the digits that this model gives", numeric.ErrTolerance)
}
