package query

import (
	"context"
	"fmt"

	"github.com/consec/consec/internal/app/datafile"
	"github.com/consec/consec/internal/base/errs"
)

// ComponentFile is the flag --components.
type ComponentFile struct {
	Name string
}

func (c *ComponentFile) bind(f *Flags) {
	f.Text(&c.Name, "components", "a CSV or xlsx `FILE` with a row for each component")
}

// readComponentFile returns a table without columns if no file was named.
func (s *session) readComponentFile(ctx context.Context, file ComponentFile) (*datafile.Components, error) {
	if file.Name == "" {
		return &datafile.Components{}, nil
	}
	rows, err := s.Open(file.Name).Components(ctx, datafile.ComponentOptions{})
	if err != nil {
		return nil, err
	}
	for _, note := range rows.Notes {
		s.note("%s", note)
	}
	return rows, nil
}

// fromFile parses the value that the file gives each component of a system.
func fromFile[T any](p *problem, of subject, parse func(text string) (T, error)) ([]T, error) {
	order, err := p.rowOrder(of)
	if err != nil {
		return nil, err
	}
	// Files repeat a few values many times. One in which all differ must not fill the map.
	const mostRemembered = 10_000
	values, parsed := make([]T, len(order)), map[string]T{}
	for i, row := range order {
		text := p.rows.Values[row]
		value, known := parsed[text]
		if !known {
			value, err = parse(text)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", p.rows.Place(row), err)
		}
		if !known && len(parsed) < mostRemembered {
			parsed[text] = value
		}
		values[i] = value
	}
	return values, nil
}

// rowOrder returns the row of the file for each component. Rows go by position,
// unless they have the names that an expression gives its components.
func (p *problem) rowOrder(of subject) ([]int, error) {
	rows := p.rows.Len()
	if of.Size() != 0 && rows != of.Size() {
		return nil, errs.Inputf("%q has %d rows of components, but %s has %d; give one row for each",
			p.File.Name, rows, errs.Excerpt(of.String()), of.Size())
	}
	order := make([]int, rows)
	for i := range order {
		order[i] = i
	}
	if p.rows.Names == nil || of.Size() == 0 || !hasNames(of.System) {
		return order, nil
	}
	return order, p.matchNames(of, order)
}

// matchNames points each component at the row that has its name.
func (p *problem) matchNames(of subject, order []int) error {
	rowOf := make(map[string]int, len(order))
	for row, name := range p.rows.Names {
		rowOf[name] = row
	}
	matched, stray := 0, ""
	for i := range order {
		if row, named := rowOf[of.Name(i+1)]; named {
			order[i] = row
			matched++
		} else {
			stray = of.Name(i + 1)
		}
	}
	if matched == 0 {
		p.warn("no name in %q is in the expression, so its rows are taken in the order of the components", p.File.Name)
	} else if matched < len(order) {
		return errs.Inputf("%q has no row named %q (the nearest is %q); name every component as the expression does, or none",
			p.File.Name, stray, errs.Nearest(stray, p.rows.Names...))
	}
	return nil
}
