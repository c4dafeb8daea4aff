package numeric

import "math"

// A Bracket searches the whole numbers for the first at which a condition holds
// that then goes on holding. Where the caller can say how far a number is from
// the change, it needs far fewer trials than bisection.
type Bracket struct {
	// The condition fails at Before, and holds at After.
	Before, After int

	last    [2]trial
	trials  int
	stalled int // trials since the bracket was last halved
	width   int // at that time
}

type trial struct {
	at   int
	miss float64
}

// Closed reports whether the search is over. After is then its result.
func (b *Bracket) Closed() bool { return b.After-b.Before <= 1 }

// Next returns the number to try: by the secant through the last two trials while that gets on, or else the middle.
func (b *Bracket) Next() int {
	const patience = 4
	older, newer := b.last[0], b.last[1]
	shift := newer.miss * float64(newer.at-older.at) / (older.miss - newer.miss)
	inside := shift > float64(b.Before-newer.at)-1 && shift < float64(b.After-newer.at)+1
	if b.trials < 2 || b.stalled >= patience || !inside || math.IsInf(older.miss, 0) {
		return b.Before + (b.After-b.Before)/2
	}
	return max(b.Before+1, min(b.After-1, newer.at+int(math.Ceil(shift))))
}

// Record takes the outcome at a number. The miss is any smooth measure that is 0 at the change, or NaN.
func (b *Bracket) Record(at int, holds bool, miss float64) {
	if holds {
		b.After = min(b.After, at)
	} else {
		b.Before = max(b.Before, at)
	}
	b.last = [2]trial{b.last[1], {at, miss}}
	b.trials++
	b.stalled++
	if width := b.After - b.Before; b.width == 0 || width <= (b.width+1)/2 {
		b.width, b.stalled = width, 0
	}
}
