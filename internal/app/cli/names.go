package cli

import (
	"strconv"
	"strings"

	"github.com/consec/consec/internal/app/table"
	"github.com/consec/consec/internal/base/errs"
)

// rowOrder returns the row of the file for each component. Rows go by position,
// unless they have the names that an expression gives its components.
func (c *components) rowOrder(of subject) ([]int, error) {
	rows := c.rows.Len()
	if of.Size() != 0 && rows != of.Size() {
		return nil, errs.Inputf("%q has %d rows of components, but %s has %d; give one row for each", c.file, rows, errs.Excerpt(of.String()), of.Size())
	}
	order := make([]int, rows)
	for i := range order {
		order[i] = i
	}
	if c.rows.Names == nil || !strings.Contains(of.String(), "(") {
		return order, nil
	}
	rowOf := make(map[string]int, rows)
	for row, name := range c.rows.Names {
		rowOf[name] = row
	}
	matched, stray := 0, ""
	for i := range order {
		if row, named := rowOf[of.Name(i+1)]; named {
			order[i], matched = row, matched+1
		} else {
			stray = of.Name(i + 1)
		}
	}
	if matched > 0 && matched < rows {
		return nil, errs.Inputf("%q has no row named %q (the nearest is %q); name every component as the expression does, or none",
			c.file, stray, errs.Nearest(stray, c.rows.Names...))
	}
	if matched == 0 {
		c.session.note("no name in %q is in the expression, so its rows are taken in the order of the components", c.file)
	}
	return order, nil
}

// names is what the components of a system are called.
type names struct {
	of    subject
	given []string // by the file, in the order of the components
}

func (c *components) names(of subject) (names, error) {
	if c.rows.Names == nil {
		return names{of: of}, nil
	}
	order, err := c.rowOrder(of)
	given := make([]string, len(order))
	for i, row := range order {
		given[i] = c.rows.Names[row]
	}
	return names{of, given}, err
}

func (n names) text(component int) string {
	if n.given != nil && n.given[component-1] != "" {
		return n.given[component-1]
	}
	return n.of.Name(component)
}

func (n names) cell(component int) table.Cell {
	name := n.text(component)
	if number, err := strconv.Atoi(name); err == nil && strconv.Itoa(number) == name {
		return table.Int(number)
	}
	return table.Text(name)
}

// maxSearched is the most components whose names are searched. Larger systems are only numbered.
const maxSearched = 10_000_000

// find reads a list of components, each by its name or else by its number.
func (n names) find(list string) (components []int, err error) {
	var all []string
	if n.given != nil || strings.Contains(n.of.String(), "(") {
		for i := range min(n.of.Size(), maxSearched) {
			all = append(all, n.text(i+1))
		}
	}
	words := strings.Split(list, ",")
	if component, _ := findName(all, list); component > 0 { // a name may hold a comma
		words = []string{list}
	}
	for _, word := range words {
		component, err := findName(all, word)
		if err != nil {
			return nil, err
		}
		components = append(components, component)
	}
	return components, nil
}

func findName(all []string, word string) (component int, err error) {
	word = strings.TrimSpace(word)
	for i, name := range all {
		if name == word && component > 0 {
			return 0, errs.Inputf("--of: components %d and %d are both named %q; pick one by its number", component, i+1, word)
		} else if name == word {
			component = i + 1
		}
	}
	if component > 0 {
		return component, nil
	}
	if component, err = strconv.Atoi(word); err == nil {
		return component, nil
	}
	if all == nil {
		return 0, errs.Inputf("--of: there is no component %q; these are numbered from 1", errs.Excerpt(word))
	}
	return 0, errs.Inputf("--of: there is no component %q; did you mean %q?", errs.Excerpt(word), errs.Nearest(word, all...))
}
