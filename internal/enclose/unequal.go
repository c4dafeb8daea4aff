package enclose

import (
	"context"
	"sort"
	"sync"

	"github.com/consec/consec/internal/engine"
	"github.com/consec/consec/internal/fault"
	"github.com/consec/consec/internal/numeric"
	"github.com/consec/consec/internal/structure"
	"github.com/consec/consec/internal/sweep"
	"github.com/consec/consec/system"
)

// A layout bounds a window system on a line or a ring, for any independent components.
type layout struct {
	window
	n          int
	ring, good bool
	stretches  sync.Map // from a length to the *engine.Evaluator of a line that long
}

// line is runs with the place at which each ends.
type line struct {
	runs []sweep.Run
	ends []int
}

func newLine(runs []sweep.Run) line {
	l, end := line{runs: runs}, 0
	for _, run := range runs {
		end += run.Count
		l.ends = append(l.ends, end)
	}
	return l
}

func (l line) length() int { return l.ends[len(l.ends)-1] }

func (l line) runAt(place int) int { return sort.SearchInts(l.ends, place+1) }

func (l line) slice(from, to int) (runs []sweep.Run) {
	for i := l.runAt(from); from < to; i++ {
		end := min(to, l.ends[i])
		runs, from = append(runs, sweep.Run{Count: end - from, Odds: l.runs[i].Odds}), end
	}
	return runs
}

func (s *layout) independent(ctx context.Context, given []sweep.Run) (Interval, error) {
	runs := make([]sweep.Run, len(given))
	for i, run := range given {
		if runs[i].Count, runs[i].Chance = run.Count, run.Chance; s.good {
			runs[i].Chance = run.Swap()
		}
	}
	whole := newLine(runs)
	interval, err := s.cover(ctx, whole)
	if s.ring && s.k > 1 && s.m < s.n && err == nil {
		// The windows over the seam can only stop it, and are associated with the rest.
		var seam Interval
		seam, err = s.cover(ctx, newLine(append(whole.slice(s.n-s.m+1, s.n), whole.slice(0, s.m-1)...)))
		interval.Lower = interval.Lower.And(seam.Lower)
	}
	if s.good {
		interval = Interval{interval.Upper.Swap(), interval.Lower.Swap()}
	}
	return interval, err
}

// cover multiplies over stretches. Those that cover all windows give a lower
// bound, since they are associated (Esary, Proschan and Walkup, 1967), and
// those that do not overlap give an upper one.
func (s *layout) cover(ctx context.Context, l line) (Interval, error) {
	extreme, err := s.byExtremes(ctx, l.runs)
	if err != nil || len(l.runs) == 1 {
		return extreme, err
	}
	// A fold of 2m components has about k²m states.
	exactly := float64(s.k)*float64(s.k)*float64(min(l.length(), 4*s.m*len(l.runs))) < 1e10
	product := Interval{numeric.Chance{P: numeric.One()}, numeric.Chance{P: numeric.One()}}
	for side, overlap := range []int{s.m - 1, 0} {
		for from := 0; l.length()-from >= s.m; {
			to := max(min(from+2*s.m, l.length()), l.ends[l.runAt(from)])
			stretch, err := s.stretch(ctx, l.slice(from, to), to-from, exactly)
			if err != nil {
				return product, err
			}
			if from = to - overlap; side == 0 {
				product.Lower = product.Lower.And(stretch.Lower)
			} else {
				product.Upper = product.Upper.And(stretch.Upper)
			}
		}
	}
	return extreme.meet(product), nil
}

// byExtremes makes all components as bad as the worst, and as good as the best.
func (s *layout) byExtremes(ctx context.Context, runs []sweep.Run) (Interval, error) {
	worst, best, n := runs[0].Chance, runs[0].Chance, 0
	for _, run := range runs {
		if n += run.Count; worse(run.Chance, worst) {
			worst = run.Chance
		} else if worse(best, run.Chance) {
			best = run.Chance
		}
	}
	low, err := s.identical(ctx, n, worst)
	if err != nil || worst == best {
		return low, err
	}
	high, err := s.identical(ctx, n, best)
	return Interval{low.Lower, high.Upper}, err
}

func (s *layout) stretch(ctx context.Context, runs []sweep.Run, length int, exactly bool) (Interval, error) {
	if len(runs) > 1 && exactly {
		short, err := system.Window(s.k, s.m, length)
		if err != nil {
			return Interval{}, err
		}
		fresh, err := engine.Open(structure.Handle(short))
		if err != nil {
			return Interval{}, err
		}
		e, _ := s.stretches.LoadOrStore(length, fresh)
		results, err := e.(*engine.Evaluator).Chains(ctx, [][]sweep.Run{runs}, sweep.Nodes)
		if err == nil {
			return Interval{results[0].Chance, results[0].Chance}, ctx.Err()
		}
		if !fault.IsLimit(err) {
			return Interval{}, err
		}
	}
	return s.byExtremes(ctx, runs)
}
