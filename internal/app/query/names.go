package query

import (
	"slices"
	"strconv"
	"strings"

	"github.com/consec/consec/internal/app/table"
	"github.com/consec/consec/internal/base/errs"
)

// names is what the components of a system are called.
type names struct {
	of    subject
	given []string // by the file, in the order of the components
}

func (p *problem) names(of subject) (names, error) {
	if p.rows.Names == nil {
		return names{of: of}, nil
	}
	order, err := p.rowOrder(of)
	given := make([]string, len(order))
	for i, row := range order {
		given[i] = p.rows.Names[row]
	}
	return names{of, given}, err
}

func (n names) text(component int) string {
	if n.given != nil && n.given[component-1] != "" {
		return n.given[component-1]
	}
	return n.of.Name(component)
}

// nameCell makes a number of a name that is one.
func nameCell(name string) table.Cell {
	number, err := strconv.Atoi(name)
	if err == nil && strconv.Itoa(number) == name {
		return table.Int(number)
	}
	return table.Text(name)
}

// maxSearched is the most components whose names are searched. Larger systems are only numbered.
const maxSearched = 10_000_000

// find reads a list of components, each by its name or else by its number.
func (n names) find(list string) (components []int, err error) {
	var all []string
	if n.given != nil || hasNames(n.of.System) {
		for i := range min(n.of.Size(), maxSearched) {
			all = append(all, n.text(i+1))
		}
	}
	words := strings.Split(list, ",")
	if slices.Contains(all, strings.TrimSpace(list)) { // a name may hold a comma
		words = []string{list}
	}
	for _, word := range words {
		component, err := findName(all, strings.TrimSpace(word))
		if err != nil {
			return nil, err
		}
		components = append(components, component)
	}
	return components, nil
}

func findName(all []string, word string) (int, error) {
	if first := slices.Index(all, word); first >= 0 {
		if gap := slices.Index(all[first+1:], word); gap >= 0 {
			return 0, errs.Inputf("components %d and %d are both named %q; pick one by its number",
				first+1, first+gap+2, word)
		}
		return first + 1, nil
	}
	component, err := strconv.Atoi(word)
	switch {
	case err == nil:
		return component, nil
	case all == nil:
		return 0, errs.Inputf("there is no component %q; these are numbered from 1", errs.Excerpt(word))
	}
	return 0, errs.Inputf("there is no component %q; did you mean %q?", errs.Excerpt(word), errs.Nearest(word, all...))
}
