package model

import (
	"maps"
	"slices"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/law"
	"github.com/consec/consec/system"
)

// Named is independent components, each with the chance that is kept under its name in s.
// The model is in the order of s, so it is for that system and its dual.
func Named(s system.System, chances map[string]Chance) (Model, error) {
	ordered, err := inOrder(s, chances)
	for i, chance := range ordered {
		ordered[i] = chance.Times(1)
	}
	return Independent(ordered...), err
}

// NamedLifetimes is [Named] for independent lifetimes.
func NamedLifetimes(s system.System, laws map[string]law.Law) (Life, error) {
	ordered, err := inOrder(s, laws)
	groups := make([]Group, len(ordered))
	for i, l := range ordered {
		groups[i] = Group{Count: 1, Law: l}
	}
	return Lifetimes(groups...), err
}

// inOrder lists the values in the order of the components. It refuses a name that is missing or left over.
func inOrder[T any](s system.System, byName map[string]T) ([]T, error) {
	var ordered []T
	unused := maps.Clone(byName)
	for component := 1; component <= s.Size(); component++ {
		name := s.Name(component)
		value, given := byName[name]
		if !given {
			return nil, errs.Inputf("nothing is given for the component %q; name every component as the system does",
				errs.Excerpt(name))
		}
		ordered = append(ordered, value)
		delete(unused, name)
	}
	if len(unused) > 0 {
		stray := slices.Min(slices.Collect(maps.Keys(unused)))
		return nil, errs.Inputf("the system has no component %q; leave it out", errs.Excerpt(stray))
	}
	return ordered, nil
}
