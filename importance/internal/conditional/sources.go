package conditional

import (
	"context"
	"math/big"
	"sync"

	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/base/work"
	"github.com/consec/consec/internal/core/diagram"
	"github.com/consec/consec/internal/core/engine"
	"github.com/consec/consec/internal/core/sweep"
)

// weighed is a model whose states all have a weight in closed form.
type weighed struct {
	diagram *diagram.Diagram
	// Either groups are set, with alpha for the FGM copula,
	groups []sweep.Group
	owners []int32 // the group of each component
	alpha  float64
	// or the weights of one state with j failures, exactly or with a relative error.
	exact   []*big.Rat
	rounded []numeric.Wide
	error   float64
}

func (w weighed) independent() bool {
	return w.groups != nil && w.alpha == 0 && !engine.Markov(w.groups)
}

func ownersOf(groups []sweep.Group) []int32 { return sweep.Owners(groups) }

func sourceOf[T sweep.Scalar[T]](a arithmetic[T], w weighed) sweep.Source[T] {
	type moves = [2]sweep.Move[T]
	one := a.ofWide(numeric.One())
	source := sweep.Source[T]{One: one, Bytes: a.bytes, Tags: func(int) int { return 1 }, End: func(int) T { return one }}
	if w.groups == nil { // the tag counts the failures
		source.Tags = func(step int) int { return step + 1 }
		source.Moves = func(_, tag int) moves { return moves{{Tag: tag, Weight: one}, {Tag: tag + 1, Weight: one}} }
		ends := make([]T, w.diagram.Steps()+1)
		for j := range ends {
			if w.exact != nil {
				ends[j] = a.ofRat(w.exact[j])
			} else {
				ends[j] = a.ofWide(w.rounded[j])
			}
		}
		source.End = func(tag int) T { return ends[tag] }
		return source
	}
	table := make([][2]moves, len(w.groups)) // by group and tag
	for i := range w.groups {
		group := &w.groups[i]
		own := a.chances(&group.Component)
		table[i][0] = moves{{Weight: own[0]}, {Weight: own[1]}}
		if group.AfterFailure != nil { // the tag is the state of the last component
			after := a.chances(group.AfterFailure)
			table[i][0][1].Tag, table[i][1] = 1, moves{{Weight: after[0]}, {Tag: 1, Weight: after[1]}}
			source.Tags = func(step int) int { return min(step+1, 2) }
		} else if w.alpha != 0 { // tag 1 is the copula's signed correction
			var zero T
			both := own[0].Mul(own[1])
			table[i][1] = moves{{Tag: 1, Weight: both}, {Tag: 1, Weight: zero.Sub(both)}}
			source.Tags = func(int) int { return 2 }
		}
	}
	source.Moves = func(component, tag int) moves { return table[w.owners[component]][tag] }
	if w.alpha != 0 {
		ends := [2]T{one, a.ofWide(numeric.From(w.alpha))}
		source.End = func(tag int) T { return ends[tag] }
	}
	return source
}

// pinned takes all weight off the other state of a component, and, if it is
// forced rather than observed, puts it on this one.
func pinned[T any](source sweep.Source[T], held pin, forced bool) sweep.Source[T] {
	moves := source.Moves
	source.Moves = func(component, tag int) [2]sweep.Move[T] {
		both := moves(component, tag)
		if component == held.component {
			var zero T
			if both[1-held.side].Weight = zero; forced {
				both[held.side].Weight = source.One
			}
		}
		return both
	}
	return source
}

// exactRung sweeps a weighed model in one arithmetic. For independent
// components it sums one outcome only: that the system works, or that it fails.
func exactRung[T sweep.Scalar[T]](a arithmetic[T], w weighed, works bool) rung {
	prepare := sync.OnceValue(func() sweep.Source[T] { return sourceOf(a, w) })
	unit := a.unit.Times(float64(4*w.diagram.Steps() + w.diagram.Width())).Add(numeric.From(w.error))
	return newRung(a, func(ctx context.Context, held pin) ([]split[T], error) {
		bytes := (2*bytesEach + 8*a.bytes) * float64(w.diagram.Steps())
		if err := work.CheckMemory(ctx, bytes, "the importance of this many components"); err != nil {
			return nil, err
		}
		source := pinned(prepare(), held, w.independent())
		parts, err := sweep.Parts(ctx, w.diagram, source, works, w.independent())
		if err != nil {
			return nil, err
		}
		if !w.independent() {
			working, err := sweep.Parts(ctx, w.diagram, source, true, false)
			if err != nil {
				return nil, err
			}
			return conditioned(a, parts, working, unit), nil
		}
		splits := make([]split[T], len(parts))
		for i, part := range parts {
			given := [2]numeric.Wide{a.wide(part[0]), a.wide(part[1])}
			splits[i] = forcedSplit[T](given, w.groups[w.owners[i]].Chance, works)
			if splits[i].gap, splits[i].errorBound = part[1].Sub(part[0]), given[0].Add(given[1]).Mul(unit); works {
				splits[i].gap = part[0].Sub(part[1])
			}
		}
		return splits, nil
	})
}

// forcedSplit takes the chances of one outcome, given the states of an independent component.
func forcedSplit[T any](given [2]numeric.Wide, q numeric.Chance, works bool) split[T] {
	if works {
		return split[T]{given: [2]numeric.Wide{given[0].Complement(), given[1].Complement()}, q: q, known: given[0].Float() < 0.99}
	}
	return split[T]{given: given, q: q, known: true}
}

// conditioned turns joint chances into conditional ones. The gap is written
// with both outcomes, so that it cancels no more than it must in either tail.
func conditioned[T sweep.Scalar[T]](a arithmetic[T], failing, working [][2]T, unit numeric.Wide) []split[T] {
	splits := make([]split[T], len(failing))
	for i, f := range failing {
		r := working[i]
		p, q := f[0].Add(r[0]), f[1].Add(r[1])
		if p.IsZero() || q.IsZero() {
			splits[i] = split[T]{impossible: true, known: true}
			continue
		}
		both, plus, minus := p.Mul(q), f[1].Mul(r[0]), f[0].Mul(r[1])
		wideP, wideQ := a.wide(p), a.wide(q)
		splits[i] = split[T]{
			given:      [2]numeric.Wide{a.wide(f[0]).Div(wideP), a.wide(f[1]).Div(wideQ)},
			q:          numeric.Chance{P: wideP.Div(wideP.Add(wideQ)), Q: wideQ.Div(wideP.Add(wideQ))},
			known:      true,
			gap:        plus.Sub(minus).Div(both),
			errorBound: a.wide(plus.Add(minus)).Div(a.wide(both)).Mul(unit).Times(2),
		}
	}
	return splits
}

// exactLadder is the rungs from wide numbers up.
func exactLadder(w weighed) []rung {
	ladder := []rung{exactRung(wides(), w, false)}
	if w.error > 0 {
		return ladder
	}
	if w.independent() {
		ladder = append(ladder, exactRung(wides(), w, true))
	}
	for _, group := range w.groups {
		if least := group.Smaller(); !least.IsZero() && -least.Log()*float64(w.diagram.Steps()) > 5e8 {
			return ladder // a big.Float would underflow
		}
	}
	ladder = append(ladder, exactRung(residues(), w, false))
	for precision := 256; precision <= maxPrecision; precision *= 2 {
		ladder = append(ladder, exactRung(longs(precision), w, false))
	}
	return ladder
}

// maxPrecision is in bits: about 80,000 digits.
const maxPrecision = 1 << 18
