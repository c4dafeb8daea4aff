package signature

import (
	"context"
	"math/big"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/base/work"
	"github.com/consec/consec/internal/core/engine"
	"github.com/consec/consec/internal/core/structure"
	"github.com/consec/consec/system"
)

const maxSurvivalRows = 2_000_000

// Table is a survival signature.
type Table struct {
	// Types are the distinct types, in order of first appearance.
	Types []string
	// Rows has every combination of working components, with the last type varying fastest.
	Rows []Row
}

// Row is the chance that the system works when so many components of each
// type work, and which ones is left to chance.
type Row struct {
	Working []int
	Value   *big.Rat
}

// Survival returns the survival signature of Coolen and Coolen-Maturi (2012),
// given the type of each component.
func Survival(ctx context.Context, s system.System, types []string) (Table, error) {
	e, err := engine.Open(structure.Handle(s))
	if err != nil {
		return Table{}, err
	}
	if len(types) != s.Size() {
		return Table{}, errs.Inputf("the list of types covers %d components, but the system has %d; give one type for each",
			len(types), s.Size())
	}
	var table Table
	var sizes []int
	numbers, known := make([]int, len(types)), map[string]int{}
	for i, name := range types {
		if _, seen := known[name]; !seen {
			known[name], table.Types, sizes = len(sizes), append(table.Types, name), append(sizes, 0)
		}
		numbers[i] = known[name]
		sizes[numbers[i]]++
	}
	rows := 1
	for _, size := range sizes {
		rows *= size + 1
		if rows > maxSurvivalRows {
			return Table{}, errs.Limitf("the survival signature of these %d types has more than the limit of %d rows; use fewer types",
				len(sizes), maxSurvivalRows)
		}
	}
	for i := range numbers { // the counts vary fastest in type 0
		numbers[i] = len(sizes) - 1 - numbers[i]
	}
	counts, err := e.TypedCounts(ctx, numbers)
	if err != nil {
		return Table{}, err
	}
	table.Rows, err = survivalRows(ctx, counts, sizes)
	return table, err
}

func survivalRows(ctx context.Context, counts []*big.Int, sizes []int) ([]Row, error) {
	binomials := make([][]*big.Int, len(sizes))
	for t, size := range sizes {
		binomials[t] = numeric.Binomials(size)
	}
	rows := make([]Row, len(counts))
	for i := range rows {
		working, all := make([]int, len(sizes)), big.NewInt(1)
		for t, rest := len(sizes)-1, i; t >= 0; t, rest = t-1, rest/(sizes[t]+1) {
			working[t] = rest % (sizes[t] + 1)
			all.Mul(all, binomials[t][working[t]])
		}
		rows[i] = Row{working, new(big.Rat).SetFrac(counts[len(counts)-1-i], all)}
		if err := work.Progress(ctx, i, len(rows)); err != nil {
			return nil, err
		}
	}
	return rows, nil
}
