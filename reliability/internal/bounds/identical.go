// Package bounds proves bounds on the reliability of window systems, in time
// that does not grow with the number of states.
package bounds

import (
	"context"

	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/core/closedform"
)

// An Interval holds the chance of a system between a worse and a better one.
type Interval struct{ Lower, Upper numeric.Chance }

func worse(a, b numeric.Chance) bool { return b.Drop(a).Sign() > 0 }

// meet returns the tighter end of the two intervals on each side.
func (i Interval) meet(other Interval) Interval {
	if worse(i.Lower, other.Lower) {
		i.Lower = other.Lower
	}
	if worse(other.Upper, i.Upper) {
		i.Upper = other.Upper
	}
	return i
}

// widen moves both ends out by a relative error of their smaller tails.
func (i Interval) widen(by float64) Interval {
	return Interval{lose(i.Lower, i.Lower.Smaller().Times(by)), lose(i.Upper, i.Upper.Smaller().Times(-by))}
}

// lose moves some chance from working to failing, and cuts the result to [0, 1].
func lose(c numeric.Chance, amount numeric.Wide) numeric.Chance {
	if c = (numeric.Chance{P: c.P.Sub(amount), Q: c.Q.Add(amount)}); c.P.Sign() <= 0 {
		return numeric.Chance{Q: numeric.One()}
	}
	if c.Q.Sign() <= 0 {
		return numeric.Chance{P: numeric.One()}
	}
	return c
}

// window is k failures within m, on a line of any length.
type window struct{ k, m int }

// terms are what the figures of Kan (2009) are made of.
type terms struct {
	one   numeric.Chance // of one window
	next  numeric.Wide   // that one window works and the next has failed
	block numeric.Chance // of the windows that do not overlap
	// rounding is the relative error of next, where that comes from an integral.
	rounding float64
}

func (w window) terms(ctx context.Context, n int, c numeric.Chance) (terms, error) {
	one, _, err := closedform.AtLeast(ctx, w.k, w.m, c)
	next := closedform.Exactly(w.k-1, w.m-1, c).Mul(c.P).Mul(c.Q)
	return terms{one: one, next: next, block: one.All(n / w.m)}, err
}

// interval is Kan's Theorems 3.1 and 3.2.
func (t terms) interval(w window, n int) Interval {
	loss := t.next.Mul(numeric.FromInt(n - w.m))
	// A little more is taken off, so that what is left of a near tie is not rounding.
	return Interval{lose(t.one, loss.Add(loss.Times(1e-19+t.rounding))), t.block}
}

// identical bounds a line of n >= m independent, identical components.
func (w window) identical(ctx context.Context, n int, c numeric.Chance) (Interval, error) {
	if w.k == 1 || c.Smaller().IsZero() {
		return Interval{c.All(n), c.All(n)}, nil
	}
	t, err := w.terms(ctx, n, c)
	if err != nil || n <= w.m+1 {
		exact := lose(t.one, t.next.Mul(numeric.FromInt(n-w.m)))
		return Interval{exact, exact}, err
	}
	long, last, err := w.twoWindows(ctx, t.one, c)
	if err != nil {
		return Interval{}, err
	}
	short := lose(long, last.Neg()) // a line of 2m-1
	interval := t.interval(w, n)
	if n < 2*w.m {
		// The chance of first failing at a component never rises along the line,
		// so the unreliability is concave in n: under its tangents and over its chords.
		second, along := lose(t.one, t.next), numeric.FromInt(n-w.m-1).Div(numeric.FromInt(w.m-2))
		between := func(a, b numeric.Wide) numeric.Wide { return a.Mul(along.Complement()).Add(b.Mul(along)) }
		chord := numeric.Chance{P: between(second.P, short.P), Q: between(second.Q, short.Q)}
		return interval.meet(Interval{lose(short, last.Mul(numeric.FromInt(n-2*w.m+1))), chord}), nil
	}
	// Glaz and Naus (1991).
	odds := last.Div(short.P.Mul(long.P))
	slowest := numeric.Chance{P: numeric.One().Div(numeric.One().Add(odds)), Q: odds.Div(numeric.One().Add(odds))}
	interval = interval.meet(Interval{long.And(slowest.All(n - 2*w.m)), long.And(numeric.ChanceOfQ(last).All(n - 2*w.m))})
	// Where two windows often fail, those are weak. Stretches of 2m that cover
	// all windows are associated, and stretches that do not overlap are independent.
	return interval.meet(Interval{long.All((n + 1) / (w.m + 1)), long.All(n / (2 * w.m))}), ctx.Err()
}

// twoWindows returns the chance of a line of 2m components, and that of first
// failing at its last one (Naus, 1974).
func (w window) twoWindows(ctx context.Context, one, c numeric.Chance) (long numeric.Chance, last numeric.Wide, err error) {
	belowK, err := closedform.Shortfall(ctx, w.k, w.m, c)
	if err != nil {
		return long, last, err
	}
	belowSpare, err := closedform.Shortfall(ctx, w.k-1, w.m, c)
	atK := closedform.Exactly(w.k, w.m, c)
	return lose(one.And(one), atK.Mul(belowSpare)), atK.Mul(belowK).Div(numeric.FromInt(w.m)), err
}
