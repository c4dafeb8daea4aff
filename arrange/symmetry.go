package arrange

import (
	"slices"

	"github.com/consec/consec/internal/core/structure"
)

// maxTabled is the most components for which symmetries are checked on every state.
const maxTabled = 17

// symmetries finds the swaps, turns and mirrorings of the positions that leave the
// system as it is. Of the orders that they map onto each other, only the first in
// dictionary order need be tried: at the first step that a symmetry moves, its kind is
// no greater than at that step's image. The result lists these steps under their images.
func symmetries(s structure.Structure, positions []int) (noLess [][]int) {
	n := s.Size()
	noLess = make([][]int, n)
	if n > maxTabled {
		return noLess
	}
	table := truthTable(s)
	for _, image := range permutations(n) {
		moved := slices.IndexFunc(positions, func(position int) bool { return image[position] != position })
		if moved >= 0 && preserves(table, image) {
			later := slices.Index(positions, image[positions[moved]])
			noLess[later] = append(noLess[later], moved)
			slices.Sort(noLess[later])
		}
	}
	return noLess
}

// truthTable says whether the system works, for each bit mask of failed components.
func truthTable(s structure.Structure) []bool {
	table, failed := make([]bool, 1<<s.Size()), make([]bool, s.Size())
	for mask := range table {
		for i := range failed {
			failed[i] = mask>>i&1 == 1
		}
		table[mask] = s.Works(failed)
	}
	return table
}

// permutations lists the turns and mirrorings of a ring of n, and the swaps of two.
func permutations(n int) (all [][]int) {
	add := func(image func(i int) int) {
		images := make([]int, n)
		for i := range images {
			images[i] = image(i)
		}
		all = append(all, images)
	}
	for a := range n {
		add(func(i int) int { return (a + i) % n })
		add(func(i int) int { return (a - i + n) % n })
		for b := range a {
			add(func(i int) int {
				if i == a || i == b {
					return a + b - i
				}
				return i
			})
		}
	}
	return all
}

func preserves(table []bool, image []int) bool {
	for mask, outcome := range table {
		moved := 0
		for i, to := range image {
			moved |= mask >> i & 1 << to
		}
		if table[moved] != outcome {
			return false
		}
	}
	return true
}
