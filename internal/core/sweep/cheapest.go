package sweep

import (
	"context"
	"math"

	"github.com/consec/consec/internal/base/work"
	"github.com/consec/consec/internal/core/diagram"
)

// Pricing says what a set of components costs.
type Pricing bool

// The cost of a set is that of its dearest member, or the sum over its members.
const (
	Dearest Pricing = false
	Sum     Pricing = true
)

// CheapestPath returns the least cost of a set of working components that
// keeps the system working. Each group has a cost for one of its components.
func CheapestPath(ctx context.Context, d *diagram.Diagram, groups []Group, costs []float64, pricing Pricing) (float64, error) {
	if err := work.CheckMemory(ctx, 32*float64(d.Width()), "finding the longest-lived path of this system"); err != nil {
		return 0, err
	}
	costOf := make(map[*Group]float64, len(groups))
	for i, cost := range costs {
		costOf[&groups[i]] = cost
	}
	value, next, marked := make([]float64, d.Width()), make([]float64, d.Width()), make([]float64, d.Width())
	for state := range d.Ends() {
		if d.WorksAt(state) == d.Dual {
			value[state] = math.Inf(1)
		}
	}
	skipped := 0.0 // kept apart, so that the values keep their digits
	for _, s := range segments(d, groups) {
		works, fails := s.layer.Arrows()
		if d.Dual {
			works, fails = fails, works
		}
		cost, mark := costOf[s.group], 0
		for done := 1; done <= s.count; done++ {
			for state, target := range works {
				with := max(cost, value[target])
				if pricing == Sum {
					with = cost + value[target]
				}
				next[state] = min(with, value[fails[state]])
			}
			if value, next = next, value; ctx.Err() != nil {
				return 0, ctx.Err()
			}
			// Along a long group the costs come to repeat, but for a constant. Brent's search finds the period.
			undecided := value[diagram.First:s.layer.States]
			if rise, ok := commonRise(marked, undecided); mark > 0 && ok && (rise == 0 || pricing == Sum && !d.Dual) {
				periods := (s.count - done) / (done - mark)
				skipped, done, mark = skipped+rise*float64(periods), done+periods*(done-mark), -1
			}
			if mark >= 0 && done > 2*mark && done < s.count {
				mark = done
				copy(marked, undecided)
			}
		}
	}
	return value[diagram.First] + skipped, nil
}

// commonRise returns by how much every finite value has risen, if all have by the same.
func commonRise(before, after []float64) (rise float64, ok bool) {
	for state, now := range after {
		switch step := now - before[state]; {
		case math.IsInf(step, 0):
			return 0, false
		case math.IsNaN(step): // infinite both times
		case !ok:
			rise, ok = step, true
		case math.Abs(step-rise) > 1e-12*rise:
			return 0, false
		}
	}
	return rise, true
}
