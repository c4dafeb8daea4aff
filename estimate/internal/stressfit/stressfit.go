// Package stressfit holds the estimators of Eryılmaz (2008) for a system whose
// components all bear one random stress, for any structure and any groups of
// strengths. All that they need of the structure is its Counts.
package stressfit

import "math/big"

// Counts describes a system whose components come in groups.
type Counts struct {
	// Sizes is the number of components in each group.
	Sizes []int
	// Working counts the working states by the number failed in each group. The
	// number of the last group varies fastest.
	Working []*big.Int
}

// Samples holds observed stresses, and observed strengths for each group.
type Samples struct {
	Stress    []float64
	Strengths [][]float64
}

// place returns the number in each group that an index of Working stands for.
func (c Counts) place(index int) []int {
	numbers := make([]int, len(c.Sizes))
	for g := len(c.Sizes) - 1; g >= 0; g-- {
		index, numbers[g] = index/(c.Sizes[g]+1), index%(c.Sizes[g]+1)
	}
	return numbers
}
