package arrange

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/consec/consec/internal/base/work"
)

// localBudget is the effort of one local search, in states taken through a step: about a second.
// It is a count and not a time, so that the result depends on the seed alone.
const localBudget = 600_000_000

// stepOverhead is the effort of a step apart from its states.
const stepOverhead = 4

// A localSearch improves one order by small changes.
type localSearch struct {
	*graph
	cost   cost
	placed []int
	// remaining[step][state] is the expected cost from there on.
	remaining [][]float64
	rng       *rand.Rand
	effort    int
}

func newLocalSearch(g *graph, c cost, placed []int, rng *rand.Rand) *localSearch {
	s := &localSearch{graph: g, cost: c, placed: placed, remaining: g.vectors(), rng: rng}
	s.remaining[len(placed)] = g.endCosts(c)
	return s
}

func (s *localSearch) chances(step int) [2]float64 { return s.cost.chances[s.placed[step]] }

func (s *localSearch) spent(ctx context.Context) bool {
	return s.effort > localBudget || work.Progress(ctx, s.effort, localBudget) != nil
}

// update brings remaining up to date for the steps from first to last.
func (s *localSearch) update(first, last int) {
	for step := last; step >= first; step-- {
		s.backward(s.remaining[step], s.remaining[step+1], step, s.chances(step))
		s.effort += s.width(step) + stepOverhead
	}
}

// total updates everything, and returns the cost of the order.
func (s *localSearch) total() float64 {
	s.update(0, len(s.placed)-1)
	return s.remaining[0][s.start]
}

func (s *localSearch) startVector() []float64 {
	vector := make([]float64, s.width(0))
	vector[s.start] = 1
	return vector
}

func better(cost, than float64) bool { return cost < than-tie*math.Abs(than) }

// followImportance gives the most reliable components to the positions of highest
// Birnbaum importance. Moving them changes the importances, so it takes a random
// part of the positions at a time, and a smaller part whenever that does not help.
func (s *localSearch) followImportance(ctx context.Context) {
	best, n := s.total(), len(s.placed)
	importance := s.importances()
	for count := n; count >= 2 && !s.spent(ctx); {
		before, steps := slices.Clone(s.placed), s.rng.Perm(n)[:count]
		kinds := make([]int, count)
		for i, step := range steps {
			kinds[i] = s.placed[step]
		}
		slices.Sort(kinds)
		slices.SortFunc(steps, func(a, b int) int { return cmp.Compare(importance[a], importance[b]) })
		for i, step := range steps {
			s.placed[step] = kinds[i]
		}
		if cost := s.total(); better(cost, best) {
			best, importance = cost, s.importances()
		} else {
			s.placed, count = before, count*2/3
		}
	}
}

// importances returns how much the failure of each step's component adds to the cost.
func (s *localSearch) importances() []float64 {
	importance := make([]float64, len(s.placed))
	reached, spare := s.startVector(), []float64(nil)
	for step := range s.placed {
		costs := s.given(reached, s.remaining[step+1], step)
		importance[step] = costs[fails] - costs[works]
		reached, spare = s.forward(spare, reached, step, s.chances(step)), reached
	}
	s.effort += 2 * s.area
	return importance
}

// iterate swaps pairs until no swap helps, then disturbs the order and does so
// again, keeping the better. It disturbs by reversing a stretch, which in a line
// changes the neighbours at its two ends only, and so cannot be undone by a swap.
func (s *localSearch) iterate(ctx context.Context) {
	n := len(s.placed)
	best, kept := s.descend(ctx), slices.Clone(s.placed)
	for inVain := 0; inVain < 20*n && !s.spent(ctx); inVain++ {
		order, from, to := s.byPosition(kept), s.rng.IntN(n), s.rng.IntN(n)
		slices.Reverse(order[min(from, to) : max(from, to)+1])
		s.placed = s.byStep(order)
		if cost := s.descend(ctx); better(cost, best) {
			best, kept, inVain = cost, s.placed, 0
		}
	}
	s.placed = kept
}

// descend gives each component in turn its best swap with a later one, until none helps.
func (s *localSearch) descend(ctx context.Context) (cost float64) {
	var scratch [3][]float64
	for improved := true; improved; {
		cost, improved = s.total(), false
		reached, spare := s.startVector(), []float64(nil)
		for step := 0; step < len(s.placed)-1 && !s.spent(ctx); step++ {
			if partner, swapped := s.bestSwap(step, reached, &scratch); better(swapped, cost) {
				s.placed[step], s.placed[partner] = s.placed[partner], s.placed[step]
				s.update(step+1, partner)
				cost, improved = swapped, true
			}
			reached, spare = s.forward(spare, reached, step, s.chances(step)), reached
		}
	}
	return cost
}

// bestSwap finds the cost of every swap of a step with a later one in a single
// pass, by following the line once as if its component worked and once as if it had failed.
func (s *localSearch) bestSwap(step int, reached []float64, scratch *[3][]float64) (partner int, least float64) {
	ifWorks := s.forward(scratch[0], reached, step, [2]float64{works: 1})
	ifFails := s.forward(scratch[1], reached, step, [2]float64{fails: 1})
	spare, own := scratch[2], s.chances(step)
	least = math.Inf(1)
	for later := step + 1; later < len(s.placed); later++ {
		after, other := s.remaining[later+1], s.chances(later)
		swapped := mean(other, [2]float64{mean(own, s.given(ifWorks, after, later)), mean(own, s.given(ifFails, after, later))})
		if swapped < least && s.placed[later] != s.placed[step] {
			partner, least = later, swapped
		}
		ifWorks, spare = s.forward(spare, ifWorks, later, other), ifWorks
		ifFails, spare = s.forward(spare, ifFails, later, other), ifFails
		s.effort += 4 * (s.width(later) + stepOverhead)
	}
	*scratch = [3][]float64{ifWorks, ifFails, spare}
	return partner, least
}
