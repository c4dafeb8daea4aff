package cli

import (
	"context"
	"fmt"
	"slices"

	"github.com/consec/consec/internal/app/table"
	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/notation"
	"github.com/consec/consec/internal/core/engine"
	"github.com/consec/consec/signature"
)

func (s *session) survivalSignatures(ctx context.Context, subjects []subject, flags *componentFlags, typed string, fraction bool) (answer, error) {
	given, err := s.readComponents(ctx, flags)
	if err != nil {
		return answer{}, err
	}
	var t *table.Table
	var columns []string
	for _, of := range subjects {
		types, err := given.types(of, typed)
		if err != nil {
			return answer{}, err
		}
		found, err := signature.Survival(ctx, of.System, types)
		if err != nil {
			return answer{}, err
		}
		if t == nil {
			if columns = found.Types; fraction {
				t = table.New(slices.Concat([]string{"system"}, columns, []string{"value", "fraction"})...)
			} else {
				t = table.New(slices.Concat([]string{"system"}, columns, []string{"value"})...)
			}
		}
		for _, row := range found.Rows {
			cells := []table.Cell{of.label}
			for _, name := range columns {
				cells = append(cells, table.Int(row.Working[slices.Index(found.Types, name)]))
			}
			t.Add(append(cells, exactCells(row.Value, fraction)...)...)
		}
	}
	return answer{t, survivalFigure(t, columns)}, nil
}

// types returns the type of each component, from the flag or the file.
func (c *components) types(of subject, typed string) (types []string, err error) {
	switch {
	case c.given("types") && c.rows.Types != nil:
		return nil, errs.Inputf("--types and the column type of --components both give the types; give only one")
	case c.given("types"):
		types, err = expandTypes(typed, of.Size())
	case c.rows.Types != nil:
		var order []int
		order, err = c.rowOrder(of)
		for _, row := range order {
			if types = append(types, c.rows.Types[row]); c.rows.Types[row] == "" {
				return nil, errs.Inputf("%s: this component has no type; give every row one", c.rows.Place(row))
			}
		}
	default:
		return nil, errs.Inputf("the survival signature needs the type of each component: give --types A,A,B, or --components with a column type")
	}
	for _, reserved := range []string{"system", "value", "fraction"} {
		if slices.Contains(types, reserved) {
			return nil, errs.Inputf("a type cannot be called %q, since the table has a column of that name; rename it", reserved)
		}
	}
	return types, err
}

func expandTypes(typed string, n int) (types []string, err error) {
	items, total, err := notation.List(typed)
	switch {
	case err != nil:
		return nil, fmt.Errorf("--types: %w", err)
	case total != n:
		return nil, errs.Inputf("--types lists %d components, but the system has %d; give one type for each", total, n)
	case n > engine.MaxCounted:
		return nil, errs.Limitf("a signature of %d components is past the limit of %d", n, engine.MaxCounted)
	}
	for _, item := range items {
		types = append(types, slices.Repeat([]string{item.Text}, item.Count)...)
	}
	return types, nil
}
