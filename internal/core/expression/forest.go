package expression

import (
	"context"
	"errors"
	"math"

	"github.com/consec/consec/internal/base/work"
	"github.com/consec/consec/internal/core/diagram"
)

// errTooLarge says that an attempt has used up its steps or its states.
var errTooLarge = errors.New("the diagram is too large")

const memoryUse = "the diagram of this expression"

// A branch reads the component at a level. Its index in a forest stands for
// the function that it computes; diagram.Failed and diagram.Works are the constants.
type branch struct{ level, work, fail int32 }

type choice struct{ test, work, fail, result int32 }

// A forest holds reduced binary decision diagrams that share their branches.
// Once err is set its results mean nothing, and every operation returns at once.
type forest struct {
	ctx      context.Context
	branches []branch
	unique   []int32  // open addressing; 0 is a free slot
	recent   []choice // a new result overwrites an old one

	steps, budget, nextCheck int
	err                      error
}

func newForest(ctx context.Context, budget int) *forest {
	constant := branch{level: math.MaxInt32}
	f := &forest{ctx: ctx, branches: []branch{constant, constant}, budget: budget}
	f.resize(64)
	return f
}

// spend counts steps, and reports whether work may go on.
func (f *forest) spend(steps int) bool {
	if f.steps += steps; f.steps >= f.nextCheck && f.err == nil {
		f.nextCheck = f.steps + 4096
		if f.err = f.ctx.Err(); f.err == nil && f.steps > f.budget {
			f.err = errTooLarge
		}
	}
	return f.err == nil
}

// fits reports whether so many bytes may be used beside the forest's own.
func (f *forest) fits(bytes int) bool {
	const slotBytes = 20
	if f.err == nil {
		f.err = work.CheckMemory(f.ctx, float64(bytes+slotBytes*len(f.unique)), memoryUse)
	}
	return f.err == nil
}

func hash(a, b, c int32) int {
	h := (uint64(a)<<32 | uint64(b)) * 0x9E3779B97F4A7C15
	return int((h ^ h>>32 + uint64(c)) * 0xD6E8FEB86659FD93 >> 33)
}

func (f *forest) resize(slots int) {
	f.unique, f.recent = make([]int32, slots), make([]choice, min(slots/4, 1<<20))
	f.branches = append(make([]branch, 0, slots/2+1), f.branches...)
	for id := diagram.First; id < len(f.branches); id++ {
		*f.slot(f.branches[id]) = int32(id)
	}
}

func (f *forest) slot(b branch) *int32 {
	for i := hash(b.level, b.work, b.fail); ; i++ {
		if slot := &f.unique[i&(len(f.unique)-1)]; *slot == 0 || f.branches[*slot] == b {
			return slot
		}
	}
}

// branch returns the one function that reads a level and goes on to work or fail.
func (f *forest) branch(level, work, fail int32) int32 {
	if work == fail || f.err != nil {
		return work
	}
	b := branch{level, work, fail}
	slot := f.slot(b)
	if *slot == 0 {
		*slot, f.branches = int32(len(f.branches)), append(f.branches, b)
		if 2*len(f.branches) > len(f.unique) && f.fits(40*len(f.unique)) {
			f.resize(2 * len(f.unique))
		}
	}
	return *slot
}

// split returns what a function becomes if the component at a level works, and if it has failed.
func (f *forest) split(id, level int32) (work, fail int32) {
	if b := f.branches[id]; b.level == level {
		return b.work, b.fail
	}
	return id, id
}

// choose returns the function that is work where test works, and fail elsewhere.
func (f *forest) choose(test, work, fail int32) int32 {
	switch {
	case test == diagram.Works || work == fail:
		return work
	case test == diagram.Failed:
		return fail
	case (work == diagram.Works || work == test) && (fail == diagram.Failed || fail == test):
		return test
	}
	key := hash(test, work, fail)
	if c := f.recent[key&(len(f.recent)-1)]; c.test == test && c.work == work && c.fail == fail {
		return c.result
	}
	if !f.spend(1) {
		return diagram.Failed
	}
	level := min(f.branches[test].level, f.branches[work].level, f.branches[fail].level)
	testUp, testDown := f.split(test, level)
	workUp, workDown := f.split(work, level)
	failUp, failDown := f.split(fail, level)
	result := f.branch(level, f.choose(testUp, workUp, failUp), f.choose(testDown, workDown, failDown))
	f.recent[key&(len(f.recent)-1)] = choice{test, work, fail, result}
	return result
}

// atLeast returns the function that works when need of the parts do. It is
// quickest when the parts are in the order of their levels.
func (f *forest) atLeast(need int, parts []int32) int32 {
	// enough[j] works when j of the parts from i on do.
	enough := make([]int32, need+1)
	enough[0] = diagram.Works
	for i := len(parts) - 1; i >= 0; i-- {
		most, least := min(need, len(parts)-i), max(1, need-i)
		if !f.spend((most - least) / 32) {
			break
		}
		for j := most; j >= least; j-- {
			enough[j] = f.choose(parts[i], enough[j-1], enough[j])
		}
	}
	return enough[need]
}

// area counts the undecided states of the layered diagram of a function: a
// branch is a state of each layer from below its highest parent down to its own.
func (f *forest) area(root int32) (area int) {
	entered := make([]int32, root+1) // one more than the first layer; 0 if out of reach
	entered[root] = 1
	for id := root; id >= diagram.First; id-- {
		if b := f.branches[id]; entered[id] > 0 {
			area += int(b.level + 2 - entered[id])
			for _, child := range [2]int32{b.work, b.fail} {
				if entered[child] == 0 || entered[child] > b.level+2 {
					entered[child] = b.level + 2
				}
			}
		}
	}
	return area
}

// layers cuts the diagram of a function that is not constant into one layer for each level.
func (f *forest) layers(root int32, levels int) ([]diagram.Stage, error) {
	stages := make([]diagram.Stage, levels)
	index := make([]int32, root+1) // of a branch in next, if it is there
	current := []int32{diagram.Failed, diagram.Works, root}
	var next []int32
	place := func(id int32) int32 {
		if at := index[id]; int(at) >= len(next) || next[at] != id {
			index[id], next = int32(len(next)), append(next, id)
		}
		return index[id]
	}
	for level := range stages {
		if err := f.ctx.Err(); err != nil {
			return nil, err
		}
		work, fail := make([]int32, len(current)), make([]int32, len(current))
		for state, id := range current {
			up, down := f.split(id, int32(level))
			work[state] = place(up)
			fail[state] = place(down)
		}
		stages[level] = diagram.Stage{Layer: diagram.NewLayer(work, fail, len(next)), Repeat: 1}
		current, next = next, current[:0]
	}
	return stages, nil
}
