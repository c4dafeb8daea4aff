package sweep

import (
	"context"
	"math"

	"github.com/consec/consec/internal/diagram"
	"github.com/consec/consec/internal/work"
)

// CheapestPath returns the least cost of a set of working components that
// keeps the system working. Each run has its cost for one component, and join
// adds a component to a set; the empty set costs 0.
func CheapestPath(ctx context.Context, d *diagram.Diagram, runs []Run, costs []float64, join func(a, b float64) float64) (float64, error) {
	const what = "finding the longest-lived path of this system"
	if err := work.CheckSteps(d.Area()*1000, what); err != nil {
		return 0, err
	}
	if err := work.CheckMemory(ctx, 24*float64(d.Width()), what); err != nil {
		return 0, err
	}
	costOf := make(map[*Run]float64, len(runs))
	for i, cost := range costs {
		costOf[&runs[i]] = cost
	}
	value, next := make([]float64, d.Width()), make([]float64, d.Width())
	for state := range d.Ends() {
		if d.WorksAt(state) == d.Dual {
			value[state] = math.Inf(1)
		}
	}
	for _, s := range segments(d, runs) {
		works, fails := s.layer.Arrows()
		if d.Dual {
			works, fails = fails, works
		}
		cost := costOf[s.run]
		for range s.count {
			for state, target := range works {
				next[state] = min(join(cost, value[target]), value[fails[state]])
			}
			if value, next = next, value; ctx.Err() != nil {
				return 0, ctx.Err()
			}
		}
	}
	return value[diagram.First], nil
}
