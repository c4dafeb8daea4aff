// Package system says what the structure is: which failed components stop it.
//
// A system is one of the named families, on a line, a ring or a grid, or any
// coherent system built from parts. [Parse] reads the spellings of the command line.
//
// The constructors of the families return :F systems on a line, which fail when
// their pattern occurs among the failed components. [System.Dual] gives the :G
// system, which works when the pattern occurs among the working ones, and
// [System.Circular] closes the line into a ring, or the grid into a cylinder.
// [Or] and [And] join the patterns of several.
package system

import (
	"context"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/core/structure"
)

// MaxComponents is the most components that a system can have.
const MaxComponents = 1_000_000_000_000_000

// System is an immutable structure of components, which are numbered from 1.
// The zero value is not a system, and every question refuses it.
// In JSON it is the string of its spelling.
type System opaque

// opaque lets the packages of this module open a System by converting it.
type opaque = structure.Handle

func wrap(s structure.Structure, err error) (System, error) {
	if err != nil {
		return System{}, err
	}
	return System(structure.Wrap(s)), nil
}

func (s System) open() (structure.Structure, error) { return structure.Handle(s).Open() }

// ask applies a method of the structure; the zero System gives the zero value.
func ask[T any](s System, method func(structure.Structure) T) (answer T) {
	if inner, err := s.open(); err == nil {
		answer = method(inner)
	}
	return answer
}

// String returns the spelling that [Parse] reads back.
func (s System) String() string { return ask(s, structure.Structure.String) }

// MarshalText returns the spelling, which is empty for the zero System.
func (s System) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText reads what [System.MarshalText] writes.
func (s *System) UnmarshalText(text []byte) error { return unmarshal(s, text, Parse) }

// unmarshal reads an empty text as the zero value, and leaves the target alone on an error.
func unmarshal[T any](target *T, text []byte, parse func(string) (T, error)) (err error) {
	var value T
	if len(text) > 0 {
		value, err = parse(string(text))
	}
	if err == nil {
		*target = value
	}
	return err
}

// Meaning says in plain words when the system works or fails.
func (s System) Meaning() string { return ask(s, structure.Structure.Meaning) }

// Size returns the number of components.
func (s System) Size() int { return ask(s, structure.Structure.Size) }

// Name returns the name that a component has in an expression, or else its
// number. It is empty if there is no such component.
func (s System) Name(component int) string {
	if component < 1 || component > s.Size() {
		return ""
	}
	return ask(s, func(inner structure.Structure) string { return inner.Name(component - 1) })
}

// Dual returns the system with working and failing exchanged, in the
// components and in the outcome: :G for :F, parallel for series.
func (s System) Dual() System { return System(structure.Wrap(ask(s, structure.Structure.Dual))) }

// Circular returns the system of the same family in which the last component
// is a neighbour of the first; in a grid, the last column of the first.
func (s System) Circular() (System, error) {
	inner, err := s.open()
	if err != nil {
		return System{}, err
	}
	line, ok := inner.(family)
	if !ok {
		return System{}, errs.Inputf("only a named family can be made circular; in an expression, write the ring's cut sets out")
	}
	line.ring = true
	return wrap(line, nil)
}

// Works reports whether the system works when just the given components have failed.
// It takes time and memory in proportion to the number of components, at most a billion.
func (s System) Works(failed ...int) (bool, error) {
	inner, err := s.open()
	if err != nil {
		return false, err
	}
	if inner.Size() > 1e9 {
		return false, errs.Limitf("%s has more than a billion components, too many to go through one by one", inner)
	}
	states := make([]bool, inner.Size())
	for _, component := range failed {
		if err := structure.CheckComponent(inner, component); err != nil {
			return false, err
		}
		states[component-1] = true
	}
	return inner.Works(states), nil
}

// FailureRange returns the fewest failed components that can stop the system,
// and the most that it can survive if they are best placed.
func (s System) FailureRange(ctx context.Context) (fewest, most int, err error) {
	inner, err := s.open()
	if err != nil {
		return 0, 0, err
	}
	return inner.Extremes(ctx)
}
