package arrange

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/consec/consec/internal/base/work"
	"github.com/consec/consec/internal/core/structure"
)

// The complete search places the components step by step, and leaves a branch
// when a bound shows that it cannot win.
//
// The bound lets the rest be chosen one at a time, after seeing how those before
// turned out. No fixed order can beat that, and it depends only on the state and
// on the stock of components that is left, so it is tabled once.
//
// Take two more components of a consecutive-2:F line, with q = 0.1 and 0.3. Either
// order fails with 0.03 after a working component. After a failed one the better
// order puts 0.1 first, and fails with 0.1. If the line so far ends in a working
// component with chance 0.8 and in a failed one with 0.2, no order of the two
// fails with less than 0.8·0.03 + 0.2·0.1 = 0.044.

const (
	// completeBudget is the effort after which the search gives up, in the units of localBudget.
	completeBudget = 1_500_000_000
	// surelyComplete is the number of components for which it never does.
	surelyComplete = 11
	// maxOrders is the number of orders above which it is not tried.
	maxOrders = 1e14
	maxTable  = 2e7
)

type completeSearch struct {
	*graph
	ctx  context.Context
	cost cost
	// stock counts the components of each kind that are left. With strides as
	// place values, these counts are the digits of an index into bounds.
	stock, strides []int
	bounds         [][]float64
	// noLess[step] lists the earlier steps whose kind this one's may not be below.
	noLess       [][]int
	reached      [][]float64
	placed, best []int
	least        float64
	budget       int
}

// searchAll returns the best order, or one no worse than the given one if it could not finish.
func searchAll(ctx context.Context, g *graph, c cost, given []int, s structure.Structure) (best []int, complete bool) {
	search := &completeSearch{graph: g, ctx: ctx, cost: c, stock: make([]int, len(c.chances)), best: given, budget: completeBudget}
	for _, kind := range given {
		search.stock[kind]++
	}
	if !search.withinReach() {
		return given, false
	}
	if len(given) <= surelyComplete {
		search.budget = math.MaxInt
	}
	search.tableBounds()
	search.noLess = symmetries(s, g.positions)
	search.reached, search.placed = g.vectors(), make([]int, len(given))
	search.reached[0][g.start] = 1
	search.least = newLocalSearch(g, c, given, nil).total()
	search.place(0, len(search.bounds)-1)
	return search.best, search.budget > 0
}

func (s *completeSearch) withinReach() bool {
	logFactorial := func(n int) float64 {
		log, _ := math.Lgamma(float64(n + 1))
		return log
	}
	logOrders, table := logFactorial(len(s.best)), float64(s.area/len(s.best)+3)
	for _, count := range s.stock {
		logOrders, table = logOrders-logFactorial(count), table*float64(count+1)
	}
	return logOrders <= math.Log(maxOrders) && table <= min(maxTable, work.MaxMemory(s.ctx)/16)
}

func (s *completeSearch) tableBounds() {
	stocks := 1
	for _, count := range s.stock {
		s.strides, stocks = append(s.strides, stocks), stocks*(count+1)
	}
	s.bounds = make([][]float64, stocks)
	s.bounds[0] = s.endCosts(s.cost)
	for index := 1; index < stocks; index++ {
		left := func(kind int) int { return index / s.strides[kind] % (s.stock[kind] + 1) }
		step := len(s.best)
		for kind := range s.stock {
			step -= left(kind)
		}
		bound, choice := slices.Repeat([]float64{math.Inf(1)}, s.width(step)), make([]float64, s.width(step))
		for kind, chances := range s.cost.chances {
			if left(kind) == 0 {
				continue
			}
			s.backward(choice, s.bounds[index-s.strides[kind]], step, chances)
			for state, cost := range choice {
				bound[state] = min(bound[state], cost)
			}
		}
		s.bounds[index] = bound
	}
}

// place tries every kind that is left at a step. The index is that of the stock.
func (s *completeSearch) place(step, index int) {
	first := 0
	for _, earlier := range s.noLess[step] {
		first = max(first, s.placed[earlier])
	}
	for kind := first; kind < len(s.stock) && s.budget > 0; kind++ {
		if s.stock[kind] == 0 {
			continue
		}
		rest := index - s.strides[kind]
		after := s.forward(s.reached[step+1], s.reached[step], step, s.cost.chances[kind])
		bound := floats.Dot(after, s.bounds[rest])
		s.spend(2 * (len(after) + 2*stepOverhead))
		s.placed[step] = kind
		s.stock[kind]--
		switch {
		case !better(bound, s.least) || !s.canFollow(step):
		case rest == 0:
			s.best, s.least = slices.Clone(s.placed), bound
		default:
			s.place(step+1, rest)
		}
		s.stock[kind]++
	}
}

func (s *completeSearch) spend(effort int) {
	const checkEvery = 1 << 20
	if s.budget%checkEvery < effort && s.ctx.Err() != nil {
		s.budget = 0
	}
	s.budget -= effort
}

// canFollow reports whether the stock still holds enough for the later steps that may not be below the first.
func (s *completeSearch) canFollow(step int) bool {
	spare := 0
	for _, count := range s.stock[s.placed[0]:] {
		spare += count
	}
	for _, earlier := range s.noLess[step+1:] {
		if len(earlier) > 0 && earlier[0] == 0 {
			spare--
		}
	}
	return spare >= 0
}
