package structure

import (
	"context"
	"math/big"
	"slices"

	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/core/decision"
	"github.com/consec/consec/internal/core/diagram"
)

// Traits are the optional facts and shortcuts of a structure. Costs are in
// steps of about a nanosecond.
type Traits struct {
	Layout Layout
	// Good says that a named system works when its pattern occurs among the working components, as :G does.
	Good bool
	// Window is set if the structure is k failures within m, or its dual.
	Window *Window
	// Grid is set if the components are the cells of a grid, numbered row by row.
	Grid *Grid

	// Identical, if set, answers for identical components without a diagram.
	Identical ClosedForm
	// IdenticalSteps is what Identical costs for a component: infinite where it
	// refuses. If it is nil, Identical always beats the diagram.
	IdenticalSteps func(component numeric.Chance) float64
	// SweepSteps is what building and sweeping the diagram costs, to be set
	// against IdenticalSteps. It is infinite if the diagram is too large.
	SweepSteps float64

	// Wait, if set, gives the waiting time for the pattern along an endless line
	// of identical, independent trials, without a diagram.
	Wait func(ctx context.Context, trial numeric.Chance) (numeric.Waiting, error)

	// Line, if set, returns the diagram of the line that a ring closes. It has
	// one layer, whose closed walks are the working states of the ring.
	Line func(ctx context.Context) (*diagram.Diagram, error)

	// Decisions, if set, returns a decision diagram. It answers for independent
	// components, and is far smaller than the layered diagram of a fault tree.
	Decisions func(ctx context.Context) (*decision.Graph, error)

	// Counts, if set, counts the working states with 0..n failures without a
	// diagram, in about CountSteps steps.
	Counts     func(ctx context.Context) ([]*big.Int, error)
	CountSteps float64
}

// A ClosedForm gives the chance of a system of identical components, and the
// derivative of its Q by that of a component.
type ClosedForm func(ctx context.Context, component numeric.Chance) (numeric.Chance, numeric.Wide, error)

// Layout is how the components are arranged.
type Layout int

// The layouts.
const (
	Free Layout = iota
	Line
	Ring
)

// Window describes a system that fails when M neighbours hold K failures. Its
// dual, with Good set, works when they hold K working components.
type Window struct {
	K, M int
	Good bool
}

// A Grid is a rectangle of cells. If the Layout is Ring, its last column is a neighbour of its first.
type Grid struct {
	Rows, Columns int
	// Example marks, from (0, 0), cells in which the pattern occurs: failed ones, or with Good set working ones.
	Example func(row, column int) bool
	Good    bool
}

// DualShortcuts returns the traits with each shortcut turned into that of the
// dual structure. It leaves the facts, such as Good and Window, as they are.
func (t Traits) DualShortcuts() Traits {
	dual := t
	if t.Identical != nil {
		dual.Identical = func(ctx context.Context, component numeric.Chance) (numeric.Chance, numeric.Wide, error) {
			system, slope, err := t.Identical(ctx, component.Swap())
			return system.Swap(), slope, err
		}
	}
	if t.IdenticalSteps != nil {
		dual.IdenticalSteps = func(component numeric.Chance) float64 { return t.IdenticalSteps(component.Swap()) }
	}
	if t.Wait != nil {
		dual.Wait = func(ctx context.Context, trial numeric.Chance) (numeric.Waiting, error) {
			return t.Wait(ctx, trial.Swap())
		}
	}
	if t.Line != nil {
		dual.Line = t.dualLine
	}
	if t.Counts != nil {
		dual.Counts = t.dualCounts
	}
	return dual
}

func (t Traits) dualLine(ctx context.Context) (*diagram.Diagram, error) {
	d, err := t.Line(ctx)
	if err != nil {
		return nil, err
	}
	return d.Dualized(), nil
}

// dualCounts uses that the dual works in a state just if the structure fails in the opposite one.
func (t Traits) dualCounts(ctx context.Context) ([]*big.Int, error) {
	working, err := t.Counts(ctx)
	if err != nil {
		return nil, err
	}
	for j, all := range numeric.Binomials(len(working) - 1) {
		working[j] = all.Sub(all, working[j])
	}
	slices.Reverse(working)
	return working, nil
}
