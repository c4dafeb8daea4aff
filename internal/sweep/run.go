// Package sweep makes passes over a diagram with numbers on its arrows:
// chances, their derivatives, counts and costs.
//
// Most passes go backward. They keep, for each state, the value of the rest of
// the line from there, and take one step by
//
//	value(s) = p · value(work(s)) + q · value(fail(s)).
//
// All terms are positive, so the relative precision of the result is that of
// the arithmetic, however small the result is.
package sweep

import (
	"math/big"
	"slices"

	"github.com/consec/consec/internal/diagram"
	"github.com/consec/consec/internal/numeric"
)

// Odds is the chance of a component, with its exact Q if that is known.
type Odds struct {
	numeric.Chance
	ExactQ *big.Rat
}

// ExactOdds returns the odds of a component that fails with q.
func ExactOdds(q *big.Rat) Odds {
	failing, all := numeric.FromBigInt(q.Num()), numeric.FromBigInt(q.Denom())
	working := all.Sub(failing)
	if !q.Denom().IsInt64() { // it was rounded, so the difference may have cancelled
		working = numeric.FromBigInt(new(big.Int).Sub(q.Denom(), q.Num()))
	}
	return Odds{numeric.Chance{P: working.Div(all), Q: failing.Div(all)}, q}
}

// Run is a stretch of Count neighbouring components that are alike.
type Run struct {
	Count int
	Odds
	// AfterFailure, if set, replaces Odds after a failed neighbour. It needs
	// a diagram from RememberLast.
	AfterFailure *Odds
	// Slope is the derivative of Q, by time for example.
	Slope numeric.Wide
}

// Identical is the one run of n components with the same chance.
func Identical(n int, chance numeric.Chance, slope numeric.Wide) []Run {
	return []Run{{Count: n, Odds: Odds{Chance: chance}, Slope: slope}}
}

// A segment is a stretch of steps with one layer and one run.
type segment struct {
	layer *diagram.Layer
	run   *Run
	count int
	dual  bool
}

// odds returns the odds for the states before layer.AfterFailure and for those
// from it on. Their sides are still those of the components, not of the arrows.
func (s segment) odds() [2]*Odds {
	switch {
	case s.run.AfterFailure == nil:
		return [2]*Odds{&s.run.Odds, &s.run.Odds}
	case s.dual:
		return [2]*Odds{s.run.AfterFailure, &s.run.Odds}
	}
	return [2]*Odds{&s.run.Odds, s.run.AfterFailure}
}

// chances is odds with P on the working arrow and Q on the failing one. The
// slope needs no such change: a dual turns it round twice.
func (s segment) chances() (chances [2]numeric.Chance) {
	for i, odds := range s.odds() {
		if chances[i] = odds.Chance; s.dual {
			chances[i] = odds.Swap()
		}
	}
	return chances
}

// split is the first state that takes the second of the odds.
func (s segment) split() int {
	if s.layer.AfterFailure == 0 {
		return s.layer.States
	}
	return s.layer.AfterFailure
}

// side says which of the odds a state takes.
func (s segment) side(state int) int {
	if state < s.split() {
		return 0
	}
	return 1
}

func (s segment) times(count int) segment {
	s.count = count
	return s
}

// segments cuts the line wherever the layer or the run changes, last step first.
func segments(d *diagram.Diagram, runs []Run) []segment {
	next := inLineOrder(runs)
	if d.Order != nil && len(runs) > 1 {
		next = inDiagramOrder(d.Order, runs)
	}
	cut := make([]segment, 0, max(len(runs), len(d.Stages)))
	var run *Run
	left := 0
	for _, stage := range d.Stages {
		for todo := stage.Repeat; todo > 0; {
			if left == 0 {
				run, left = next()
			}
			count := min(todo, left)
			cut = append(cut, segment{stage.Layer, run, count, d.Dual})
			todo, left = todo-count, left-count
		}
	}
	slices.Reverse(cut)
	return cut
}

func inLineOrder(runs []Run) func() (*Run, int) {
	return func() (run *Run, count int) {
		run, runs = &runs[0], runs[1:]
		return run, run.Count
	}
}

func inDiagramOrder(order []int32, runs []Run) func() (*Run, int) {
	owners := make([]int32, 0, len(order))
	for i, run := range runs {
		for range run.Count {
			owners = append(owners, int32(i))
		}
	}
	return func() (run *Run, count int) {
		owner := owners[order[0]]
		for count < len(order) && owners[order[count]] == owner {
			count++
		}
		order = order[count:]
		return &runs[owner], count
	}
}

// singleSteps lists every step by itself, first step first.
func singleSteps(segments []segment) []segment {
	total := 0
	for _, s := range segments {
		total += s.count
	}
	all := make([]segment, 0, total)
	for _, s := range slices.Backward(segments) {
		for range s.count {
			all = append(all, s.times(1))
		}
	}
	return all
}

// endsIn picks the states after the last step that have an outcome. It leaves
// out diagram.Works if no arrow leads there: its value of 1 would only use up
// the range of a float64.
func endsIn(d *diagram.Diagram, works bool) func(state int) bool {
	reached := works && slices.ContainsFunc(d.Stages, func(stage diagram.Stage) bool {
		if stage.Repeat > 1 || stage.Riffle != nil {
			return false
		}
		work, fail := stage.Arrows()
		return slices.Contains(work[diagram.First:], diagram.Works) || slices.Contains(fail[diagram.First:], diagram.Works)
	})
	return func(state int) bool {
		if state == diagram.Works {
			return reached
		}
		return d.WorksAt(state) == works
	}
}
