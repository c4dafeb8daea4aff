package system

import (
	"context"
	"fmt"
	"math/big"
	"slices"
	"strconv"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/notation"
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/core/diagram"
	"github.com/consec/consec/internal/core/structure"
)

// A pattern is the arrangement of failures that stops a :F system. The type
// family derives the :G system and everything else from it.
type pattern interface {
	// occurs looks for the pattern among the components whose state equals mark.
	occurs(states []bool, mark, ring bool) bool
	extremes(n int, ring bool) (fewest, most int)
	diagram(ctx context.Context, n int, ring bool, order structure.Order) (*diagram.Diagram, error)
	shortcuts(n int, ring bool) structure.Traits
}

// family is a named system. The pattern is the simplest that is equivalent to
// the name: 3-within-5-out-of-5 is a count.
type family struct {
	pattern    pattern
	name       string // up to "-out-of-"
	words      string // the pattern in words, with %s for "failed" or "working"
	window     *structure.Window
	n          int
	ring, good bool
}

func checkSize(n int) error {
	if n > MaxComponents {
		return errs.Limitf("n = %d is more than the limit of 1e15 components", n)
	}
	return nil
}

// A bound is one term of a chain of inequalities, such as 1 <= k <= m <= n.
type bound struct {
	letter string
	value  int
}

func checkChain(chain ...bound) error {
	rule := "1"
	for _, link := range chain {
		rule += " <= " + link.letter
	}
	if first := chain[0]; first.value < 1 {
		return errs.Inputf("%s = %d is less than 1; this family needs %s", first.letter, first.value, rule)
	}
	for i, next := range chain[1:] {
		if chain[i].value > next.value {
			return errs.Inputf("%s = %d is more than %s = %d; this family needs %s", chain[i].letter, chain[i].value, next.letter, next.value, rule)
		}
	}
	return checkSize(chain[len(chain)-1].value)
}

func (f family) String() string {
	prefix, letter := "", "F"
	if f.ring {
		prefix = "circular-"
	}
	if f.good {
		letter = "G"
	}
	return fmt.Sprintf("%s%s-out-of-%d:%s", prefix, f.name, f.n, letter)
}

func (f family) Meaning() string {
	layout, verb, state := "line", "fails", "failed"
	if f.ring {
		layout = "ring"
	}
	if f.good {
		verb, state = "works", "working"
	}
	return fmt.Sprintf("a %s of %s that %s when it has %s", layout, notation.Plural(f.n, "component"), verb, fmt.Sprintf(f.words, state))
}

func (f family) Size() int { return f.n }

func (f family) Name(component int) string { return strconv.Itoa(component + 1) }

func (f family) Dual() structure.Structure {
	f.good = !f.good
	return f
}

func (f family) Works(failed []bool) bool { return f.pattern.occurs(failed, !f.good, f.ring) == f.good }

func (f family) Extremes(context.Context) (fewest, most int, err error) {
	fewest, most = f.pattern.extremes(f.n, f.ring)
	if f.good {
		return f.n - most, f.n - fewest, nil
	}
	return fewest, most, nil
}

func (f family) Diagram(ctx context.Context, order structure.Order) (*diagram.Diagram, error) {
	d, err := f.pattern.diagram(ctx, f.n, f.ring, order)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", f, err)
	}
	if f.good {
		d = d.Dualized()
	}
	return d, nil
}

func (f family) Traits() structure.Traits {
	traits := f.pattern.shortcuts(f.n, f.ring)
	if traits.Layout = structure.Line; f.ring {
		traits.Layout = structure.Ring
	}
	if f.window != nil {
		traits.Window = &structure.Window{K: f.window.K, M: f.window.M, Good: f.good}
	}
	if f.good {
		dualize(&traits)
	}
	return traits
}

// dualize turns the shortcuts of a :F system into those of its dual.
func dualize(traits *structure.Traits) {
	if identical := traits.Identical; identical != nil {
		traits.Identical = func(ctx context.Context, component numeric.Chance) (numeric.Chance, numeric.Wide, error) {
			system, slope, err := identical(ctx, component.Swap())
			return system.Swap(), slope, err
		}
	}
	if line := traits.Line; line != nil {
		traits.Line = func(ctx context.Context) (*diagram.Diagram, error) {
			d, err := line(ctx)
			if err != nil {
				return nil, err
			}
			return d.Dualized(), nil
		}
	}
	if counts := traits.Counts; counts != nil {
		traits.Counts = func(ctx context.Context) ([]*big.Int, error) {
			working, err := counts(ctx)
			if err != nil {
				return nil, err
			}
			for j, all := range numeric.Binomials(len(working) - 1) {
				working[j] = all.Sub(all, working[j])
			}
			slices.Reverse(working)
			return working, nil
		}
	}
}
