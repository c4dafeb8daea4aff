package diagram

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/work"
)

// Limits on listing minimal sets.
const (
	// MaxSets limits the sets, and MaxSetEntries the sum of their sizes.
	MaxSets       = 1_000_000
	MaxSetEntries = 50_000_000
	// MaxSetComponents and MaxSetArea limit the diagram's Steps and Area.
	MaxSetComponents = 2_000_000
	MaxSetArea       = 50_000_000
	// MaxSetSteps limits the operations on families of sets.
	MaxSetSteps = 10_000_000
)

// MinimalCuts lists the minimal sets of components, from 0, whose failure stops
// a monotone system. Each is sorted; the shortest come first, then in order.
func (d *Diagram) MinimalCuts(ctx context.Context) ([][]int, error) {
	return d.minimalSets(ctx, d.Dual, "minimal cut sets")
}

// MinimalPaths is like MinimalCuts, for the sets that keep the system working.
func (d *Diagram) MinimalPaths(ctx context.Context) ([][]int, error) {
	return d.minimalSets(ctx, !d.Dual, "minimal path sets")
}

// minimalSets lists the minimal sets of steps whose working arrows force the
// verdict "works", or whose failing arrows force the opposite.
//
// It goes backwards with a family of sets for each state (Rauzy, 1993). The
// sets of a state are those that it has without this component, and the
// component joined to each that it has only with it.
func (d *Diagram) minimalSets(ctx context.Context, works bool, what string) ([][]int, error) {
	if err := d.checkListable(ctx, what); err != nil {
		return nil, err
	}
	layers := d.Layers()
	reached, err := reachedStates(ctx, layers)
	if err != nil {
		return nil, err
	}
	store := newFamilies(ctx, what)
	after, before := make([]int32, d.Width()), make([]int32, d.Width())
	for state := range d.Ends() {
		if d.WorksAt(state) == works {
			after[state] = onlyEmptySet
		}
	}
	for step, layer := range slices.Backward(layers) {
		with, without := layer.Arrows()
		if !works {
			with, without = without, with
		}
		for state, isReached := range reached[step] {
			if isReached {
				rest := after[without[state]]
				before[state] = store.join(int32(step), store.minus(after[with[state]], rest), rest)
			}
		}
		if store.err != nil {
			return nil, store.err
		}
		after, before = before, after
	}
	return store.list(after[First], d)
}

func (d *Diagram) checkListable(ctx context.Context, what string) error {
	const stateBytes, stepBytes = 16, 32
	if d.Steps() > MaxSetComponents || d.Area() > MaxSetArea {
		return errs.Limitf("the %s are listed for at most %d components and %d states, and this system has %d and %.0f; a shorter one shows their pattern",
			what, MaxSetComponents, MaxSetArea, d.Steps(), d.Area())
	}
	return work.CheckMemory(ctx, d.Area()+float64(stateBytes*d.Width()+stepBytes*d.Steps()), "finding the "+what)
}

// reachedStates marks the states that can occur before each step.
func reachedStates(ctx context.Context, layers []*Layer) ([][]bool, error) {
	reached := make([][]bool, len(layers)+1)
	reached[0] = []bool{First: true}
	for step, layer := range layers {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		work, fail := layer.Arrows()
		next := make([]bool, layer.Targets)
		for state, isReached := range reached[step] {
			if isReached {
				next[work[state]], next[fail[state]] = true, true
			}
		}
		if slices.Equal(next, reached[step]) {
			next = reached[step]
		}
		reached[step+1] = next
	}
	return reached, nil
}

// The two families that mention no step.
const (
	noSets = iota
	onlyEmptySet
)

// A family of sets is split by its first step: into the sets with it, less that step, and those without.
type family struct{ step, with, without int32 }

type familySize struct{ sets, entries, shortest, longest int32 }

type difference struct{ a, b, result int32 }

const recentBits = 16

// families stores each family once, as a zero-suppressed decision diagram
// (Minato, 1993). Once err is set its results mean nothing.
type families struct {
	ctx    context.Context
	what   string
	all    []family
	sizes  []familySize
	index  map[family]int32
	recent []difference // a new result overwrites an old one
	steps  int
	err    error
}

func newFamilies(ctx context.Context, what string) *families {
	return &families{
		ctx: ctx, what: what,
		all:   []family{noSets: {step: math.MaxInt32}, onlyEmptySet: {step: math.MaxInt32}},
		sizes: []familySize{noSets: {shortest: math.MaxInt32}, onlyEmptySet: {sets: 1}},
		index: map[family]int32{}, recent: make([]difference, 1<<recentBits),
	}
}

// spend counts one step, and reports whether work may go on.
func (f *families) spend() bool {
	const familyBytes = 96
	if f.steps++; f.steps%4096 == 0 && f.err == nil {
		f.err = cmp.Or(f.ctx.Err(), work.CheckMemory(f.ctx, float64(familyBytes*len(f.all)), "finding the "+f.what))
		if f.err == nil && f.steps > MaxSetSteps {
			f.err = errs.Limitf("finding the %s takes more than the limit of %d steps; a smaller system shows their pattern", f.what, MaxSetSteps)
		}
	}
	return f.err == nil
}

// join returns the family that is split so. No state has more sets or entries
// than the whole system, so the first family that is too large ends the work.
func (f *families) join(step, with, without int32) int32 {
	if with == noSets || !f.spend() {
		return without
	}
	split := family{step, with, without}
	if id, known := f.index[split]; known {
		return id
	}
	a, b := f.sizes[with], f.sizes[without]
	size := familySize{a.sets + b.sets, a.entries + a.sets + b.entries, min(a.shortest+1, b.shortest), max(a.longest+1, b.longest)}
	if size.sets > MaxSets || size.entries > MaxSetEntries {
		f.err = errs.Limitf("this system has too many %s to list: the limit is %d sets, with %d entries in all; a smaller system shows their pattern",
			f.what, MaxSets, MaxSetEntries)
	}
	id := int32(len(f.all))
	f.all, f.sizes, f.index[split] = append(f.all, split), append(f.sizes, size), id
	return id
}

// rejoin is join at the first step of a family, which it often gives back unchanged.
func (f *families) rejoin(id, with, without int32) int32 {
	old := f.all[id]
	if old.with == with && old.without == without {
		return id
	}
	return f.join(old.step, with, without)
}

// minus returns the sets of a that are not in b.
func (f *families) minus(a, b int32) int32 {
	if a == b || a == noSets {
		return noSets
	}
	// Sets of different sizes differ, which saves comparing two long runs step by step.
	if x, y := f.sizes[a], f.sizes[b]; x.longest < y.shortest || y.longest < x.shortest || f.err != nil {
		return a
	}
	slot := &f.recent[(uint64(a)<<32|uint64(b))*0x9E3779B97F4A7C15>>(64-recentBits)]
	if slot.a == a && slot.b == b {
		return slot.result
	}
	f.spend()
	var result int32
	switch x, y := f.all[a], f.all[b]; {
	case x.step < y.step:
		result = f.rejoin(a, x.with, f.minus(x.without, b))
	case x.step > y.step:
		result = f.minus(a, y.without)
	default:
		result = f.rejoin(a, f.minus(x.with, y.with), f.minus(x.without, y.without))
	}
	*slot = difference{a, b, result}
	return result
}

// list spells out a family as sets of the diagram's components.
func (f *families) list(root int32, d *Diagram) ([][]int, error) {
	const setBytes, entryBytes = 24, 8
	size := f.sizes[root]
	if err := work.CheckMemory(f.ctx, setBytes*float64(size.sets)+entryBytes*float64(size.entries), "listing the "+f.what); err != nil {
		return nil, err
	}
	sets, room := make([][]int, 0, size.sets), make([]int, size.entries)
	var chosen []int
	var visit func(id int32)
	visit = func(id int32) {
		for ; id > onlyEmptySet; id = f.all[id].without {
			chosen = append(chosen, d.Component(int(f.all[id].step)))
			visit(f.all[id].with)
			chosen = chosen[:len(chosen)-1]
		}
		if id == onlyEmptySet && f.ctx.Err() == nil {
			end := copy(room, chosen)
			slices.Sort(room[:end])
			sets, room = append(sets, room[:end:end]), room[end:]
		}
	}
	if visit(root); f.ctx.Err() != nil {
		return nil, f.ctx.Err()
	}
	slices.SortFunc(sets, func(a, b []int) int {
		if len(a) != len(b) {
			return len(a) - len(b)
		}
		return slices.Compare(a, b)
	})
	return sets, nil
}
